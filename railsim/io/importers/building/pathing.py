"""Choose passing times so that trains overtake and meet at stations.

One stretch of one run is retimed at a time, by dynamic programming over a grid of times, against all other trains.
Published times are held, except beside a collision on single track that passing times alone do not clear. Elsewhere
such a collision is left, as it shows a further track.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railsim.io.importers.building.runs import Run
from railsim.io.importers.building.traffic import COLLISION, NEAR_MISS, Costs, Times, Traffic
from railsim.io.importers.defaults import SHORTEST_REVERSAL_S
from railsim.io.importers.hops import Pair, pair

FURTHEST_MOVE_S = 1200

_STEPS = np.array([*range(10, 120, 10), *range(120, 360, 30), *range(360, FURTHEST_MOVE_S + 1, 60)])
_OFFSETS = np.concatenate([[0], -_STEPS, _STEPS])
_ROUNDS = 3
_ATTEMPTS = ((0, False), (0, True), (1, True), (3, True), (10, True), (100, True), (100, True))
"""How many calls either side of a collision may move, and whether their departures may, in one try after another."""

_LEAST_OF_OWN, _LEAST_OF_FASTEST = 0.5, 0.8
"""No run is cut to less than these shares of its own interpolated time, and of the fastest train's."""

# Costs are in seconds of moved published time.
_EARLY_ARRIVAL = 0.3
"""A stop published with one time gives the departure; the train may well have come in before."""
_EARLY_DEPARTURE = 3.0
_UNEVEN_RUN = 100.0
"""For a run of twice, or none of, its interpolated time."""
_UNPLANNED_STOP = 100.0


class Retiming(NamedTuple):
    gain: float
    run: Run
    first: int
    times: list[int]


def fit_times(runs: Sequence[Run], single: Collection[Pair], *, exact: bool = False) -> list[Pair]:
    """Retime the runs in place. With `exact`, no published time moves.

    Returns the single-track sections on which the published times have trains pass or meet, the worst first.
    """
    planner = _Planner(runs, single)
    unsettled = runs
    for _ in range(_ROUNDS):
        unsettled = planner.settle(unsettled)
    forced = Counter(pair(*run.stations[leg : leg + 2]) for (run, leg), _ in planner.traffic.collisions())
    for reach, departures in () if exact else _ATTEMPTS:
        cleared = planner.clear_collisions(reach, departures=departures)
        planner.settle_together([run for run, _ in cleared])
        planner.settle_together(planner.release_near_misses(cleared))
    return [section for section, _ in forced.most_common()]


