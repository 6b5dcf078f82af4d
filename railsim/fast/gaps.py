"""When a further train could run one leg, and how long it could then stand, among the trains on a board."""

from railsim.fast import board as b
from railsim.fast import problem as p
from railsim.fast.board import Board, applies, first_from, line_of, next_full
from railsim.fast.earliest import closed_around
from railsim.fast.inlining import inlined
from railsim.fast.jit import UNBOUNDED, Ints, inner
from railsim.fast.overtaking import may_overtake


@inlined
def next_gap(
    problem: p.Problem, board: Board, leg: int, run: int, variant: int, track: int, from_s: int, to_s: int
) -> tuple[int, int, int]:
    """Return the first range of departures that nothing forbids, and the latest from the next station after them.

    The train takes the row `run` of `problem.runs`, and arrives on `track`. A start beyond `to_s` means no range.
    """
    line = problem.runs[run, variant, p.ON_LINE]
    run_s = problem.runs[run, variant, p.RUN]
    time_s = from_s
    while time_s <= to_s:
        start_s, end_s = _line_gap(problem, board, run, variant, time_s)
        if start_s == time_s and problem.lines[line, p.CLOSURES_END] > problem.lines[line, p.CLOSURES_BEGIN]:
            _, closes_s, reopens_s = closed_around(problem, line, time_s)
            start_s, end_s = reopens_s if time_s + run_s > closes_s else time_s, min(end_s, closes_s - run_s)
        if start_s == time_s:
            start_s, last_s, _ = station_gap(problem, board, leg, variant >> 1, p.ANY_TRACK, time_s, True)
            end_s = min(end_s, last_s)
        if start_s == time_s:
            start_s, last_s, leave_s = station_gap(problem, board, leg + 1, variant & 1, track, time_s + run_s, False)
            start_s -= run_s
            if start_s == time_s:
                return time_s, min(end_s, last_s - run_s, to_s), leave_s
        time_s = start_s
    return time_s, to_s, 0


@inlined
def _line_gap(problem: p.Problem, board: Board, run: int, variant: int, time_s: int) -> tuple[int, int]:
    """A later time to try if this one is too close to a booked train; and the last before the next train is."""
    runs = board.runs
    line = problem.runs[run, variant, p.ON_LINE]
    row, column = problem.runs[run, variant, p.ROW], problem.runs[run, variant, p.COLUMN]
    begin, end = board.lines[line, p.BEGIN], board.lines[line, p.END]
    longest_s = problem.lines[line, p.LONGEST] + 1
    start_s, end_s = time_s, UNBOUNDED
    for other in range(first_from(runs, b.TIME, begin, end, time_s - longest_s), end):
        other_s = runs[other, b.TIME]
        if other_s - longest_s > end_s:
            break
        # A second at least, so that every gap has the same trains ahead of it throughout.
        ahead_s = other_s - max(1, problem.separations[row + runs[other, b.COLUMN]])
        if time_s <= ahead_s:
            end_s = min(end_s, ahead_s)
        else:
            start_s = max(start_s, other_s + max(1, problem.separations[runs[other, b.ROW] + column]))
    return start_s, end_s


@inlined
def station_gap(
    problem: p.Problem, board: Board, call: int, stops: int, track: int, time_s: int, leaving: bool
) -> tuple[int, int, int]:
    """The same for the locks taken on leaving a station, or on arriving; and the latest departure that those allow."""
    holds, calls = problem.holds, problem.calls
    train = calls[call, p.TRAIN]
    stands = stops and problem.trains[train, p.FIRST] < call < problem.trains[train, p.LAST]
    start_s, end_s, leave_s = time_s, UNBOUNDED, UNBOUNDED
    for number in range(board.first_hold[call], board.first_hold[call + 1]):
        hold = board.call_holds[number]
        on_leaving = holds[hold, p.FROM_EVENT] > 2 * call or call == problem.trains[train, p.FIRST]
        if on_leaving != leaving or not applies(problem, hold, stops, track):
            continue
        stays = stands and holds[hold, p.TO_EVENT] > holds[hold, p.FROM_EVENT]
        until_s = holds[hold, p.TO_S] + (calls[call, p.MIN_DWELL] if stays else 0)
        until_s = max(until_s, holds[hold, p.FROM_S] + holds[hold, p.LEAST_S])
        full_s, free_s = next_full(problem, board, holds[hold, p.POOL], time_s + holds[hold, p.FROM_S])
        if time_s + until_s > full_s:
            start_s = max(start_s, free_s - holds[hold, p.FROM_S])
        end_s = min(end_s, full_s - until_s)
        if stays:
            leave_s = min(leave_s, full_s - holds[hold, p.TO_S])
    return start_s, end_s, leave_s


