"""A timetable in the making: the trains booked so far, indexed by line and by pool so that gaps are quick to find."""

from typing import NamedTuple

import numpy as np

from railsim.fast import problem as p
from railsim.fast.jit import UNBOUNDED, Ints, inner

TIME, LEG, ROW, COLUMN = range(4)
TAKEN, FREED, FULL_FROM, FULL_TO = range(4)
HELD, FULL = range(2)
OPTION, TRACK = range(2)
WAY_COLUMNS = 15
_STALE = -1


class Board(NamedTuple):
    times: Ints
    stops: Ints
    choices: Ints
    """By call: the TRACK, and the OPTION of the leg. That counts on from its FIRST_OPTION, into any quicker rows."""
    booked: Ints
    """By train."""
    runs: Ints
    """Each line's booked legs in order: the TIME of departure, the LEG, its ROW and its COLUMN."""
    lines: Ints
    """The BEGIN and END of each line's rows of `runs`."""
    spans: Ints
    """From each pool's BEGIN on, when its tracks are TAKEN and FREED, each sorted, and the times that it is full."""
    pool_counts: Ints
    """The number of locks HELD, and of times FULL unless those must be worked out anew."""
    call_holds: Ints
    """The rows of `problem.holds` in order of their calls."""
    first_hold: Ints
    ways: Ints
    """Scratch for the search of one train's path."""
    reach: Ints


def holds_by_call(problem: p.Problem) -> tuple[Ints, Ints]:
    """The rows of `problem.holds` in order of their calls, and where each call's rows begin among those."""
    of_hold = problem.holds[:, p.CALL]
    by_call = np.argsort(of_hold, kind="stable")
    return by_call, np.searchsorted(of_hold[by_call], np.arange(len(problem.calls) + 1))


def new_board(problem: p.Problem) -> Board:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    calls = len(problem.calls)
    call_holds, first_hold = holds_by_call(problem)
    most_legs = problem.lines[:, p.MOST_LEGS]
    begins = np.cumsum(most_legs) - most_legs
    # A path has at most a way for each gap between the trains on its lines, in each variant and onto each track.
    gaps = np.append(most_legs, 0)[problem.calls[:, p.LINE]] + 4
    choices = problem.calls[:, p.OPTIONS] ** 2 * np.roll(problem.calls[:, p.TRACKS], -1)
    most_ways = 12 * int(np.bincount(problem.calls[:, p.TRAIN], gaps * choices).max(initial=0)) + 64
    return Board(
        times=zeros(2 * calls),
        stops=zeros(calls),
        choices=zeros(calls, 2),
        booked=zeros(len(problem.trains)),
        runs=zeros(most_legs.sum(), 4),
        lines=np.column_stack([begins, begins]),
        spans=zeros(len(problem.holds), 4),
        pool_counts=zeros(len(problem.pools), 2),
        call_holds=call_holds,
        first_hold=first_hold,
        ways=zeros(most_ways, WAY_COLUMNS),
        reach=zeros(most_ways, 2),
    )


def as_rows(problem: p.Problem, choices: Ints) -> Ints:
    """Return a board's choices as `Compiled.timetable` takes them: a row of options, and one of tracks."""
    return np.array([choices[:, OPTION] % problem.calls[:, p.OPTIONS], choices[:, TRACK]])


def room_to_keep(problem: p.Problem) -> Ints:
    """Return an array in which `keep` can note every train's path."""
    return np.zeros((len(problem.calls), 5), np.int64)


@inner
def line_of(problem: p.Problem, leg: int, option: int) -> int:
    """Return the running line of a leg's option, or -1 at a train's last call."""
    calls = problem.calls
    if calls[leg, p.OPTIONS] == 1:
        # The same answer, from a column that is much more likely to be in the processor's cache.
        return int(calls[leg, p.LINE])
    return int(problem.runs[calls[leg, p.FIRST_OPTION] + option, 0, p.ON_LINE])


@inner
def has_paces(problem: p.Problem, leg: int) -> bool:
    """Whether a leg's times depend on the tracks taken near it."""
    return bool(problem.calls[leg, p.NEAR_END] > problem.calls[leg, p.NEAR_BEGIN])


@inner
def option_rows(problem: p.Problem, leg: int) -> int:
    """Return the number of a leg's rows in `problem.runs`: one for each option, at each of its paces."""
    return int(problem.calls[leg, p.OPTIONS] * (p.FAST_AFTER + 1 if has_paces(problem, leg) else 1))


@inner
def usable_tracks(problem: p.Problem, call: int, stops: int) -> int:
    """Return how many of a call's first tracks the train may take. Those of a planned stop can all hold it."""
    calls = problem.calls
    return int(calls[call, p.STANDING] if stops and calls[call, p.STOP] == p.MAY_STOP else calls[call, p.TRACKS])


@inner
def applies(problem: p.Problem, hold: int, stops: int, track: int) -> bool:
    """Whether a train that stops, or passes, on this track has this hold."""
    if_track = problem.holds[hold, p.IF_TRACK]
    return bool(problem.holds[hold, p.IF_STOPS] != 1 - stops and (if_track == p.ANY_TRACK or if_track == track))


@inner
def first_from(table: Ints, column: int, begin: int, end: int, value: int) -> int:
    """The first row whose column, which is sorted, has this value or more."""
    while begin < end:
        middle = (begin + end) >> 1
        if table[middle, column] < value:
            begin = middle + 1
        else:
            end = middle
    return begin


