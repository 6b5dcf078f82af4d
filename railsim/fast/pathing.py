"""One more train's path through time and space, among the trains on a board, exact to the second.

This is safe-interval path planning: the search carries ranges of time rather than points of a grid. A "way" is a range
of arrivals at a call, by one running track and on one station track, that share their gap on the line before it. With
it goes the range of departures that they lead to. Ways that leave the same choices open form a group, whose departures
are joined before the next leg. So the work grows with the sum of the choices along a route, not with their product.
"""

from railsim.fast import board as b
from railsim.fast import problem as p
from railsim.fast.board import WAY_COLUMNS, Board, book, first_from, has_paces, line_of, option_rows, usable_tracks
from railsim.fast.gaps import next_gap, overtaking_limits, station_gap
from railsim.fast.inlining import inlined
from railsim.fast.jit import UNBOUNDED, Ints, inner

CALL, GROUP, FROM_GROUP, OPTION, TRACK, LEAST_S, ARRIVES_FROM, ARRIVES_TO, LEAVES_FROM, LEAVES_TO = range(10)
"""A GROUP goes by its first way. OPTION is that of the leg before the call, and LEAST_S is the shortest dwell."""
STOPS, ONWARD, SLOWED, FAST_UNTIL, SLOW_BEFORE = range(10, WAY_COLUMNS)
"""What the ways of a group share. ONWARD is the option that they must leave by. SLOWED is the last leg on a slow track,
while that still slows a later one. A leg's times also count on the tracks ahead, so the ways may be bound to fast ones
on the legs before FAST_UNTIL, or to a slow one on some leg before SLOW_BEFORE."""
_Ties = tuple[int, int, int]
"""SLOWED, FAST_UNTIL and SLOW_BEFORE."""
_NONE = -1
_FIRST_LOOK_S = 600


@inner
def explore(
    problem: p.Problem, board: Board, train: int, from_s: int, to_s: int, waiting_s: int, favourite: int
) -> tuple[int, int]:
    """Find every way of leaving between two times, to be at most `waiting_s` behind the unhindered run from the second.

    With no `waiting_s` the train is never held, and takes no slow track. Of tracks that serve equally well, it takes
    the first from number `favourite` on. Returns the rows of `board.ways` that reach its destination, as a range; if
    there are none, both its ends are minus the leg that the train cannot run, less one.
    """
    calls, ways = problem.calls, board.ways
    first, last = problem.trains[train, p.FIRST], problem.trains[train, p.LAST]
    begin, end = 0, calls[first, p.TRACKS]
    for way in range(end):
        ways[way, :] = _NONE
        ways[way, CALL] = first
        ways[way, STOPS] = calls[first, p.STOP] == p.STOPS
        ways[way, TRACK] = _in_turn(way, favourite, end)
        ways[way, LEAVES_FROM], ways[way, LEAVES_TO] = from_s, to_s
    horizon_s = to_s + waiting_s
    for leg in range(first, last):
        options, paced = calls[leg, p.OPTIONS], has_paces(problem, leg)
        stops_next = calls[leg + 1, p.STOP] == p.STOPS
        planned = 2 * (calls[leg, p.STOP] == p.STOPS) + stops_next
        horizon_s += problem.runs[calls[leg, p.FIRST_OPTION] + paced * p.FAST_AROUND * options, planned, p.RUN]
        horizon_s = max(horizon_s + stops_next * calls[leg + 1, p.MIN_DWELL], calls[leg + 1, p.NOT_BEFORE] + waiting_s)
        filled = end
        for group in range(begin, end):
            if ways[group, GROUP] != _NONE:
                continue
            ranges = _gather(problem, board, group, end)
            for number in range(options * (1 + paced)):
                option = _in_turn(number, favourite, options)
                ties = _ties(problem, ways, group, option, number < options, last)
                if _may_take(problem, ways, group, option, ties, waiting_s):
                    option += options * _pace(problem, ways, group, number < options)
                    filled = _run(problem, board, group, ranges, option, ties, horizon_s, waiting_s, favourite, filled)
        if filled == end:
            return -leg - 1, -leg - 1
        begin, end = end, filled
    return begin, end


