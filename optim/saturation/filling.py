"""Fit candidate trains onto a board, one at a time."""

from typing import NamedTuple

import numpy as np

from railsim.fast import problem as p
from railsim.fast.board import Board, book, new_board
from railsim.fast.choices import own_copy, take_lines
from railsim.fast.jit import Ints, inner, kernel
from railsim.fast.pathing import LEAVES_FROM, LEAVES_TO, explore, trace, trace_soonest
from railsim.model import DAY_S

FITS = -1
"""In place of the leg at which a train is stopped."""
NO_WISH = -1


class Plan(NamedTuple):
    """The event times, stops and choices of the trains that are `booked`, as a `Board` has them."""

    times: Ints
    stops: Ints
    choices: Ints
    booked: Ints


def board_of(problem: p.Problem, plan: Plan) -> Board:
    board = new_board(problem)
    board.times[:], board.stops[:], board.choices[:] = plan.times, plan.stops, plan.choices
    _load(problem, board, np.flatnonzero(plan.booked))
    return board


def plan_of(board: Board) -> Plan:
    return Plan(board.times.copy(), board.stops.copy(), board.choices.copy(), board.booked.copy())


def with_paces(problem: p.Problem, choices: Ints) -> Ints:
    """Return the two rows of a timetable's choices as a plan has them: by call, and with each option at its pace."""
    options, tracks = np.ascontiguousarray(choices)
    if problem.rules[p.CHOICES]:
        problem = own_copy(problem)
        _take_lines(problem, options)
        options = problem.calls[:, p.IN_FORCE] - problem.calls[:, p.FIRST_OPTION]
    return np.column_stack([options, tracks])


def fill(problem: p.Problem, plan: Plan, turns: Ints, wishes: Ints | None = None, grain_s: int = 0) -> Plan:
    """Offer the trains in turn. Each tries first to leave within `grain_s` of its wish, and then its whole window."""
    board = board_of(problem, plan)
    wishes = np.full(len(problem.trains), NO_WISH) if wishes is None else wishes
    _offer(problem, board, np.ascontiguousarray(turns), wishes, grain_s, True, np.zeros(len(problem.trains), np.int64))
    return plan_of(board)


def obstacles(problem: p.Problem, plan: Plan) -> Ints:
    """For each train that the plan leaves out, the first leg that it cannot run, or FITS."""
    legs, wishes = np.full(len(problem.trains), FITS), np.full(len(problem.trains), NO_WISH)
    _offer(problem, board_of(problem, plan), np.flatnonzero(plan.booked == 0), wishes, 0, False, legs)
    return legs


@kernel
def _take_lines(problem: p.Problem, options: Ints) -> None:
    take_lines(problem, options)


@kernel
def _load(problem: p.Problem, board: Board, trains: Ints) -> None:
    for train in trains:
        book(problem, board, train, 1)


@kernel
def _offer(
    problem: p.Problem, board: Board, turns: Ints, wishes: Ints, grain_s: int, booking: bool, legs: Ints
) -> None:
    for train in turns:
        for attempt in range(0 if wishes[train] != NO_WISH else 2, 4):
            if board.booked[train]:
                break
            from_s, to_s = problem.trains[train, p.EARLIEST], problem.trains[train, p.LATEST]
            if attempt < 2:
                from_s, to_s = max(from_s, wishes[train]), min(to_s, wishes[train] + grain_s)
            legs[train] = find_path(problem, board, train, from_s, to_s, DAY_S * (attempt % 2), 0.0, 0)
            if legs[train] == FITS and booking:
                book(problem, board, train, 1)


@inner
def find_path(
    problem: p.Problem, board: Board, train: int, from_s: int, to_s: int, waiting_s: int, taste: float, favourite: int
) -> int:
    """Put a path on the board, unbooked, and say FITS; or give the leg that the train cannot run.

    Paths lean on other trains, so as to waste no room: at a `taste` of 0 the first one is taken, towards 1 later ones.
    `favourite` is as in `explore`.
    """
    begin, end = explore(problem, board, train, from_s, to_s, waiting_s, favourite)
    if begin == end:
        return -begin - 1
    choice = int(taste * (end - begin) * 2)
    way, late = begin + choice // 2, choice % 2
    leaves_s = trace(problem, board, way, board.ways[way, LEAVES_TO if late else LEAVES_FROM])
    if late and waiting_s:
        # The late end of a gap gave the last departure; there is no need to wait for that end too.
        begin, end = explore(problem, board, train, leaves_s, leaves_s, waiting_s, favourite)
        if begin < end:
            trace_soonest(problem, board, begin, end)
    return FITS
