"""A constructive start: the sequence in which unhindered trains follow each other most closely within their windows.

With no waiting and no overtaking this is a travelling salesman's problem, whose moves cost nanoseconds, not a decode.
"""

import numpy as np
from numpy.random import Generator

from optim.timetabling.ordering import pick
from railsim.fast import problem as p
from railsim.fast.jit import UNBOUNDED, Ints, inner, kernel
from railsim.fast.placing import DEVIATION, MAKESPAN, OCCUPANCY

_EARLIEST, _LATEST, _IDEAL, _PULL = range(4)
_LOOK_BACK = 3
_LATE_PRICE = 3


class Flighting:
    def __init__(self, problem: p.Problem) -> None:
        self._problem, trains = problem, problem.trains
        self._free = unhindered_offsets(problem)
        self._behind = _following_times(problem, self._free)
        duration_s = self._free[2 * trains[:, p.LAST]]
        ideal_s = problem.calls[trains[:, p.FIRST], p.IDEAL]
        pull = (trains[:, p.LAST] - trains[:, p.FIRST] + 1) * (ideal_s != p.NO_IDEAL)
        latest_s = np.minimum(trains[:, p.LATEST], trains[:, p.CLOSE] - duration_s)
        self._wishes = np.stack([trains[:, p.EARLIEST], latest_s, ideal_s, pull], axis=1)

    def times(self, goal: Ints, steps_per_train: int, rng: Generator) -> Ints:
        """Event times that give the orders; trains on lines of their own are sequenced apart."""
        total = max(1, goal[: OCCUPANCY + 1].sum())
        deviation, span = goal[DEVIATION] / total, (goal[MAKESPAN] + goal[OCCUPANCY]) / total
        starts = np.zeros(len(self._wishes), np.int64)
        for group in self._groups():
            wishes = self._wishes[group]
            wanted = np.where(wishes[:, _PULL] * deviation > 0, wishes[:, _IDEAL], wishes[:, _EARLIEST])
            rows = np.zeros((4, len(group)), np.int64)
            rows[0] = group[np.lexsort((rng.random(len(group)), wishes[:, _LATEST], wanted))]
            heat = float(np.median(self._behind[np.ix_(group, group)].max(axis=1))) / 4 + 1
            _sequence(self._behind, self._wishes, rows, deviation, span, steps_per_train * len(group), heat, rng)
            starts[rows[0]] = rows[1]
        return np.asarray(self._free + np.repeat(starts[self._problem.calls[:, p.TRAIN]], 2))

    def _groups(self) -> list[Ints]:
        label, meets = np.arange(len(self._behind)), self._behind > -UNBOUNDED
        while not np.array_equal(label, lowest := np.where(meets, label, len(label)).min(axis=1)):
            label = lowest
        return [np.flatnonzero(label == name) for name in np.unique(label)]


def unhindered_offsets(problem: p.Problem) -> Ints:
    """Each event's seconds after its train's departure, with only the planned stops."""
    calls, stops = problem.calls, (problem.calls[:, p.STOP] == p.STOPS).astype(int)
    steps = np.zeros(2 * len(calls), np.int64)
    steps[1::2] = calls[:, p.MIN_DWELL] * stops
    steps[2::2] = problem.runs[np.arange(len(calls) - 1), 2 * stops[:-1] + stops[1:], p.RUN]
    reached = np.cumsum(steps)
    return np.asarray(reached - np.repeat(reached[2 * problem.trains[calls[:, p.TRAIN], p.FIRST]], 2))


