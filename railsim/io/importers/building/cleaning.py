"""Sort out the trips that can run from those that cannot."""

from collections.abc import Iterable

from railsim.io.importers.midnight import backwards, count_on
from railsim.io.importers.published import Dropped, Stop, Trip


def clean(trips: Iterable[Trip]) -> tuple[list[Trip], list[Dropped]]:
    """The usable trips in order of departure, and the others with a reason each."""
    kept: dict[tuple[object, ...], Trip] = {}
    dropped = []
    for trip in trips:
        stops = _join_platforms(count_on(trip.stops))
        # Trips with the same times on other platforms, or of another operator, run side by side.
        key = trip.operator, trip.platforms, *((s.place, s.arrival, s.departure, s.passes) for s in stops)
        reason = _fault(stops) or (f"has the same stops and times as {kept[key].id}" if key in kept else None)
        if reason:
            dropped.append(Dropped(trip.id, reason))
        else:
            kept[key] = trip._replace(stops=stops)
    return sorted(kept.values(), key=lambda trip: (trip.stops[0].departure, trip.id)), dropped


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
    return backwards(stops)
