"""The orders of a timetable as a graph of rules on how far its runs may move."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railsim.fast.jit import UNBOUNDED, Ints
from railsim.fast.paths import earliest, shortest_period
from railsim.timing.locks import Hold, Resource
from railsim.timing.meets import last_opposing
from railsim.timing.orders import successions

Events = dict[str, list[int]]
Orders = Mapping[Resource, Sequence[Hold]]
Give = Mapping[tuple[str, int], tuple[int, int | None]]
"""The shortest and longest dwell, by train and call, of the stops whose dwell may change."""
_Cause = tuple[Resource, str, str]


class Link(NamedTuple):
    """`follower` takes `resource` as soon as `leader` has freed it."""

    resource: Resource
    leader: str
    follower: str


class OrderGraph:
    """A node is a part of a train's journey that moves as a whole; its value is the seconds by which it moves."""

    def __init__(self, events: Events, orders: Orders, give: Give) -> None:
        self.events = events
        self.node_of: dict[str, list[int]] = {}
        self._times: list[int] = []
        self._arcs: dict[tuple[int, int, int], tuple[int, _Cause | None]] = {}
        for train in events:
            self._add_train(train, give)
        opposing = last_opposing(orders)
        for resource, holds in orders.items():
            for leader, follower, gap_s, laps in _repeating(resource, holds):
                self._add_succession(leader, follower, gap_s, laps)
                if leader.lock.meet_s and (met := opposing.get((leader.train, leader.lock.call))):
                    self._add_succession(met, follower, leader.lock.meet_s, laps)
        keys = sorted(self._arcs, key=lambda key: self._times[key[0]])
        self._links = [self._arcs[key][1] for key in keys]
        table = np.array([(*key, self._arcs[key][0]) for key in keys], np.int64).reshape(-1, 4)
        self._tails, self._heads, self._laps, self._weights = map(np.ascontiguousarray, table.T)
        once = self._laps == 0
        self._once = self._tails[once], self._heads[once], self._weights[once]

    def bounds(self, limits: Collection[tuple[str, int, int]], *, upper: bool = False) -> Ints:
        """The moves that put each (train, event) no earlier than its time, or with `upper` no later."""
        moves = np.full(len(self._times), UNBOUNDED if upper else -UNBOUNDED)
        for train, event, time_s in limits:
            node = self.node_of[train][event]
            moves[node] = (min if upper else max)(moves[node], time_s - self.events[train][event])
        return moves

    def earliest(self, lower: Ints) -> Ints | None:
        """None if the orders cannot all be kept."""
        moves, cycle = earliest(lower, *self._once)
        return None if len(cycle) else moves

    def least_waiting(self, moves: Ints, upper: Ints) -> Ints:
        """With every arrival at a destination kept, leave each stop before it as late as possible."""
        upper = upper.copy()
        ends = [nodes[-1] for nodes in self.node_of.values()]
        upper[ends] = moves[ends]
        tails, heads, weights = (np.ascontiguousarray(column[::-1]) for column in self._once)
        return -earliest(-upper, heads, tails, weights)[0]

    def moved(self, moves: Ints) -> Events:
        by_node = moves.tolist()
        return {t: [time + by_node[n] for time, n in zip(times, self.node_of[t])] for t, times in self.events.items()}

    def period(self) -> tuple[int, list[Link]]:
        """The shortest time after which the timetable could start again, and the chain of locks that sets it."""
        period_s, cycle = shortest_period(len(self._times), self._tails, self._heads, self._weights, self._laps)
        if len(cycle):
            cycle = np.roll(cycle, -1 - int(np.argmax(self._laps[cycle])))
        return period_s, [Link(*link) for arc in cycle if (link := self._links[arc])]

    def _add_train(self, train: str, give: Give) -> None:
        times = self.events[train]
        nodes = self.node_of[train] = []
        for event, time_s in enumerate(times):
            dwells = give.get((train, event // 2)) if event % 2 else None
            if event == 0 or dwells:
                self._times.append(time_s)
            nodes.append(len(self._times) - 1)
            if dwells:
                dwell_s = time_s - times[event - 1]
                self._add_arc(nodes[-2], nodes[-1], dwells[0] - dwell_s)
                if dwells[1] is not None:
                    self._add_arc(nodes[-1], nodes[-2], dwell_s - dwells[1])

    def _add_succession(self, leader: Hold, follower: Hold, gap_s: int, laps: int) -> None:
        lock, times, nodes = leader.lock, self.events[leader.train], self.node_of[leader.train]
        head = self.node_of[follower.train][follower.lock.start.event]
        room_s = follower.lock.start.floor(self.events[follower.train]) - gap_s
        link, first, last = (
            (lock.resource, leader.train, follower.train),
            nodes[lock.start.event],
            nodes[lock.end.event],
        )
        start_s, end_s = lock.span(times)
        if first == last:
            self._add_arc(last, head, end_s - room_s, laps, link)
            return
        self._add_arc(last, head, lock.end.ceil(times) - room_s, laps, link)
        if lock.least_s:
            self._add_arc(first, head, start_s + lock.least_s - room_s, laps, link)

    def _add_arc(self, tail: int, head: int, weight: int, laps: int = 0, link: _Cause | None = None) -> None:
        known = self._arcs.get((tail, head, laps))
        if known and weight == known[0]:
            # Of equally tight locks, name the open line rather than the station that merely matches it.
            if link and known[1] and known[1][0].in_station and not link[0].in_station:
                self._arcs[tail, head, laps] = weight, link
        elif not known or weight > known[0]:
            self._arcs[tail, head, laps] = weight, link


def _repeating(resource: Resource, holds: Sequence[Hold]) -> Iterator[tuple[Hold, Hold, int, int]]:
    """The successions within the timetable and into its repeats, each with the number of repeats that it spans."""
    if resource.capacity == 1 and not resource.gap_s:
        yield from ((leader, follower, 0, 0) for leader, follower in pairwise(holds))
        yield holds[-1], holds[0], 0, 1
        return
    copies = 2 if resource.exclusive else 2 + (resource.capacity - 1) // len(holds)
    ranks = sorted(range(len(holds)), key=lambda number: holds[number].end_s)
    freed = dict(zip(ranks, range(len(holds))))
    # Only the orders matter here, so the copies carry their lap as start and their rank in being freed as end.
    laps = [
        Hold(lap, lap * len(holds) + freed[number], hold.train, hold.lock)
        for lap in range(copies)
        for number, hold in enumerate(holds)
    ]
    for leader, follower, gap_s in successions(resource, laps):
        if leader.start_s == 0:
            yield leader, follower, gap_s, follower.start_s
