"""Lanes: the running lines whose locks share a panel, so that locks overlap there only if they clash."""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

from attrs import frozen

from railsim.model import Leg
from railsim.report.geometry.boxes import Mark
from railsim.report.geometry.corridors import Corridor
from railsim.report.geometry.runs import Run


@frozen(eq=False)
class Lane:
    """One running line on each section of a corridor. `forward` is None if trains take all of them both ways."""

    corridor: Corridor
    legs: tuple[Leg, ...]
    forward: bool | None

    @cached_property
    def lines(self) -> frozenset[str]:
        return frozenset(leg.line for leg in self.legs)

    @property
    def title(self) -> str:
        """Its ends, and the names of its tracks in the order of the way."""
        ends = self.corridor.ends[:: 1 if self.forward else -1]
        way = self.corridor.title if self.forward is None else " \N{RIGHTWARDS ARROW} ".join(ends)
        tracks = [track for track, _ in groupby(leg.track_id for leg in self.legs if leg.track)]
        return f"{way}, track {', then '.join(tracks)}" if tracks else way

    def has(self, leg: Leg) -> bool:
        return leg.line in self.lines

    def goes(self, forward: bool) -> bool:
        return self.forward in (None, forward)

    def shows(self, mark: Mark) -> bool:
        """Whether a conflict is on one of its lines, or else concerns a train that comes or goes by one."""
        if mark.box and mark.box.leg:
            return self.has(mark.box.leg)
        return self.goes(mark.forward) and any(map(self.has, mark.legs))


def lanes_in_use(corridor: Corridor, runs: Sequence[Run], direction: str | None) -> list[Lane]:
    """Return the lanes that show all these runs, or those of one direction. There is always one at least."""
    ways = [(direction == "down") == corridor.down] if direction else [True, False]
    lanes: dict[frozenset[str], Lane] = {}
    for forward in ways:
        unseen = {leg.line for run in runs if run.forward == forward for leg in run.legs}
        for legs in corridor.lanes(forward):
            both_ways = not direction and all(leg.reversible for leg in legs)
            lane = Lane(corridor, legs, None if both_ways else forward)
            if unseen & lane.lines:
                unseen -= lane.lines
                lanes.setdefault(lane.lines, lane)
    return list(lanes.values()) or [Lane(corridor, corridor.legs, ways[0] if direction else None)]
