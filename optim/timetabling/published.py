"""The published algorithms alone, for comparison: random starts, ordered crossover, swap mutation, earliest times.

The GA's parameters are those of "Decision Making: Applications in Management and Engineering" 8(1), 147-168, and
NSGA-II's those of Mu, Shi, Liu, Ma, Wang and Chai (2024). Neither gives the size of the elite, nor the second a
crossover rate: those are assumed.
"""

import numpy as np
from deap import tools
from numpy.random import Generator
from numpy.typing import NDArray

from optim.evolution import parents, seeded_deap
from optim.timetabling.annealing import Solution, evaluate
from optim.timetabling.flighting import Flighting, unhindered_offsets
from optim.timetabling.goals import goal_of
from optim.timetabling.memetic import Population
from optim.workers import Deadline, Workers
from railsim.fast import problem as p
from railsim.fast.choices import choices_in_force
from railsim.fast.decode import choices_of, decode_population, genes_of
from railsim.fast.jit import Ints

_CROSSOVER = 0.8
_OVERTAKING = 0.5
_FLIGHTING_STEPS = 200


class Published:
    """A chromosome is the sequence of the trains; each section's order follows, with random overtakings.

    The papers have no choice of running track. Here each train's is drawn at random, and then crossed and mutated too.
    """

    def __init__(self, problem: p.Problem, selection: str, *, several: bool) -> None:
        self._problem, self._selection, self._flighting = problem, selection, Flighting(problem)
        self.size, self.generations, self._mutation = (50, 150, 0.01) if several else (80, 300, 0.05)
        self.elite = None if several else 2
        trains = problem.trains
        self._latest_s = np.minimum(
            trains[:, p.LATEST], trains[:, p.EARLIEST].max() + unhindered_offsets(problem).max()
        )
        self._stops = [
            first + 1 + np.flatnonzero(problem.calls[first + 1 : last, p.STOP] == p.STOPS)
            for first, last in trains[:, [p.FIRST, p.LAST]]
        ]

    def breed(
        self, population: Population, generation: int, rng: Generator, workers: Workers, deadline: Deadline
    ) -> tuple[list[Solution], int]:
        if generation == 0:
            draws = rng.uniform(self._problem.trains[:, p.EARLIEST], self._latest_s, (self.size, len(self._latest_s)))
            everyone = np.ones(len(self._latest_s), bool)
            tracks = [self._redrawn(choices_in_force(self._problem), everyone, rng) for _ in draws]
            starts = self._decode(np.argsort(draws, axis=1).tolist(), tracks, rng, workers)
            return [start if deadline.passed else self._feasible(start, rng) for start in starts], self.size
        mothers = [one.body for one in parents(population, self.size - (self.elite or 0), self._selection, rng)]
        sequences = [
            np.argsort(m.times[2 * self._problem.trains[:, p.FIRST] + 1], kind="stable").tolist() for m in mothers
        ]
        changed = rng.random(len(mothers) // 2).repeat(2) < _CROSSOVER
        choices = [choices_of(mother.genes) for mother in mothers]
        with seeded_deap(rng):
            for first in np.flatnonzero(changed[::2] & (len(self._latest_s) > 1)):
                tools.cxOrdered(sequences[2 * first], sequences[2 * first + 1])
                choices[2 * first : 2 * first + 2] = self._crossed(choices[2 * first], choices[2 * first + 1], rng)
        for number in np.flatnonzero(rng.random(len(mothers)) < self._mutation):
            sequence, (a, b) = sequences[number], rng.integers(len(self._latest_s), size=2)
            sequence[a], sequence[b], changed[number] = sequence[b], sequence[a], True
            choices[number] = self._redrawn(choices[number], np.isin(np.arange(len(sequence)), (a, b)), rng)
        children, numbers = list(mothers), np.flatnonzero(changed)
        born = self._decode([sequences[n] for n in numbers], [choices[n] for n in numbers], rng, workers)
        for number, child in zip(numbers, born):
            # The papers breed again until a child is feasible; here the parent stands in for one that is worse off.
            children[number] = child if child.breach <= mothers[number].breach else mothers[number]
        return children, int(changed.sum())

    def _feasible(self, start: Solution, rng: Generator) -> Solution:
        """The papers start from feasible individuals without saying how; where chance gives none, a flighting does."""
        if not start.breach:
            return start
        genes = genes_of(self._problem, self._flighting.times(goal_of({}), _FLIGHTING_STEPS, rng))
        return min(start, evaluate(self._problem, genes, goal_of({})), key=lambda solution: solution.breach)

    def _redrawn(self, choices: Ints | None, trains: NDArray[np.bool_], rng: Generator) -> Ints | None:
        """Give each of these trains a random running track, the same one wherever sections are alike."""
        if choices is None or not self._problem.rules[p.CHOICES]:
            return None
        calls = self._problem.calls
        options = (rng.random(len(trains))[calls[:, p.TRAIN]] * calls[:, p.OPTIONS]).astype(np.int64)
        return np.stack([np.where(trains[calls[:, p.TRAIN]], options, choices[0]), choices[1]])

    def _crossed(self, hers: Ints | None, his: Ints | None, rng: Generator) -> list[Ints | None]:
        """Let the two exchange the tracks of about half of the trains."""
        if hers is None or his is None:
            return [None, None]
        kept = (rng.random(len(self._latest_s)) < 0.5)[self._problem.calls[:, p.TRAIN]]
        return [np.where(kept, hers, his), np.where(kept, his, hers)]

    def _decode(
        self, sequences: list[list[int]], choices: list[Ints | None], rng: Generator, workers: Workers
    ) -> list[Solution]:
        if not sequences:
            return []
        genes = np.stack([self._genes(sequence, own, rng) for sequence, own in zip(sequences, choices)])
        values, times = decode_population(self._problem, genes, None, workers.count)
        return [Solution(*row) for row in zip(genes, times, values)]

    def _genes(self, sequence: list[int], choices: Ints | None, rng: Generator) -> Ints:
        trains = self._problem.trains
        ranks = 2 * np.argsort(sequence)[self._problem.calls[:, p.TRAIN]]
        slow, fast = np.array(sequence[:-1], int), np.array(sequence[1:], int)
        outranked = trains[slow, p.PRIORITY] < trains[fast, p.PRIORITY]
        for train in slow[outranked & (rng.random(len(slow)) < _OVERTAKING)]:
            if len(stops := self._stops[train]):
                ranks[stops[rng.integers(len(stops))] : trains[train, p.LAST] + 1] += 3
        return genes_of(self._problem, ranks.repeat(2), choices)
