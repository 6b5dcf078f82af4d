"""The scratch arrays of one decode: a graph of rules `time[head] >= time[tail] + weight`.

A node is a train's run from one stop to the next, which moves as a whole. Node 0 is midnight and never moves.
"""

from typing import NamedTuple

import numpy as np

from railsim.fast import problem as p
from railsim.fast.jit import UNBOUNDED, Ints, index, inner

TIME, LOWER, UPPER, OUT, IN, WAITS_FOR, VIA, MARK, EXCESS, DISTANCE = range(10)
TAIL, HEAD, WEIGHT, NEXT_OUT, NEXT_IN, LIMIT, FLOW = range(7)
NODE, OFFSET = range(2)
NODES, ARCS, FAULTS = range(3)
HOLD, START_S, EXCUSED, NEXT_OF_CALL = range(4)
MIDNIGHT = 0

FAULT_S = 3600
"""What a rule that cannot be kept counts as, on top of the seconds by which it is broken."""


class Work(NamedTuple):
    nodes: Ints
    arcs: Ints
    events: Ints
    """Each event's NODE, and its OFFSET from that node's time."""
    counts: Ints
    position: Ints
    """Where each leg stands in the order."""
    queue: Ints
    heap: Ints
    """Pairs of numbers, for whichever step needs them."""
    taking: Ints
    """The holds of each pool in the order of their START_S. It is kept between decodes, as it changes little.
    By hold, NEXT_OF_CALL joins those that depend on one call's track into a ring."""
    spans: Ints
    """The first and last time at each station."""
    tally: Ints
    """For each call, how often the train is overtaken there and how often it overtakes."""


def new_work(problem: p.Problem) -> Work:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    calls, stations = len(problem.calls), int(problem.rules[p.STATIONS])
    nodes, arcs = calls + 2 * stations + 3, int(problem.rules[p.MAX_ARCS]) + 8 * len(problem.lines) + stations
    taking = zeros(len(problem.holds), 4)
    taking[:, HOLD] = range(len(taking))
    taking[:, NEXT_OF_CALL] = _rings(problem.holds)
    pairs = zeros(2 * arcs + 2 * len(problem.lines), 2)
    return Work(
        zeros(nodes, 10), zeros(arcs, 7), zeros(2 * calls, 2), zeros(3), zeros(calls), zeros(nodes), pairs, taking,
        zeros(stations, 2), zeros(2 * calls),
    )  # fmt: skip


def _rings(holds: Ints) -> Ints:
    following = np.arange(len(holds))
    by_track = np.flatnonzero(holds[:, p.IF_TRACK] != p.ANY_TRACK)
    by_track = by_track[np.argsort(holds[by_track, p.CALL], kind="stable")]
    calls = holds[by_track, p.CALL]
    is_last = calls != np.append(calls[1:], -1)
    following[by_track] = np.where(is_last, by_track[np.searchsorted(calls, calls)], np.roll(by_track, -1))
    return following


@inner
def add_node(nodes: Ints, counts: Ints, lower_s: int) -> int:
    node = index(counts[NODES])
    counts[NODES] += 1
    nodes[node, TIME] = nodes[node, LOWER] = lower_s
    nodes[node, UPPER] = nodes[node, DISTANCE] = UNBOUNDED
    nodes[node, OUT] = nodes[node, IN] = nodes[node, VIA] = -1
    nodes[node, WAITS_FOR] = nodes[node, MARK] = nodes[node, EXCESS] = 0
    return int(node)


@inner
def add_arc(nodes: Ints, arcs: Ints, counts: Ints, tail: int, head: int, weight: int) -> int:
    """Two trains that follow each other give the same arc on section after section; it is then kept once."""
    tail, head = index(tail), index(head)
    arc = nodes[tail, OUT]
    if arc >= 0 and arcs[arc, HEAD] == head and arcs[arc, LIMIT] == UNBOUNDED and head != MIDNIGHT:
        arcs[arc, WEIGHT] = max(arcs[arc, WEIGHT], weight)
        return int(arc)
    arc = index(counts[ARCS])
    counts[ARCS] += 1
    arcs[arc, TAIL], arcs[arc, HEAD], arcs[arc, WEIGHT] = tail, head, weight
    arcs[arc, LIMIT], arcs[arc, FLOW] = UNBOUNDED, 0
    arcs[arc, NEXT_OUT], arcs[arc, NEXT_IN] = nodes[tail, OUT], nodes[head, IN]
    nodes[tail, OUT] = nodes[head, IN] = arc
    nodes[head, WAITS_FOR] += 1
    return int(arc)


@inner
def time_of(nodes: Ints, events: Ints, event: int) -> int:
    return int(nodes[index(events[event, NODE]), TIME] + events[event, OFFSET])
