"""Lagrangian relaxation, after Liao, Li, Miao and Meng (2024): put a price on every resource and step, and let each
train take its cheapest path through time and space, or stay out if that costs more than the train is worth.

A path may take any running and station track, at any of its paces whatever its tracks elsewhere. That allows more than
the railway does, so the bound stays true.
"""

import numpy as np
from attrs import frozen

from optim.saturation import grid as g
from optim.saturation.grid import Grid
from optim.workers import Deadline
from railsim.fast import problem as p
from railsim.fast.board import applies, option_rows, usable_tracks
from railsim.fast.jit import Floats, Ints, index, inner, kernel

_NEVER = 1e9
_CHOICE = 1 << 32
"""An entry of `came_from` is this times the option or track taken, plus twice the step before, plus 1 for a stop."""
_TAKEN_PRICE = 2.0
"""A step that the fixed trains fill costs more than a train is worth, and adds nothing to the bound."""


@frozen(eq=False)
class Relaxation:
    bound: float
    """No timetable has more candidates than this."""
    prices: Floats
    """By resource and step, in trains."""
    costs: Floats
    """By train, the price of its cheapest path."""
    departures: Ints
    """By train, when that path leaves."""


@frozen(eq=False)
class Relaxing:
    problem: p.Problem
    grid: Grid
    candidates: Ints
    iterations: int
    deadline: Deadline
    reached: int
    """The most candidates known to fit."""
    start: Relaxation | None = None


def relax(task: Relaxing) -> Relaxation:
    """The volume algorithm: subgradient steps along a running mean of the resources' excess use."""
    problem, grid = task.problem, task.grid
    longest = int((problem.trains[:, p.LAST] - problem.trains[:, p.FIRST]).max()) + 1
    best_costs = np.zeros((2 * longest + 1, 2, grid.capacity.shape[1]))
    came_from, open_steps = np.zeros(best_costs.shape, np.int64), grid.capacity > 0

    def solve(prices: Floats) -> tuple[Relaxation, Floats]:
        sums, use = np.zeros((len(prices), prices.shape[1] + 1)), np.zeros((len(prices), prices.shape[1] + 1))
        np.cumsum(prices, axis=1, out=sums[:, 1:])
        costs, departures = np.full(len(problem.trains), _NEVER), np.zeros(len(problem.trains), np.int64)
        _cheapest_paths(problem, grid, task.candidates, sums, best_costs, came_from, costs, departures, use)
        bound = float((1 - costs).clip(0).sum() + (prices * grid.capacity).sum())
        return Relaxation(bound, prices, costs, departures), (use.cumsum(axis=1)[:, :-1] - grid.capacity) * open_steps

    best, mean_excess = solve(task.start.prices if task.start else np.where(open_steps, 0.0, _TAKEN_PRICE))
    stride, failures = 0.1, 0
    for _ in range(task.iterations):
        direction = np.where((best.prices > 0) | (mean_excess > 0), mean_excess, 0)
        norm = float((direction**2).sum())
        if task.deadline.passed or best.bound < task.reached + 1 - 1e-6 or norm == 0:
            break
        trial, excess = solve((best.prices + stride * (best.bound - task.reached) / norm * direction).clip(0))
        mean_excess += 0.03 * (excess - mean_excess)
        if trial.bound < best.bound:
            best, stride, failures = trial, min(2.0, stride * (1.1 if (direction * excess).sum() > 0 else 1)), 0
        elif (failures := failures + 1) % 10 == 0:
            stride = max(1e-4, stride * 0.66)
    return best


