"""Objectives as the kernels' goals, their bounds, and the final placing of a solution."""

from collections.abc import Sequence

import numpy as np

from optim.timetabling.annealing import Solution, evaluate
from optim.timetabling.flighting import unhindered_offsets
from railsim.fast import problem as p
from railsim.fast.choices import quickest
from railsim.fast.jit import Ints
from railsim.fast.placing import DEVIATION, MAKESPAN, OCCUPANCY, OCCUPANCY_CAP, TRAVEL

COLUMNS = {
    "travel-time": TRAVEL,
    "waiting": TRAVEL,
    "deviation": DEVIATION,
    "makespan": MAKESPAN,
    "station-occupancy": OCCUPANCY,
}
"""Where each objective stands in a goal and among a solution's values. Waiting is travel time less a constant."""


def goal_of(weights: dict[int, int], cap_s: int = 0) -> Ints:
    goal = np.zeros(OCCUPANCY_CAP + 1, np.int64)
    goal[list(weights)], goal[OCCUPANCY_CAP] = list(weights.values()), cap_s
    return goal


def value_of(problem: p.Problem, values: Ints, objective: str) -> int:
    return int(values[COLUMNS[objective]] - (objective == "waiting") * problem.trains[:, p.IDEAL_COST].sum())


def lower_bounds(problem: p.Problem, *, exact_separations: bool) -> Ints:
    """The four objectives' values for unhindered trains, which only their windows keep apart.

    With `exact_separations`, also the time for a line's trains to leave one after another, each as soon as it could.
    That counts only the trains that have no other line, and just the one running time.
    """
    calls, trains, free = problem.calls, problem.trains, unhindered_offsets(quickest(problem))
    bounds = np.zeros(OCCUPANCY + 1, np.int64)
    bounds[TRAVEL] = trains[:, p.IDEAL_COST].sum()
    duration_s = free[2 * trains[:, p.LAST]]
    bounds[MAKESPAN] = max(duration_s.max(), (trains[:, p.EARLIEST] + duration_s).max() - trains[:, p.LATEST].min())
    soonest_s = trains[calls[:, p.TRAIN], p.EARLIEST] + free[1::2]
    for train in trains:
        here = calls[:, p.STATION] == calls[train[p.FIRST], p.STATION]
        bounds[OCCUPANCY] = max(bounds[OCCUPANCY], soonest_s[here].max() - train[p.LATEST])
    settled = calls[:, p.FIRST_OPTION] == np.arange(len(calls))
    for line in range(len(problem.lines) if exact_separations else 0):
        for down in (0, 1):
            legs = np.flatnonzero(settled & (calls[:, p.LINE] == line) & (calls[:, p.DOWN] == down))
            bounds[OCCUPANCY] = max(bounds[OCCUPANCY], _queue_s(problem, legs))
    bounds[MAKESPAN] = max(bounds[MAKESPAN], bounds[OCCUPANCY])
    return bounds


def _queue_s(problem: p.Problem, legs: Ints) -> int:
    if len(legs) < 2:
        return 0
    runs = problem.runs[legs]
    possible = runs[:, :, p.RUN] > 0
    rows = np.unique(runs[:, :, p.ROW][possible])
    closest_s = problem.separations[rows[:, None, None] + runs[:, :, p.COLUMN]].min(axis=0)
    behind_s = np.where(possible, closest_s, closest_s.max()).min(axis=1)
    return int(behind_s.sum() - behind_s.max())


def settle(problem: p.Problem, solution: Solution, goal: Ints, others: Sequence[int]) -> Solution:
    """The best times for these orders: for the goal, then for the `others`, and then with the least waiting."""
    if solution.breach:
        return solution
    # No flow of a lesser objective can outweigh one unit of the next.
    step = 4 * len(problem.calls)
    lesser = goal_of({TRAVEL: 1} | {column: step for column in others if not goal[column]})
    weights = goal * step**2 + lesser
    weights[OCCUPANCY_CAP] = goal[OCCUPANCY_CAP]
    if goal[OCCUPANCY] and not goal[:OCCUPANCY].any():
        weights[OCCUPANCY_CAP] = _least_occupancy_s(problem, solution)
    return evaluate(problem, solution.genes, weights)


def _least_occupancy_s(problem: p.Problem, solution: Solution) -> int:
    low_s, high_s = 0, int(solution.values[OCCUPANCY])
    while low_s < high_s:
        cap_s = (low_s + high_s) // 2
        reached_s = int(evaluate(problem, solution.genes, goal_of({OCCUPANCY: 1}, cap_s)).values[OCCUPANCY])
        low_s, high_s = low_s if reached_s <= cap_s else cap_s + 1, min(high_s, reached_s)
    return high_s
