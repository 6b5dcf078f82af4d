"""The first conflict of a draft, and the remedies for it: who goes first, and whether the other stops to wait.

Only calls that have moved are looked at, each against its neighbours in time. The rules are the compiled ones alone:
separations on a line, the capacity of pools, and the limits on overtaking.
"""

from optim.sidings.scheduling import draft as d
from optim.sidings.scheduling.draft import Draft, add_arc, node_of, propagate, put, separation_s, set_stop, time_of
from railsim.fast import problem as p
from railsim.fast.inlining import inlined
from railsim.fast.jit import UNBOUNDED, Ints, index, inner
from railsim.fast.overtaking import may_overtake

KIND, LEADER, FOLLOWER, BACK, NEW_STOP, COST = range(6)
"""The columns of a table of remedies. The follower gives way from BACK legs before the conflict on. It makes a NEW_STOP
at that call, unless that is NONE."""
ON_LINE, IN_POOL = range(2)
"""The kinds of remedy. Leader and follower are legs in the first, and holds in the second."""
HOLD, TAKEN, FREED = range(3)


@inner
def first_conflict(problem: p.Problem, draft: Draft, remedies: Ints, overlaps: Ints) -> int:
    """Fill in the remedies for the earliest conflict, and return their number: 0 if the draft has no conflict."""
    calls, rules = draft.calls, problem.rules
    restricted = rules[p.OVERTAKING] != p.ANY or min(rules[p.MAX_OVERTAKEN], rules[p.MAX_OVERTAKING]) < UNBOUNDED
    count, first_s = 0, UNBOUNDED
    for number in range(calls[d.TOTALS, d.SUSPECTS]):
        origin = index(draft.suspects[number])
        call = calls[origin, d.UNCHECKED]
        while call != d.CHECKED and calls[call, d.TIME] < first_s:
            leads_on = problem.calls[call, p.LINE] >= 0
            found = _on_line(problem, draft, index(call), remedies) if leads_on else 0
            if not found and restricted and leads_on and call > origin:
                found = _in_overtaking(problem, draft, index(call), remedies)
            if not found:
                found = _in_pools(problem, draft, index(call), remedies, overlaps)
            if found:
                count, first_s = found, calls[call, d.TIME]
            else:
                call = call + 1 if leads_on else d.CHECKED
        if call != calls[origin, d.UNCHECKED]:
            put(draft, origin, d.UNCHECKED, call)
    return count


@inner
def apply(problem: p.Problem, draft: Draft, remedy: Ints, bound: int) -> bool:
    """Add a remedy's arcs. Return False if the trains cannot keep them, or if that costs `bound` or more."""
    leader, follower = remedy[LEADER], remedy[FOLLOWER]
    if remedy[NEW_STOP] != d.NONE:
        set_stop(problem, draft, remedy[NEW_STOP], 1)
        if not propagate(problem, draft, d.NONE, bound, True):
            return False
    if remedy[KIND] == IN_POOL:
        held, wanted = problem.holds[leader], problem.holds[follower]
        freed_s = held[p.TO_S] - wanted[p.FROM_S]
        least_s = held[p.FROM_S] + held[p.LEAST_S] - wanted[p.FROM_S]
        if not add_arc(problem, draft, held[p.TO_EVENT], wanted[p.FROM_EVENT], freed_s, bound):
            return False
        return least_s <= freed_s or add_arc(problem, draft, held[p.FROM_EVENT], wanted[p.FROM_EVENT], least_s, bound)
    # The order holds from where the follower gives way, and if it runs the same way, until it could overtake.
    way = 1 if problem.calls[leader, p.DOWN] == problem.calls[follower, p.DOWN] else -1
    step = -remedy[BACK]
    while step <= 0 or (way == 1 and _must_follow(problem, draft, follower + step, leader + step)):
        # Where it could make a new stop instead of leaving later, the next conflict offers that choice.
        if step > 0 and _could_stop(problem, draft, follower + step):
            break
        if not add_arc(problem, draft, 2 * (leader + way * step) + 1, 2 * (follower + step) + 1, d.SEPARATION, bound):
            return False
        step += 1
    return True


@inner
def hold_span(holds: Ints, hold: int, from_s: int, to_s: int) -> tuple[int, int]:
    """Return when a hold takes and frees its pool, given the times of its two events."""
    taken_s = from_s + holds[hold, p.FROM_S]
    return taken_s, max(to_s + holds[hold, p.TO_S], taken_s + holds[hold, p.LEAST_S])


