"""Schedule one day with the GA of Kim (2020): a gene is a train of a class with its departure time.

Booking the trains is the repair that makes any chromosome a timetable. As it books the higher classes first, a later
departure for one of them is how a slower train gets to go ahead.
"""

import numpy as np
from numpy.random import Generator

from optim.evolution import Individual, parents, survivors
from optim.sidings.booking import ABSENT, book_days
from railsim.fast import problem as p
from railsim.fast.jit import Floats, Ints

_SIZE, _GENERATIONS = 16, 15


def bred_timetable(problem: p.Problem, wanted: Ints, weights: Floats, seed: int) -> Ints:
    """Return the event times of the best timetable that the GA finds for one day.

    Every day gets the same random numbers, so that the GA's luck cannot make equal days look different.
    """
    departures = _best_departures(problem, wanted, weights, np.random.default_rng(seed))
    return np.asarray(book_days(problem, departures[None], weights, with_times=True)[1][0])


def _best_departures(problem: p.Problem, wanted: Ints, weights: Floats, rng: Generator) -> Ints:
    """The departures, none earlier than wanted, with the least weighted waiting found. The wanted ones are a start."""
    running = np.flatnonzero(wanted != ABSENT)
    unhindered = (wanted + problem.trains[:, p.IDEAL_COST])[running]
    typical_s = float(np.median(problem.separations)) + 1

    def judged(chromosomes: Ints) -> list[Individual[Ints]]:
        waiting = (book_days(problem, chromosomes, weights)[0][:, running] - unhindered) @ weights[running]
        return [Individual(chromosome, [cost]) for chromosome, cost in zip(chromosomes, waiting)]

    population = judged(wanted[None])
    for _ in range(_GENERATIONS):
        if population[0].values[0] == 0:
            break
        couples = np.array([one.body for one in parents(population, 2 * _SIZE, "roulette", rng)])
        children = np.where(rng.random((_SIZE, len(wanted))) < 0.5, couples[::2], couples[1::2])
        mutants = rng.choice(running, _SIZE)
        later_s = rng.exponential(typical_s, _SIZE) * (rng.random(_SIZE) < 0.8)
        children[np.arange(_SIZE), mutants] = wanted[mutants] + later_s.astype(np.int64)
        population = survivors(population + judged(children), _SIZE)
    return population[0].body
