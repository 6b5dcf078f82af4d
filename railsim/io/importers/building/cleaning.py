"""Sort out the trips that can run from those that cannot."""

from collections.abc import Iterable

from railsim.io.importers.published import Dropped, Stop, Trip
from railsim.model import DAY_S, format_clock

_HALF_DAY_S = DAY_S // 2


def clean(trips: Iterable[Trip]) -> tuple[list[Trip], list[Dropped]]:
    """The usable trips in order of departure, and the others with a reason each."""
    kept: dict[tuple[object, ...], Trip] = {}
    dropped = []
    for trip in trips:
        stops = _join_platforms(_past_midnight(trip.stops))
        key = tuple((stop.place, stop.arrival, stop.departure) for stop in stops)
        reason = _fault(stops) or (f"has the same stops and times as {kept[key].id}" if key in kept else None)
        if reason:
            dropped.append(Dropped(trip.id, reason))
        else:
            kept[key] = trip._replace(stops=stops)
    return sorted(kept.values(), key=lambda trip: (trip.stops[0].departure, trip.id)), dropped


def _past_midnight(stops: Iterable[Stop]) -> list[Stop]:
    """Count on from 24:00 where the source starts again at 00:00."""
    result, last_s = [], 0
    for stop in stops:
        if stop.arrival is not None and stop.departure is not None:
            arrival = _after(stop.arrival, last_s)
            last_s = _after(stop.departure, arrival)
            stop = stop._replace(arrival=arrival, departure=last_s)
        result.append(stop)
    return result


def _after(time_s: int, last_s: int) -> int:
    return time_s + max(0, (last_s - time_s + _HALF_DAY_S) // DAY_S) * DAY_S


def _join_platforms(stops: Iterable[Stop]) -> tuple[Stop, ...]:
    """Two calls in a row at one station are one stop."""
    result: list[Stop] = []
    for stop in stops:
        if not result or result[-1].place != stop.place:
            result.append(stop)
            continue
        first = result[-1]
        joined = first if stop.departure is None else stop
        arrival = joined.arrival if first.arrival is None else first.arrival
        result[-1] = joined._replace(arrival=arrival, passes=first.passes and stop.passes)
    return tuple(result)


def _fault(stops: tuple[Stop, ...]) -> str | None:
    if len(stops) < 2:
        return "calls at fewer than two stations"
    if stops[0].departure is None or stops[-1].arrival is None:
        return "has no time at its first or last stop"
    last_s = 0
    for stop in stops:
        for time_s in (stop.arrival, stop.departure):
            if time_s is not None:
                if time_s < last_s:
                    return f"goes back in time at {stop.place}, from {format_clock(last_s)} to {format_clock(time_s)}"
                last_s = time_s
    return None
