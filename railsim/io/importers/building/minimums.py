"""Estimate a class's minimum running times and dwells from times that are rounded.

Times in whole minutes are up to 59 s out, so the shortest of many runs over a section is too short, and what the others
seem to have to spare is not there. Each minimum therefore starts as the usual time of the quick trains. It is then
lowered just until every train can keep all the minimums with no time leaving its leeway. Rounding errors do not add up
along a run, so a train that seems to gain a minute on one section gives it back on the next.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from statistics import median, median_low
from typing import NamedTuple

from railsim.io.importers.building.leeway import Leeway
from railsim.io.importers.building.runs import Run
from railsim.io.importers.hops import Pair, pair

_BRISK_RATE_MS2 = 1.0
"""About the most at which a train gathers speed, or brakes, over a whole run."""

Where = Pair | str
"""A section, for a running time from pass to pass, or a station, for a dwell."""


class Supplements(NamedTuple):
    start_s: int
    stop_s: int


class Step(NamedTuple):
    """From one event of a run to the next. It takes at least `fixed_s`, plus the minimum at `where` if there is one."""

    where: Where | None
    fixed_s: int


class Bounds(NamedTuple):
    """What the times of one class may be taken to mean."""

    leeway: Mapping[Run, Leeway]
    rounding_s: int
    fastest_s: Mapping[Pair, int]
    """The time over each section at the highest speed that is believable for the class."""
    lengths_m: Mapping[Pair, float]
    unmeasured: Collection[Pair]
    """The sections whose lengths are only guessed from their times, so that no time moves for their speed."""


class Minimums:
    """The minimum times of one class, in `least_s`, which all of its runs can keep within their leeway."""

    def __init__(self, runs: Sequence[Run], supplements: Supplements, bounds: Bounds) -> None:
        self.supplements = supplements
        self._leeway = bounds.leeway
        self._rounding_s = bounds.rounding_s
        self._unmeasured = bounds.unmeasured
        self._fastest_s = _believable_times(runs, supplements, bounds)
        self._steps = {run: list(_steps(run, supplements)) for run in runs}
        self.least_s = self._usual_times()
        for run in runs:
            while late := self._first_late_stretch(run):
                self._lower(run, *late)

    @property
    def spare_s(self) -> int:
        """The time that the runs have beyond the minimums, added up."""
        return sum(
            run.events[-1] - run.events[0] - sum(map(self._duration_s, steps)) for run, steps in self._steps.items()
        )

    def times(self, run: Run) -> list[int]:
        """Return the run's events, moved as little as lets it keep the minimums. Passing times give way first."""
        steps, earliest = self._steps[run], self._leeway[run].earliest
        soonest = [run.events[0]]
        for event, step in enumerate(steps, 1):
            soonest.append(max(earliest[event], soonest[-1] + self._duration_s(step)))
        events = list(map(max, soonest, run.events))
        for event in reversed(range(1, len(steps))):
            events[event] = min(events[event], events[event + 1] - self._duration_s(steps[event]))
            if event % 2 == 0 and not run.stands(event // 2):
                events[event] = events[event + 1]
        return events

    def _duration_s(self, step: Step) -> int:
        return step.fixed_s + (0 if step.where is None else self.least_s[step.where])

    def _usual_times(self) -> dict[Where, int]:
        rounding_s = self._rounding_s
        published: dict[Where, list[int]] = defaultdict(list)
        seen: dict[Where, list[int]] = defaultdict(list)
        for run, steps in self._steps.items():
            for event, step in enumerate(steps):
                if step.where is not None:
                    time_s = run.events[event + 1] - run.events[event] - step.fixed_s
                    seen[step.where].append(time_s)
                    if list(run.published[event : event + 2]) == run.events[event : event + 2]:
                        published[step.where].append(time_s)
        dwells = [time_s for where, times in seen.items() if isinstance(where, str) for time_s in times]
        # Rounding can hide a short stop altogether. A longer one is planned, and says nothing of the others.
        dwell_s = min(_usual(dwells, rounding_s), max(min(dwells), rounding_s + 1)) if dwells else 0
        usual: dict[Where, int] = {}
        for where, times in seen.items():
            time_s = _usual(published[where], rounding_s) if where in published else int(median(times))
            if isinstance(where, str):
                # What every train stands at one station beyond the class's usual stop is waiting.
                usual[where] = min(time_s, dwell_s)
            elif where in self._unmeasured:
                usual[where] = time_s
            else:
                rounded_too_short = time_s < self._fastest_s[where] <= time_s + rounding_s
                usual[where] = self._fastest_s[where] if rounded_too_short else time_s
        return usual

    def _first_late_stretch(self, run: Run) -> tuple[range, int] | None:
        """Return the first steps that the run cannot make within its leeway, and the seconds that it lacks."""
        earliest, latest = self._leeway[run]
        start, time_s = 0, run.events[0]
        for event, step in enumerate(self._steps[run], 1):
            time_s += self._duration_s(step)
            if time_s <= earliest[event]:
                start, time_s = event, earliest[event]
            elif time_s > latest[event]:
                return range(start, event), time_s - latest[event]
        return None

    def _lower(self, run: Run, stretch: range, lacking_s: int) -> None:
        """Share the cut among the steps on which the run beats the minimum. Believable speeds are used up first."""
        quicker: dict[Where, int] = {}
        for event in stretch:
            step = self._steps[run][event]
            own_s = run.events[event + 1] - run.events[event] - step.fixed_s
            if step.where is not None and own_s < quicker.get(step.where, self.least_s[step.where]):
                quicker[step.where] = own_s
        room = {where: self.least_s[where] - own_s for where, own_s in quicker.items()}
        above = {w: self.least_s[w] - (0 if isinstance(w, str) else self._fastest_s[w]) for w in room}
        believable = {where: min(room[where], above_s) for where, above_s in above.items() if above_s > 0}
        room = believable or room
        share = min(1.0, lacking_s / sum(room.values()))
        for where, room_s in room.items():
            self.least_s[where] -= math.ceil(share * room_s)


def _believable_times(runs: Sequence[Run], supplements: Supplements, bounds: Bounds) -> dict[Pair, int]:
    """Return the least believable time over each section. On a short one, starting and braking set it, not speed."""
    least_s = dict(bounds.fastest_s)
    legs = {
        (pair(*run.stations[leg : leg + 2]), run.stops[leg], run.stops[leg + 1])
        for run in runs
        for leg in range(run.last)
    }
    for section, starts, stops in legs:
        whole_s = math.ceil(math.sqrt(2 * (starts + stops) * bounds.lengths_m[section] / _BRISK_RATE_MS2))
        least_s[section] = max(least_s[section], whole_s - supplements.start_s * starts - supplements.stop_s * stops)
    return least_s


def _usual(times: Sequence[int], rounding_s: int) -> int:
    """Return the median of the times that rounding alone can have set apart from the shortest.

    If most are longer still, return the most that the shortest can have been before rounding.
    """
    longest_s = min(times) + (rounding_s + 1 if rounding_s else 0)
    if median_low(times) > longest_s:
        return longest_s
    quick = [time_s for time_s in times if time_s <= longest_s]
    # Two runs are too few to tell rounding from a real difference.
    return int(median(quick)) if len(quick) > 2 else min(quick)


def _steps(run: Run, supplements: Supplements) -> Iterator[Step]:
    for call, station in enumerate(run.stations):
        if run.turns_at(call):
            yield Step(None, run.shortest_turn_s(call))
        elif 0 < call < run.last and run.stops[call]:
            yield Step(station, 0)
        else:
            # A stop that is not planned shows only as a dwell, so it must last a second.
            yield Step(None, min(1, run.dwell_s(call)))
        if call < run.last:
            fixed_s = supplements.start_s * run.stands(call) + supplements.stop_s * run.stands(call + 1)
            yield Step(pair(station, run.stations[call + 1]), fixed_s)
