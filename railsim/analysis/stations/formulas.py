"""Track capacity by the direct method, and throat capacity by the utilisation method."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from railsim.analysis.stations.options import StationOptions
from railsim.analysis.stations.visits import Visit
from railsim.graph import Resource


class Load(NamedTuple):
    """What the formulas make of a set of tracks or a switch group."""

    trains: int
    occupied_s: int
    utilisation: float

    @property
    def capacity(self) -> float:
        """N = n / K."""
        return self.trains / self.utilisation


def track_loads(visits: Sequence[Visit], open_s: int, options: StationOptions) -> dict[Resource, Load]:
    """N = M (1440 - T_closed) (1 - g) u / t, and so K = n / N."""
    held = defaultdict(list)
    for visit in visits:
        for pool in visit.pools:
            held[pool].append(sum(visit.parts))
    usable_s = open_s * (1 - options.track_idle) * options.track_use
    return {pool: Load(len(s), sum(s), sum(s) / (pool.capacity * usable_s)) for pool, s in held.items()}


def switch_loads(visits: Sequence[Visit], free_s: int, idle: float) -> dict[Resource, Load]:
    """K = (T - T_fixed) / ((1 - g) (1440 - T_fixed)): the trains' time, over `free_s` less its idle share.

    A default throat has that time once for each of its parallel routes.
    """
    held = defaultdict(list)
    for visit in visits:
        for group, seconds in visit.switches:
            held[group].append(seconds)
    return {group: Load(len(s), sum(s), sum(s) / (group.capacity * (1 - idle) * free_s)) for group, s in held.items()}
