"""The calls of each trip."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from statistics import median

from railsim.io.cells import parse_time
from railsim.io.importers.geography import crow_km, within_reach
from railsim.io.importers.gtfs.feed import Feed, number, whole
from railsim.io.importers.gtfs.references import Reference
from railsim.io.importers.gtfs.stops import Stations
from railsim.io.importers.midnight import count_on, events
from railsim.io.importers.published import Place, Stop, call_times, some
from railsim.model import InputError

_UNITS_KM = {"feet": 0.0003048, "metres": 0.001, "kilometres": 1.0, "miles": 1.609344}
_TRACK_TO_CROW = (0.95, 1.6)
"""How a typical distance along the track compares with the straight line."""

_TIMES = ("arrival_time", "departure_time")
_RIGHTS, _BARRED = ("pickup_type", "drop_off_type"), 1
_time = lru_cache(maxsize=4096)(parse_time)


class StopTimes:
    """What stop_times.txt says, from one pass over it.

    `stops` has the calls of each trip in `running`, in order, with `km` still in the feed's own unit.
    `platforms` has their platforms, and `lost` the reason for each that unknown stops leave with no way to run.
    `earlier` has the calls of the trips of earlier days, with nothing but their times.
    """

    def __init__(
        self, feed: Feed, stations: Stations, running: Collection[str], earlier: Collection[str], known: Collection[str]
    ) -> None:
        optional = "shape_dist_traveled", *_RIGHTS
        table = feed.table("stop_times.txt", ("trip_id", "stop_id", "stop_sequence", *_TIMES), optional)
        self._table = table
        self._stations = stations
        self._trip_ids = Reference(table, "trip_id", "trip", known, "They have no route or days, and are left out.")
        self._stop_ids = Reference(table, "stop_id", "stop", stations.rows, "The calls there are left out.")
        self._calls: dict[str, dict[int, tuple[Stop, str]]] = {trip: {} for trip in running}
        self._unknown_stop: dict[str, str] = {}
        self._earlier: dict[str, dict[int, Stop]] = defaultdict(dict)
        for line, row in table:
            if row["trip_id"] in running:
                self._read_call(line, row)
            else:
                self._trip_ids.holds(line, row)
            if row["trip_id"] in earlier:
                self._read_times(row)

        platform_of = stations.platforms()
        self.stops: dict[str, list[Stop]] = {}
        self.platforms: dict[str, tuple[tuple[int, str], ...]] = {}
        for trip, numbered in self._calls.items():
            calls = [numbered[position] for position in sorted(numbered)]
            self.stops[trip] = [stop for stop, _ in calls]
            self.platforms[trip] = tuple(
                (time_s, platform_of[id_]) for stop, id_ in calls if platform_of[id_] for _, time_s in events([stop])
            )
        self.earlier = {trip: [stop for _, stop in sorted(stops.items())] for trip, stops in self._earlier.items()}
        self.lost = {
            trip: f"its stop {stop!r} is not in stops.txt"
            for trip, stop in self._unknown_stop.items()
            if len(self.stops[trip]) < 2
        }
        if len(self.lost) == len(running):
            raise self._stop_ids.error()

    def warnings(self) -> Iterator[str]:
        yield from self._trip_ids.warnings()
        for warning in self._stop_ids.warnings():
            yield f"{warning} That concerns {some(list(self._unknown_stop))}."

    def _read_call(self, line: int, row: dict[str, str]) -> None:
        """Add the row to its trip. A call with no dwell, at which nobody may board or alight, is a pass."""
        table = self._table
        if not self._stop_ids.holds(line, row):
            self._unknown_stop.setdefault(row["trip_id"], row["stop_id"])
            return
        arrival, departure = call_times([table.cell(line, row, column, _time) for column in _TIMES if row[column]])
        passes = arrival == departure and all(number(table, line, row, column) == _BARRED for column in _RIGHTS)
        distance = number(table, line, row, "shape_dist_traveled")
        stop = Stop(self._stations.of(row["stop_id"]), arrival, departure, distance, passes)
        position = table.cell(line, row, "stop_sequence", whole)
        first, _ = self._calls[row["trip_id"]].setdefault(position, (stop, row["stop_id"]))
        if first != stop:
            cause = f"trip {row['trip_id']!r} has two different calls numbered {row['stop_sequence']}"
            raise table.error(cause, line, "stop_sequence")

    def _read_times(self, row: dict[str, str]) -> None:
        # A faulty row of another day's trip is no reason to refuse this day.
        with suppress(InputError):
            times = [_time(row[column]) for column in _TIMES if row[column]]
            position = whole(row["stop_sequence"])
            self._earlier[row["trip_id"]][position] = Stop(row["stop_id"], *call_times(times))


def distance_unit(trips: Iterable[list[Stop]], places: Mapping[str, Place]) -> tuple[str, float] | None:
    """The name and the km of the unit, which GTFS leaves open, that makes the distances agree with the coordinates."""
    ratios = [
        (b.km - a.km) / straight_km
        for stops in trips
        for a, b in pairwise(count_on(stops))
        if a.km is not None
        and b.km is not None
        and (straight_km := crow_km(places[a.place].position, places[b.place].position))
        and (a.departure is None or b.arrival is None or within_reach(straight_km, b.arrival - a.departure))
    ]
    low, high = _TRACK_TO_CROW
    typical = median(ratios) if ratios else 0
    return next(((name, km) for name, km in _UNITS_KM.items() if low <= typical * km <= high), None)
