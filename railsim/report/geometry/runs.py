"""The lines that trains draw along a corridor."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railsim.dynamics.profile import Profile
from railsim.graph import EventGraph
from railsim.model import Timetable, as_run, stops_made
from railsim.report.geometry.corridors import Corridor

Floats = NDArray[np.float64]

_CURVE_STEPS = 5


class Run(NamedTuple):
    """A train's way along the corridor in one direction, from call `first` to call `last`."""

    train: str
    train_class: str
    forward: bool
    first: int
    last: int
    points: Floats
    """Rows of seconds and kilometres."""

    @property
    def start_s(self) -> float:
        return float(self.points[:, 0].min())

    @property
    def end_s(self) -> float:
        return float(self.points[:, 0].max())

    def km_at(self, time_s: float) -> float:
        return float(np.interp(time_s, self.points[:, 0], self.points[:, 1]))


def runs_on(graph: EventGraph, timetable: Timetable, corridor: Corridor) -> list[Run]:
    """A train that reverses, or leaves the corridor and comes back, makes several. All must be on their routes."""
    return [run for train in timetable.calls for run in _runs(graph, timetable, corridor, train)]


def _runs(graph: EventGraph, timetable: Timetable, corridor: Corridor, train: str) -> Iterator[Run]:
    calls = timetable.calls[train]
    route = as_run(graph.scenario.routes[train], calls)
    if corridor.km.keys().isdisjoint(route.station_ids):
        return
    stops = stops_made(route, timetable.events(train))
    ways = [corridor.forward.get(pair) for pair in pairwise(route.station_ids)]
    for forward, group in groupby(range(route.last), key=ways.__getitem__):
        if forward is None:
            continue
        legs = list(group)
        points: list[tuple[float, float]] = [(calls[legs[0]].arrival, corridor.km[calls[legs[0]].station])]
        for leg in legs:
            left, reached = calls[leg : leg + 2]
            from_km, to_km = corridor.km[left.station], corridor.km[reached.station]
            shape = _shape(graph.course(route).profile(leg, stops[leg], stops[leg + 1]))
            run_s = reached.arrival - left.departure
            points += [(left.departure + time * run_s, from_km + way * (to_km - from_km)) for time, way in shape]
        points.append((reached.departure, to_km))
        distinct = [point for point, _ in groupby(points)]
        yield Run(train, route.train_class.id, forward, legs[0], legs[-1] + 1, np.array(distinct, dtype=float))


@lru_cache(maxsize=4096)
def _shape(profile: Profile) -> list[tuple[float, float]]:
    """Shares of the running time and of the distance, at even steps of speed while that changes."""
    top, length_m = profile.top_speed, profile.length_m

    def speeds(end: float) -> list[float]:
        return [end + (top - end) * step / _CURVE_STEPS for step in range(1, _CURVE_STEPS + 1)] if end < top else []

    entry, leave = profile.entry_speed, profile.exit_speed
    places = {(speed**2 - entry**2) / (2 * profile.accel) for speed in speeds(entry)}
    places |= {length_m - (speed**2 - leave**2) / (2 * profile.brake) for speed in speeds(leave)}
    inside = [(profile.share_at(x_m), x_m / length_m) for x_m in sorted(places) if 0 < x_m < length_m]
    return [(0.0, 0.0), *inside, (1.0, 1.0)]
