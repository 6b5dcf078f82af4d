"""Minimum running times and speed profiles along a route."""

import math
from itertools import pairwise

from railsim.dynamics.profile import Profile, reachable_speed
from railsim.model import Leg, Route, TrainClass

ASSUMED_RATE_MS2 = 0.5
"""Shapes the run through a stop for a class that gives neither a rate nor a supplement. It adds no running time."""

TOLERANCE_S = 1e-6
"""Keeps a time that is whole in theory from being rounded a second too far."""


class Running:
    """How trains of one class, with one stopping plan, run over one route.

    Passing speeds follow from the planned stops. A further stop changes only the two runs beside it.
    """

    def __init__(self, route: Route) -> None:
        self._route, self._class = route, route.train_class
        self._accel, self._brake = self._class.accel_ms2 or math.inf, self._class.brake_ms2 or math.inf
        self._limits = [_speed_limit(self._class, leg) for leg in route.legs]
        self._passing = self._passing_speeds()
        self._run_s: dict[tuple[int, bool, bool], int] = {}

    def run_s(self, leg: int, starts: bool, stops: bool) -> int:
        """The minimum time from call `leg` to the next, by whether the run starts from and ends in a stop."""
        key = leg, starts, stops
        if key not in self._run_s:
            given = _given_run_s(self._class, self._route.legs[leg])
            pure = given or self._fastest(leg, starts, stops, self._accel, self._brake).duration_s
            supplements = self._class.start_s * starts + self._class.stop_s * stops
            self._run_s[key] = max(1, math.ceil(pure - TOLERANCE_S)) + supplements
        return self._run_s[key]

    def profile(self, leg: int, starts: bool, stops: bool) -> Profile:
        """The shape of the run, to be scaled to its running time."""
        limit = self._limits[leg]
        accel = self._class.accel_ms2 or _rate_losing(self._class.start_s, limit)
        brake = self._class.brake_ms2 or _rate_losing(self._class.stop_s, limit)
        return self._fastest(leg, starts, stops, accel, brake)

    def stop_losses_s(self, leg: int) -> tuple[int, int]:
        """What braking to a stand, and starting again, cost on this leg."""
        through = self.run_s(leg, False, False)
        return self.run_s(leg, False, True) - through, self.run_s(leg, True, False) - through

    def _fastest(self, leg: int, starts: bool, stops: bool, accel: float, brake: float) -> Profile:
        limit = self._limits[leg]
        entry = 0.0 if starts else self._passing[leg] or limit
        leave = 0.0 if stops else self._passing[leg + 1] or limit
        return Profile.fastest(self._route.legs[leg].section.length_m, entry, limit, leave, accel, brake)

    def _passing_speeds(self) -> list[float]:
        limits = [self._limits[0], *self._limits, self._limits[-1]]
        speeds = [0.0 if stop else min(pair) for stop, pair in zip(self._route.planned_stops, pairwise(limits))]
        lengths = list(enumerate(leg.section.length_m for leg in self._route.legs))
        for i, length in lengths:
            speeds[i + 1] = min(speeds[i + 1], reachable_speed(speeds[i], self._accel, length))
        for i, length in reversed(lengths):
            speeds[i] = min(speeds[i], reachable_speed(speeds[i + 1], self._brake, length))
        return speeds


def _given_run_s(train_class: TrainClass, leg: Leg) -> float | None:
    """Return the section's running time for the class, if it has one, made longer on a track too slow for it."""
    given_s = leg.section.run_s.get(train_class.id)
    if given_s and leg.track and leg.track.speed_kmh:
        return max(given_s, 3600 * leg.section.length_km / leg.track.speed_kmh)
    return given_s


def _speed_limit(train_class: TrainClass, leg: Leg) -> float:
    if given_s := _given_run_s(train_class, leg):
        return leg.section.length_m / given_s
    return min(speed for speed in (train_class.speed_kmh, leg.speed_kmh) if speed) / 3.6


def _rate_losing(loss_s: int, speed: float) -> float:
    """The constant rate at which changing between rest and this speed loses this much time."""
    return speed / (2 * loss_s) if loss_s else ASSUMED_RATE_MS2