@inlined
def _on_line(problem: p.Problem, draft: Draft, leg: int, remedies: Ints) -> int:
    calls, legs = draft.calls, draft.legs
    line = index(problem.calls[leg, p.LINE])
    time_s = calls[leg, d.TIME]
    reach_s = problem.lines[line, p.LONGEST] + 1
    rival, rival_s = d.NONE, UNBOUNDED
    row = calls[leg, d.PLACE]
    while row > problem.lines[line, p.BEGIN] and legs[row - 1, d.FROM_S] + calls[d.TOTALS, d.LATEST] > time_s - reach_s:
        row -= 1
    while row < problem.lines[line, p.END] and legs[index(row), d.FROM_S] < time_s + reach_s:
        other = index(legs[index(row), d.ITEM])
        other_s = calls[other, d.TIME]
        row += 1
        if abs(other_s - time_s) < reach_s and other != leg and other_s < rival_s:
            leader, follower = (other, leg) if other_s <= time_s else (leg, other)
            if abs(other_s - time_s) < separation_s(problem.separations, calls, leader, follower):
                rival, rival_s = other, other_s
    if rival == d.NONE:
        return 0
    return _offer_order(problem, draft, leg, rival, remedies, _offer_order(problem, draft, rival, leg, remedies, 0))


@inlined
def _in_pools(problem: p.Problem, draft: Draft, call: int, remedies: Ints, overlaps: Ints) -> int:
    """Of the trains that overfill a pool, any one may wait until any other has left."""
    holds = problem.holds
    for number in range(draft.first_hold[call], draft.first_hold[call + 1]):
        hold = index(draft.call_holds[index(number)])
        if holds[hold, p.IF_STOPS] == 1 - draft.calls[call, d.STOPS]:
            continue
        capacity = problem.pools[holds[hold, p.POOL], p.CAPACITY]
        near = _overlapping(problem, draft, hold, overlaps)
        for last in range(near if near > capacity else 0):
            # A pool is fullest at a moment when a train takes it. Those in it then are gathered at the top.
            moment_s = overlaps[last, TAKEN]
            inside = 0
            for row in range(near):
                inside += overlaps[row, TAKEN] <= moment_s < overlaps[row, FREED]
            if inside <= capacity:
                continue
            inside = 0
            for row in range(near):
                if overlaps[row, TAKEN] <= moment_s < overlaps[row, FREED]:
                    overlaps[inside, HOLD] = overlaps[row, HOLD]
                    inside += 1
            count = 0
            for follower in overlaps[: capacity + 1, HOLD]:
                waiting = node_of(draft.calls, holds[follower, p.FROM_EVENT])
                for leader in overlaps[: capacity + 1, HOLD]:
                    if leader != follower:
                        count = _offer(problem, draft, (IN_POOL, leader, follower, 0), waiting, remedies, count)
            return count
    return 0


@inlined
def _overlapping(problem: p.Problem, draft: Draft, hold: int, overlaps: Ints) -> int:
    """List the holds of a pool that overlap this one, itself included, and return their number."""
    holds, calls, listed = problem.holds, draft.calls, draft.holds
    pool = index(holds[hold, p.POOL])
    taken_s, freed_s = _span(holds, calls, hold)
    since_s = taken_s - calls[d.TOTALS, d.LATEST] - draft.longest_holds_s[pool]
    row = draft.hold_places[hold]
    while row > problem.pools[pool, p.BEGIN] and listed[row - 1, d.FROM_S] >= since_s:
        row -= 1
    count = 0
    while row < problem.pools[pool, p.END] and listed[index(row), d.FROM_S] < freed_s:
        other = index(listed[index(row), d.ITEM])
        row += 1
        call = index(holds[other, p.CALL])
        gone = calls[call, d.TIME] + draft.longest_holds_s[pool] < taken_s
        if gone or holds[other, p.IF_STOPS] == 1 - calls[call, d.STOPS]:
            continue
        from_s, to_s = _span(holds, calls, other)
        if from_s < freed_s and to_s > taken_s:
            overlaps[count, HOLD] = other
            overlaps[count, TAKEN] = from_s
            overlaps[count, FREED] = to_s
            count += 1
    return count


@inner
def _span(holds: Ints, calls: Ints, hold: int) -> tuple[int, int]:
    return hold_span(holds, hold, time_of(calls, holds[hold, p.FROM_EVENT]), time_of(calls, holds[hold, p.TO_EVENT]))


@inlined
def _in_overtaking(problem: p.Problem, draft: Draft, call: int, remedies: Ints) -> int:
    line = problem.calls[call, p.LINE]
    for row in range(problem.lines[line, p.BEGIN], problem.lines[line, p.END]):
        other = index(draft.legs[index(row), d.ITEM])
        fast, slow = (call, other) if draft.calls[call, d.TIME] < draft.calls[other, d.TIME] else (other, call)
        if not _overtakes(problem, draft, fast, slow):
            continue
        if not may_overtake(problem, fast, slow):
            return _offer_no_overtaking(problem, draft, fast, slow, remedies, 0)
        for one, limit in ((slow, p.MAX_OVERTAKEN), (fast, p.MAX_OVERTAKING)):
            most = problem.rules[limit]
            if most < UNBOUNDED and _overtakings(problem, draft, one, one == fast, remedies[:0])[0] > most:
                return _overtakings(problem, draft, one, one == fast, remedies)[1]
    return 0


