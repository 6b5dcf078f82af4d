"""Longest paths: the earliest times that keep a set of rules `time[head] >= time[tail] + weight`."""

import numpy as np

from railsim.fast.jit import Ints, inner, kernel


def earliest(lower: Ints, tails: Ints, heads: Ints, weights: Ints) -> tuple[Ints, Ints]:
    """The least times from `lower` up, and the arcs of a cycle that makes them impossible, in order, if there is one.

    This is Bellman-Ford, which needs few passes when the arcs come roughly in order of time.
    """
    times, set_by = lower.copy(), np.full(len(lower), -1)
    node = _relax(times, tails, heads, weights, set_by, np.empty_like(set_by))
    arcs = [set_by[node]] if node >= 0 else []
    while arcs and tails[arcs[-1]] != node:
        arcs.append(set_by[tails[arcs[-1]]])
    return times, np.array(arcs[::-1], np.int64)


@kernel
def _relax(times: Ints, tails: Ints, heads: Ints, weights: Ints, set_by: Ints, walk_of: Ints) -> int:
    """Raise the times until every rule holds and return -1, or return a node on a cycle."""
    while True:
        changed = False
        for arc in range(len(tails)):
            time = times[tails[arc]] + weights[arc]
            if time > times[heads[arc]]:
                times[heads[arc]], set_by[heads[arc]], changed = time, arc, True
        node = _on_cycle(set_by, tails, walk_of) if changed else -1
        if node >= 0 or not changed:
            return node


@inner
def _on_cycle(set_by: Ints, tails: Ints, walk_of: Ints) -> int:
    """A cycle among the arcs that last raised each time has a positive weight."""
    for node in range(len(set_by)):
        walk_of[node] = -1
    for start in range(len(set_by)):
        node = start
        while walk_of[node] < 0 and set_by[node] >= 0:
            walk_of[node] = start
            node = tails[set_by[node]]
        if walk_of[node] == start:
            return node
    return -1


def shortest_period(nodes: int, tails: Ints, heads: Ints, weights: Ints, laps: Ints) -> tuple[int, Ints]:
    """The least whole period at which the pattern can repeat, and the cycle of arcs that sets it.

    An arc with `laps` leads into the repeat that many periods later. The arcs without must be feasible.
    """
    period, critical, zeros = -1, tails[:0], np.zeros(nodes, np.int64)
    while len(cycle := earliest(zeros, tails, heads, weights - laps * period)[1]):
        period, critical = -(-int(weights[cycle].sum()) // int(laps[cycle].sum())), cycle
    return max(period, 0), critical
