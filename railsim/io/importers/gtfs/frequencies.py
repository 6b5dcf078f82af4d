"""The repeats of the trips that run at a frequency."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from railsim.io.cells import parse_time
from railsim.io.importers.gtfs.feed import Feed, whole
from railsim.io.importers.gtfs.references import Reference
from railsim.io.importers.published import Trip
from railsim.model import InputError, format_clock, limits


def read_departures(
    feed: Feed, trips: Collection[str], all_trips: Collection[str]
) -> tuple[dict[str, list[int]], list[str]]:
    """Return when each of `trips` in frequencies.txt leaves its first stop, and any warnings.

    The end of a period is not a departure.
    """
    table = feed.optional_table("frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs"))
    if table is None:
        return {}, []
    trip_ids = Reference(table, "trip_id", "trip", all_trips, "Their repeats are left out.")
    departures: dict[str, set[int]] = defaultdict(set)
    total = 0
    for line, row in table:
        if trip_ids.holds(line, row) and row["trip_id"] in trips:
            start, end = (table.cell(line, row, column, parse_time) for column in ("start_time", "end_time"))
            if end < start:
                raise table.error("is before start_time; after midnight, count the hours on from 24", line, "end_time")
            times = range(start, max(end, start + 1), table.cell(line, row, "headway_secs", _headway))
            if (total := total + len(times)) > limits.TRAINS.most:
                raise table.error(f"the frequencies make more than {limits.TRAINS.most:,} trains", line)
            departures[row["trip_id"]].update(times)
    return {trip: sorted(times) for trip, times in departures.items()}, list(trip_ids.warnings())


def repeats(trip: Trip, departures: Sequence[int]) -> Iterator[Trip]:
    """Yield a train for each departure, or the trip itself if there are none. No one vehicle works the repeats."""
    if not departures:
        yield trip
    start_s = (trip.stops[0].departure or 0) if trip.stops else 0
    for departure in departures:
        name = f"{trip.id} {format_clock(departure).removesuffix(':00')}"
        yield trip.shifted(departure - start_s)._replace(id=name, may_couple=False, vehicle="")


def _headway(text: str) -> int:
    if not whole(text):
        raise InputError("must be more than 0")
    return whole(text)
