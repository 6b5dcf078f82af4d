"""Rid a draft of its conflicts, by branch and bound over their remedies.

The search is depth first, takes the earliest conflict next and its cheapest remedy first. No way down takes more than a
few remedies that are not the cheapest: this is limited discrepancy search.
"""

from typing import NamedTuple

import numpy as np

from optim.sidings.scheduling import conflicts as c
from optim.sidings.scheduling import draft as d
from optim.sidings.scheduling.conflicts import apply, first_conflict, hold_span
from optim.sidings.scheduling.draft import Draft, undo
from railsim.fast import problem as p
from railsim.fast.jit import Ints, inner

NO_BOUND = 1 << 62
TRAIL, NEXT, END, DETOURS = range(4)
"""The columns of `Tree.levels`: the trail's length at a conflict, its remedies that are still to try, and how often
the way to it took another remedy than the cheapest."""

_DEEPEST = 256
_MOST_DETOURS = 3


class Tree(NamedTuple):
    levels: Ints
    remedies: Ints
    """Those of each level, one after the other."""
    best: Ints
    """The remedies that lead to the best timetable so far."""
    overlaps: Ints
    """Scratch for `first_conflict`."""


def new_tree(problem: p.Problem) -> Tree:
    tracks = min(int(problem.pools[:, p.CAPACITY].max(initial=0)), len(problem.trains)) + 1
    return Tree(
        levels=np.zeros((_DEEPEST, 4), np.int64),
        remedies=np.zeros((16 * _DEEPEST + 3 * tracks**2, 6), np.int64),
        best=np.zeros((_DEEPEST, 6), np.int64),
        overlaps=np.zeros((len(problem.holds), 3), np.int64),
    )


@inner
def resolve(problem: p.Problem, draft: Draft, tree: Tree, bound: int, steps: int) -> bool:
    """Finish the draft at the least cost below `bound` that these steps find. Return whether they find any.

    A draft that is not finished is unchanged.
    """
    levels, remedies = tree.levels, tree.remedies
    start = draft.counts[d.TRAIL]
    depth = 0
    best_depth = -1
    taken = 0
    while True:
        # A new draft is either a timetable, or has a conflict whose remedies make the next level.
        steps -= 1
        begin = levels[depth - 1, END] if depth else 0
        count = first_conflict(problem, draft, remedies[begin:], tree.overlaps)
        if count == 0:
            bound = draft.calls[d.TOTALS, d.COST]
            best_depth = depth
            for level in range(depth):
                _copy(remedies[levels[level, NEXT] - 1], tree.best[level])
        elif depth < len(levels) and begin + count < len(remedies):
            levels[depth, TRAIL] = draft.counts[d.TRAIL]
            levels[depth, NEXT] = begin
            levels[depth, END] = begin + _rank(problem, draft, remedies[begin : begin + count], bound)
            levels[depth, DETOURS] = taken
            depth += 1

        # Go on with the deepest remedy that is still worth trying.
        while depth:
            level = depth - 1
            row = levels[level, NEXT]
            taken = levels[level, DETOURS] + (row > (levels[level - 1, END] if level else 0))
            if steps > 0 and row < levels[level, END] and remedies[row, c.COST] < bound and taken <= _MOST_DETOURS:
                undo(draft, levels[level, TRAIL])
                apply(problem, draft, remedies[row], bound)
                levels[level, NEXT] += 1
                break
            depth -= 1
        if depth == 0:
            break
    undo(draft, start)
    for level in range(best_depth):
        apply(problem, draft, tree.best[level], NO_BOUND)
    return best_depth >= 0


@inner
def settle(problem: p.Problem, draft: Draft, tree: Tree, origin: int, guide: Ints) -> bool:
    """Finish the draft without searching, by a rule that cannot end in a deadlock. This cannot be undone.

    Trains keep the orders of the `guide`, the event times of a timetable whose stops the draft already has. If that is
    empty, the train from `origin` gives way in every conflict.
    """
    remedies = tree.remedies
    while True:
        count = first_conflict(problem, draft, remedies, tree.overlaps)
        if count == 0:
            return True
        kept = 0
        for row in range(count):
            remedy = remedies[row]
            if _keeps_to(problem, remedy, guide) if len(guide) else _holds_back(problem, draft, remedy, origin):
                _copy(remedy, remedies[kept])
                kept += 1
        # Forgetting the trail leaves room for any number of conflicts.
        draft.counts[d.TRAIL] = 0
        if _rank(problem, draft, remedies[:kept], NO_BOUND) == 0:
            return False
        apply(problem, draft, remedies[0], NO_BOUND)


@inner
def _holds_back(problem: p.Problem, draft: Draft, remedy: Ints, origin: int) -> bool:
    """Return whether it is the train from `origin` that gives way."""
    call = problem.holds[remedy[c.FOLLOWER], p.CALL] if remedy[c.KIND] == c.IN_POOL else remedy[c.FOLLOWER]
    return bool(draft.calls[call, d.ORIGIN] == origin)


@inner
def _keeps_to(problem: p.Problem, remedy: Ints, times: Ints) -> bool:
    """Return whether the remedy has the order of these event times, and adds no stop."""
    holds = problem.holds
    leader, follower = remedy[c.LEADER], remedy[c.FOLLOWER]
    if remedy[c.NEW_STOP] != d.NONE:
        return False
    if remedy[c.KIND] == c.ON_LINE:
        return bool(times[2 * leader + 1] < times[2 * follower + 1])
    _, freed_s = hold_span(holds, leader, times[holds[leader, p.FROM_EVENT]], times[holds[leader, p.TO_EVENT]])
    return bool(freed_s <= times[holds[follower, p.FROM_EVENT]] + holds[follower, p.FROM_S])


@inner
def _rank(problem: p.Problem, draft: Draft, remedies: Ints, bound: int) -> int:
    """Sort to the top, cheapest first, the remedies that work and cost less than `bound`. Return their number."""
    length = draft.counts[d.TRAIL]
    count = 0
    for row in range(len(remedies)):
        if apply(problem, draft, remedies[row], bound):
            remedies[row, c.COST] = draft.calls[d.TOTALS, d.COST]
            _copy(remedies[row], remedies[count])
            place = count
            while place and remedies[place - 1, c.COST] > remedies[place, c.COST]:
                for column in range(remedies.shape[1]):
                    above = remedies[place - 1, column]
                    remedies[place - 1, column] = remedies[place, column]
                    remedies[place, column] = above
                place -= 1
            count += 1
        undo(draft, length)
    return count


@inner
def _copy(source: Ints, target: Ints) -> None:
    for column in range(len(source)):
        target[column] = source[column]
