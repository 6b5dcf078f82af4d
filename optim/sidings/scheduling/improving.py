"""Improve a timetable by large neighbourhood search.

In each round a few trains that hinder one another lose their precedences, and branch and bound looks for better ones.
Half the rounds also reverse one precedence and then accept a little more waiting, to leave a local optimum. Where a
stop costs time, short rounds in between add or take away stops. The draft has no conflicts after every round.
"""

from optim.sidings.scheduling import draft as d
from optim.sidings.scheduling.branching import Tree, resolve
from optim.sidings.scheduling.draft import Draft, add_arc, commit, enqueue, propagate, release, set_stop, undo
from railsim.fast import problem as p
from railsim.fast.jit import Ints, inner

_KEPT, _MOVED, _FREED = range(3)
"""What a round does to a train: nothing; new times in the same orders; or new orders too."""

_MOST_FREED = 5
_STEPS = 80
_STOP_ROUNDS, _STOP_STEPS = 2, 10
_IDLE_ROUNDS = 12
"""The search ends after this many rounds without a better timetable, and one more for each train."""
_MOST_WORK_A_CALL = 2000
"""It also ends when it has moved each call this often on average, which only an overloaded line comes to."""


@inner
def improve(problem: p.Problem, draft: Draft, tree: Tree, origins: Ints, times: Ints) -> None:
    """Fill `times` with the event times of the best timetable found. `origins` are the first calls of its trains."""
    calls = draft.calls
    stops_cost_time = False
    for call in range(len(problem.calls)):
        stops_cost_time |= problem.calls[call, p.STOP] == p.MAY_STOP
    draft.counts[d.RANDOM] = 1
    best = _keep(draft, times)
    most_work = 0
    for origin in origins:
        most_work += _MOST_WORK_A_CALL * (d.last_call(problem, origin) + 1 - origin)
    idle = 0
    while idle < _IDLE_ROUNDS + len(origins) and draft.counts[d.QUEUE_END] < most_work:
        if best == 0 or calls[d.TOTALS, d.ARCS] == 0:
            break
        idle += 1
        for turn in range(1 + _STOP_ROUNDS * stops_cost_time):
            if turn == 0:
                _reorder(problem, draft, tree, origins, best + _draw(draft, best // len(origins) // 2 + 1))
            elif calls[d.TOTALS, d.ARCS] > 0:
                _change_stops(problem, draft, tree, origins)
            if calls[d.TOTALS, d.COST] < best:
                best = _keep(draft, times)
                idle = 0


@inner
def _keep(draft: Draft, times: Ints) -> int:
    """Write down the draft's event times, and return its cost."""
    for event in range(len(times)):
        times[event] = max(0, d.time_of(draft.calls, event))
    return int(draft.calls[d.TOTALS, d.COST])


@inner
def _reorder(problem: p.Problem, draft: Draft, tree: Tree, origins: Ints, tolerated: int) -> None:
    """Free a few trains around a random arc. If that arc is reversed, any cost below `tolerated` is accepted."""
    calls, arcs = draft.calls, draft.arcs
    arc = _draw(draft, calls[d.TOTALS, d.ARCS])
    calls[_trains_of(draft, arc)[_draw(draft, 2)], d.FATE] = _FREED
    for _ in range(_draw(draft, _MOST_FREED)):
        _free_a_neighbour(draft)
    for origin in origins:
        if calls[origin, d.FATE] == _FREED:
            for call in range(origin, d.last_call(problem, origin)):
                _drop_stop(problem, draft, call)
    reversing = arcs[arc, d.GAP] == d.SEPARATION and _draw(draft, 2) == 1
    bound = max(calls[d.TOTALS, d.COST], tolerated if reversing else 0)
    promising = _bring_forward(problem, draft, origins, bound)
    if promising and reversing:
        promising = add_arc(problem, draft, arcs[arc, d.HEAD], arcs[arc, d.TAIL], d.SEPARATION, bound)
    _end_round(problem, draft, origins, promising and resolve(problem, draft, tree, bound, _STEPS))


@inner
def _change_stops(problem: p.Problem, draft: Draft, tree: Tree, origins: Ints) -> None:
    """Add or take away stops of one train, near a random arc. The change stays unless it costs more."""
    calls = draft.calls
    arc = _draw(draft, calls[d.TOTALS, d.ARCS])
    near = draft.arcs[arc, d.HEAD if _draw(draft, 3) else d.TAIL] >> 1
    origin = calls[near, d.ORIGIN]
    changed = False
    for call in range(max(origin, near - 2), min(near + 3, d.last_call(problem, origin))):
        if problem.calls[call, p.STOP] == p.MAY_STOP and _draw(draft, 3) == 0:
            set_stop(problem, draft, call, 1 - calls[call, d.STOPS])
            changed = True
    if changed:
        calls[origin, d.FATE] = _MOVED
        bound = calls[d.TOTALS, d.COST] + 1
        promising = _bring_forward(problem, draft, origins, bound)
        _end_round(problem, draft, origins, promising and resolve(problem, draft, tree, bound, _STOP_STEPS))


@inner
def _free_a_neighbour(draft: Draft) -> None:
    """Free one more train, drawn among those that share an arc with a freed one."""
    chosen = d.NONE
    seen = 0
    for arc in range(draft.calls[d.TOTALS, d.ARCS]):
        leader, follower = _trains_of(draft, arc)
        if draft.calls[leader, d.FATE] != draft.calls[follower, d.FATE]:
            seen += 1
            chosen = arc if _draw(draft, seen) == 0 else chosen
    if chosen != d.NONE:
        for origin in _trains_of(draft, chosen):
            draft.calls[origin, d.FATE] = _FREED


@inner
def _bring_forward(problem: p.Problem, draft: Draft, origins: Ints, bound: int) -> bool:
    """Drop the freed trains' arcs and work out the times again. Return False if even those cost `bound` or more."""
    calls, arcs = draft.calls, draft.arcs
    count = calls[d.TOTALS, d.ARCS]
    # Whatever waits for a train that may move may move too.
    spreading = True
    while spreading:
        spreading = False
        for arc in range(count):
            leader, follower = _trains_of(draft, arc)
            arcs[arc, d.DROPPED] = calls[leader, d.FATE] == _FREED or calls[follower, d.FATE] == _FREED
            if calls[leader, d.FATE] != _KEPT and calls[follower, d.FATE] == _KEPT:
                calls[follower, d.FATE] = _MOVED
                spreading = True
    for origin in origins:
        if calls[origin, d.FATE] != _KEPT:
            release(problem, draft, origin)

    # The arcs that are left hold again. A stop goes if it was made only for arcs that are dropped.
    for arc in range(count):
        if calls[_trains_of(draft, arc)[1], d.FATE] == _MOVED:
            enqueue(draft, d.node_of(calls, arcs[arc, d.TAIL]))
            if arcs[arc, d.DROPPED] and not _waits_at(draft, arcs[arc, d.WAITS_AT]):
                _drop_stop(problem, draft, arcs[arc, d.WAITS_AT])
    return propagate(problem, draft, d.NONE, bound, False)


@inner
def _end_round(problem: p.Problem, draft: Draft, origins: Ints, accepted: bool) -> None:
    if accepted:
        commit(problem, draft)
    else:
        undo(draft, 0)
    for arc in range(draft.calls[d.TOTALS, d.ARCS]):
        draft.arcs[arc, d.DROPPED] = 0
    for origin in origins:
        draft.calls[origin, d.FATE] = _KEPT


@inner
def _waits_at(draft: Draft, call: int) -> bool:
    """Return whether an arc that is not dropped makes the train wait at this call."""
    waits = False
    for arc in range(draft.calls[d.TOTALS, d.ARCS]):
        waits |= draft.arcs[arc, d.WAITS_AT] == call and not draft.arcs[arc, d.DROPPED]
    return waits


@inner
def _drop_stop(problem: p.Problem, draft: Draft, call: int) -> None:
    if problem.calls[call, p.STOP] == p.MAY_STOP and draft.calls[call, d.STOPS]:
        set_stop(problem, draft, call, 0)


@inner
def _trains_of(draft: Draft, arc: int) -> tuple[int, int]:
    """Return the first calls of an arc's leader and follower."""
    return draft.calls[draft.arcs[arc, d.TAIL] >> 1, d.ORIGIN], draft.calls[draft.arcs[arc, d.HEAD] >> 1, d.ORIGIN]


@inner
def _draw(draft: Draft, choices: int) -> int:
    """Return a number below `choices` from the Park-Miller generator, whose state belongs to this draft alone."""
    draft.counts[d.RANDOM] = draft.counts[d.RANDOM] * 48_271 % 2_147_483_647
    return int(draft.counts[d.RANDOM] / 2_147_483_647 * choices)
