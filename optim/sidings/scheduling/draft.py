"""A draft of one day: the earliest times that keep the precedences chosen so far. It may still have conflicts.

This is the alternative graph of job-shop scheduling. A node is a train's departure from a call, and an arc says that
one event comes some seconds after another. Times only rise as arcs are added, by Bellman-Ford from the nodes that
moved, so the cost of a draft is a lower bound for all that follow from it. Every change goes on a trail, and taking
a decision back costs no more than making it did.
"""

from typing import NamedTuple

import numpy as np

from railsim.fast import problem as p
from railsim.fast.board import holds_by_call
from railsim.fast.earliest import closed_around
from railsim.fast.inlining import inlined
from railsim.fast.jit import UNBOUNDED, Ints, index, inner
from railsim.model import DAY_S

TIME, STOPS, RUN, ROW, COLUMN, LEAST_DWELL, MOST_DWELL, FIRST_ARC = range(8)
"""The columns of `Draft.calls` that decisions change. RUN, ROW and COLUMN are those of the leg that leads on."""
UNHINDERED, WEIGHT, ORIGIN, PLACE, ONLY_TRACK = range(8, 13)
"""Those that hold all day: the departure if nothing were in the way; what a second later costs, which is 0 but at a
train's last call; the train's first call; the leg's row in `Draft.legs`; and the pool of the station's track if there
is just one, else NONE."""
QUEUED, UNCHECKED, FATE = range(13, 16)
"""Whether the call is in the queue. In the row of a train's first call: the first that may have a conflict, and what
the present round of the search does to the train."""
TOTALS = -1
COST, ARCS, LATEST, SUSPECTS = range(4)
"""The last row of `Draft.calls`. No call is more than LATEST seconds behind its unhindered time."""
TAIL, HEAD, GAP, NEXT, WAITS_AT, DROPPED = range(6)
"""The columns of `Draft.arcs`. TAIL and HEAD are events, and WAITS_AT is the stop at which the head's train waits."""
TRAIL, QUEUE_BEGIN, QUEUE_END, FAILED, RANDOM = range(5)
"""The cells of `Draft.counts`. QUEUE_END counts every move of a call that was ever tried, so it measures the work."""
ITEM, FROM_S = range(2)
"""The columns of `Draft.legs` and `Draft.holds`."""

NONE = -1
CHECKED = UNBOUNDED
NOT_RUNNING = -UNBOUNDED
"""The time of a train that is not in the draft: so long ago that it is in nobody's way."""
SEPARATION = UNBOUNDED
"""As an arc's GAP: the separation of the two legs, which changes with their stops."""

_HORIZON_S = 7 * DAY_S


class Draft(NamedTuple):
    calls: Ints
    arcs: Ints
    trail: Ints
    """The row, column and former value of each change to `calls`."""
    queue: Ints
    """A ring of the calls that have moved, and whose followers have not yet."""
    counts: Ints
    suspects: Ints
    """The first calls of the trains that may have a conflict."""
    legs: Ints
    """Each line's legs by their unhindered times, so that a leg's neighbours are quick to find."""
    holds: Ints
    """The same for each pool's holds."""
    hold_places: Ints
    longest_holds_s: Ints
    """By pool, for unhindered trains."""
    call_holds: Ints
    first_hold: Ints


def new_draft(problem: p.Problem) -> Draft:
    """Return the arrays for any day of this problem."""

    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    calls = len(problem.calls)
    holds = len(problem.holds)
    call_holds, first_hold = holds_by_call(problem)
    return Draft(
        calls=zeros(calls + 1, 16),
        arcs=zeros(16 * (calls + holds) + 256, 6),
        trail=zeros(64 * calls + 20_000, 3),
        queue=zeros(1 << calls.bit_length()),
        counts=zeros(5),
        suspects=zeros(calls),
        legs=zeros(calls - len(problem.trains), 2),
        holds=zeros(holds, 2),
        hold_places=zeros(holds),
        longest_holds_s=zeros(len(problem.pools)),
        call_holds=call_holds,
        first_hold=first_hold,
    )


@inner
def put(draft: Draft, row: int, column: int, value: int) -> None:
    """Change a cell of `calls` so that `undo` can change it back."""
    length = index(draft.counts[TRAIL])
    draft.trail[length, 0] = row
    draft.trail[length, 1] = column
    draft.trail[length, 2] = draft.calls[row, column]
    draft.counts[TRAIL] = length + 1
    draft.calls[row, column] = value


@inner
def undo(draft: Draft, length: int) -> None:
    """Go back to when the trail had this length."""
    trail = draft.trail
    for change in range(draft.counts[TRAIL] - 1, length - 1, -1):
        draft.calls[trail[index(change), 0], index(trail[index(change), 1])] = trail[index(change), 2]
    draft.counts[TRAIL] = length


