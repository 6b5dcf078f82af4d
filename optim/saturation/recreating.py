"""Ruin and recreate: take a few neighbouring trains out, offer the room to all that wait, and anneal."""

import numpy as np
from attrs import frozen
from numpy.random import Generator

from optim.saturation.filling import FITS, Plan, board_of, fill, find_path
from optim.timetabling.ordering import pick
from optim.workers import Deadline
from railsim.fast import board as b
from railsim.fast import problem as p
from railsim.fast.board import Board, book, first_from, keep, line_of, restore, room_to_keep
from railsim.fast.jit import Floats, Ints, inner, kernel

FREE, GROUP, KIND = range(3)
"""The columns of `roles`. A train that is not FREE stays as it is. Trains of one KIND are alike in every way."""
WORTH, FLOOR, COUNT = range(3)
"""The columns of `groups`: what a train of the group is worth, and how many of them there should be at least."""

_SHORTFALL_PRICE = 2.0
_WAITING_PRICE = 0.1 / 3600
"""Trains for a second of waiting, while annealing. Of two plans the one with more trains is always the better."""
_MOST_RUINED = 8
_REACH_S = 3600
_SLICE = 200
_FAVOURITES = 840
"""Every number of tracks up to eight divides this, so each track is a random favourite equally often."""


@frozen(eq=False)
class Recreating:
    """`dearness` ranks the candidates: those that use more of the scarce resources are offered room later."""

    problem: p.Problem
    plan: Plan
    roles: Ints
    groups: Floats
    dearness: Floats
    steps: int
    hot: float
    cold: float
    seed: int
    deadline: Deadline


def recreate(task: Recreating) -> Plan:
    """The best plan met, with every free train that still fits added."""
    problem, rng, free = task.problem, np.random.default_rng(task.seed), np.flatnonzero(task.roles[:, FREE])
    board, best = board_of(problem, task.plan), Plan(*(array.copy() for array in task.plan))
    groups = np.column_stack([task.groups, np.zeros(len(task.groups))])
    groups[:, COUNT] = np.bincount(task.roles[free, GROUP], board.booked[free], len(groups))
    scores, kept = np.array([0.0, -np.inf, 0.0]), room_to_keep(problem)
    lists, keys = np.zeros((4, len(problem.trains) + len(problem.lines) + 1), np.int64), np.zeros(len(problem.trains))
    for done in range(0, task.steps if len(free) else 0, _SLICE):
        if task.deadline.passed or (best.booked[free].all() and not waiting_s(problem, best)[free].any()):
            break
        heat = task.hot * (task.cold / task.hot) ** (done / task.steps)
        _anneal(problem, board, best, task.roles, groups, task.dearness, free, scores, kept, lists, keys, heat, rng)
    return fill(problem, best, free[np.argsort(task.dearness[free], kind="stable")])


def waiting_s(problem: p.Problem, plan: Plan) -> Ints:
    trains = problem.trains
    travel_s = plan.times[2 * trains[:, p.LAST]] - plan.times[2 * trains[:, p.FIRST] + 1]
    return np.asarray((travel_s - trains[:, p.IDEAL_COST]) * plan.booked)


_WAITING, _BEST_WORTH, _BEST_WAITING = range(3)
_RUINED, _OFFERED, _REFUSED, _TOUCHED = range(4)