@inner
def overtaking_limits(
    problem: p.Problem, board: Board, call: int, line: int, onward: int, left_s: int, scratch: Ints
) -> tuple[int, int]:
    """Return the first and last departure from a call that the overtaking rules allow.

    The train came by `line`, which it entered at `left_s`, and leaves by the line `onward`.
    """
    runs, rules = board.runs, problem.rules
    begin, end = board.lines[line, p.BEGIN], board.lines[line, p.END]
    place, first_s, last_s = first_from(runs, b.TIME, begin, end, left_s), 0, UNBOUNDED
    for side in (-1, 1):
        # Going back, the trains that this one might overtake; going on, those that might overtake it.
        limit, other_limit = rules[p.MAX_OVERTAKING], rules[p.MAX_OVERTAKEN]
        limit, other_limit = (limit, other_limit) if side < 0 else (other_limit, limit)
        bound_s, kept = UNBOUNDED, 0
        for row in range(place - (side < 0), end if side > 0 else begin - 1, side):
            other = runs[row, b.LEG] + 1
            if side > 0 and runs[row, b.TIME] > bound_s:
                break
            key_s = side * board.times[2 * other + 1]
            if key_s >= bound_s or (side < 0 and -key_s < left_s) or not _same_way(problem, board, other, call, onward):
                continue
            allowed = may_overtake(problem, call, other) if side < 0 else may_overtake(problem, other, call)
            if not allowed or (
                other_limit < UNBOUNDED and _passes(problem, board, line, onward, row, -side) >= other_limit
            ):
                bound_s = key_s
            elif limit < UNBOUNDED:
                kept = _keep_sorted(scratch, kept, key_s)
                bound_s = min(bound_s, scratch[limit, 0]) if kept > limit else bound_s
        first_s, last_s = (-bound_s, last_s) if side < 0 else (first_s, bound_s)
    return first_s, last_s


@inner
def _passes(problem: p.Problem, board: Board, line: int, onward: int, row: int, side: int) -> int:
    """At the end of a booked leg: how many later trains overtake it (`side` 1), or how many earlier it overtakes."""
    call = board.runs[row, b.LEG] + 1
    count = 0
    for near in range(row + side, board.lines[line, p.END] if side > 0 else board.lines[line, p.BEGIN] - 1, side):
        other = board.runs[near, b.LEG] + 1
        out_of_turn = side * (board.times[2 * call + 1] - board.times[2 * other + 1]) > 0
        count += out_of_turn and _same_way(problem, board, other, call, onward)
    return count


@inner
def _same_way(problem: p.Problem, board: Board, booked: int, call: int, onward: int) -> bool:
    """For two calls reached by one line: whether the booked one goes the way of the other, which leaves by `onward`."""
    calls = problem.calls
    if calls[booked, p.TURNS] or calls[call, p.TURNS] or calls[booked - 1, p.DOWN] != calls[call - 1, p.DOWN]:
        return False
    return line_of(problem, booked, board.choices[booked, b.OPTION]) == onward


@inner
def _keep_sorted(scratch: Ints, count: int, key: int) -> int:
    place = count = min(count, len(scratch) - 1)
    while place and scratch[place - 1, 0] > key:
        scratch[place, 0], place = scratch[place - 1, 0], place - 1
    scratch[place, 0] = key
    return count + 1
