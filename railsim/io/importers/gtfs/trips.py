"""The rows of trips.txt: which are trains to import, and why the others are not."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from railsim.analysis.result import count
from railsim.io.importers.gtfs.buses import mentions_a_bus, replaces_a_train
from railsim.io.importers.gtfs.feed import Feed, by_id, whole
from railsim.io.importers.gtfs.filters import ROUTE_NAMES, left_out
from railsim.io.importers.gtfs.references import Reference
from railsim.io.importers.gtfs.route_types import REPLACEMENT_BUS, RouteTypes, is_rail, label, likeliest, option
from railsim.io.importers.names import as_id
from railsim.io.importers.published import some
from railsim.model import InputError

_TRIP_NAMES = ("trip_short_name", "trip_headsign")


class Entry(NamedTuple):
    """A trip's row in trips.txt, with what its route says about it."""

    service: str
    number: str
    block: str
    kind: str = ""
    agency: str = ""
    left_out: str = ""
    """Why it is not imported, if it is not."""
    unwanted_type: int | None = None
    """Its route type, if that alone leaves it out."""
    like_a_bus: bool = False
    """Whether its route type says rail and its names suggest a bus."""


class Trips:
    """All trips of a feed by trip_id, as `entries`, and those that the user's choices leave, as `wanted`."""

    def __init__(self, feed: Feed, routes: Sequence[str], agencies: Sequence[str], types: RouteTypes) -> None:
        self._types = types
        table = feed.table("routes.txt", ("route_id", "route_type"), (*ROUTE_NAMES, "route_desc", "agency_id"))
        lines = by_id(table, "route_id")
        self._routes = {route: row for route, (_, row) in lines.items()}
        self._type_of = {route: table.cell(line, row, "route_type", whole) for route, (line, row) in lines.items()}
        self._filtered = left_out(feed, self._routes, routes, agencies)

        table = feed.table("trips.txt", ("route_id", "service_id", "trip_id"), (*_TRIP_NAMES, "block_id"))
        self._route_ids = Reference(table, "route_id", "route", self._routes, "Their trips are dropped.")
        self.entries = {trip: self._entry(line, row) for trip, (line, row) in by_id(table, "trip_id").items()}
        if not self.entries:
            raise InputError("has no rows", table.file)
        self.wanted = {trip: entry for trip, entry in self.entries.items() if not entry.left_out}
        if not self.wanted:
            raise self._nothing_wanted(feed)

    def warnings(self, of_the_day: Iterable[Entry]) -> Iterator[str]:
        """Say which of the day's trips are left out without the user's asking, and which may be no trains."""
        entries = list(of_the_day)
        yield from self._route_ids.warnings()
        others = [entry.unwanted_type for entry in entries if not entry.like_a_bus]
        yield from self._types.warning(route_type for route_type in others if route_type is not None)
        buses = [entry for entry in entries if entry.like_a_bus]
        if dropped := [entry for entry in buses if entry.unwanted_type is not None]:
            yield (
                f"Left out as replacement buses, by their names and despite a rail route type: {_by_route(dropped)}. "
                f"If they are trains, give {option(['rail', REPLACEMENT_BUS])}."
            )
        if kept := [entry for entry in buses if not entry.left_out]:
            yield (
                f"Imported as trains for their rail route type, though their names speak of a bus: {_by_route(kept)}. "
                "If they are buses, their roads count as railway: choose the other routes with --route."
            )

    def _entry(self, line: int, row: Mapping[str, str]) -> Entry:
        entry = Entry(row["service_id"], row["trip_short_name"], row["block_id"])
        route_id = row["route_id"]
        if not self._route_ids.holds(line, row):
            return entry._replace(left_out=f"its route {route_id!r} is not in routes.txt")
        route = self._routes[route_id]
        kind = next(filter(None, (as_id(route[column]) for column in ROUTE_NAMES)), "train")
        entry = entry._replace(kind=kind, agency=route["agency_id"])
        if route_id in self._filtered:
            return entry._replace(left_out=self._filtered[route_id])

        route_type = self._type_of[route_id]
        if route_type not in self._types:
            reason = f"has route type {label(route_type)}, which --route-type would take in"
            return entry._replace(left_out=reason, unwanted_type=route_type)
        if not is_rail(route_type):
            return entry
        names = (route["route_short_name"], route["route_long_name"], *(row[column] for column in _TRIP_NAMES))
        if replaces_a_train(*names) and REPLACEMENT_BUS not in self._types:
            reason = f"is a replacement bus, by its name or that of its route {kind!r}"
            return entry._replace(left_out=reason, unwanted_type=REPLACEMENT_BUS, like_a_bus=True)
        return entry._replace(like_a_bus=mentions_a_bus(*names, route["route_desc"]))

    def _nothing_wanted(self, feed: Feed) -> InputError:
        found = sorted({entry.unwanted_type for entry in self.entries.values() if entry.unwanted_type is not None})
        if found:
            among = " on the routes and agencies given" if self._filtered else ""
            buses = any(entry.like_a_bus for entry in self.entries.values())
            choice: list[int | str] = ["rail", REPLACEMENT_BUS] if buses else [likeliest(found)]
            cause = (
                f"has no {self._types} trips{among}; its route types are {', '.join(map(label, found))}. "
                f"To import one as a railway, name it, as in {option(choice)}"
            )
            return InputError(cause, feed.path)
        if self._route_ids.missing and not self._filtered:
            return self._route_ids.error()
        return InputError("no rail trip is on the routes and agencies given", feed.path)


def train_ids(entries: Mapping[str, Entry]) -> dict[str, str]:
    """Return each train's number, else its trip_id less a prefix such as "NSB:ServiceJourney:" that all share."""
    prefixes = {trip.rpartition(":")[0] for trip in entries}
    shared = f"{prefixes.pop()}:" if len(prefixes) == 1 else ""
    return {trip: entry.number or trip.removeprefix(shared) or trip for trip, entry in sorted(entries.items())}


def _by_route(entries: Iterable[Entry]) -> str:
    trips = Counter(entry.kind for entry in entries)
    return some([f"{count(number, 'trip')} of route {kind!r}" for kind, number in trips.most_common()])
