"""The calls of each trip, and the repeats of those that run at a frequency."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from statistics import median

from railsim.io.cells import parse_time
from railsim.io.importers.geography import crow_km
from railsim.io.importers.gtfs.feed import Feed, number, whole
from railsim.io.importers.gtfs.stops import Stations
from railsim.io.importers.published import Place, Stop, call_times
from railsim.model import InputError, limits

_UNITS_KM = {"feet": 0.0003048, "metres": 0.001, "kilometres": 1.0, "miles": 1.609344}
_TRACK_TO_CROW = (0.95, 1.6)
"""How a typical distance along the track compares with the straight line."""

_TIMES = ("arrival_time", "departure_time")
_RIGHTS, _BARRED = ("pickup_type", "drop_off_type"), 1
_time = lru_cache(maxsize=4096)(parse_time)


def read_stops(feed: Feed, trips: Collection[str], stations: Stations) -> dict[str, list[Stop]]:
    """Each trip's stops in order. Their `km` is still in the feed's own unit.

    A call with no dwell, at which nobody may board or alight, is a pass.
    """
    optional = "shape_dist_traveled", *_RIGHTS
    table = feed.table("stop_times.txt", ("trip_id", "stop_id", "stop_sequence", *_TIMES), optional)
    numbered: dict[str, dict[int, Stop]] = {trip: {} for trip in trips}
    for line, row in table:
        if (stops := numbered.get(row["trip_id"])) is None:
            continue
        station = stations.of(table.known(line, row, "stop_id", "stop", stations.rows))
        times = [table.cell(line, row, column, _time) for column in _TIMES if row[column]]
        arrival, departure = call_times(times)
        passes = arrival == departure and all(number(table, line, row, column) == _BARRED for column in _RIGHTS)
        stop = Stop(station, arrival, departure, number(table, line, row, "shape_dist_traveled"), passes)
        if stops.setdefault(table.cell(line, row, "stop_sequence", whole), stop) != stop:
            cause = f"trip {row['trip_id']!r} has two different calls numbered {row['stop_sequence']}"
            raise table.error(cause, line, "stop_sequence")
    return {trip: [stops[position] for position in sorted(stops)] for trip, stops in numbered.items()}


def distance_unit(trips: Iterable[list[Stop]], places: Mapping[str, Place]) -> tuple[str, float] | None:
    """The name and the km of the unit, which GTFS leaves open, that makes the distances agree with the coordinates."""
    ratios = [
        (b.km - a.km) / straight_km
        for stops in trips
        for a, b in pairwise(stops)
        if a.km is not None
        and b.km is not None
        and (straight_km := crow_km(places[a.place].position, places[b.place].position))
    ]
    low, high = _TRACK_TO_CROW
    typical = median(ratios) if ratios else 0
    return next(((name, km) for name, km in _UNITS_KM.items() if low <= typical * km <= high), None)


def read_departures(feed: Feed, trips: Collection[str], all_trips: Collection[str]) -> dict[str, list[int]]:
    """When each of `trips` in frequencies.txt leaves its first stop. The end of a period is not a departure."""
    table = feed.optional_table("frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs"))
    if table is None:
        return {}
    departures: dict[str, set[int]] = defaultdict(set)
    total = 0
    for line, row in table:
        if (trip := table.known(line, row, "trip_id", "trip", all_trips)) in trips:
            start, end = (table.cell(line, row, column, parse_time) for column in ("start_time", "end_time"))
            if end < start:
                raise table.error("is before start_time; after midnight, count the hours on from 24", line, "end_time")
            times = range(start, max(end, start + 1), table.cell(line, row, "headway_secs", _headway))
            if (total := total + len(times)) > limits.TRAINS.most:
                raise table.error(f"the frequencies make more than {limits.TRAINS.most:,} trains", line)
            departures[trip].update(times)
    return {trip: sorted(times) for trip, times in departures.items()}


def _headway(text: str) -> int:
    if not whole(text):
        raise InputError("must be more than 0")
    return whole(text)