@inner
def trace(problem: p.Problem, board: Board, way: int, arrival_s: int) -> int:
    """Put on the board a path that ends by this way at this time, leaving each stop as late as it can.

    Returns its departure from the origin. The train is not booked yet.
    """
    ways = board.ways
    leaves_s = arrival_s
    while True:
        call, group = ways[way, CALL], ways[way, FROM_GROUP]
        board.times[2 * call] = leaves_s if group == _NONE else arrival_s
        board.times[2 * call + 1] = leaves_s
        board.stops[call] = ways[way, STOPS]
        board.choices[call, b.TRACK] = ways[way, TRACK]
        if group == _NONE:
            return leaves_s
        board.choices[call - 1, b.OPTION] = ways[way, OPTION]
        run = problem.calls[call - 1, p.FIRST_OPTION] + ways[way, OPTION]
        leaves_s = arrival_s - problem.runs[run, 2 * ways[group, STOPS] + ways[way, STOPS], p.RUN]
        way, arrival_s = _latest_arrival(problem, board, group, leaves_s)


@inner
def trace_soonest(problem: p.Problem, board: Board, begin: int, end: int) -> int:
    """Put on the board the path that arrives first by any of these ways, and return its arrival."""
    best = begin
    for way in range(begin, end):
        if board.ways[way, LEAVES_FROM] < board.ways[best, LEAVES_FROM]:
            best = way
    trace(problem, board, best, board.ways[best, LEAVES_FROM])
    return int(board.ways[best, LEAVES_FROM])


@inner
def book_soonest(problem: p.Problem, board: Board, train: int, from_s: int, most_ahead_s: int) -> int:
    """Book the path that leaves from `from_s` on and arrives first. Return its arrival, or UNBOUNDED if there is none.

    Most trains wait little, so the search looks only a little way ahead at first.
    """
    ahead_s = _FIRST_LOOK_S
    while True:
        begin, end = explore(problem, board, train, from_s, from_s + ahead_s, 1, 0)
        if begin < end:
            arrival_s = trace_soonest(problem, board, begin, end)
            book(problem, board, train, 1)
            return arrival_s
        if ahead_s >= most_ahead_s:
            return UNBOUNDED
        ahead_s *= 3


@inner
def _in_turn(number: int, favourite: int, count: int) -> int:
    return (number + favourite) % count if count > 1 else 0


@inlined
def _pace(problem: p.Problem, ways: Ints, group: int, fast_after: bool) -> int:
    leg = ways[group, CALL]
    if not has_paces(problem, leg):
        return p.SAFE
    if ways[group, SLOWED] < problem.calls[leg, p.NEAR_BEGIN]:
        return p.FAST_AROUND if fast_after else p.FAST_BEFORE
    return p.FAST_AFTER if fast_after else p.SAFE


@inlined
def _ties(problem: p.Problem, ways: Ints, group: int, option: int, fast_after: bool, last: int) -> _Ties:
    """Return what a group is bound to once it has taken this option. What no longer matters is forgotten."""
    calls, leg = problem.calls, ways[group, CALL]
    slowed, fast_until, slow_before = ways[group, SLOWED], ways[group, FAST_UNTIL], ways[group, SLOW_BEFORE]
    if option >= calls[leg, p.FAST]:
        slowed = leg
        slow_before = _NONE
    near_end = calls[leg, p.NEAR_END]
    if not fast_after:
        slow_before = near_end if slow_before == _NONE else min(slow_before, near_end)
    elif has_paces(problem, leg):
        fast_until = max(fast_until, near_end)
    still_slows = False
    for later in range(leg + 1, last if slowed != _NONE else 0):
        still_slows |= calls[later, p.NEAR_BEGIN] <= slowed < calls[later, p.NEAR_END]
    return slowed if still_slows else _NONE, fast_until if fast_until > leg + 1 else _NONE, slow_before


