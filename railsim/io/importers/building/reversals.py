"""Runs that turn back, and so come to a station more than once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from railsim.io.importers.building.runs import Run
from railsim.io.importers.defaults import SHORTEST_REVERSAL_S, SHORTEST_RUN_S


def allow_time_to_reverse(run: Run) -> None:
    """Lengthen each reversal that has next to no time.

    A single time is the departure, so the train arrives earlier. It leaves later only if the run before is very short.
    """
    events = run.events
    for call in filter(run.reverses, range(run.last)):
        arrival, departure = 2 * call, 2 * call + 1
        missing_s = SHORTEST_REVERSAL_S - (events[departure] - events[arrival])
        if missing_s <= SHORTEST_REVERSAL_S // 2:
            continue
        events[arrival] -= min(missing_s, (events[arrival] - events[arrival - 1]) // 3)
        _put_off(run, departure, events[arrival] + SHORTEST_REVERSAL_S)


def _put_off(run: Run, departure: int, time_s: int) -> None:
    """Have the run leave no earlier than this, and move its later times as far as they must follow."""
    before = list(run.events)
    run.events[departure] = max(before[departure], time_s)
    for event in range(departure + 1, len(before)):
        step_s = before[event] - before[event - 1]
        least_s = step_s if event % 2 else min(step_s, max(SHORTEST_RUN_S, 2 * step_s // 3))
        run.events[event] = max(before[event], run.events[event - 1] + least_s)


def visits(run: Run, first: int, last: int) -> dict[str, list[int]]:
    """Return the calls at each station, from one call of the run to another."""
    calls = defaultdict(list)
    for call in range(first, last + 1):
        calls[run.stations[call]].append(call)
    return calls


def settle_stops(run: Run) -> list[str]:
    """Make stops of the passes that a scenario cannot hold as passes, and return them in words.

    A train stops where it reverses, and at any station on none of its visits, on one, or on all.
    """
    stops, changed = list(run.stops), []
    for call in range(run.last):
        if run.reverses(call) and not stops[call]:
            changed.append(f"{run.train_at(2 * call)} at {run.stations[call]}")
            stops[call] = True
    for train, first, last in run.parts:
        for station, calls in visits(run, first, last).items():
            if 1 < sum(stops[call] for call in calls) < len(calls):
                changed.append(f"{train} at {station}")
                for call in calls:
                    stops[call] = True
    run.stops = tuple(stops)
    return changed


def unpublished_reversals(runs: Sequence[Run]) -> Iterator[tuple[str, str]]:
    """Yield the station and the train of each reversal that follows from the rebuilt lines and not from the source.

    The source shows a reversal where it lists the same station just before it and just after.
    """
    for run in runs:
        listed = [call for call, stops in enumerate(run.stops) if stops or run.published[2 * call] is not None]
        for before, call, after in zip(listed, listed[1:], listed[2:]):
            if run.reverses(call) and call not in run.turns and run.stations[before] != run.stations[after]:
                yield run.stations[call], run.train_at(2 * call)
