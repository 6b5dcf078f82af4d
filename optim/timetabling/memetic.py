"""The default way to breed: constructive starts and crossover, each child improved by annealing."""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import evolve, frozen
from numpy.random import Generator

from optim.evolution import Individual, front, parents
from optim.timetabling.annealing import Annealing, Solution, anneal, evaluate
from optim.timetabling.flighting import Flighting
from optim.timetabling.goals import goal_of, settle
from optim.timetabling.moves import mutate
from optim.timetabling.ordering import POSITION, with_positions
from optim.workers import Deadline, Workers
from railsim.fast import problem as p
from railsim.fast.choices import own_copy
from railsim.fast.decode import FAULTS, STOPPING, choices_of, genes_of
from railsim.fast.jit import Ints
from railsim.fast.placing import DEVIATION, MAKESPAN, OCCUPANCY, OCCUPANCY_CAP, TRAVEL

Population = list[Individual[Solution]]

_HEAT = {TRAVEL: 1.0, DEVIATION: 3.0, MAKESPAN: 0.4, OCCUPANCY: 0.4}
"""Starting temperatures, in typical separations: what one step in the wrong direction costs each objective."""
_CROSSOVER = 0.4
_MOST_FLIGHTING_STEPS = 500_000


@frozen(eq=False)
class _Child:
    """`annealing` starts from its genes, or from a new flighting if one is given."""

    annealing: Annealing
    others: tuple[int, ...]
    flighting: Flighting | None = None
    flighting_steps: int = 0


def _raise(child: _Child) -> tuple[Solution, int]:
    task = child.annealing
    if child.flighting and not task.deadline.passed:
        rng = np.random.default_rng([*task.seed.generate_state(2), 1])
        task = evolve(task, genes=genes_of(task.problem, child.flighting.times(task.goal, child.flighting_steps, rng)))
    solution, decodes = anneal(task)
    return settle(task.problem, solution, task.goal, child.others), decodes


