"""The runs over each running line, and how well a proposed run fits among them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from railsim.io.importers.building.runs import Run
from railsim.io.importers.defaults import HEADWAY_S
from railsim.io.importers.hops import Pair, pair

Times = NDArray[np.int64]
Costs = NDArray[np.float64]

COLLISION = 1e6
"""The cost of passing or meeting a train on the open line. It outweighs every other."""

NEAR_MISS = 1000.0
"""The cost of a gap that the assumed rules do not allow."""

_JUST_AFTER_STATION = 1000.0
"""A pass just before a station is mended by an earlier arrival, one just after it only by a later departure."""

FOLLOWING_S = (HEADWAY_S, 180)
CROSSING_S = (20, 60)
"""The least gap and the one aimed at, behind a train and after an opposing one."""

_DEEPEST_S = 1500
"""A shortfall counts up to this, so that easing a collision is never worth as much as clearing it."""

_CROWDING_S = 30
"""Being this far short of a gap costs as much as moving a published time by as much."""


class RunningLine:
    """One track of a section: both directions on single track, else one."""

    def __init__(self, legs: Sequence[tuple[Run, int]], *, single: bool) -> None:
        self.legs = legs
        self.single = single
        self._costs: dict[int, float] = {}
        self.times: Times = np.array([run.events[2 * leg + 1 : 2 * leg + 3] for run, leg in legs])
        self.fastest_s = int(np.diff(self.times).min())
        self._forward = np.array([run.stations[leg] < run.stations[leg + 1] for run, leg in legs])
        # Portions coupled into one train have the same times, and are not in each other's way.
        trains: dict[tuple[int, int, bool], int] = {}
        keys = zip(*self.times.T.tolist(), self._forward.tolist())
        self._train = np.array([trains.setdefault(key, len(trains)) for key in keys])

    def costs(self, row: int, departures: Times, arrivals: Times) -> Costs:
        """What the other trains make of this row's run, for each departure and each arrival."""
        total = np.zeros((len(departures), len(arrivals)))
        (first_out, last_out), (first_in, last_in) = (
            (min(t), max(t)) for t in (departures.tolist(), arrivals.tolist())
        )
        for other in self._near(row, first_out, last_in):
            left, arrived = self.times[other].tolist()
            if self._forward[other] != self._forward[row]:
                gap = np.maximum.outer(departures - arrived, left - arrivals)
                total += _shortfall(gap, CROSSING_S) + COLLISION * (gap < 0)
                continue
            # Most trains on a long section are well ahead or behind all the way, and cost nothing.
            if (
                max(min(first_out - left, first_in - arrived), min(left - last_out, arrived - last_in))
                >= FOLLOWING_S[1]
            ):
                continue
            at_start, at_end = (departures - left)[:, None], arrivals - arrived
            behind = _shortfall(at_start, FOLLOWING_S) + _shortfall(at_end, FOLLOWING_S)
            ahead = _shortfall(-at_start, FOLLOWING_S) + _shortfall(-at_end, FOLLOWING_S)
            total += np.minimum(behind, ahead)
            order = at_start * at_end
            if order.min() <= 0:
                # A dead heat would hide a change of order, so it is no way out for a time that can move.
                level = (at_start == 0) & (len(departures) > 1) | (at_end == 0) & (len(arrivals) > 1)
                swapped = order < 0
                total[swapped | level] += COLLISION
                total[swapped & (abs(at_start) < abs(at_end))] += _JUST_AFTER_STATION
        return total

    def cost(self, row: int) -> float:
        """The same, for the run as it is."""
        if row not in self._costs:
            self._costs[row] = float(self.costs(row, self.times[row, :1], self.times[row, 1:])[0, 0])
        return self._costs[row]

    def retime(self, row: int, times: Sequence[int]) -> None:
        if self.times[row].tolist() != times:
            for start_s, end_s in (self.times[row], times):
                for other in (row, *self._near(row, start_s, end_s)):
                    self._costs.pop(other, None)
            self.times[row] = times

    def collisions(self) -> Iterator[tuple[int, int]]:
        """The pairs of rows that pass or meet on the open line."""
        order = np.lexsort(self.times.T[::-1])
        ends = np.searchsorted(self.times[order, 0], self.times[order, 1])
        for place, (row, end) in enumerate(zip(order, ends)):
            for other in order[place + 1 : end]:
                if self._forward[other] != self._forward[row] or self.times[other, 1] < self.times[row, 1]:
                    yield int(row), int(other)

    def _near(self, row: int, start_s: int, end_s: int) -> Times:
        near = (self.times[:, 0] < end_s + FOLLOWING_S[1]) & (self.times[:, 1] > start_s - FOLLOWING_S[1])
        return np.nonzero(near & (self._train != self._train[row]))[0]


class Traffic:
    def __init__(self, runs: Sequence[Run], single: Collection[Pair]) -> None:
        legs: dict[tuple[str, str], list[tuple[Run, int]]] = defaultdict(list)
        for run in runs:
            for leg, ends in enumerate(pairwise(run.stations)):
                legs[pair(*ends) if pair(*ends) in single else ends].append((run, leg))
        self.lines = [RunningLine(group, single=ends in single) for ends, group in legs.items()]
        self.rows = {leg: (line, row) for line in self.lines for row, leg in enumerate(line.legs)}

    def retime(self, run: Run, first: int, times: Sequence[int]) -> None:
        """Give new times to a run's events, from a departure to an arrival."""
        run.events[first : first + len(times)] = times
        run.events[0], run.events[-1] = run.events[1], run.events[-2]
        for leg in range(first // 2, (first + len(times)) // 2):
            line, row = self.rows[run, leg]
            line.retime(row, run.events[2 * leg + 1 : 2 * leg + 3])

    def collisions(self) -> list[tuple[tuple[Run, int], tuple[Run, int]]]:
        """Return the pairs that pass or meet on single track, where no further track can explain it."""
        return [(line.legs[a], line.legs[b]) for line in self.lines if line.single for a, b in line.collisions()]


def _shortfall(gap_s: Times, gaps_s: tuple[int, int]) -> Costs:
    return _shortfalls(gaps_s).take(gaps_s[1] - gap_s, mode="clip")


@cache
def _shortfalls(gaps_s: tuple[int, int]) -> Costs:
    """The cost of being each number of seconds short. Looking it up is what makes a national network quick."""
    least_s, wanted_s = gaps_s
    short_s = np.arange(_DEEPEST_S + 1)
    return short_s**2 / _CROWDING_S + NEAR_MISS * (short_s > wanted_s - least_s)
