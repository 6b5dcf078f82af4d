"""Book days by priority: each train in turn takes the path that arrives first among those booked before it.

This always gives a timetable, though often a poor one. The scheduler and the GA start from it.
"""

import numpy as np

from railsim.fast import problem as p
from railsim.fast.board import Board, book, clear, keep, new_board, restore, room_to_keep
from railsim.fast.jit import UNBOUNDED, Floats, Ints, inner, kernel
from railsim.fast.pathing import book_soonest
from railsim.model import DAY_S, InputError

ABSENT = -1
"""In place of a departure, for a train that does not run that day."""

_WEEK_S = 7 * DAY_S
_RIVALS = 3


def book_days(problem: p.Problem, departures: Ints, weights: Floats, *, with_times: bool = False) -> tuple[Ints, Ints]:
    """For each day and train, the arrival; and if asked for, each day's event times.

    A train leaves no earlier than its departure. The higher priority is booked first, then the earlier departure.
    """
    return _booked(problem, new_board(problem), departures, weights, with_times)


def book_tracks(problem: p.Problem, departures: Ints, weights: Floats) -> Ints:
    """Return the tracks that one day's trains take when they are booked, in the form of `Board.choices`."""
    board = new_board(problem)
    _booked(problem, board, departures[None], weights, False)
    return board.choices


def _booked(problem: p.Problem, board: Board, departures: Ints, weights: Floats, with_times: bool) -> tuple[Ints, Ints]:
    priority = np.broadcast_to(problem.trains[:, p.PRIORITY], departures.shape)
    turns = np.ascontiguousarray(np.lexsort((departures, -priority), axis=1))
    arrivals, events = np.full(departures.shape, ABSENT), 2 * len(problem.calls)
    times = np.zeros((len(departures) if with_times else 0, events), np.int64)
    kept = room_to_keep(problem)
    if not _book_days(problem, board, kept, np.ascontiguousarray(departures), weights, turns, arrivals, times):
        raise InputError("a train finds no path within a week; look at maintenance, reversals and dwell limits")
    return arrivals, times


@kernel
def _book_days(
    problem: p.Problem,
    board: Board,
    kept: Ints,
    departures: Ints,
    weights: Floats,
    turns: Ints,
    arrivals: Ints,
    times: Ints,
) -> bool:
    for day in range(len(departures)):
        clear(board)
        for turn, train in enumerate(turns[day]):
            if departures[day, train] != ABSENT:
                arrivals[day, train] = book_soonest(problem, board, train, departures[day, train], _WEEK_S)
                if arrivals[day, train] == UNBOUNDED:
                    return False
                _ask_equals(problem, board, kept, departures[day], weights, turns[day, : turn + 1], arrivals[day])
        for event in range(times.shape[1] if len(times) else 0):
            times[day, event] = board.times[event]
    return True


@inner
def _ask_equals(
    problem: p.Problem, board: Board, kept: Ints, departures: Ints, weights: Floats, turns: Ints, arrivals: Ints
) -> None:
    """Let earlier trains of the same priority give way to the last one, where that costs less than it saves.

    Otherwise a train that set off first would never wait in a loop, and one halfway along would be of no use.
    """
    trains, train, asked = problem.trains, turns[-1], 0
    for rival in turns[-2::-1] if len(turns) > 1 else turns[:0]:
        on_time = arrivals[train] == departures[train] + trains[train, p.IDEAL_COST]
        if on_time or asked == _RIVALS or trains[rival, p.PRIORITY] != trains[train, p.PRIORITY]:
            break
        mine, theirs = problem.calls[trains[train, p.FIRST]], problem.calls[trains[rival, p.FIRST]]
        alike = mine[p.STATION] == theirs[p.STATION] and trains[train, p.IDEAL_COST] == trains[rival, p.IDEAL_COST]
        if arrivals[rival] < departures[train] or (alike and weights[train] == weights[rival]):
            continue
        asked += 1
        for one in (train, rival):
            keep(problem, board, one, kept)
            book(problem, board, one, -1)
        sooner_s = book_soonest(problem, board, train, departures[train], _WEEK_S)
        later_s = UNBOUNDED
        if sooner_s < arrivals[train]:
            later_s = book_soonest(problem, board, rival, departures[rival], _WEEK_S)
        if weights[rival] * (later_s - arrivals[rival]) < weights[train] * (arrivals[train] - sooner_s):
            arrivals[train], arrivals[rival] = sooner_s, later_s
        else:
            for one in (train, rival):
                restore(problem, board, one, kept)