class Memetic:
    """The effort for a child grows with the generation and never with the clock, so that a seed gives one result."""

    elite = None

    def __init__(
        self, problem: p.Problem, columns: Sequence[int], bounds: Ints, starts: Callable[[], list[Ints]], selection: str
    ) -> None:
        self._problem, self._columns, self._bounds = problem, list(dict.fromkeys(columns)), bounds
        self._starts, self._selection, self._single = starts, selection, len(columns) == 1
        self._flighting = Flighting(problem)
        self._separation_s = max(1.0, float(np.median(problem.separations)))
        self._grain_s = _grain_s(problem)
        self.size = 8 if self._single else 40

    def breed(
        self, population: Population, generation: int, rng: Generator, workers: Workers, deadline: Deadline
    ) -> tuple[list[Solution], int]:
        trains, single = len(self._problem.trains), self._single
        steps = int(min(200 * 2.5 ** min(generation, 20), (2500 if single else 500) * trains))
        flighting_steps = int(min(1000 * 2 ** min(generation, 20), _MOST_FLIGHTING_STEPS / trains))

        def child(genes: Ints, goal: Ints, effort: float = 1.0, heat: float = 1.0) -> _Child:
            pure = np.count_nonzero(goal) == 1
            weights = goal[: OCCUPANCY + 1] * ([1, 1, 1, 0] if goal[OCCUPANCY_CAP] else 1)
            hot = heat * self._separation_s * float(np.average([_HEAT[c] for c in range(4)], weights=weights))
            seed = np.random.SeedSequence(int(rng.integers(1 << 62)))
            enough = float(self._bounds[goal.argmax()]) if pure else -1.0
            task = Annealing(self._problem, genes, goal, int(steps * effort), hot, hot / 10, seed, deadline, enough)
            return _Child(task, tuple(self._columns))

        children = []
        blank = genes_of(self._problem, self._flighting.times(goal_of({TRAVEL: 1}), 0, rng))
        for column in self._columns:
            goal = goal_of({column: 1})
            children.append(evolve(child(blank, goal), flighting=self._flighting, flighting_steps=flighting_steps))
            if generation == 0:
                children += [child(genes, goal) for genes in self._starts()]
            else:
                best = min(population, key=lambda one: (one.breach, one.body.values[column]))
                children.append(child(best.body.genes, goal, heat=rng.uniform(0.3, 1)))
        if generation:
            chosen = parents(population, 4 if single else 24, self._selection, rng)
            for mother, father in zip(chosen[::2], chosen[1::2]):
                goal = self._compromise(population, rng)
                if goal[OCCUPANCY_CAP]:
                    mother = min(population, key=lambda one: (one.breach, _from_cap(one.body, goal)))
                genes = self._cross(mother.body, father.body, rng) if rng.random() < _CROSSOVER else mother.body.genes
                children.append(child(genes, goal, 1.0 if single else 0.1, rng.uniform(0.3, 1)))
        raised = list(workers.map(_raise, children))
        return [solution for solution, _ in raised], sum(decodes for _, decodes in raised)

    def _cross(self, mother: Solution, father: Solution, rng: Generator) -> Ints:
        """An ordered crossover in time: a stretch of the mother's day, and the other trains as the father has them."""
        trains, of_call = self._problem.trains, self._problem.calls[:, p.TRAIN]
        leaves_s = mother.times[2 * trains[:, p.FIRST] + 1]
        low_s, high_s = np.sort(rng.choice(leaves_s, 2))
        hers = ((low_s <= leaves_s) & (leaves_s <= high_s))[of_call]
        mixed = np.where(hers, mother.genes, father.genes)
        genes = genes_of(self._problem, np.where(np.repeat(hers, 2), mother.times, father.times), choices_of(mixed))
        genes[STOPPING] = mixed[STOPPING]
        impossible = evaluate(self._problem, genes, goal_of({})).values[FAULTS] > mother.values[FAULTS]
        return mother.genes if impossible else genes

    def _compromise(self, population: Population, rng: Generator) -> Ints:
        """A random trade between the objectives, in the units of the front so far. Occupancy is traded as a cap."""
        if len(self._columns) == 1:
            return goal_of({self._columns[0]: 1})
        known = np.array([one.body.values for one in front(population) or population])
        ranges = np.maximum(np.ptp(known, axis=0), self._separation_s)
        weighed = [column for column in self._columns if column != OCCUPANCY]
        shares = rng.dirichlet(np.ones(len(weighed))) / ranges[weighed]
        weights = dict(zip(weighed, np.ceil(100 * shares / shares.sum()).astype(int).tolist()))
        if OCCUPANCY not in self._columns:
            return goal_of(weights)
        slope = sum(weight * ranges[column] for column, weight in weights.items()) / ranges[OCCUPANCY]
        cap_s = 1 + int(known[:, OCCUPANCY].min() + rng.random() * ranges[OCCUPANCY])
        return goal_of(weights | {OCCUPANCY: int(4 * slope) + 1}, cap_s - cap_s % min(cap_s, self._grain_s))


class Blind:
    """For a fitness function that the kernels cannot see: the same moves, a few at a time, with no annealing."""

    elite, size = None, 20

    def __init__(self, problem: p.Problem, starter: Memetic, selection: str) -> None:
        self._problem, self._starter, self._selection = problem, starter, selection

    def breed(
        self, population: Population, generation: int, rng: Generator, workers: Workers, deadline: Deadline
    ) -> tuple[list[Solution], int]:
        if all(one.breach for one in population):
            return self._starter.breed(population, generation, rng, workers, deadline)
        children = []
        for parent in parents(population, 40, self._selection, rng):
            genes = with_positions(self._problem, parent.body.genes)
            mutate(own_copy(self._problem), genes, parent.body.times, int(rng.geometric(0.5)), rng)
            goal = goal_of({column: int(rng.integers(2)) for column in (TRAVEL, DEVIATION)})
            children.append(evaluate(self._problem, genes[:POSITION], goal))
        return children, len(children)


def _grain_s(problem: p.Problem) -> int:
    """A cap in whole minutes keeps a timetable in whole minutes, if its data are."""
    return int(np.gcd.reduce(np.append(problem.separations, problem.runs[:, :, p.RUN]), initial=60))


def _from_cap(solution: Solution, goal: Ints) -> int:
    return abs(int(solution.values[OCCUPANCY] - goal[OCCUPANCY_CAP]))
