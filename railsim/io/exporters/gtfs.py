"""A timetable as a GTFS feed."""

import datetime
import math
from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import accumulate
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import networkx as nx

from railsim.io.cells import csv_bytes
from railsim.io.exporters.journeys import Journey, station_names
from railsim.model import Scenario, format_clock

_PLACEHOLDER_DATE = datetime.date(2000, 1, 1)
_KM_PER_DEGREE = 111.195
_RAIL = 2

_WEST_EDGE = -170
_WIDEST = 160
_TALLEST = 120
"""The degrees that placeholder coordinates keep to. Validators report points near 0 N 0 E or near a pole."""


def gtfs_notes(date: datetime.date | None) -> tuple[str, ...]:
    return (
        "Placeholder: the stations' coordinates, which start in the Pacific, on the equator.",
        "Placeholder: the agency, with its address and time zone.",
        *([] if date else [f"Placeholder: the one service day, {_PLACEHOLDER_DATE}. Set it with --date."]),
    )


def gtfs_feed(scenario: Scenario, journeys: Sequence[Journey], date: datetime.date | None) -> bytes:
    service, positions = "day" if date else "placeholder", _positions(scenario)
    tables: dict[str, Sequence[Sequence[object]]] = {
        "agency": [
            ("agency_id", "agency_name", "agency_url", "agency_timezone"),
            ("placeholder", "Placeholder agency", "https://example.com", "Etc/UTC"),
        ],
        "stops": [
            ("stop_id", "stop_name", "stop_desc", "stop_lat", "stop_lon"),
            *((id_, name, "Placeholder coordinates", *positions[id_]) for id_, name in station_names(scenario).items()),
        ],
        "routes": [
            ("route_id", "agency_id", "route_short_name", "route_type"),
            *((kind, "placeholder", kind, _RAIL) for kind in dict.fromkeys(j.train_class for j in journeys)),
        ],
        "trips": [
            ("route_id", "service_id", "trip_id", "trip_short_name", "block_id"),
            *((j.train_class, service, j.train, j.train, j.working) for j in journeys),
        ],
        "stop_times": list(_stop_times(journeys)),
        "calendar_dates": [
            ("service_id", "date", "exception_type"),
            (service, (date or _PLACEHOLDER_DATE).isoformat().replace("-", ""), 1),
        ],
    }
    packed = BytesIO()
    with ZipFile(packed, "w") as feed:
        for name, rows in tables.items():
            entry = ZipInfo(f"{name}.txt")  # undated, so that the same timetable gives the same bytes
            entry.external_attr = 0o644 << 16
            feed.writestr(entry, csv_bytes(rows), ZIP_DEFLATED)
    return packed.getvalue()


def _stop_times(journeys: Sequence[Journey]) -> Iterator[Sequence[object]]:
    """A pass is a call at which nobody may board or alight, so that its time is kept."""
    times, rights = ("arrival_time", "departure_time"), ("pickup_type", "drop_off_type")
    yield "trip_id", *times, "stop_id", "stop_sequence", *rights, "shape_dist_traveled"
    for journey in journeys:
        calls = zip(journey.calls, journey.stops, accumulate(journey.lengths_m, initial=0.0))
        for number, (call, stops, at_m) in enumerate(calls, start=1):
            clock, barred = map(format_clock, (call.arrival, call.departure)), int(not stops)
            yield journey.train, *clock, call.station, number, barred, barred, round(at_m / 1000, 3)


def _positions(scenario: Scenario) -> dict[str, tuple[float, float]]:
    """Neighbours lie their section's length apart, because readers check distances against coordinates."""
    lines: nx.Graph[str] = nx.Graph()
    lines.add_nodes_from(station.id for station in scenario.stations)
    lines.add_weighted_edges_from((s.origin, s.destination, s.length_km / _KM_PER_DEGREE) for s in scenario.sections)
    points: dict[str, complex] = {}
    bearings: dict[str, float] = {}
    for root in lines:
        if root not in points:
            points[root], bearings[root] = complex(0, len(points) / 100), 0.0
            for station, onward in nx.bfs_successors(lines, root):
                for branch, other in enumerate(onward):
                    bearings[other] = bearing = bearings[station] + branch * math.tau / (len(onward) + 1)
                    step = complex(math.cos(bearing), math.sin(bearing)) * lines[station][other]["weight"]
                    points[other] = points[station] + step
    return _on_the_globe(points)


def _on_the_globe(points: dict[str, complex]) -> dict[str, tuple[float, float]]:
    """Return each point's latitude and longitude, with the drawing moved into its bounds and shrunk if too large."""
    easts = [point.real for point in points.values()]
    norths = [point.imag for point in points.values()]
    shrink = max(1, (max(easts) - min(easts)) / _WIDEST, (max(norths) - min(norths)) / _TALLEST)
    middle_of_west_edge = complex(min(easts), (max(norths) + min(norths)) / 2)
    moved = {id_: (point - middle_of_west_edge) / shrink + _WEST_EDGE for id_, point in points.items()}
    return {id_: (round(point.imag, 6), round(point.real, 6)) for id_, point in moved.items()}