@kernel
def _cheapest_paths(
    problem: p.Problem,
    grid: Grid,
    candidates: Ints,
    sums: Floats,
    best: Floats,
    came_from: Ints,
    costs: Floats,
    departures: Ints,
    use: Floats,
) -> None:
    """`best` is by event of the train, whether it stops, and step. The last step stands for all later times.

    The last event is scratch.
    """
    calls, step_s, end = problem.calls, grid.step_s, best.shape[2] - 1
    for train in candidates:
        first, last = problem.trains[train, p.FIRST], problem.trains[train, p.LAST]
        low = min(end, problem.trains[train, p.EARLIEST] // step_s - grid.origin)
        high = min(end, problem.trains[train, p.LATEST] // step_s - grid.origin)
        origin_stops = int(calls[first, p.STOP] == p.STOPS)
        for step in range(low, high + 1):
            best[0, origin_stops, step], best[0, 1 - origin_stops, step] = 0.0, _NEVER
        for call in range(first, last + 1):
            low, high = _stand(problem, grid, sums, best, came_from, call, 2 * (call - first), low, high)
            if call < last:
                low, high = _run(problem, grid, sums, best, came_from, call, 2 * (call - first) + 1, low, high)
        stops, event, cheapest = int(calls[last, p.STOP] == p.STOPS), 2 * (last - first) + 1, -1
        for step in range(low, min(high, problem.trains[train, p.CLOSE] // step_s - grid.origin) + 1):
            if best[event, stops, step] < costs[train]:
                costs[train], cheapest = best[event, stops, step], step
        if cheapest >= 0:
            step = _retrace(problem, grid, came_from, use, train, stops, cheapest, 1.0 * (costs[train] < 1))
            departures[train] = (grid.origin + step) * step_s


@inner
def _run(
    problem: p.Problem,
    grid: Grid,
    sums: Floats,
    best: Floats,
    came_from: Ints,
    leg: int,
    event: int,
    low: int,
    high: int,
) -> tuple[int, int]:
    runs, step_s, end, shortest, longest = problem.runs, grid.step_s, best.shape[2] - 1, 1 << 30, 0
    first_row, rows = problem.calls[leg, p.FIRST_OPTION], option_rows(problem, leg)
    for run in range(first_row, first_row + rows):
        for variant in range(4):
            if runs[run, variant, p.RUN]:
                shortest = min(shortest, runs[run, variant, p.RUN] // step_s)
                longest = max(longest, -(-runs[run, variant, p.RUN] // step_s))
    for step in range(min(end, low + shortest), min(end, high + longest) + 1):
        best[event + 1, 0, step] = best[event + 1, 1, step] = _NEVER
    for case in range(4 * rows):
        option, variant = divmod(case, 4)
        run_s, passages = runs[first_row + option, variant, p.RUN], grid.passages[first_row + option, variant]
        if not run_s or (problem.calls[leg, p.STOP] == p.FREE_TO_STOP and variant < 2):
            continue
        fewest, most = run_s // step_s, -(-run_s // step_s)
        for step in range(low, high + 1):
            cost = best[event, variant >> 1, step]
            if cost >= _TAKEN_PRICE:
                continue
            for place in range(len(passages) if step < end else 0):
                row, begins = passages[place, g.ROW], step + passages[place, g.BEGINS]
                cost += max(0.0, _sum(sums, row, step + passages[place, g.ENDS]) - _sum(sums, row, begins))
            for later in range(min(end, step + fewest), min(end, step + most) + 1):
                if cost < best[event + 1, variant & 1, later]:
                    best[event + 1, variant & 1, later] = cost
                    came_from[event + 1, variant & 1, later] = _CHOICE * option + 2 * step + (variant >> 1)
    return min(end, low + shortest), min(end, high + longest)


@inner
def _stand(
    problem: p.Problem,
    grid: Grid,
    sums: Floats,
    best: Floats,
    came_from: Ints,
    call: int,
    event: int,
    low: int,
    high: int,
) -> tuple[int, int]:
    """A lock's price is a difference of two sums, so its start is charged on arrival and its end on departure."""
    calls, end = problem.calls, best.shape[2] - 1
    on_the_way = event > 0 and calls[call, p.LINE] >= 0 and calls[call, p.STOP] != p.PASSES
    least = calls[call, p.MIN_DWELL] // grid.step_s if on_the_way else 0
    most = min(end, -(-calls[call, p.MAX_DWELL] // grid.step_s)) if on_the_way else 0
    top = min(end, high + most)
    for stops in range(2):
        if calls[call, p.STOP] != p.MAY_STOP and stops == (calls[call, p.STOP] == p.PASSES):
            continue
        tracks = usable_tracks(problem, call, stops)
        for track in range(tracks):
            # The last track may use up the arrivals, and the first has no rival yet. The others work in scratch.
            arrivals = best[event, stops] if track == tracks - 1 else best[-1, 0]
            leavings = best[-1, 1] if track else best[event + 1, stops]
            came = came_from[-1, 1] if track else came_from[event + 1, stops]
            for step in range(low, high + 1 if track < tracks - 1 else 0):
                arrivals[step] = best[event, stops, step]
            _charge(problem, grid, sums, arrivals, call, stops, track, least * stops, 0, low, high)
            _dwell(arrivals, leavings, came, stops, least * stops, most * stops, low, high, top)
            _charge(problem, grid, sums, leavings, call, stops, track, least * stops, 1, low, top)
            for step in range(low, top + 1 if track else 0):
                if leavings[step] < best[event + 1, stops, step]:
                    best[event + 1, stops, step] = leavings[step]
                    came_from[event + 1, stops, step] = _CHOICE * track + came[step]
    return low, top


@inner
def _dwell(
    arrivals: Floats,
    leavings: Floats,
    came: Ints,
    stops: int,
    shortest: int,
    longest: int,
    low: int,
    high: int,
    top: int,
) -> None:
    """Give each departure up to `top` the cheapest of the arrivals from `low` to `high` that could lead to it."""
    end, cheapest = len(arrivals) - 1, -1
    for step in range(low, top + 1):
        newest, oldest = min(high, step if step == end else step - shortest), max(low, step - longest)
        if cheapest < oldest or step == end:
            cheapest = -1
            for earlier in range(oldest, newest + 1):
                cheapest = earlier if cheapest < 0 or arrivals[earlier] <= arrivals[cheapest] else cheapest
        elif arrivals[newest] <= arrivals[cheapest]:
            cheapest = newest
        leavings[step] = arrivals[cheapest] if cheapest >= 0 else _NEVER
        came[step] = 2 * cheapest + stops


@inner
def _charge(
    problem: p.Problem,
    grid: Grid,
    sums: Floats,
    costs: Floats,
    call: int,
    stops: int,
    track: int,
    dwell: int,
    side: int,
    low: int,
    high: int,
) -> None:
    for number in range(grid.first_hold[call], grid.first_hold[call + 1]):
        hold = grid.call_holds[number]
        if _counts(problem, grid, hold, stops, track, dwell):
            row = grid.holds[hold, g.ROW]
            for column, event, sign in ((g.BEGINS, p.FROM_EVENT, -1.0), (g.ENDS, p.TO_EVENT, 1.0)):
                for step in range(low, high + 1 if problem.holds[hold, event] == 2 * call + side else 0):
                    if costs[step] < _NEVER:
                        # In the last step a train may be any later, so it is charged only up to a time that is sure.
                        offset = grid.holds[hold, column]
                        at = len(costs) if step == len(costs) - 1 and sign < 0 else step + offset
                        costs[step] += sign * _sum(sums, row, at)


@inner
def _counts(problem: p.Problem, grid: Grid, hold: int, stops: int, track: int, dwell: int) -> bool:
    """A lock that could cover less than nothing on the grid is left out."""
    lasts = dwell * (problem.holds[hold, p.TO_EVENT] > problem.holds[hold, p.FROM_EVENT])
    return bool(applies(problem, hold, stops, track) and lasts + grid.holds[hold, g.ENDS] >= grid.holds[hold, g.BEGINS])


@inner
def _sum(sums: Floats, row: int, step: int) -> float:
    return float(sums[index(row), index(max(0, min(step, sums.shape[1] - 1)))])


@inner
def _retrace(
    problem: p.Problem, grid: Grid, came_from: Ints, use: Floats, train: int, stops: int, step: int, weight: float
) -> int:
    """Note where the path's holds begin and end. Returns its first step."""
    first, last, end = problem.trains[train, p.FIRST], problem.trains[train, p.LAST], use.shape[1] - 1
    for call in range(last, first - 1, -1):
        track, came = divmod(came_from[2 * (call - first) + 1, stops, step], _CHOICE)
        leaves, step = step, came >> 1
        dwell = stops * problem.calls[call, p.MIN_DWELL] // grid.step_s
        for number in range(grid.first_hold[call], grid.first_hold[call + 1]):
            hold = grid.call_holds[number]
            if _counts(problem, grid, hold, stops, track, dwell):
                begins = (leaves if problem.holds[hold, p.FROM_EVENT] % 2 else step) + grid.holds[hold, g.BEGINS]
                ends = (leaves if problem.holds[hold, p.TO_EVENT] % 2 else step) + grid.holds[hold, g.ENDS]
                _use(use, grid.holds[hold, g.ROW], begins, ends, weight)
        if call > first:
            option, came = divmod(came_from[2 * (call - first), stops, step], _CHOICE)
            step, before = divmod(came, 2)
            for passage in grid.passages[problem.calls[call - 1, p.FIRST_OPTION] + option, 2 * before + stops]:
                _use(use, passage[g.ROW], step + passage[g.BEGINS], step + passage[g.ENDS], weight * (step < end - 1))
            stops = before
    return step


@inner
def _use(use: Floats, row: int, begins: int, ends: int, weight: float) -> None:
    if ends > begins:
        use[row, max(0, min(begins, use.shape[1] - 1))] += weight
        use[row, max(0, min(ends, use.shape[1] - 1))] -= weight
