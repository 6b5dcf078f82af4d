"""The orders of a timetable as a graph of rules on how far its runs may move."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from railsim.fast.jit import UNBOUNDED, Ints
from railsim.fast.paths import earliest
from railsim.graph import Hold, Resource
from railsim.graph.meets import last_opposing
from railsim.graph.orders import successions

Events = dict[str, list[int]]
Orders = Mapping[Resource, Sequence[Hold]]
"""Each resource's holds in the order in which it is taken."""
Give = Mapping[str, Mapping[int, tuple[int, int | None]]]
"""The shortest and longest dwell, by train and then by call, of the stops whose dwell may change."""


class Link(NamedTuple):
    """`follower` takes a resource as soon as `leader` has freed it."""

    leader: Hold
    follower: Hold

    @property
    def resource(self) -> Resource:
        return self.leader.lock.resource


class Arc(NamedTuple):
    """The node `head` must move `weight_s` further than `tail`, or more. An arc with no link limits a dwell."""

    tail: int
    head: int
    weight_s: int
    time_s: int
    link: Link | None


class Precedences:
    """A node is a part of a train's journey that moves as a whole; its value is the seconds by which it moves."""

    def __init__(self, events: Events, orders: Orders, give: Give) -> None:
        self.events = events
        self.node_of: dict[str, list[int]] = {}
        self._node_count = 0
        self._tightest: dict[tuple[int, int], Arc] = {}
        for train in events:
            self._add_train(train, give.get(train, {}))
        opposing = last_opposing(orders)
        for resource, holds in orders.items():
            for leader, follower, gap_s in successions(resource, holds):
                self._add_succession(leader, follower, gap_s)
                if leader.lock.meet_s and (met := opposing.get((leader.train, leader.lock.call))):
                    self._add_succession(met, follower, leader.lock.meet_s)
        self._keep(sorted(self._tightest.values(), key=lambda arc: arc.time_s))

    def drop_impossible_orders(self) -> int:
        """Drop handovers until the rest can all be kept, and return how many went.

        Of each cycle that no times satisfy, the one goes that is furthest from being kept, in a station if possible.
        """
        weights, zeros = self._weights.copy(), np.zeros(self._node_count, np.int64)

        def worst_first(place: int) -> tuple[bool, bool, int]:
            link = self.arcs[place].link
            return link is not None, link is not None and link.resource.in_station, weights[place]

        while len(cycle := earliest(zeros, self._tails, self._heads, weights)[1]):
            weights[max(cycle, key=worst_first)] = -UNBOUNDED
        before = len(self.arcs)
        self._keep([arc for arc, weight_s in zip(self.arcs, weights) if weight_s > -UNBOUNDED])
        return before - len(self.arcs)

    def _keep(self, arcs: list[Arc]) -> None:
        self.arcs = arcs
        table = np.array([(arc.tail, arc.head, arc.weight_s) for arc in arcs], np.int64).reshape(-1, 3)
        self._tails, self._heads, self._weights = map(np.ascontiguousarray, table.T)

    def bounds(self, limits: Collection[tuple[str, int, int]], *, upper: bool = False) -> Ints:
        """The moves that put each (train, event) no earlier than its time, or with `upper` no later."""
        moves = np.full(self._node_count, UNBOUNDED if upper else -UNBOUNDED)
        for train, event, time_s in limits:
            node = self.node_of[train][event]
            moves[node] = (min if upper else max)(moves[node], time_s - self.events[train][event])
        return moves

    def earliest(self, lower: Ints) -> Ints | None:
        """None if the orders cannot all be kept."""
        moves, cycle = earliest(lower, self._tails, self._heads, self._weights)
        return None if len(cycle) else moves

    def least_waiting(self, moves: Ints, upper: Ints) -> Ints:
        """With every arrival at a destination kept, leave each stop before it as late as possible."""
        upper = upper.copy()
        ends = [nodes[-1] for nodes in self.node_of.values()]
        upper[ends] = moves[ends]
        tails, heads, weights = (column[::-1].copy() for column in (self._tails, self._heads, self._weights))
        return -earliest(-upper, heads, tails, weights)[0]

    def moved(self, moves: Ints) -> Events:
        by_node = moves.tolist()
        return {t: [time + by_node[n] for time, n in zip(times, self.node_of[t])] for t, times in self.events.items()}

    def _add_train(self, train: str, give: Mapping[int, tuple[int, int | None]]) -> None:
        times = self.events[train]
        nodes = self.node_of[train] = []
        for call, (shortest_s, longest_s) in sorted(give.items()):
            arriving = self._node_count
            leaving = self._node_count = arriving + 1
            nodes += [arriving] * (2 * call + 1 - len(nodes))
            arrival_s, departure_s = times[2 * call : 2 * call + 2]
            dwell_s = departure_s - arrival_s
            self._add(Arc(arriving, leaving, shortest_s - dwell_s, arrival_s, None))
            if longest_s is not None:
                self._add(Arc(leaving, arriving, dwell_s - longest_s, arrival_s, None))
        nodes += [self._node_count] * (len(times) - len(nodes))
        self._node_count += 1

    def _add_succession(self, leader: Hold, follower: Hold, gap_s: int) -> None:
        lock, nodes = leader.lock, self.node_of[leader.train]
        first, last = nodes[lock.start.event], nodes[lock.end.event]
        head = self.node_of[follower.train][follower.lock.start.event]
        room_s = follower.start_s - gap_s
        # A hold that lasts only its least time may have an end that lies before that.
        is_least = first != last and leader.end_s == leader.start_s + lock.least_s
        end_s = lock.end.ceil(self.events[leader.train]) if is_least else leader.end_s
        link = Link(leader, follower)
        self._add(Arc(last, head, end_s - room_s, follower.start_s, link))
        if first != last and lock.least_s:
            self._add(Arc(first, head, leader.start_s + lock.least_s - room_s, follower.start_s, link))

    def _add(self, arc: Arc) -> None:
        """Keep the tightest arc between two nodes."""
        known = self._tightest.get((arc.tail, arc.head))
        if not known or arc.weight_s > known.weight_s or (arc.weight_s == known.weight_s and _tells_more(arc, known)):
            self._tightest[arc.tail, arc.head] = arc


def _tells_more(arc: Arc, other: Arc) -> bool:
    """Of equally tight locks, name the open line rather than the station that merely matches it."""
    return bool(arc.link and other.link and other.link.resource.in_station and not arc.link.resource.in_station)
