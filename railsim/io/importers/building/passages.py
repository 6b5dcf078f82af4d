"""Each run over each section, with the locks that it takes on whichever track it is given."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from attrs import define, evolve

from railsim.graph import EventGraph
from railsim.io.importers.building.runs import Run
from railsim.model import Scenario, stops_made
from railsim.signalling.locks import Lock, Moment

_NEAR_S, _NEAR_BLOCKS = 180, 4
"""Trains that are further apart than this time, plus the time over so many blocks, are clear whatever their locks."""


@define(eq=False)
class Passage:
    """A run over one section. Its locks are compiled only if a train comes near, on a graph from `as_single_track`.

    `ahead` and `behind` are its neighbours on its track, once it is clear of them.
    """

    run: Run
    leg: int
    graph: EventGraph
    ahead: "Passage | None" = None
    behind: "Passage | None" = None

    @cached_property
    def locks(self) -> list[Lock]:
        """The lock of the line, and then those of its blocks."""
        route = self.graph.scenario.routes[self.run.id]
        own = self.graph.course(route).signals(stops_made(route, self.run.events))[self.leg].locks
        return [lock for kind in ("line", "block") for lock in own if lock.resource.kind == kind]

    @cached_property
    def down(self) -> bool:
        return self.graph.scenario.routes[self.run.id].legs[self.leg].down

    @cached_property
    def reach_s(self) -> int:
        """More than its locks can reach before or after its own time at any place."""
        legs, events = self.graph.scenario.routes[self.run.id].legs, self.run.events
        around = range(max(self.leg - 1, 0), self.leg + 1)
        block_s = max((events[2 * leg + 2] - events[2 * leg + 1]) // legs[leg].section.block_count for leg in around)
        return (_NEAR_S + _NEAR_BLOCKS * block_s) // 2

    @property
    def departure_s(self) -> int:
        return self.run.events[2 * self.leg + 1]

    @property
    def arrival_s(self) -> int:
        return self.run.events[2 * self.leg + 2]

    @property
    def train(self) -> str:
        return self.run.train_at(2 * self.leg + 1)

    def order(self) -> tuple[int, int]:
        """Return a key that puts the passages of a track in order: by the middle of the run, then by its start."""
        return self.departure_s + self.arrival_s, self.departure_s


def as_single_track(scenario: Scenario, blocks: Sequence[int], separation: str) -> EventGraph:
    """Return the graph of the scenario with one track on each section, cut into these numbers of blocks.

    A train takes the same blocks on any track, and on a reversible one the line too. So its locks on single track
    serve for every track that it may be given, and need to be compiled only once.
    """
    sections = tuple(evolve(section, tracks=1, blocks=own) for section, own in zip(scenario.sections, blocks))
    return EventGraph(evolve(scenario, sections=sections, rules=evolve(scenario.rules, separation=separation)))


def are_near(leader: Passage, follower: Passage) -> bool:
    """Return whether two passages are close enough in time for their locks to be worth comparing."""
    if leader.down == follower.down:
        gap_s = min(follower.departure_s - leader.departure_s, follower.arrival_s - leader.arrival_s)
    else:
        gap_s = follower.departure_s - leader.arrival_s
    return gap_s < leader.reach_s + follower.reach_s and leader.run is not follower.run


def shortfalls(leader: Passage, follower: Passage) -> Iterator[tuple[Moment, Moment, int]]:
    """Yield each moment of the leader that one of the follower must not precede, that one, and the seconds it lacks.

    The times are read afresh for each, so the caller may move them meanwhile. Without blocks, trains only keep order.
    """
    if not are_near(leader, follower):
        return
    (line_ahead, *blocks_ahead), (line_behind, *blocks_behind) = leader.locks, follower.locks
    if leader.down != follower.down:
        moments = [(line_ahead.end, line_behind.start)]
    elif blocks_ahead:
        moments = [(left.end, taken.start) for left, taken in zip(blocks_ahead, blocks_behind)]
    else:
        moments = [(line_ahead.start, line_behind.start), (line_ahead.end, line_behind.end)]
    for end, start in moments:
        if (lacking_s := end.ceil(leader.run.events) - start.floor(follower.run.events)) > 0:
            yield end, start, lacking_s


def missing_s(leader: Passage, follower: Passage) -> int:
    """Return how much later the follower would have to be to share a track with the leader."""
    return max((seconds for _, _, seconds in shortfalls(leader, follower)), default=0)