@inner
def last_call(problem: p.Problem, call: int) -> int:
    return int(problem.trains[problem.calls[call, p.TRAIN], p.LAST])


@inner
def node_of(calls: Ints, event: int) -> int:
    """Return the call whose departure fixes this event: for an arrival, the call before."""
    call = index(event >> 1)
    return call if event & 1 or call == calls[call, ORIGIN] else index(call - 1)


@inner
def time_of(calls: Ints, event: int) -> int:
    node = node_of(calls, event)
    return int(calls[node, TIME] + (calls[node, RUN] if node != event >> 1 else 0))


@inner
def separation_s(separations: Ints, calls: Ints, leader: int, follower: int) -> int:
    """Return the least time between two departures onto a line: a second at least, so that they have an order."""
    return int(max(1, separations[index(calls[leader, ROW] + calls[follower, COLUMN])]))


@inner
def arc_slack_s(problem: p.Problem, draft: Draft, arc: int) -> int:
    """Return how much later the arc's head is than it must be."""
    tail, head = draft.arcs[arc, TAIL], draft.arcs[arc, HEAD]
    gap_s = draft.arcs[arc, GAP]
    if gap_s == SEPARATION:
        gap_s = separation_s(problem.separations, draft.calls, index(tail >> 1), index(head >> 1))
    return int(time_of(draft.calls, head) - time_of(draft.calls, tail) - gap_s)


@inner
def enqueue(draft: Draft, call: int) -> None:
    """Note that what follows from this call must be worked out again."""
    if not draft.calls[call, QUEUED]:
        draft.calls[call, QUEUED] = 1
        draft.queue[index(draft.counts[QUEUE_END] & (len(draft.queue) - 1))] = call
        draft.counts[QUEUE_END] += 1


@inner
def suspect(draft: Draft, call: int) -> None:
    """Note that the train may have conflicts from this call on."""
    calls = draft.calls
    origin = index(calls[call, ORIGIN])
    if calls[origin, UNCHECKED] == NONE:
        draft.suspects[calls[TOTALS, SUSPECTS]] = origin
        put(draft, TOTALS, SUSPECTS, calls[TOTALS, SUSPECTS] + 1)
    if calls[origin, UNCHECKED] == NONE or call < calls[origin, UNCHECKED]:
        put(draft, origin, UNCHECKED, call)


@inner
def move(draft: Draft, call: int, time_s: int) -> None:
    """Give a call this departure, and keep the totals."""
    calls = draft.calls
    if calls[call, WEIGHT]:
        before_s = max(calls[call, TIME], calls[call, UNHINDERED])
        put(draft, TOTALS, COST, calls[TOTALS, COST] + calls[call, WEIGHT] * (time_s - before_s))
    put(draft, call, TIME, time_s)


@inner
def _postpone(draft: Draft, call: int, time_s: int) -> None:
    # The rest of the trail is kept for the changes that cannot be refused.
    if draft.counts[TRAIL] + 16 * len(draft.calls) > len(draft.trail):
        draft.counts[FAILED] = 1
    else:
        move(draft, call, time_s)
        enqueue(draft, call)


@inner
def set_stop(problem: p.Problem, draft: Draft, call: int, stops: int) -> None:
    """Make the train stop at a call or pass it, with the running times and dwell that go with that."""
    calls = draft.calls
    put(draft, call, STOPS, stops)
    on_the_way = call > calls[call, ORIGIN] and problem.calls[call, p.LINE] >= 0
    put(draft, call, LEAST_DWELL, problem.calls[call, p.MIN_DWELL] if stops and on_the_way else 0)
    put(draft, call, MOST_DWELL, problem.calls[call, p.MAX_DWELL] if stops and on_the_way else 0)
    for leg in range(max(call - 1, calls[call, ORIGIN]), call + (problem.calls[call, p.LINE] >= 0)):
        variant = 2 * calls[leg, STOPS] + calls[leg + 1, STOPS]
        put(draft, leg, RUN, problem.runs[leg, variant, p.RUN])
        put(draft, leg, ROW, problem.runs[leg, variant, p.ROW])
        put(draft, leg, COLUMN, problem.runs[leg, variant, p.COLUMN])
        enqueue(draft, leg)
        suspect(draft, leg)


