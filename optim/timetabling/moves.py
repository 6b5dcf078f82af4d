"""Changes to train orders that keep overtakings and meets where there is room for them."""

import numpy as np
from numpy.random import Generator

from railsim.fast import problem as p
from railsim.fast.decode import ORDER, STOPPING
from railsim.fast.jit import UNBOUNDED, Ints, inner, kernel
from railsim.fast.overtaking import may_overtake

POSITION = 2
"""While a search runs, genes have a third row: where each leg stands in the order."""


@inner
def pick(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@kernel
def mutate(problem: p.Problem, genes: Ints, times: Ints, moves: int, rng: Generator) -> None:
    for _ in range(10 * moves):
        moves -= change(problem, genes, times, rng)
        if moves == 0:
            break


def with_positions(problem: p.Problem, genes: Ints) -> Ints:
    legs = len(problem.calls) - len(problem.trains)
    wider = np.vstack([genes, np.zeros_like(genes[ORDER])])
    wider[POSITION, genes[ORDER, :legs]] = np.arange(legs)
    return wider


@inner
def change(problem: p.Problem, genes: Ints, times: Ints, rng: Generator) -> bool:
    """Make one random move. `times` are those of the genes before it. False if nothing has changed."""
    calls, leg, roll = problem.calls, genes[ORDER, pick(rng, len(problem.calls) - len(problem.trains))], rng.random()
    if calls[leg, p.STOP] == p.MAY_STOP and roll < (0.3 if genes[STOPPING, leg] else 0.03):
        genes[STOPPING, leg] = 1 - genes[STOPPING, leg]
        return True
    roll = rng.random()
    if roll < 0.45:
        moved = let_by(problem, genes, leg, rng)
        if moved and roll < 0.15:
            # A pass often pays only together with another by one of the same two trains.
            train = calls[genes[ORDER, genes[POSITION, leg] - pick(rng, 2)], p.TRAIN]
            first, last = problem.trains[train, p.FIRST], problem.trains[train, p.LAST]
            other = first + pick(rng, last - first)
            let_by(
                problem, genes, other if rng.random() < 0.5 else genes[ORDER, max(genes[POSITION, other] - 1, 0)], rng
            )
        return moved
    other = _rival(problem, genes, times, leg, rng)
    if other < 0:
        return False
    if roll < 0.65:
        return _exchange(problem, genes, leg, other)
    behind, place, line = rng.random() < 0.5, genes[POSITION, leg], calls[leg, p.LINE]
    for step in range(1 if roll < 0.85 else 2 + pick(rng, 3)):
        following = genes[ORDER, place + 1] if place + 1 < problem.lines[line, p.END] else -1
        _run_beside(problem, genes, times, leg, other, behind or step > 0)
        if following < 0 or following == other or calls[following, p.DOWN] != calls[leg, p.DOWN]:
            break
        leg, other, place = following, leg, genes[POSITION, following]
    return True


@inner
def let_by(problem: p.Problem, genes: Ints, leg: int, rng: Generator) -> bool:
    """Let the next train on this leg's line go first, over a stretch that ends where the two can pass each other.

    That makes, moves or removes one overtaking or meet.
    """
    calls, place = problem.calls, genes[POSITION, leg]
    if place + 1 >= problem.lines[calls[leg, p.LINE], p.END]:
        return False
    other = genes[ORDER, place + 1]
    if calls[other, p.TRAIN] == calls[leg, p.TRAIN]:
        return False
    along = 1 if calls[other, p.DOWN] == calls[leg, p.DOWN] else -1
    eager, mine_moves = rng.random(), rng.random() < 0.5
    _move(genes, leg, place + 1)
    for step in (1, -1):
        mine, theirs = leg, other
        while True:
            at_mine, at_theirs = mine + (step > 0), theirs + (step * along > 0)
            mine, theirs = mine + step, theirs + step * along
            if min(mine, theirs) < 0 or calls[mine, p.LINE] < 0 or calls[mine, p.LINE] != calls[theirs, p.LINE]:
                break
            if genes[POSITION, theirs] < genes[POSITION, mine]:
                _drop_stops(problem, genes, at_mine, at_theirs)
                break
            if rng.random() < eager and _can_pass(problem, genes, at_mine, at_theirs, step, along, rng):
                break
            if mine_moves:
                _move(genes, mine, genes[POSITION, theirs])
            else:
                _move(genes, theirs, genes[POSITION, mine])
    return True


@inner
def _can_pass(problem: p.Problem, genes: Ints, mine: int, theirs: int, step: int, along: int, rng: Generator) -> bool:
    """Whether the order can change at this station. If it is a meet, one of the two is made to stop."""
    calls = problem.calls
    if along > 0:
        slow, fast = (theirs, mine) if step > 0 else (mine, theirs)
        return bool(calls[slow, p.LOOP] and calls[slow, p.STOP] != p.PASSES and may_overtake(problem, fast, slow))
    if step > 0 or not calls[mine, p.LOOP]:
        return False
    waiting = mine if rng.random() < 0.5 else theirs
    if not (genes[STOPPING, mine] or genes[STOPPING, theirs]) and calls[waiting, p.STOP] == p.MAY_STOP:
        genes[STOPPING, waiting] = 1
    return True


@inner
def _drop_stops(problem: p.Problem, genes: Ints, mine: int, theirs: int) -> None:
    """The two no longer pass here. The decoder puts a stop back if another train still needs it."""
    for call in (mine, theirs):
        if problem.calls[call, p.STOP] == p.MAY_STOP:
            genes[STOPPING, call] = 0


@inner
def _rival(problem: p.Problem, genes: Ints, times: Ints, leg: int, rng: Generator) -> int:
    """Another train's leg on the same line and way, more often a near one, at a time that suits this train's window."""
    calls, line, train = problem.calls, problem.calls[leg, p.LINE], problem.trains[problem.calls[leg, p.TRAIN]]
    begin, end = problem.lines[line, p.BEGIN], problem.lines[line, p.END]
    for _ in range(6):
        distance = int((end - begin) ** rng.random())
        place = genes[POSITION, leg] + (distance if rng.random() < 0.5 else -distance)
        if begin <= place < end:
            other = genes[ORDER, place]
            start_s = times[2 * train[p.FIRST] + 1] + times[2 * other + 1] - times[2 * leg + 1]
            margin_s = problem.lines[line, p.LONGEST] if distance > 2 else UNBOUNDED
            in_window = train[p.EARLIEST] - margin_s <= start_s <= train[p.LATEST] + margin_s
            if (
                in_window
                and calls[other, p.DOWN] == calls[leg, p.DOWN]
                and calls[other, p.TRAIN] != calls[leg, p.TRAIN]
            ):
                return int(other)
    return -1


@inner
def _shared(problem: p.Problem, leg: int, other: int) -> tuple[int, int]:
    """The steps from these two legs to the first and past the last that their trains run together."""
    lines, low, high = problem.calls[:, p.LINE], 0, 0
    while min(leg, other) + low > 0 and 0 <= lines[leg + low - 1] == lines[other + low - 1]:
        low -= 1
    while 0 <= lines[leg + high] == lines[other + high]:
        high += 1
    return low, high


@inner
def _exchange(problem: p.Problem, genes: Ints, leg: int, other: int) -> bool:
    low, high = _shared(problem, leg, other)
    for step in range(low, high):
        mine, theirs = genes[POSITION, leg + step], genes[POSITION, other + step]
        genes[ORDER, mine], genes[POSITION, other + step] = other + step, mine
        genes[ORDER, theirs], genes[POSITION, leg + step] = leg + step, theirs
        if step > low:
            _drop_stops(problem, genes, leg + step, other + step)
    return True


@inner
def _run_beside(problem: p.Problem, genes: Ints, times: Ints, leg: int, other: int, behind: bool) -> None:
    """Put the train just behind or ahead of the other while they run together, and elsewhere by the time of day."""
    calls, train = problem.calls, problem.trains[problem.calls[leg, p.TRAIN]]
    low, high = _shared(problem, leg, other)
    for mine in range(train[p.FIRST], train[p.LAST]):
        _drop_stops(problem, genes, mine, mine)
        step, place = min(max(mine - leg, low), high - 1), genes[POSITION, mine]
        if step == mine - leg:
            target = genes[POSITION, other + step] + behind
        else:
            time_s = times[2 * mine + 1] + times[2 * (other + step) + 1] - times[2 * (leg + step) + 1]
            target, end = problem.lines[calls[mine, p.LINE], p.BEGIN], problem.lines[calls[mine, p.LINE], p.END]
            while target < end and (target == place or times[2 * genes[ORDER, target] + 1] < time_s + behind):
                target += 1
        _move(genes, mine, target - (target > place))


@inner
def _move(genes: Ints, leg: int, target: int) -> None:
    place = genes[POSITION, leg]
    step = 1 if target > place else -1
    while place != target:
        genes[ORDER, place] = genes[ORDER, place + step]
        genes[POSITION, genes[ORDER, place]] = place
        place += step
    genes[ORDER, target], genes[POSITION, leg] = leg, target
