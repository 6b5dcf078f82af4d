"""What the user knows and the source does not say."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from attrs import field, frozen

from railsim.io.importers.defaults import BLOCK_M
from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.names import find_station
from railsim.io.importers.published import Place
from railsim.model import InputError, Network
from railsim.model.bounds import one_of

_SHORTEST_BLOCK_M = 50


@frozen(kw_only=True)
class Options:
    single_track: Sequence[Pair] | bool = ()
    block_m: float = BLOCK_M
    blocks_given: bool = False
    """Whether `block_m` is the user's own, so that no section gets shorter blocks."""
    corridor: Pair | None = None
    separation: str = field(default="blocking", validator=one_of("headway", "blocking"))

    def __attrs_post_init__(self) -> None:
        if not (math.isfinite(self.block_m) and self.block_m >= _SHORTEST_BLOCK_M):
            raise InputError(f"must be {_SHORTEST_BLOCK_M} metres or more, not {self.block_m:g}", place="block_m")

    def single_sections(self, network: Network, places: Mapping[str, Place]) -> set[Pair]:
        if isinstance(self.single_track, bool):
            return {pair(s.origin, s.destination) for s in network.sections if self.single_track}
        ways = (_between(ends, network, places, "single_track") for ends in self.single_track)
        return {pair(*leg) for way in ways for leg in pairwise(way)}

    def corridor_stations(self, network: Network, places: Mapping[str, Place]) -> tuple[str, ...]:
        return _between(self.corridor, network, places, "corridor") if self.corridor else ()


def _between(ends: Pair, network: Network, places: Mapping[str, Place], argument: str) -> tuple[str, ...]:
    a, b = (find_station(end, places, argument) for end in ends)
    if a == b:
        raise InputError(f"needs two different stations, not {a!r} twice", place=argument)
    try:
        return network.path(a, b)
    except InputError as error:
        raise InputError(error.cause, place=argument) from None
