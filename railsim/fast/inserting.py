"""Fit trains in one by one, each on the path that arrives first among those already in."""

import numpy as np

from railsim.fast import problem as p
from railsim.fast.board import Board, new_board
from railsim.fast.compiling import Compiled
from railsim.fast.jit import UNBOUNDED, Ints, kernel
from railsim.fast.pathing import book_soonest
from railsim.graph import EventGraph
from railsim.model import DAY_S, Timetable


def insert_in_turn(graph: EventGraph, wanted: Timetable) -> Timetable | None:
    """Return the trains with no conflict between them, or None if one has no path even on an empty railway.

    They are taken in order of departure. Stops, tracks and running times stay: a train leaves later, or stands longer
    where it stops, up to its longest dwell. Windows, opening hours and maintenance play no part.
    """
    compiled = Compiled(graph, wanted.calls, fixed=wanted)
    problem = compiled.problem
    times = compiled.times(wanted)
    problem.calls[:, p.MIN_DWELL] = np.maximum(problem.calls[:, p.MIN_DWELL], times[1::2] - times[::2])
    problem.calls[:, p.NOT_BEFORE] = 0
    problem.calls[:, p.NOT_AFTER] = UNBOUNDED
    problem.trains[:, p.CLOSE] = UNBOUNDED
    problem.lines[:, p.CLOSURES_END] = problem.lines[:, p.CLOSURES_BEGIN]
    problem.trains[:, p.EARLIEST] = times[2 * problem.trains[:, p.FIRST] + 1]
    board = new_board(problem)
    _insert(problem, board, np.argsort(problem.trains[:, p.EARLIEST], kind="stable"))
    return compiled.timetable(board.times) if board.booked.all() else None


@kernel
def _insert(problem: p.Problem, board: Board, turns: Ints) -> None:
    all_gone_s = 0
    for train in turns:
        from_s = problem.trains[train, p.EARLIEST]
        arrival_s = book_soonest(problem, board, train, from_s, max(all_gone_s - from_s, 0) + DAY_S)
        if arrival_s == UNBOUNDED:
            return
        all_gone_s = max(all_gone_s, arrival_s)