@inner
def _overtakings(problem: p.Problem, draft: Draft, call: int, is_fast: bool, remedies: Ints) -> tuple[int, int]:
    """Return how often a train overtakes at this station, or is overtaken, and the number of remedies for that."""
    calls = problem.calls
    overtakings = count = 0
    for visit in range(calls[call, p.FIRST_VISIT], d.last_call(problem, call)):
        if calls[visit, p.FIRST_VISIT] != calls[call, p.FIRST_VISIT]:
            continue
        line = problem.lines[calls[visit, p.LINE]]
        for other in draft.legs[line[p.BEGIN] : line[p.END], d.ITEM]:
            fast, slow = (visit, other) if is_fast else (other, visit)
            if _overtakes(problem, draft, fast, slow):
                overtakings += 1
                count = _offer_no_overtaking(problem, draft, fast, slow, remedies, count)
    return overtakings, count


@inner
def _overtakes(problem: p.Problem, draft: Draft, fast: int, slow: int) -> bool:
    calls = draft.calls
    if calls[fast, d.TIME] >= calls[slow, d.TIME] or calls[fast - 1, d.TIME] <= calls[slow - 1, d.TIME]:
        return False
    turning = problem.calls[fast, p.TURNS] or problem.calls[slow, p.TURNS]
    return not turning and _run_together(problem, draft, fast, slow)


@inner
def _run_together(problem: p.Problem, draft: Draft, one: int, other: int) -> bool:
    """Return whether two trains come to these calls by one line, in the same direction, and leave by one line."""
    calls = problem.calls
    return bool(
        one > draft.calls[one, d.ORIGIN]
        and other > draft.calls[other, d.ORIGIN]
        and calls[one, p.LINE] == calls[other, p.LINE] >= 0
        and calls[one - 1, p.LINE] == calls[other - 1, p.LINE]
        and calls[one - 1, p.DOWN] == calls[other - 1, p.DOWN]
    )


@inner
def _could_stop(problem: p.Problem, draft: Draft, call: int) -> bool:
    return bool(problem.calls[call, p.STOP] == p.MAY_STOP and not draft.calls[call, d.STOPS])


@inner
def _on_one_track(draft: Draft, one: int, other: int) -> bool:
    """Return whether two calls need the same, only track of a station."""
    return bool(draft.calls[one, d.ONLY_TRACK] == draft.calls[other, d.ONLY_TRACK] != d.NONE)


@inner
def _must_follow(problem: p.Problem, draft: Draft, follower: int, leader: int) -> bool:
    """Return whether a train that comes to a station behind another has to leave behind it, too."""
    if not _run_together(problem, draft, follower, leader):
        return False
    cannot_stand_aside = problem.calls[leader, p.STOP] == p.PASSES or _on_one_track(draft, follower, leader)
    return cannot_stand_aside or not may_overtake(problem, follower, leader)


@inner
def _offer_no_overtaking(problem: p.Problem, draft: Draft, fast: int, slow: int, remedies: Ints, count: int) -> int:
    """Either the slow train leaves first, or the fast one comes first."""
    count = _offer_order(problem, draft, slow, fast, remedies, count)
    return _offer_order(problem, draft, fast - 1, slow - 1, remedies, count)


@inner
def _offer_order(problem: p.Problem, draft: Draft, leader: int, follower: int, remedies: Ints, count: int) -> int:
    """The follower must give way further back: at the last station where the two can meet, or overtake."""
    calls = problem.calls
    back = 0
    if calls[leader, p.DOWN] == calls[follower, p.DOWN]:
        while _must_follow(problem, draft, leader - back, follower - back):
            back += 1
        if back and _could_stop(problem, draft, follower):
            count = _add_remedy((ON_LINE, leader, follower, back), follower, remedies, count)
    elif calls[leader, p.TRAIN] != calls[follower, p.TRAIN]:
        while (
            follower - back > draft.calls[follower, d.ORIGIN]
            and calls[leader + back + 1, p.LINE] == calls[follower - back - 1, p.LINE]
            and _on_one_track(draft, leader + back + 1, follower - back)
        ):
            back += 1
    return _offer(problem, draft, (ON_LINE, leader, follower, back), follower - back, remedies, count)


@inner
def _offer(
    problem: p.Problem, draft: Draft, order: tuple[int, int, int, int], waiting: int, remedies: Ints, count: int
) -> int:
    """Add the remedies with this KIND, LEADER, FOLLOWER and BACK, in which the follower leaves call `waiting` later.

    It waits at its last stop. Or it makes a new one: at the nearest station that allows it, or at the nearest loop.
    """
    calls = draft.calls
    count = _add_remedy(order, d.NONE, remedies, count)
    nearest = True
    while waiting > calls[waiting, d.ORIGIN] and not calls[waiting, d.STOPS]:
        if problem.calls[waiting, p.STOP] == p.MAY_STOP:
            if calls[waiting, d.ONLY_TRACK] == d.NONE:
                return _add_remedy(order, waiting, remedies, count)
            if nearest:
                count = _add_remedy(order, waiting, remedies, count)
            nearest = False
        waiting -= 1
    return count


@inner
def _add_remedy(order: tuple[int, int, int, int], new_stop: int, remedies: Ints, count: int) -> int:
    if count == len(remedies):
        return count
    for column, value in enumerate(order):
        remedies[count, column] = value
    remedies[count, NEW_STOP] = new_stop
    return count + 1
