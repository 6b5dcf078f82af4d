"""Distances on the ground."""

import math

_EARTH_RADIUS_KM = 6371.0

_FASTEST_KMH = 400
"""No train averages this between two stations, measured in a straight line."""

_ROUNDING_S = 60

Position = tuple[float, float]
"""Latitude and longitude, in degrees."""


def within_reach(km: float, run_s: int, speed_kmh: float = _FASTEST_KMH) -> bool:
    """Return whether a train could go this far in a published time, which rounding may have cut or made nothing."""
    return km <= speed_kmh * (max(run_s, _ROUNDING_S) + _ROUNDING_S) / 3600


def crow_km(a: Position | None, b: Position | None) -> float | None:
    """The great-circle distance between two positions, if both are known."""
    if a is None or b is None:
        return None
    lat_a, lon_a, lat_b, lon_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)))
