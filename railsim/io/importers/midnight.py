"""Times that start again at 00:00."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from railsim.io.importers.published import Stop
from railsim.model import DAY_S, format_clock


def count_on(stops: Iterable[Stop], period_s: int = DAY_S, within_s: int = DAY_S // 2) -> tuple[Stop, ...]:
    """Return the stops with their times counted on where the source starts again at 00:00 after `period_s`.

    A time that would then come `within_s` or more after the one before is more likely a mistake, so it stays earlier.
    """

    def after(time_s: int, last_s: int) -> int:
        step_s = (time_s - last_s) % period_s
        if time_s >= last_s:
            return time_s
        return last_s + step_s - (period_s if step_s >= within_s else 0)

    result = []
    last_s = 0
    for stop in stops:
        if stop.arrival is not None and stop.departure is not None:
            arrival = after(stop.arrival, last_s)
            last_s = after(stop.departure, arrival)
            stop = stop._replace(arrival=arrival, departure=last_s)
        result.append(stop)
    return tuple(result)


def events(stops: Sequence[Stop]) -> list[tuple[Stop, int]]:
    """Return each arrival and departure that has a time, in order, with its stop."""
    return [(stop, time_s) for stop in stops for time_s in (stop.arrival, stop.departure) if time_s is not None]


def backwards(stops: Sequence[Stop]) -> str | None:
    """Say where the times first go back, if they do."""
    for (_, last_s), (stop, time_s) in pairwise(events(stops)):
        if time_s < last_s:
            return f"goes back in time at {stop.place}, from {format_clock(last_s)} to {format_clock(time_s)}"
    return None