@inner
def book(problem: p.Problem, board: Board, train: int, step: int) -> None:
    """With `step` 1, enter the train with the path that the board has for it; with -1, take it out."""
    calls, holds, times, stops, runs = problem.calls, problem.holds, board.times, board.stops, board.runs
    board.booked[train] = step > 0
    for call in range(problem.trains[train, p.FIRST], problem.trains[train, p.LAST] + 1):
        run = calls[call, p.FIRST_OPTION] + board.choices[call, OPTION]
        line = problem.runs[run, 0, p.ON_LINE]
        if line >= 0:
            end = board.lines[line, p.END]
            row = first_from(runs, TIME, board.lines[line, p.BEGIN], end, times[2 * call + 1])
            while step < 0 and runs[row, LEG] != call:
                row += 1
            for column in range(4):
                _shift(runs, column, row, end, step)
            if step > 0:
                variant = 2 * stops[call] + stops[call + 1]
                runs[row, TIME] = times[2 * call + 1]
                runs[row, LEG] = call
                runs[row, ROW] = problem.runs[run, variant, p.ROW]
                runs[row, COLUMN] = problem.runs[run, variant, p.COLUMN]
            board.lines[line, p.END] += step
        for number in range(board.first_hold[call], board.first_hold[call + 1]):
            hold = board.call_holds[number]
            if applies(problem, hold, stops[call], board.choices[call, TRACK]):
                taken_s = times[holds[hold, p.FROM_EVENT]] + holds[hold, p.FROM_S]
                freed_s = max(times[holds[hold, p.TO_EVENT]] + holds[hold, p.TO_S], taken_s + holds[hold, p.LEAST_S])
                _note(problem, board, holds[hold, p.POOL], taken_s, freed_s, step)


@inner
def keep(problem: p.Problem, board: Board, train: int, kept: Ints) -> None:
    """Note a train's path in `kept`, which comes from `room_to_keep`."""
    for call in range(problem.trains[train, p.FIRST], problem.trains[train, p.LAST] + 1):
        kept[call, 0], kept[call, 1] = board.times[2 * call], board.times[2 * call + 1]
        kept[call, 2] = board.stops[call]
        kept[call, 3], kept[call, 4] = board.choices[call, OPTION], board.choices[call, TRACK]


@inner
def restore(problem: p.Problem, board: Board, train: int, kept: Ints) -> None:
    """Book the train on the path that was kept, in place of any that it has."""
    if board.booked[train]:
        book(problem, board, train, -1)
    for call in range(problem.trains[train, p.FIRST], problem.trains[train, p.LAST] + 1):
        board.times[2 * call], board.times[2 * call + 1] = kept[call, 0], kept[call, 1]
        board.stops[call] = kept[call, 2]
        board.choices[call, OPTION], board.choices[call, TRACK] = kept[call, 3], kept[call, 4]
    book(problem, board, train, 1)


@inner
def clear(board: Board) -> None:
    board.booked[:] = 0
    for line in board.lines:
        line[p.END] = line[p.BEGIN]
    board.pool_counts[:] = 0


@inner
def _note(problem: p.Problem, board: Board, pool: int, taken_s: int, freed_s: int, step: int) -> None:
    begin = problem.pools[pool, p.BEGIN]
    end = begin + board.pool_counts[pool, HELD]
    for column in (TAKEN, FREED):
        time_s = freed_s if column == FREED else taken_s
        row = first_from(board.spans, column, begin, end, time_s)
        _shift(board.spans, column, row, end, step)
        if step > 0:
            board.spans[row, column] = time_s
    board.pool_counts[pool, HELD] += step
    board.pool_counts[pool, FULL] = _STALE


@inner
def _shift(table: Ints, column: int, row: int, end: int, step: int) -> None:
    """Open a gap at this row, or close it."""
    if step > 0:
        for later in range(end, row, -1):
            table[later, column] = table[later - 1, column]
    else:
        for later in range(row + 1, end):
            table[later - 1, column] = table[later, column]


@inner
def next_full(problem: p.Problem, board: Board, pool: int, time_s: int) -> tuple[int, int]:
    """The first stretch of time, ending after this one, in which the pool has no free track."""
    spans, begin, capacity = board.spans, problem.pools[pool, p.BEGIN], problem.pools[pool, p.CAPACITY]
    if board.pool_counts[pool, FULL] == _STALE:
        # With both columns sorted, a pool is full from each taking until the freeing of the one `capacity` - 1 before.
        end = begin
        for row in range(begin + capacity - 1, begin + board.pool_counts[pool, HELD]):
            from_s, to_s = spans[row, TAKEN], spans[row - capacity + 1, FREED]
            if to_s > from_s and end > begin and from_s <= spans[end - 1, FULL_TO]:
                spans[end - 1, FULL_TO] = to_s
            elif to_s > from_s:
                spans[end, FULL_FROM], spans[end, FULL_TO], end = from_s, to_s, end + 1
        board.pool_counts[pool, FULL] = end - begin
    end = begin + board.pool_counts[pool, FULL]
    row = first_from(spans, FULL_TO, begin, end, time_s + 1)
    return (spans[row, FULL_FROM], spans[row, FULL_TO]) if row < end else (UNBOUNDED, UNBOUNDED)
