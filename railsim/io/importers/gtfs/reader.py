"""One day of a feed's trains."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from railsim.analysis.result import count
from railsim.io.importers.gtfs.calendar import Calendar
from railsim.io.importers.gtfs.feed import Feed
from railsim.io.importers.gtfs.frequencies import read_departures, repeats
from railsim.io.importers.gtfs.overnight import Overnight
from railsim.io.importers.gtfs.route_types import RouteTypes
from railsim.io.importers.gtfs.stop_times import StopTimes, distance_unit
from railsim.io.importers.gtfs.stops import Stations
from railsim.io.importers.gtfs.trips import Entry, Trips, train_ids
from railsim.io.importers.gtfs.zones import common_clock
from railsim.io.importers.names import numbered
from railsim.io.importers.published import Dropped, Published, Trip, some


def read_gtfs(
    path: Path,
    date: datetime.date | None,
    routes: Sequence[str] = (),
    agencies: Sequence[str] = (),
    route_types: Sequence[int | str] = (),
) -> Published:
    """Return the trains of `date`, or of the busiest day, with every other trip of that day listed as dropped."""
    types = RouteTypes(route_types)
    feed = Feed(path)
    listed = Trips(feed, routes, agencies, types)
    calendar = Calendar(feed)
    departures, frequency_warnings = read_departures(feed, listed.wanted, listed.entries)
    day = calendar.choose(_trains_by_service(listed.wanted, departures), date)
    of_the_day = {trip: entry for trip, entry in listed.entries.items() if calendar.runs(entry.service, day)}
    running = {trip: entry for trip, entry in of_the_day.items() if not entry.left_out}

    stations = Stations(feed)
    overnight = Overnight(listed.wanted, calendar, day)
    calls = StopTimes(feed, stations, running, overnight.days_before, listed.entries)
    stations.require_a_position()
    unit = distance_unit(calls.stops.values(), stations.places)
    names = train_ids(running)
    trips: list[Trip] = []
    for trip, name in names.items():
        if trip not in calls.lost:
            entry = running[trip]
            in_km = (s._replace(km=s.km * unit[1] if unit and s.km is not None else None) for s in calls.stops[trip])
            pattern = Trip(
                name,
                entry.kind,
                tuple(in_km),
                may_couple=True,
                vehicle=entry.block,
                operator=entry.agency,
                platforms=calls.platforms[trip],
            )
            trips += repeats(pattern, departures.get(trip, ()))
    clock = common_clock(feed, trips, day)

    notes = [
        f"The trains are the feed's {types} trips of {day}{'' if date else ', its busiest date'}. "
        "Freight, empty stock and other operators' trains are not in it."
    ]
    if unit:
        notes.append(f"shape_dist_traveled is taken to be in {unit[0]}, which agrees with the coordinates.")
    if repeated := sum(trip in departures for trip in running):
        notes.append(f"Trips in frequencies.txt ({repeated:,}) run at exactly their stated headways.")
    dateless = list(_dateless(listed, calendar))
    lost = [Dropped(names[trip], reason) for trip, reason in calls.lost.items()]
    warnings = (
        *clock.warnings,
        *listed.warnings(of_the_day.values()),
        *_dateless_warning(dateless),
        *calls.warnings(),
        *stations.warnings(),
        *frequency_warnings,
        *overnight.warnings(calls.earlier, departures, clock.shifts_s),
    )
    return Published(
        name=f"{path.resolve().stem} on {day}",
        places=stations.places,
        trips=numbered([trip.shifted(clock.shifts_s.get(trip.operator, 0)) for trip in trips]),
        date=day,
        dropped=(*dateless, *lost, *_left_out(of_the_day)),
        notes=tuple(notes),
        warnings=warnings,
        files=feed.files,
    )


def _trains_by_service(entries: Mapping[str, Entry], departures: Mapping[str, Sequence[int]]) -> Counter[str]:
    trains = Counter[str]()
    for trip, entry in entries.items():
        trains[entry.service] += len(departures[trip]) if trip in departures else 1
    return trains


def _dateless(listed: Trips, calendar: Calendar) -> Iterator[Dropped]:
    for trip, entry in listed.entries.items():
        # A trip with no route has no kind, and may be a train for all we know.
        may_be_wanted = trip in listed.wanted or not entry.kind
        if may_be_wanted and entry.service not in calendar:
            yield Dropped(trip, f"its service {entry.service!r} is in neither calendar.txt nor calendar_dates.txt")


def _dateless_warning(dateless: Sequence[Dropped]) -> Iterator[str]:
    if dateless:
        trips = some([dropped.train for dropped in dateless])
        yield f"Dropped for want of a calendar, on whichever days they run: {count(len(dateless), 'trip')} ({trips})."


def _left_out(entries: Mapping[str, Entry]) -> Iterator[Dropped]:
    unwanted = {trip: entry for trip, entry in entries.items() if entry.left_out}
    for trip, name in train_ids(unwanted).items():
        yield Dropped(name, unwanted[trip].left_out)
