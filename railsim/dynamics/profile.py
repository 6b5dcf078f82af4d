"""The speed profile of one run between two stations: accelerate, cruise, brake."""

import math

from attrs import frozen


@frozen
class Profile:
    """Speeds in m/s and rates in m/s². An infinite rate changes speed at once."""

    length_m: float
    entry_speed: float
    top_speed: float
    exit_speed: float
    accel: float
    brake: float

    @classmethod
    def fastest(
        cls, length_m: float, entry_speed: float, limit: float, exit_speed: float, accel: float, brake: float
    ) -> "Profile":
        """The fastest run under the limit. An end speed that the section is too short for is lowered."""
        entry_speed = min(entry_speed, limit, reachable_speed(exit_speed, brake, length_m))
        exit_speed = min(exit_speed, limit, reachable_speed(entry_speed, accel, length_m))
        slowness = 1 / accel + 1 / brake
        room = 2 * length_m + entry_speed**2 / accel + exit_speed**2 / brake
        top_speed = min(limit, math.sqrt(room / slowness)) if slowness else limit
        return cls(length_m, entry_speed, top_speed, exit_speed, accel, brake)

    @property
    def duration_s(self) -> float:
        return self.time_at(self.length_m)

    def time_at(self, x_m: float) -> float:
        """Seconds from the start until the head is here. Outside the run it holds the speed of the nearer end."""
        if x_m < 0:
            return x_m / self.entry_speed
        if x_m > self.length_m:
            return self.duration_s + (x_m - self.length_m) / self.exit_speed
        top = self.top_speed
        cruise_from = (top**2 - self.entry_speed**2) / (2 * self.accel)
        brake_from = self.length_m - (top**2 - self.exit_speed**2) / (2 * self.brake)
        if x_m < cruise_from:
            return (reachable_speed(self.entry_speed, self.accel, x_m) - self.entry_speed) / self.accel
        time = (top - self.entry_speed) / self.accel + (min(x_m, brake_from) - cruise_from) / top
        if x_m > brake_from:
            time += (top - reachable_speed(self.exit_speed, self.brake, self.length_m - x_m)) / self.brake
        return time

    def speed_at(self, x_m: float) -> float:
        """The speed of the head here, within the run."""
        accelerating = reachable_speed(self.entry_speed, self.accel, x_m)
        braking = reachable_speed(self.exit_speed, self.brake, self.length_m - x_m)
        return min(self.top_speed, accelerating, braking)

    def share_at(self, x_m: float) -> float:
        """The share of the running time used when the head is here; it holds when the run is scaled to another time."""
        return self.time_at(x_m) / self.duration_s


def reachable_speed(speed: float, rate: float, distance_m: float) -> float:
    return math.sqrt(speed**2 + 2 * rate * distance_m)