@kernel
def _anneal(
    problem: p.Problem,
    board: Board,
    best: Plan,
    roles: Ints,
    groups: Floats,
    dearness: Floats,
    free: Ints,
    scores: Floats,
    kept: Ints,
    lists: Ints,
    keys: Floats,
    heat: float,
    rng: Generator,
) -> None:
    for _ in range(_SLICE):
        worth = _worth(groups)
        if (worth, -scores[_WAITING]) > (scores[_BEST_WORTH], -scores[_BEST_WAITING]):
            scores[_BEST_WORTH], scores[_BEST_WAITING] = worth, scores[_WAITING]
            _save(board, best)
        before_s = scores[_WAITING]
        seed = free[pick(rng, len(free))]
        ruined, from_s, to_s = _choose(problem, board, roles, seed, lists[_RUINED], rng)
        favourite = seed if not board.booked[seed] and rng.random() < 0.7 else -1
        for train in lists[_RUINED, :ruined]:
            keep(problem, board, train, kept)
            book(problem, board, train, -1)
            _count(problem, board, roles, groups, scores, train, -1)
        offered = _queue(problem, board, roles, groups, dearness, free, ruined, favourite, lists, keys, rng)
        _refill(problem, board, roles, groups, scores, lists, offered, from_s, to_s, rng)
        gain = _worth(groups) - worth - _WAITING_PRICE * (scores[_WAITING] - before_s)
        if gain < heat * np.log(1 - rng.random()):
            for train in lists[_OFFERED, :offered]:
                if board.booked[train]:
                    book(problem, board, train, -1)
                    _count(problem, board, roles, groups, scores, train, -1)
            for train in lists[_RUINED, :ruined]:
                restore(problem, board, train, kept)
                _count(problem, board, roles, groups, scores, train, 1)


@inner
def _choose(
    problem: p.Problem, board: Board, roles: Ints, seed: int, ruined: Ints, rng: Generator
) -> tuple[int, int, int]:
    """The booked trains nearest to where one train runs, or could: on one line that it may take, or on two.

    Also gives the range of departures to which a train with a long window is to keep.
    """
    trains, calls, count = problem.trains, problem.calls, 0
    first, legs = trains[seed, p.FIRST], trains[seed, p.LAST] - trains[seed, p.FIRST]
    start_s = trains[seed, p.EARLIEST] + pick(rng, trains[seed, p.LATEST] - trains[seed, p.EARLIEST] + 1)
    start_s = board.times[2 * first + 1] if board.booked[seed] else start_s
    places, most = 1 + pick(rng, 2), 2 + pick(rng, _MOST_RUINED - 2)
    for place in range(places):
        leg = first + int(legs * (place + rng.random()) / places)
        time_s = start_s + trains[seed, p.IDEAL_COST] * (leg - first) // legs
        time_s = board.times[2 * leg + 1] if board.booked[seed] else time_s
        options = calls[leg, p.OPTIONS]
        line = line_of(problem, leg, pick(rng, options) if options > 1 else 0)
        begin, end = board.lines[line, p.BEGIN], board.lines[line, p.END]
        size = 1 + pick(rng, most)
        low = max(begin, first_from(board.runs, b.TIME, begin, end, time_s) - pick(rng, size + 1))
        for row in range(low, min(end, low + size)):
            train = calls[board.runs[row, b.LEG], p.TRAIN]
            known = False
            for other in ruined[:count]:
                known |= other == train
            if roles[train, FREE] and not known and count < _MOST_RUINED:
                ruined[count], count = train, count + 1
    reach_s = _REACH_S + trains[seed, p.IDEAL_COST]
    return count, start_s - reach_s, start_s + reach_s