def _following_times(problem: p.Problem, free: Ints) -> Ints:
    """For each leader and follower, the least time between their departures that keeps the leader ahead everywhere."""
    calls, stops = problem.calls, (problem.calls[:, p.STOP] == p.STOPS).astype(int)
    behind = np.full((len(problem.trains),) * 2, -UNBOUNDED)

    def require(members: Ints, needed_s: Ints) -> None:
        trains = calls[members, p.TRAIN]
        np.maximum.at(behind, (trains[:, None], trains[None, :]), needed_s)

    for line in range(len(problem.lines)):
        legs = np.flatnonzero(calls[:, p.LINE] == line)
        runs, left_s = problem.runs[legs, 2 * stops[legs] + stops[legs + 1]], free[2 * legs + 1]
        require(legs, problem.separations[runs[:, p.ROW, None] + runs[:, p.COLUMN]] + left_s[:, None] - left_s)
    for begin, end, _ in problem.pools[problem.pools[:, p.CAPACITY] == 1]:
        holds = problem.holds[begin:end]
        holds = holds[holds[:, p.IF_STOPS] != 1 - stops[holds[:, p.CALL]]]
        tracks = holds[:, p.IF_TRACK]
        holds = holds[(tracks == p.ANY_TRACK) | (tracks == calls[holds[:, p.CALL], p.TRACK])]
        taken_s = free[holds[:, p.FROM_EVENT]] + holds[:, p.FROM_S]
        require(holds[:, p.CALL], (free[holds[:, p.TO_EVENT]] + holds[:, p.TO_S])[:, None] - taken_s)
    return behind


@kernel
def _sequence(
    behind: Ints, wishes: Ints, rows: Ints, deviation: float, span: float, steps: int, heat: float, rng: Generator
) -> None:
    """Anneal row 0, a sequence of trains whose departures are row 1. Rows 2 and 3 are the trial's."""
    count, cooling = rows.shape[1], 0.03 ** (1 / max(steps, 1))
    for place in range(count):
        rows[2, place] = rows[0, place]
        rows[1, place] = rows[3, place] = _departure(behind, wishes, rows, place, deviation)
    for _ in range(steps):
        heat *= cooling
        low = pick(rng, count)
        width = 1 + int(min(count, 40) ** rng.random())
        if low + width > count:
            continue
        turn = 1 + pick(rng, min(3, width - 1))
        turn, swap = turn if rng.random() < 0.5 else width - turn, rng.random() < 0.3
        for step in range(width):
            rows[2, low + step] = rows[0, low + (step if swap else (step + turn) % width)]
        if swap:
            rows[2, low], rows[2, low + width - 1] = rows[0, low + width - 1], rows[0, low]
        rise, end, settled = 0.0, low, 0
        while end < count and settled < _LOOK_BACK:
            rows[3, end] = _departure(behind, wishes, rows, end, deviation)
            rise += _cost(behind, wishes, rows, 2, end, deviation) - _cost(behind, wishes, rows, 0, end, deviation)
            settled = settled + 1 if end >= low + width and rows[3, end] == rows[1, end] else 0
            end += 1
        rise += span * (rows[3, count - 1] - rows[1, count - 1])
        source = 2 if rise <= 0 or rng.random() < np.exp(-rise / heat) else 0
        for place in range(low, end):
            rows[2 - source, place], rows[3 - source, place] = rows[source, place], rows[source + 1, place]


@inner
def _departure(behind: Ints, wishes: Ints, rows: Ints, place: int, deviation: float) -> int:
    train = rows[2, place]
    time_s = max(wishes[train, _EARLIEST], wishes[train, _IDEAL] if deviation > 0 else 0)
    for earlier in range(max(0, place - _LOOK_BACK), place):
        time_s = max(time_s, rows[3, earlier] + max(0, behind[rows[2, earlier], train]))
    return int(time_s)


@inner
def _cost(behind: Ints, wishes: Ints, rows: Ints, row: int, place: int, deviation: float) -> float:
    """Close following counts even where it gains nothing yet: it makes the room that a late train needs."""
    train, time_s = rows[row, place], rows[row + 1, place]
    following_s = max(0, behind[rows[row, place - 1], train]) if place else 0
    late_s = max(0, time_s - wishes[train, _LATEST])
    return float(
        following_s + _LATE_PRICE * late_s + deviation * wishes[train, _PULL] * (time_s - wishes[train, _IDEAL])
    )
