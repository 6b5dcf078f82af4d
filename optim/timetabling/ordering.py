"""What all moves share: where each leg stands in the order, and how one is moved."""

import numpy as np
from numpy.random import Generator

from railsim.fast import problem as p
from railsim.fast.decode import ORDER
from railsim.fast.jit import Ints, inner

POSITION = -1
"""While a search runs, genes have a further row: where each leg stands in the order."""


def with_positions(problem: p.Problem, genes: Ints) -> Ints:
    legs = len(problem.calls) - len(problem.trains)
    wider = np.vstack([genes, np.zeros_like(genes[ORDER])])
    wider[POSITION, genes[ORDER, :legs]] = np.arange(legs)
    return wider


@inner
def pick(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inner
def move(genes: Ints, leg: int, target: int) -> None:
    place = genes[POSITION, leg]
    step = 1 if target > place else -1
    while place != target:
        genes[ORDER, place] = genes[ORDER, place + step]
        genes[POSITION, genes[ORDER, place]] = place
        place += step
    genes[ORDER, target], genes[POSITION, leg] = leg, target
