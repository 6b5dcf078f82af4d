"""The lines that trains draw along a corridor."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railsim.dynamics.profile import Profile
from railsim.graph import HOME, Course, EventGraph
from railsim.graph.course import sudden_stops
from railsim.graph.waits import SUDDEN_STOP, is_timing_point
from railsim.model import Call, Leg, Timetable, as_run, stops_made
from railsim.report.geometry.corridors import Corridor

Floats = NDArray[np.float64]

_CURVE_STEPS = 5
_TAG_SHARES = 0.25, 0.8
"""Off the middle, so that the tags of the two directions stand apart."""


class Run(NamedTuple):
    """A train's way along the corridor in one direction, from call `first` to call `last`."""

    train: str
    train_class: str
    forward: bool
    first: int
    last: int
    points: Floats
    """Rows of seconds and kilometres."""
    legs: tuple[Leg, ...]
    """Its legs, each on the running track that it takes."""
    cuts: tuple[int, ...]
    """The row at which each leg begins, and the last row."""

    @property
    def start_s(self) -> float:
        return float(self.points[:, 0].min())

    @property
    def end_s(self) -> float:
        return float(self.points[:, 0].max())

    def km_at(self, time_s: float) -> float:
        return float(np.interp(time_s, self.points[:, 0], self.points[:, 1]))

    def pieces(self, wanted: Callable[[Leg], object]) -> Iterator["Run"]:
        """Yield each part of it over which `wanted` gives one true value."""
        for value, group in groupby(range(len(self.legs)), key=lambda leg: wanted(self.legs[leg])):
            if value:
                legs = list(group)
                begin, end = legs[0], legs[-1] + 1
                yield self._replace(
                    first=self.first + begin,
                    last=self.first + end,
                    points=self.points[self.cuts[begin] : self.cuts[end] + 1],
                    legs=self.legs[begin:end],
                    cuts=tuple(cut - self.cuts[begin] for cut in self.cuts[begin : end + 1]),
                )


class Tag(NamedTuple):
    """The name of a running track, and the seconds and kilometres at which it could stand on a train's line."""

    track: str
    places: list[tuple[float, float]]


def track_tags(run: Run) -> Iterator[Tag]:
    """Yield a tag for each part of a run that keeps to one track, with places along that part's first section."""
    sign = 1 if run.forward else -1
    for piece in run.pieces(lambda leg: leg.track_id):
        times_s, way_km = piece.points[: piece.cuts[1] + 1].T
        places_km = way_km[0] + np.array(_TAG_SHARES) * (way_km[-1] - way_km[0])
        places_s = np.interp(sign * places_km, sign * way_km, times_s)
        yield Tag(piece.legs[0].track_id, list(zip(places_s.tolist(), places_km.tolist())))


def runs_on(graph: EventGraph, timetable: Timetable, corridor: Corridor) -> list[Run]:
    """A train that reverses, or leaves the corridor and comes back, makes several. All must be on their routes."""
    return [run for train in timetable.calls for run in _runs(graph, timetable, corridor, train)]


def _runs(graph: EventGraph, timetable: Timetable, corridor: Corridor, train: str) -> Iterator[Run]:
    calls = timetable.calls[train]
    route = as_run(graph.scenario.routes[train], calls)
    if corridor.km.keys().isdisjoint(route.station_ids):
        return
    stops = stops_made(route, timetable.events(train))
    course, sudden = graph.course(route), sudden_stops(calls, stops)
    waits = _waits(course, calls, stops) if any(call.held for call in calls) else {}
    ways = [corridor.forward.get(pair) for pair in pairwise(route.station_ids)]
    for forward, group in groupby(range(route.last), key=ways.__getitem__):
        if forward is None:
            continue
        legs = list(group)
        first, last = legs[0], legs[-1] + 1
        points: list[tuple[float, float]] = [(calls[first].arrival, corridor.km[calls[first].station])]
        cuts = [0]
        for leg in legs:
            left, reached = calls[leg : leg + 2]
            from_km, to_km = corridor.km[left.station], corridor.km[reached.station]
            profile = course.profile(leg, stops[leg], stops[leg + 1] and leg + 1 not in sudden)
            run_s = reached.arrival - left.departure
            if leg in waits:
                way = _held(profile, run_s, waits[leg], reached.held.get(SUDDEN_STOP, 0))
            else:
                way = [(time * run_s, share) for time, share in _shape(profile)]
            # After the first leg, the departure is already there as the end of the dwell.
            skip = points[-1][0] == left.departure
            points += [(left.departure + time_s, from_km + share * (to_km - from_km)) for time_s, share in way[skip:]]
            if reached.departure != reached.arrival:
                points.append((reached.departure, to_km))
            cuts.append(len(points) - 1)
        drawn = np.array(points, dtype=float)
        yield Run(train, route.train_class.id, forward, first, last, drawn, route.legs[first:last], tuple(cuts))


def _waits(course: Course, calls: Sequence[Call], stops: Sequence[bool]) -> dict[int, list[tuple[float, int]]]:
    """Return, by leg, each wait at a signal: the share of the unhindered run that lies before it, and its seconds."""
    waits: dict[int, list[tuple[float, int]]] = {}
    for position, signals in enumerate(course.signals(stops, sudden_stops(calls, stops))):
        held = calls[position].held
        for signal in signals.in_turn:
            home = signal.name == HOME
            if is_timing_point(signal, position) and (signal.name in held or (home and SUDDEN_STOP in held)):
                leg = position - home
                share = signal.at.event - (2 * leg + 1) + signal.at.share
                waits.setdefault(leg, []).append((share, held.get(signal.name, 0)))
    return waits


def _held(
    profile: Profile, run_s: int, waits: Sequence[tuple[float, int]], braking_s: int
) -> list[tuple[float, float]]:
    """Return the seconds and the shares of the distance of a run that stands at signals.

    `braking_s` is the cost of a stop that the train did not expect. It is lost beyond the last signal.
    """
    moving_s = run_s - braking_s - sum(wait_s for _, wait_s in waits)
    metres = range(math.ceil(profile.length_m))
    corners = [(time, way, 0) for time, way in _shape(profile)[:-1] if not (braking_s and time > waits[-1][0])]
    corners += [(time, bisect_left(metres, time - 1e-9, key=profile.share_at) / len(metres), s) for time, s in waits]
    points = []
    waited_s = 0
    for time, way, wait_s in sorted(corners):
        points.append((time * moving_s + waited_s, way))
        if wait_s:
            waited_s += wait_s
            points.append((time * moving_s + waited_s, way))
    return [*points, (run_s, 1.0)]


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