@inlined
def _may_take(problem: p.Problem, ways: Ints, group: int, option: int, ties: _Ties, waiting_s: int) -> bool:
    """Whether a group may leave by this option, and could then keep to these ties."""
    leg = ways[group, CALL]
    _, fast_until, slow_before = ties
    if option >= problem.calls[leg, p.FAST] and (not waiting_s or leg < ways[group, FAST_UNTIL]):
        return False
    if slow_before != _NONE and (not waiting_s or slow_before <= max(leg + 1, fast_until)):
        return False
    return bool(ways[group, ONWARD] == _NONE or ways[group, ONWARD] == option)


@inlined
def _run(
    problem: p.Problem,
    board: Board,
    group: int,
    ranges: int,
    option: int,
    ties: _Ties,
    horizon_s: int,
    waiting_s: int,
    favourite: int,
    filled: int,
) -> int:
    """Add the ways that lead from a group's departures by one option to the next call. Return the rows filled."""
    calls, ways = problem.calls, board.ways
    leg = ways[group, CALL]
    call, kind = leg + 1, calls[leg + 1, p.STOP]
    train = calls[leg, p.TRAIN]
    last = problem.trains[train, p.LAST]
    run = calls[leg, p.FIRST_OPTION] + option
    line = problem.runs[run, 0, p.ON_LINE]
    restricted = call < last and _limits_overtaking(problem)
    reverses = call < last and calls[leg, p.STATION] == calls[call + 1, p.STATION]
    # Only in those two cases does the stay at a call depend on the running track after it.
    onwards = calls[call, p.OPTIONS] if restricted or reverses else 1
    end_s = min(horizon_s, calls[call, p.NOT_AFTER], problem.trains[train, p.CLOSE] if call == last else UNBOUNDED)
    may_pass = kind == p.PASSES or kind == p.MAY_STOP
    may_stop = kind != p.PASSES and (kind != p.MAY_STOP or waiting_s > 0)
    for stops in range(1 - may_pass, 1 + may_stop):
        variant = 2 * ways[group, STOPS] + stops
        run_s = problem.runs[run, variant, p.RUN]
        tracks = usable_tracks(problem, call, stops)
        for number in range(tracks):
            # A train that passes tries the through tracks first, to leave the platforms free.
            track = _in_turn(number if stops else tracks - 1 - number, favourite, tracks)
            for onward in range(onwards):
                least_s = calls[call, p.MIN_DWELL] * stops
                least_s = max(least_s, _turning_s(problem, call, run, variant, onward)) if reverses else least_s
                most_s = (calls[call, p.MAX_DWELL] if waiting_s else least_s) if stops and call < last else 0
                for reach in range(ranges if least_s <= most_s else 0):
                    time_s, until_s = board.reach[reach, 0], min(board.reach[reach, 1], horizon_s - run_s)
                    while time_s <= until_s and filled < len(ways) - 8 * (last - leg):
                        from_s, to_s, leave_s = next_gap(problem, board, leg, run, variant, track, time_s, until_s)
                        if from_s > to_s:
                            break
                        time_s = to_s + 1
                        soonest_s = max(from_s + run_s + least_s, calls[call, p.NOT_BEFORE])
                        latest_s = min(leave_s, to_s + run_s + most_s, end_s)
                        if restricted:
                            scratch = board.reach[len(board.reach) // 2 :]
                            after = line_of(problem, call, onward)
                            allowed = overtaking_limits(problem, board, call, line, after, from_s, scratch)
                            soonest_s, latest_s = max(soonest_s, allowed[0]), min(latest_s, allowed[1])
                        if soonest_s <= latest_s:
                            way = ways[filled]
                            way[CALL], way[GROUP], way[FROM_GROUP] = call, _NONE, group
                            way[OPTION], way[TRACK], way[STOPS] = option, track, stops
                            way[ONWARD] = onward if onwards > 1 else _NONE
                            way[SLOWED], way[FAST_UNTIL], way[SLOW_BEFORE] = ties
                            way[ARRIVES_FROM], way[ARRIVES_TO] = from_s + run_s, to_s + run_s
                            way[LEAST_S] = least_s
                            way[LEAVES_FROM], way[LEAVES_TO] = soonest_s, latest_s
                            filled += 1
    return filled


@inner
def _limits_overtaking(problem: p.Problem) -> bool:
    rules = problem.rules
    return bool(rules[p.OVERTAKING] != p.ANY or min(rules[p.MAX_OVERTAKEN], rules[p.MAX_OVERTAKING]) < UNBOUNDED)


@inner
def _turning_s(problem: p.Problem, call: int, run: int, variant: int, onward: int) -> int:
    """Return the dwell at which a train that turns back onto the track that it came by keeps clear of itself."""
    runs, needed_s = problem.runs, 0
    if line_of(problem, call, onward) == runs[run, variant, p.ON_LINE]:
        for option in range(onward, option_rows(problem, call), problem.calls[call, p.OPTIONS]):
            back = problem.calls[call, p.FIRST_OPTION] + option
            for leaving in range(2 * (variant & 1), 2 * (variant & 1) + 2):
                if runs[back, leaving, p.RUN]:
                    apart_s = problem.separations[runs[run, variant, p.ROW] + runs[back, leaving, p.COLUMN]]
                    needed_s = max(needed_s, apart_s - runs[run, variant, p.RUN])
    return needed_s


@inlined
def _exit_gap(problem: p.Problem, board: Board, way: int, time_s: int) -> tuple[int, int]:
    """Return a later time to try if a way's track has no route out at this one, and the last before it has none."""
    ways, call = board.ways, board.ways[way, CALL]
    if problem.calls[call, p.TRACKS] == 1:
        # The locks of the only track are those of any track, which `next_gap` sees to.
        return time_s, UNBOUNDED
    return station_gap(problem, board, call, ways[way, STOPS], ways[way, TRACK], time_s, True)[:2]


@inlined
def _gather(problem: p.Problem, board: Board, group: int, end: int) -> int:
    """Mark the ways of the group that begins here, and join their departures in `board.reach`. Return its rows."""
    ways, ranges = board.ways, 0
    for way in range(group, end):
        alike = True
        for column in range(STOPS, WAY_COLUMNS):
            alike &= ways[way, column] == ways[group, column]
        if alike:
            ways[way, GROUP] = group
            time_s = ways[way, LEAVES_FROM]
            while time_s <= ways[way, LEAVES_TO] and ranges < len(board.reach) // 2:
                start_s, end_s = _exit_gap(problem, board, way, time_s)
                if start_s == time_s:
                    ranges = _join(board.reach, ranges, time_s, min(end_s, ways[way, LEAVES_TO]))
                    start_s = end_s + 1
                time_s = start_s
    return ranges


@inner
def _join(ranges: Ints, count: int, from_s: int, to_s: int) -> int:
    """Add a range to those that stand in order and apart, and return their new number."""
    low = first_from(ranges, 1, 0, count, from_s - 1)
    high = first_from(ranges, 0, low, count, to_s + 2)
    if high > low:
        from_s, to_s = min(from_s, ranges[low, 0]), max(to_s, ranges[high - 1, 1])
    more = low + 1 - high
    for step in range(count - high if more else 0):
        row = count - 1 - step if more > 0 else high + step
        ranges[row + more, 0], ranges[row + more, 1] = ranges[row, 0], ranges[row, 1]
    ranges[low, 0], ranges[low, 1] = from_s, to_s
    return count + more


@inlined
def _latest_arrival(problem: p.Problem, board: Board, group: int, leaves_s: int) -> tuple[int, int]:
    """Return the way of a group that arrives last and can still leave at this time, and its arrival."""
    ways = board.ways
    best, best_s = group, -UNBOUNDED
    way = group
    while ways[way, CALL] == ways[group, CALL]:
        if ways[way, GROUP] == group and ways[way, LEAVES_FROM] <= leaves_s <= ways[way, LEAVES_TO]:
            arrival_s = min(ways[way, ARRIVES_TO], leaves_s - ways[way, LEAST_S])
            if arrival_s > best_s and _exit_gap(problem, board, way, leaves_s)[0] == leaves_s:
                best, best_s = way, arrival_s
        way += 1
    return best, best_s
