"""How far a line bends at a station."""

import math

from railsim.io.importers.geography import crow_km
from railsim.io.importers.published import Place


def bend_degrees(before: Place, station: Place, after: Place) -> float | None:
    """Return the change of heading at a station: 0 for straight on, 180 for straight back, None without positions."""
    in_km = crow_km(before.position, station.position)
    out_km = crow_km(station.position, after.position)
    across_km = crow_km(before.position, after.position)
    if not in_km or not out_km or across_km is None:
        return None
    cosine = (across_km**2 - in_km**2 - out_km**2) / (2 * in_km * out_km)
    return math.degrees(math.acos(max(-1.0, min(1.0, cosine))))
