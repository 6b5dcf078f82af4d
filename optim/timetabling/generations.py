"""The loop of generations that the GA and NSGA-II share."""

import time
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from numpy.random import Generator

from optim.checkpoint import Checkpoint
from optim.evolution import Individual, front, survivors
from optim.timetabling.annealing import Solution
from optim.timetabling.memetic import Population
from optim.timetabling.outcome import Progress
from optim.workers import Deadline, Workers


class Breeder(Protocol):
    @property
    def size(self) -> int: ...

    @property
    def elite(self) -> int | None:
        """How many parents may survive beside their children; None for all."""

    def breed(
        self, population: Population, generation: int, rng: Generator, workers: Workers, deadline: Deadline
    ) -> tuple[list[Solution], int]:
        """The children, and the number of decodes that they took."""


class Generations:
    def __init__(
        self, breeder: Breeder, judge: Callable[[Solution], Sequence[float]], seed: int, checkpoint: Checkpoint | None
    ) -> None:
        self._breeder, self._judge, self._seed, self._checkpoint = breeder, judge, seed, checkpoint
        self.population: Population = []
        self.history: list[Progress] = []
        if checkpoint and (state := checkpoint.load()):
            solutions = map(Solution, state["genes"], state["times"], state["values"])
            self.population = [Individual(s, v, s.breach) for s, v in zip(solutions, state["fitness"].tolist())]
            for seconds, generation, evaluations, *best in state["history"].tolist():
                known = () if np.isnan(best[0]) else tuple(best)
                self.history.append(Progress(seconds, int(generation), int(evaluations), known))

    def revise(self, revised: Callable[[Solution], Solution]) -> None:
        """Replace each solution that came from the checkpoint, and judge again those that change."""
        for number, one in enumerate(self.population):
            if (solution := revised(one.body)) is not one.body:
                self.population[number] = Individual(solution, self._judge(solution), solution.breach)

    def run(
        self,
        generations: int | None,
        bounds: Sequence[int | None],
        workers: Workers,
        deadline: Deadline,
        report: Callable[[Progress], None],
    ) -> str:
        """Go on until something stops it, and say what did. The starts are generation 0."""
        began = time.monotonic() - (self.history[-1].seconds if self.history else 0)
        while not (self.history and (reason := self._reason(generations, bounds, deadline))):
            generation = len(self.history)
            rng = np.random.default_rng([self._seed, generation])
            children, decodes = self._breeder.breed(self.population, generation, rng, workers, deadline)
            whole = not deadline.passed
            self._select(children, deadline)
            evaluations = decodes + (self.history[-1].evaluations if self.history else 0)
            best = tuple(map(min, zip(*(one.values for one in front(self.population)))))
            self.history.append(Progress(time.monotonic() - began, generation, evaluations, best))
            report(self.history[-1])
            # A generation that was cut short would make a resumed run differ from an unbroken one.
            if self._checkpoint and whole and not deadline.passed:
                self._save(self._checkpoint)
        return reason

    def _select(self, children: list[Solution], deadline: Deadline) -> None:
        judged = {id(one.body): one for one in self.population}
        born: Population = []
        for child in children:
            if id(child) not in judged:
                started = time.monotonic()
                judged[id(child)] = Individual(child, self._judge(child), child.breach)
                # A slow fitness function must not hold up the end; a quick one may as well see every child.
                if deadline.passed and time.monotonic() - started > 0.05:
                    born.append(judged[id(child)])
                    break
            born.append(judged[id(child)])
        elite, size = self._breeder.elite, self._breeder.size
        kept = survivors(self.population, elite) if elite and self.population else self.population
        self.population = survivors(kept + born, size, distinct=elite is None)

    def _reason(self, generations: int | None, bounds: Sequence[int | None], deadline: Deadline) -> str:
        if any(one.values == tuple(bounds) for one in front(self.population)):
            return "bound"
        if deadline.passed:
            return "interrupted" if deadline.interrupted else "time limit"
        return "generations" if generations is not None and len(self.history) > generations else ""

    def _save(self, checkpoint: Checkpoint) -> None:
        width = len(self.population[0].values)
        checkpoint.save(
            {
                **dict(zip(Solution._fields, map(np.stack, zip(*(one.body for one in self.population))))),
                "fitness": np.array([one.values for one in self.population]),
                "history": np.array([(*step[:3], *(step.best or [np.nan] * width)) for step in self.history]),
            }
        )