class _Planner:
    def __init__(self, runs: Sequence[Run], single: Collection[Pair]) -> None:
        self.traffic = Traffic(runs, single)
        self._interpolated = {run: tuple(run.events) for run in runs}
        self._released: dict[Run, set[int]] = defaultdict(set)

    def settle(self, runs: Sequence[Run]) -> list[Run]:
        """Let each run in turn make room for the others. Returns those that did."""
        changed = []
        for run in runs:
            for first, last in self._stretches(run, self._released[run]):
                legs = (self.traffic.rows[run, leg] for leg in range(first // 2, last // 2))
                if any(line.cost(row) for line, row in legs):
                    best = self._best(run, first, last, self._released[run])
                    if best.gain > 1:
                        self.traffic.retime(run, first, best.times)
                        changed.append(run)
        return list(dict.fromkeys(changed))

    def settle_together(self, runs: Sequence[Run]) -> None:
        for _ in range(_ROUNDS):
            if not self.settle(list(dict.fromkeys(runs))):
                return

    def release_near_misses(self, cleared: Iterable[tuple[Run, int]]) -> list[Run]:
        """Release the published times either side of a cleared collision if the trains are still too close there."""
        runs = []
        for run, centre in cleared:
            for leg in range(max(centre - 1, 0), min(centre + 2, len(run.stations) - 1)):
                line, row = self.traffic.rows[run, leg]
                if line.single and line.cost(row) >= NEAR_MISS:
                    self._released[run] |= {2 * leg + 1, 2 * leg + 2}
                    runs.append(run)
        return runs

    def clear_collisions(self, reach: int, *, departures: bool) -> list[tuple[Run, int]]:
        """Release published times within `reach` calls of each collision, for the train that clears it at less cost."""
        cleared: list[tuple[Run, int]] = []
        for parties in self.traffic.collisions():
            options = []
            for run, leg in parties:
                near = {*range(2 * (leg - reach), 2 * (leg + reach) + 4, 1 if departures else 2), *self._released[run]}
                for first, last in self._stretches(run, near):
                    if first <= 2 * leg + 1 < last:
                        options.append((self._best(run, first, last, near), near))
            best, near = max(options, key=lambda option: option[0].gain)
            if best.gain > COLLISION / 2:
                self._released[best.run] = near
                self.traffic.retime(best.run, best.first, best.times)
                cleared += parties
        return cleared

    def _stretches(self, run: Run, released: Collection[int]) -> list[tuple[int, int]]:
        """The first and last event of each part of the run that can be retimed without touching the rest."""
        held = [time_s is not None and event not in released for event, time_s in enumerate(run.published)]
        cuts = [call for call in range(1, len(run.stations) - 1) if held[2 * call] and held[2 * call + 1]]
        spans = ((2 * a + 1, 2 * b) for a, b in pairwise([0, *cuts, len(run.stations) - 1]))
        return [(first, last) for first, last in spans if not all(held[first : last + 1])]

    def _best(self, run: Run, first: int, last: int, released: Collection[int]) -> Retiming:
        events = range(first, last + 1)
        grids = [self._grid(run, event, released) for event in events]
        total = self._move_costs(run, first, grids[0])
        present, choices = total[0], []
        for event, (before, after) in zip(events, pairwise(grids)):
            step = self._run_costs if event % 2 else self._dwell_costs
            costs = step(run, event, before, after) + self._move_costs(run, event + 1, after)
            present += costs[0, 0]
            costs += total[:, None]
            choices.append(costs.argmin(axis=0))
            total = costs.min(axis=0)
        picks = [int(total.argmin())]
        for choice in reversed(choices):
            picks.append(int(choice[picks[-1]]))
        times = [int(grid[pick]) for grid, pick in zip(grids, reversed(picks))]
        return Retiming(present - total.min(), run, first, times)

    def _grid(self, run: Run, event: int, released: Collection[int]) -> Times:
        """The times to try. The present one comes first, so that it wins a tie."""
        if run.published[event] is not None and event not in released:
            return np.array([run.events[event]])
        times = self._interpolated[run][event] + _OFFSETS
        return np.concatenate([[run.events[event]], times[times >= 0]])

    def _move_costs(self, run: Run, event: int, times: Times) -> Costs:
        if run.published[event] is None:
            return np.zeros(len(times))
        late_s = times - self._interpolated[run][event]
        one_time = run.published[event] == run.published[event ^ 1]
        early = _EARLY_DEPARTURE if event % 2 else _EARLY_ARRIVAL if one_time else 1.0
        return np.where(late_s < 0, -early * late_s, late_s)

    def _run_costs(self, run: Run, event: int, departures: Times, arrivals: Times) -> Costs:
        line, row = self.traffic.rows[run, event // 2]
        usual_s = self._interpolated[run][event + 1] - self._interpolated[run][event]
        run_s = arrivals[None, :] - departures[:, None]
        costs = line.costs(row, departures, arrivals) + _UNEVEN_RUN * (run_s / usual_s - 1) ** 2
        return np.where(run_s < max(_LEAST_OF_OWN * usual_s, _LEAST_OF_FASTEST * line.fastest_s), np.inf, costs)

    def _dwell_costs(self, run: Run, event: int, arrivals: Times, departures: Times) -> Costs:
        dwell_s = departures[None, :] - arrivals[:, None]
        standing = 0.0 if run.stops[event // 2] else _UNPLANNED_STOP
        timetabled_s = self._interpolated[run][event + 1] - self._interpolated[run][event]
        least_s = min(timetabled_s, SHORTEST_REVERSAL_S) if run.turns_at(event // 2) else 0
        return np.where(dwell_s < least_s, np.inf, standing * (dwell_s > 0))
