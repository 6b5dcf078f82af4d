"""One day of a feed's rail trips."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from railsim.io.importers.gtfs.calendar import Calendar
from railsim.io.importers.gtfs.feed import Feed, by_id, whole
from railsim.io.importers.gtfs.filters import ROUTE_NAMES, left_out
from railsim.io.importers.gtfs.stop_times import distance_unit, read_departures, read_stops
from railsim.io.importers.gtfs.stops import Stations
from railsim.io.importers.names import as_id, numbered
from railsim.io.importers.published import Dropped, Published, Stop, Trip
from railsim.model import InputError, format_clock

_RAIL_TYPES = {2, *range(100, 118), 300}
"""Rail, the extended railway services, and suburban railway."""


class _Entry(NamedTuple):
    """A rail trip's row in trips.txt."""

    service: str
    kind: str
    number: str
    block: str
    left_out: str
    """Why the options leave it out, if they do."""


def read_gtfs(
    path: Path, date: datetime.date | None, routes: Sequence[str] = (), agencies: Sequence[str] = ()
) -> Published:
    feed = Feed(path)
    rail, all_trips = _rail_trips(feed, routes, agencies)
    entries = {trip: entry for trip, entry in rail.items() if not entry.left_out}
    if not entries:
        raise InputError("no rail trip is on the routes and agencies given", path)
    calendar = Calendar(feed)
    departures = read_departures(feed, entries, all_trips)
    trains = Counter[str]()
    for trip, entry in entries.items():
        trains[entry.service] += len(departures[trip]) if trip in departures else 1
    day = calendar.choose(trains, date)
    running = {trip: entry for trip, entry in entries.items() if calendar.runs(entry.service, day)}
    stations = Stations(feed)
    stops = read_stops(feed, running, stations)
    unit = distance_unit(stops.values(), stations.places)
    trips: list[Trip] = []
    for trip, name in _train_ids(running).items():
        in_km = (s._replace(km=s.km * unit[1] if unit and s.km is not None else None) for s in stops[trip])
        entry = running[trip]
        pattern = Trip(name, entry.kind, tuple(in_km), may_couple=True, vehicle=entry.block)
        trips += _repeats(pattern, departures.get(trip, ()))
    notes = [
        f"The trains are the feed's rail trips of {day}{'' if date else ', its busiest date'}. "
        "Freight, empty stock and other operators' trains are not in it."
    ]
    if unit:
        notes.append(f"shape_dist_traveled is taken to be in {unit[0]}, which agrees with the coordinates.")
    if repeated := sum(trip in departures for trip in running):
        notes.append(f"Trips in frequencies.txt ({repeated:,}) run at exactly their stated headways.")
    dateless = (
        Dropped(trip, f"its service {entry.service!r} is in neither calendar.txt nor calendar_dates.txt")
        for trip, entry in entries.items()
        if entry.service not in calendar
    )
    unwanted = {trip: entry for trip, entry in rail.items() if entry.left_out and calendar.runs(entry.service, day)}
    filtered = (Dropped(name, unwanted[trip].left_out) for trip, name in _train_ids(unwanted).items())
    return Published(
        name=f"{path.resolve().stem} on {day}",
        places=stations.places,
        trips=numbered(trips),
        date=day,
        dropped=(*dateless, *filtered),
        notes=tuple(notes),
        files=feed.files,
    )


def _rail_trips(feed: Feed, wanted: Sequence[str], agencies: Sequence[str]) -> tuple[dict[str, _Entry], set[str]]:
    """The rail trips, and the ids of all trips."""
    table = feed.table("routes.txt", ("route_id", "route_type"), (*ROUTE_NAMES, "agency_id"))
    routes = by_id(table, "route_id")
    types = {route: table.cell(line, row, "route_type", whole) for route, (line, row) in routes.items()}
    reasons = left_out(feed, {route: row for route, (_, row) in routes.items()}, wanted, agencies)
    table = feed.table("trips.txt", ("route_id", "service_id", "trip_id"), ("trip_short_name", "block_id"))
    rows, entries = by_id(table, "trip_id"), {}
    if not rows:
        raise InputError("has no rows", table.file)
    for trip, (line, row) in rows.items():
        route = table.known(line, row, "route_id", "route", routes)
        if types[route] in _RAIL_TYPES:
            names = (routes[route][1][column] for column in ROUTE_NAMES)
            kind = next(filter(None, map(as_id, names)), "train")
            reason = reasons.get(route, "")
            entries[trip] = _Entry(row["service_id"], kind, row["trip_short_name"], row["block_id"], reason)
    if not entries:
        found = ", ".join(map(str, sorted({types[row["route_id"]] for _, row in rows.values()})))
        raise InputError(f"has no rail trips (route_type 2, 100 to 117 or 300); its route types are {found}", feed.path)
    return entries, set(rows)


def _train_ids(entries: Mapping[str, _Entry]) -> dict[str, str]:
    """The train's number, else its trip_id less a prefix such as "NSB:ServiceJourney:" that all share."""
    prefixes = {trip.rpartition(":")[0] for trip in entries}
    shared = f"{prefixes.pop()}:" if len(prefixes) == 1 else ""
    return {trip: entry.number or trip.removeprefix(shared) or trip for trip, entry in sorted(entries.items())}


def _repeats(trip: Trip, departures: Sequence[int]) -> Iterator[Trip]:
    """A trip that runs at a frequency is only a pattern for its departures, which no one vehicle works."""
    if not departures:
        yield trip
    start_s = (trip.stops[0].departure or 0) if trip.stops else 0
    for departure in departures:
        stops = tuple(_shifted(stop, departure - start_s) for stop in trip.stops)
        yield Trip(f"{trip.id} {format_clock(departure).removesuffix(':00')}", trip.kind, stops)


def _shifted(stop: Stop, by_s: int) -> Stop:
    if stop.arrival is None or stop.departure is None:
        return stop
    return stop._replace(arrival=stop.arrival + by_s, departure=stop.departure + by_s)
