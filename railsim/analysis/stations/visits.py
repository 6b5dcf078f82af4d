"""Each call at a station: its kind, and how long the formulas take it to occupy a track and the switches."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from railsim.analysis.stations.options import StationOptions
from railsim.graph import EventGraph, Resource
from railsim.model import Call, Route, Timetable, as_run, stops_made

KINDS = ("passing", "stopping", "originating", "terminating", "turning")


class Parts(NamedTuple):
    """The parts of a track occupation."""

    route_setting_s: int
    pause_s: int
    entry_throat_s: int = 0
    coming_to_stand_s: int = 0
    dwell_s: int = 0
    leaving_s: int = 0
    passing_s: int = 0
    depot_move_s: int = 0


class Visit(NamedTuple):
    train: str
    call: int
    times: Call
    kind: str
    parts: Parts
    pools: tuple[Resource, ...]
    """The station's tracks that it could be on, and of those the platforms if it needs one."""
    switches: tuple[tuple[Resource, int], ...]
    """The switch groups or default throats of its ways in and out, each with its seconds."""


def visits_by_station(graph: EventGraph, timetable: Timetable, options: StationOptions) -> dict[str, list[Visit]]:
    """In the scenario's order of stations, and then in order of arrival."""
    found = defaultdict(list)
    for train, calls in timetable.calls.items():
        route, resources = as_run(graph.scenario.routes[train], calls), graph.resources
        for call, stops in enumerate(stops_made(route, timetable.events(train))):
            kind, times = _kind(route, call, stops), calls[call]
            dwell_s = max(0, times.departure - times.arrival) or (0 if 0 < call < route.last else options.end_dwell_s)
            pools = resources.tracks(route, call), resources.platforms(route, call) if stops else None
            switches = tuple(_switches(graph, route, call, stops, options))
            parts = _parts(kind, dwell_s, options)
            found[times.station].append(Visit(train, call, times, kind, parts, tuple(filter(None, pools)), switches))
    return {
        station.id: sorted(found[station.id], key=lambda visit: (visit.times.arrival, visit.train))
        for station in graph.scenario.stations
        if station.id in found
    }


def _kind(route: Route, call: int, stops: bool) -> str:
    if not stops:
        return "passing"
    if call == 0 or route.stations[call - 1].depot:
        return "originating"
    if call == route.last or route.stations[call + 1].depot:
        return "terminating"
    return "turning" if call in route.turns or route.reverses(call) else "stopping"


def _parts(kind: str, dwell_s: int, options: StationOptions) -> Parts:
    always = Parts(options.route_setting_s, options.pause_s)
    if kind == "passing":
        return always._replace(passing_s=options.passing_s)
    return always._replace(
        entry_throat_s=0 if kind == "originating" else options.entry_throat_s,
        coming_to_stand_s=options.coming_to_stand_s,
        dwell_s=dwell_s,
        leaving_s=0 if kind == "terminating" else options.leaving_s,
        depot_move_s=options.depot_move_s if kind in ("originating", "terminating") else 0,
    )


def _switches(
    graph: EventGraph, route: Route, call: int, stops: bool, options: StationOptions
) -> Iterator[tuple[Resource, int]]:
    ways: tuple[tuple[Literal["in", "out"], int, int], ...] = (
        ("in", call - 1, options.entry_throat_s),
        ("out", call + 1, options.leaving_s),
    )
    for way, neighbour, stopping_s in ways:
        if 0 <= neighbour <= route.last:
            run_s = stopping_s if stops else options.passing_s
            run_s = options.depot_move_s if route.stations[neighbour].depot else run_s
            for group, _ in graph.resources.throat_groups(route, call, way):
                yield group, options.route_setting_s + run_s + options.pause_s
