"""Platforms merged into stations."""

import re
from collections import defaultdict
from collections.abc import Iterator

from railsim.io.importers.geography import Position, crow_km
from railsim.io.importers.gtfs.feed import Feed, by_id, number
from railsim.io.importers.gtfs.references import Reference
from railsim.io.importers.published import Place, some
from railsim.model import InputError

_SAME_STATION_KM = 1.0
"""Stops of one name that are further apart than this are different stations."""

_SECTOR = re.compile(r"(?<=\d)\D.*")
"""What follows the number in a platform's code, as in 7a or 7 D-F: a part of the same track."""


class Stations:
    """Only the stops that are asked for become stations, so a bus stop never lends one its position."""

    def __init__(self, feed: Feed) -> None:
        optional = "stop_lat", "stop_lon", "parent_station", "platform_code"
        self._table = feed.table("stops.txt", ("stop_id", "stop_name"), optional)
        self.rows = by_id(self._table, "stop_id")
        self.places: dict[str, Place] = {}
        self._named: dict[str, list[str]] = defaultdict(list)
        self._station_of: dict[str, str] = {}
        self._parents = Reference(self._table, "parent_station", "station", self.rows, "Their stops merge by name.")
        self._off_the_globe: dict[str, InputError] = {}

    def of(self, stop: str) -> str:
        """The key in `places` of this stop's station: its parent, or else a station of the same name nearby."""
        if stop not in self._station_of:
            chain = [stop]
            while (parent := self.rows[chain[-1]][1]["parent_station"]) in self.rows and parent not in chain:
                chain.append(parent)
            if parent:
                self._parents.holds(*self.rows[chain[-1]])
            name = next(filter(None, (self.rows[id_][1]["stop_name"] for id_ in reversed(chain))), chain[-1])
            place = Place(" ".join(name.split()), next(filter(None, map(self._position, reversed(chain))), None))
            self._station_of[stop] = self._station(chain[-1], place)
        return self._station_of[stop]

    def platforms(self) -> dict[str, str]:
        """Return the platform of each stop asked for so far, or "" where the feed does not tell.

        It is the `platform_code`. At a station with no codes and several stops, each stop is a platform.
        """
        by_station: dict[str, list[str]] = defaultdict(list)
        for stop, station in self._station_of.items():
            by_station[station].append(stop)
        platforms: dict[str, str] = {}
        for stops in by_station.values():
            codes = {stop: _SECTOR.sub("", self.rows[stop][1]["platform_code"]).casefold() for stop in stops}
            parents = {self.rows[stop][1]["parent_station"] for stop in stops}
            if len(stops) > 1 and not any(codes.values()):
                codes |= {stop: stop for stop in stops if stop not in parents}
            platforms |= codes
        return platforms

    def require_a_position(self) -> None:
        """Refuse coordinates that are out of range if no others are left, as the columns themselves are then wrong."""
        if self._off_the_globe and not any(place.position for place in self.places.values()):
            raise next(iter(self._off_the_globe.values()))

    def warnings(self) -> Iterator[str]:
        """Yield what is wrong with the stops asked for."""
        yield from self._parents.warnings()
        if errors := self._off_the_globe:
            stops = [f"{self.rows[stop][1]['stop_name'] or stop} ({error.place})" for stop, error in errors.items()]
            yield f"Coordinates in stops.txt that are out of range are set aside: {some(stops)}."

    def _station(self, key: str, place: Place) -> str:
        if key in self.places:
            return key
        namesakes = self._named[place.name.casefold()]
        for other in namesakes:
            if (crow_km(place.position, self.places[other].position) or 0) <= _SAME_STATION_KM:
                return other
        namesakes.append(key)
        self.places[key] = place
        return key

    def _position(self, stop: str) -> Position | None:
        line, row = self.rows[stop]
        lat, lon = (number(self._table, line, row, column) for column in ("stop_lat", "stop_lon"))
        for column, degrees, limit in (("stop_lat", lat, 90), ("stop_lon", lon, 180)):
            if abs(degrees or 0) > limit:
                cause = f"must be between -{limit} and {limit}, not {row[column]}, for {row['stop_name'] or stop}"
                self._off_the_globe[stop] = self._table.error(cause, line, column)
                return None
        # Feeds write 0, 0 for a position that they do not know.
        return None if lat is None or lon is None or lat == lon == 0 else (lat, lon)