@inner
def _queue(
    problem: p.Problem,
    board: Board,
    roles: Ints,
    groups: Floats,
    dearness: Floats,
    free: Ints,
    ruined: int,
    favourite: int,
    lists: Ints,
    keys: Floats,
    rng: Generator,
) -> int:
    """List, in a random order that favours the cheap and the wanted, the waiting trains that the ruin could help."""
    calls, trains, offered, noise = problem.calls, problem.trains, 0, 0.1 + rng.random() ** 2
    first_s, last_s = lists[_REFUSED], lists[_TOUCHED]
    for line in range(len(problem.lines)):
        first_s[line], last_s[line] = 1 << 40, -1 << 40
    for train in lists[_RUINED, :ruined]:
        for leg in range(trains[train, p.FIRST], trains[train, p.LAST]):
            line, time_s = line_of(problem, leg, board.choices[leg, b.OPTION]), board.times[2 * leg + 1]
            first_s[line] = min(first_s[line], time_s - problem.lines[line, p.LONGEST])
            last_s[line] = max(last_s[line], time_s + problem.lines[line, p.LONGEST])
    for train in free:
        near, behind_s = ruined == 0, 0
        for leg in range(trains[train, p.FIRST], 0 if board.booked[train] or near else trains[train, p.LAST]):
            for option in range(calls[leg, p.OPTIONS]):
                line = line_of(problem, leg, option)
                if trains[train, p.EARLIEST] + behind_s <= last_s[line]:
                    near |= trains[train, p.LATEST] + 1.3 * behind_s + _REACH_S / 6 >= first_s[line]
            if near:
                break
            behind_s += problem.runs[
                leg, 2 * (calls[leg, p.STOP] == p.STOPS) + (calls[leg + 1, p.STOP] == p.STOPS), p.RUN
            ]
        for other in lists[_RUINED, : 0 if near or board.booked[train] else ruined]:
            near |= other == train
        if near and not board.booked[train]:
            group = groups[roles[train, GROUP]]
            key = dearness[train] - group[WORTH] - (group[COUNT] < group[FLOOR]) + noise * rng.random()
            key -= 9 * (train == favourite)
            place, offered = offered, offered + 1
            while place and keys[place - 1] > key:
                keys[place], lists[_OFFERED, place], place = keys[place - 1], lists[_OFFERED, place - 1], place - 1
            keys[place], lists[_OFFERED, place] = key, train
    return offered


@inner
def _refill(
    problem: p.Problem,
    board: Board,
    roles: Ints,
    groups: Floats,
    scores: Floats,
    lists: Ints,
    offered: int,
    from_s: int,
    to_s: int,
    rng: Generator,
) -> None:
    """In one step the trains all lean early, all late, or each as it likes."""
    refused, leaning = lists[_REFUSED], pick(rng, 3)
    for train in lists[_OFFERED, :offered]:
        refused[roles[train, KIND]] = False
    for train in lists[_OFFERED, :offered]:
        first_s, last_s = problem.trains[train, p.EARLIEST], problem.trains[train, p.LATEST]
        if last_s - first_s > 4 * _REACH_S:
            first_s, last_s = max(first_s, from_s), min(last_s, to_s)
        if refused[roles[train, KIND]] or first_s > last_s:
            continue
        taste = rng.random() if leaning == 2 else 0.999 * leaning
        favourite = pick(rng, _FAVOURITES) if problem.rules[p.CHOICES] and rng.random() < 0.5 else 0
        if find_path(problem, board, train, first_s, last_s, _REACH_S, taste, favourite) != FITS:
            refused[roles[train, KIND]] = True
            continue
        first, last = problem.trains[train, p.FIRST], problem.trains[train, p.LAST]
        if board.times[2 * last] - board.times[2 * first] > problem.trains[train, p.IDEAL_COST] and rng.random() < 0.7:
            # A path with no waiting replaces that one, if there is any.
            find_path(problem, board, train, first_s, last_s, 0 * _REACH_S, taste, favourite)
        book(problem, board, train, 1)
        _count(problem, board, roles, groups, scores, train, 1)


@inner
def _count(
    problem: p.Problem, board: Board, roles: Ints, groups: Floats, scores: Floats, train: int, step: int
) -> None:
    first, last = problem.trains[train, p.FIRST], problem.trains[train, p.LAST]
    groups[roles[train, GROUP], COUNT] += step
    scores[_WAITING] += step * (
        board.times[2 * last] - board.times[2 * first + 1] - problem.trains[train, p.IDEAL_COST]
    )


@inner
def _worth(groups: Floats) -> float:
    worth = 0.0
    for group in groups:
        worth += group[WORTH] * group[COUNT] - _SHORTFALL_PRICE * max(0.0, group[FLOOR] - group[COUNT])
    return worth


@inner
def _save(board: Board, best: Plan) -> None:
    for call in range(len(board.stops)):
        best.times[2 * call], best.times[2 * call + 1] = board.times[2 * call], board.times[2 * call + 1]
        best.stops[call] = board.stops[call]
        for column in (b.OPTION, b.TRACK):
            best.choices[call, column] = board.choices[call, column]
    for train in range(len(board.booked)):
        best.booked[train] = board.booked[train]
