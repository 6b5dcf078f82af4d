"""A plan as arrays. The calls of all trains stand in one row; event `2 * call` is an arrival, the next a departure."""

from collections.abc import Iterable

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from railsim.graph import EventGraph
from railsim.model import Timetable, stops_made

# Not those of railsim.fast.jit, which would bring numba into every process that only simulates.
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


@frozen(eq=False)
class Calls:
    trains: dict[str, int]
    stations: dict[str, int]
    resources: dict[str, int]
    """Each name with its number."""
    origins: Ints
    destinations: Ints
    """Each train's first and last call."""
    train: Ints
    station: Ints
    stops: NDArray[np.bool_]
    """By call."""
    planned_s: Floats
    """By event."""

    @classmethod
    def of(cls, graph: EventGraph, plan: Timetable) -> "Calls":
        routes, events = graph.scenario.routes, {train: plan.events(train) for train in plan.calls}
        visited = [call.station for calls in plan.calls.values() for call in calls]
        stations = _numbered(visited)
        lengths = np.array([len(calls) for calls in plan.calls.values()])
        return cls(
            trains=_numbered(plan.calls),
            stations=stations,
            resources=_numbered(_resource_names(graph, plan)),
            origins=lengths.cumsum() - lengths,
            destinations=lengths.cumsum() - 1,
            train=np.repeat(np.arange(len(lengths)), lengths),
            station=np.array([stations[station] for station in visited]),
            stops=np.array([stop for train, times in events.items() for stop in stops_made(routes[train], times)]),
            planned_s=np.array([time for times in events.values() for time in times], float),
        )


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _resource_names(graph: EventGraph, plan: Timetable) -> Iterable[str]:
    """All that a train could wait for, wherever a dispatcher stops it."""
    for course, route in {graph.course(route): route for route in graph.scenario.routes_in(plan).values()}.items():
        yield from (lock.resource.name for lock in course.locks(route.planned_stops))
        yield from (leg.line for leg in route.legs)
        platforms = (graph.resources.platforms(route, call) for call in range(route.last + 1))
        yield from (resource.name for resource in platforms if resource)