@inlined
def add_arc(problem: p.Problem, draft: Draft, tail: int, head: int, gap_s: int, bound: int) -> bool:
    """Put one event at least `gap_s` behind another. Return False if that cannot be, or costs `bound` or more."""
    calls = draft.calls
    arc = calls[TOTALS, ARCS]
    if arc == len(draft.arcs) or draft.counts[TRAIL] + 16 * len(calls) > len(draft.trail):
        return False
    leader = node_of(calls, tail)
    follower = node_of(calls, head)
    waits_at = follower
    while not calls[waits_at, STOPS] and waits_at > calls[follower, ORIGIN]:
        waits_at -= 1
    for column, value in enumerate((tail, head, gap_s, calls[leader, FIRST_ARC], waits_at, 0)):
        draft.arcs[arc, column] = value
    put(draft, leader, FIRST_ARC, arc)
    put(draft, TOTALS, ARCS, arc + 1)
    slack_s = arc_slack_s(problem, draft, arc)
    if slack_s >= 0:
        return True
    _postpone(draft, follower, calls[follower, TIME] - slack_s)
    return propagate(problem, draft, leader, bound, True)


@inner
def propagate(problem: p.Problem, draft: Draft, cause: int, bound: int, suspecting: bool) -> bool:
    """Move whatever must follow the calls in the queue. Return False if that cannot be, or costs `bound` or more.

    If the call that is the `cause` of it all has to move too, the trains wait for one another in a circle.
    """
    calls, arcs, counts = draft.calls, draft.arcs, draft.counts
    while counts[QUEUE_BEGIN] < counts[QUEUE_END]:
        call = index(draft.queue[index(counts[QUEUE_BEGIN] & (len(draft.queue) - 1))])
        counts[QUEUE_BEGIN] += 1
        calls[call, QUEUED] = 0
        time_s = calls[call, TIME]
        late_s = time_s - calls[call, UNHINDERED]
        if call == cause or calls[TOTALS, COST] >= bound or time_s > problem.calls[call, p.NOT_AFTER]:
            counts[FAILED] = 1
        if counts[FAILED]:
            continue
        if late_s > calls[TOTALS, LATEST]:
            put(draft, TOTALS, LATEST, late_s)
        if suspecting:
            suspect(draft, call)

        # The train's own run: maintenance, the next call, and the call before if it cannot stand here that long.
        line = problem.calls[call, p.LINE]
        if line >= 0:
            if len(problem.closures):
                _, closes_s, reopens_s = closed_around(problem, line, time_s)
                if time_s + calls[call, RUN] > closes_s:
                    counts[FAILED] = late_s > _HORIZON_S
                    _postpone(draft, call, reopens_s)
                    continue
            ready_s = time_s + calls[call, RUN] + calls[call + 1, LEAST_DWELL]
            if ready_s > calls[call + 1, TIME]:
                _postpone(draft, call + 1, ready_s)
        if call > calls[call, ORIGIN]:
            before = index(call - 1)
            needed_s = time_s - calls[call, MOST_DWELL] - calls[before, RUN]
            if needed_s > calls[before, TIME]:
                _postpone(draft, before, needed_s)

        # The trains that give way to it.
        arc = calls[call, FIRST_ARC]
        while arc != NONE:
            slack_s = 0 if arcs[index(arc), DROPPED] else arc_slack_s(problem, draft, index(arc))
            if slack_s < 0:
                follower = node_of(calls, arcs[index(arc), HEAD])
                _postpone(draft, follower, calls[follower, TIME] - slack_s)
            arc = arcs[index(arc), NEXT]
    failed = counts[FAILED]
    counts[FAILED] = 0
    return not failed


@inner
def release(problem: p.Problem, draft: Draft, origin: int) -> None:
    """Let a train leave every call as if nothing were in its way. `propagate` must follow."""
    for call in range(origin, last_call(problem, origin) + 1):
        move(draft, call, max(draft.calls[call, UNHINDERED], problem.calls[call, p.NOT_BEFORE]))
        enqueue(draft, call)
    suspect(draft, origin)


@inner
def commit(problem: p.Problem, draft: Draft) -> None:
    """Make a draft that has no conflicts final, so that `undo` goes back no further, and forget the dropped arcs."""
    calls, arcs = draft.calls, draft.arcs
    for number in range(calls[TOTALS, SUSPECTS]):
        calls[draft.suspects[number], UNCHECKED] = NONE
    calls[TOTALS, SUSPECTS] = 0
    for arc in range(calls[TOTALS, ARCS]):
        calls[node_of(calls, arcs[arc, TAIL]), FIRST_ARC] = NONE
    kept = 0
    for arc in range(calls[TOTALS, ARCS]):
        # An arc with slack holds nobody back, and without it the two trains are free to change their order.
        if not arcs[arc, DROPPED] and arc_slack_s(problem, draft, arc) <= 0:
            leader = node_of(calls, arcs[arc, TAIL])
            for column in range(arcs.shape[1]):
                arcs[kept, column] = arcs[arc, column]
            arcs[kept, NEXT] = calls[leader, FIRST_ARC]
            calls[leader, FIRST_ARC] = kept
            kept += 1
    calls[TOTALS, ARCS] = kept
    draft.counts[TRAIL] = 0
