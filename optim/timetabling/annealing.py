"""Compiled local search: simulated annealing over train orders and tracks, with every candidate decoded and placed."""

from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.random import Generator

from optim.timetabling.moves import change
from optim.timetabling.ordering import POSITION, with_positions
from optim.workers import Deadline
from railsim.fast import problem as p
from railsim.fast.choices import own_copy
from railsim.fast.decode import FAULTS, LATE, SPANS, VALUES, decode
from railsim.fast.jit import UNBOUNDED, Floats, Ints, inner, kernel
from railsim.fast.placing import DEVIATION, OCCUPANCY, OCCUPANCY_CAP, TRAVEL
from railsim.fast.work import Work, new_work

_LATE_PRICE = 6.0
"""A second outside a window, against a second of the objective. Low enough that the search may cross such ground."""
_SPREAD_PRICE = 0.3
"""The longest station occupancy has wide plateaus; the mean over all stations gives them a slope."""
_SLICE_LEGS = 100_000
"""About how many legs are decoded between looks at the clock."""


class Solution(NamedTuple):
    genes: Ints
    times: Ints
    values: Ints

    @property
    def breach(self) -> int:
        """0 if it keeps every rule."""
        return int(self.values[FAULTS] + self.values[LATE])


@frozen(eq=False)
class Annealing:
    """One task. Temperatures are in seconds of the objective; it ends early at a feasible cost of `enough`."""

    problem: p.Problem
    genes: Ints
    goal: Ints
    steps: int
    hot: float
    cold: float
    seed: np.random.SeedSequence
    deadline: Deadline
    enough: float = -1.0


def anneal(task: Annealing) -> tuple[Solution, int]:
    """The best solution met, and the number of decodes."""
    walk = _Walk(task.problem, task.genes, task.goal, np.random.default_rng(task.seed))
    # If all trains may start together from one place, the earliest times are about the tightest: placing can wait.
    trains, calls = task.problem.trains, task.problem.calls
    together = np.ptp(trains[:, p.EARLIEST]) == 0 and np.ptp(calls[trains[:, p.FIRST], p.STATION]) == 0
    placing = task.goal * (not together or task.goal[TRAVEL] > 0 or task.goal[DEVIATION] > 0)
    cooling = (task.cold / task.hot) ** (1 / max(task.steps, 1))
    done, decodes = 0, walk.go(placing, 1, 0.0, 1.0)
    while done < task.steps and walk.costs[_BEST] > task.enough and not task.deadline.passed:
        steps = min(task.steps - done, _SLICE_LEGS // len(task.problem.calls) + 1)
        decodes += walk.go(placing, steps, task.hot * cooling**done, cooling)
        done += steps
    return walk.best, decodes


def evaluate(problem: p.Problem, genes: Ints, goal: Ints) -> Solution:
    """One decode. It goes through the walk so that a search has only that one kernel to compile."""
    walk = _Walk(problem, genes, goal, _UNUSED_RNG)
    walk.go(goal.copy(), 1, 0.0, 1.0)
    return walk.best


class _Walk:
    def __init__(self, problem: p.Problem, genes: Ints, goal: Ints, rng: Generator) -> None:
        self._problem, self._work, self._goal, self._rng = own_copy(problem), new_work(problem), goal, rng
        self._genes = np.stack([with_positions(problem, genes)] * 3)
        self._times, self._values = np.zeros((3, 2 * len(problem.calls)), np.int64), np.zeros((3, VALUES), np.int64)
        self.costs = np.full(2, np.inf)

    def go(self, placing: Ints, steps: int, heat: float, cooling: float) -> int:
        state = self._work, self._genes, self._times, self._values, self.costs
        return _walk(self._problem, *state, self._goal, placing, steps, heat, cooling, self._rng)

    @property
    def best(self) -> Solution:
        return Solution(self._genes[_BEST, :POSITION].copy(), self._times[_BEST], self._values[_BEST])


_UNUSED_RNG = np.random.default_rng(0)
_NOW, _BEST, _TRIAL = range(3)


@kernel
def _walk(
    problem: p.Problem,
    work: Work,
    genes: Ints,
    times: Ints,
    values: Ints,
    costs: Floats,
    goal: Ints,
    placing: Ints,
    steps: int,
    heat: float,
    cooling: float,
    rng: Generator,
) -> int:
    decodes, floor = 0, goal[TRAVEL] * problem.trains[:, p.IDEAL_COST].sum() / _total(goal)
    spreading = not (goal[TRAVEL] or goal[DEVIATION])
    for _ in range(steps):
        heat *= cooling
        _copy(genes[_NOW], genes[_TRIAL])
        fresh = costs[_NOW] == np.inf
        if not fresh and not change(problem, genes[_TRIAL], times[_NOW], rng):
            continue
        # The most that this step may cost is drawn first, so that a hopeless decode can stop early.
        allowed = np.inf if fresh else costs[_NOW] - heat * np.log(1 - rng.random())
        most_faults = np.int64(UNBOUNDED if fresh else values[_NOW, FAULTS])
        most_late = np.int64(min((allowed - floor) / _LATE_PRICE, UNBOUNDED))
        if placing[OCCUPANCY] and not goal[OCCUPANCY_CAP] and not fresh:
            # Placing can only press occupancy under a cap, so aim somewhat below the present one.
            placing[OCCUPANCY_CAP] = int(values[_NOW, OCCUPANCY] * (1 - 0.5 * rng.random() ** 3))
        decodes += 1
        if not decode(problem, work, genes[_TRIAL], placing, most_faults, most_late, values[_TRIAL], times[_TRIAL]):
            continue
        trial, breach = values[_TRIAL], values[_TRIAL, FAULTS] + values[_TRIAL, LATE]
        plain = _cost(trial, goal)
        guide = _SPREAD_PRICE * trial[SPANS] / problem.rules[p.STATIONS] if spreading else 0
        if plain + guide + _LATE_PRICE * breach <= allowed or trial[FAULTS] < most_faults:
            costs[_NOW] = plain + guide + _LATE_PRICE * breach
            _keep(genes, times, values, _NOW)
        if plain + float(UNBOUNDED) * breach < costs[_BEST]:
            costs[_BEST] = plain + float(UNBOUNDED) * breach
            _keep(genes, times, values, _BEST)
    return decodes


@inner
def _cost(values: Ints, goal: Ints) -> float:
    """The weighted mean of the objectives."""
    total = goal[OCCUPANCY] * max(0, values[OCCUPANCY] - goal[OCCUPANCY_CAP])
    for objective in range(OCCUPANCY):
        total += goal[objective] * values[objective]
    return float(total / _total(goal))


@inner
def _total(goal: Ints) -> int:
    """A cap's weight is a price for breaking it, so it is no part of the mean."""
    return int(goal[:OCCUPANCY].sum() + (0 if goal[OCCUPANCY_CAP] else goal[OCCUPANCY])) or 1


@inner
def _keep(genes: Ints, times: Ints, values: Ints, row: int) -> None:
    _copy(genes[_TRIAL], genes[row])
    _copy(times[_TRIAL:], times[row:])
    _copy(values[_TRIAL:], values[row:])


@inner
def _copy(source: Ints, target: Ints) -> None:
    for row in range(len(source)):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]
