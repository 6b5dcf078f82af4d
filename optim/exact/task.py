"""What is asked of the model, with the problem's arrays as plain lists."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from railsim.analysis.conflicts import find_conflicts
from railsim.analysis.totals import totals
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.model import Timetable

TRAVEL, DEVIATION, MAKESPAN, OCCUPANCY = "travel_time_s", "deviation_s", "makespan_s", "station_occupancy_s"
LEFT_OUT = "left_out"


class Way(NamedTuple):
    """A way to run a leg: on an option, and so on a line, in the times of a row of `runs`."""

    option: int
    line: int
    row: int
    fast_before: bool
    fast_after: bool
    """Whether these are the times for a train whose nearby legs on that side are all on fast tracks."""


_SIDES = {
    p.FAST_AROUND: (True, True),
    p.FAST_BEFORE: (True, False),
    p.FAST_AFTER: (False, True),
    p.SAFE: (False, False),
}


class Task:
    """The `cost` to minimise is one of the totals, or LEFT_OUT, the number of trains that do not run."""

    def __init__(
        self,
        compiled: Compiled,
        cost: str,
        fixed: Timetable | None = None,
        at_least: Mapping[frozenset[str], int] | None = None,
    ) -> None:
        problem = compiled.problem
        self.compiled, self.cost, self.at_least = compiled, cost, at_least or {}
        self.fixed = fixed or Timetable({})
        self.calls: list[list[int]] = problem.calls.tolist()
        self.runs: list[list[list[int]]] = problem.runs.tolist()
        self.trains: list[list[int]] = problem.trains.tolist()
        self.lines: list[list[int]] = problem.lines.tolist()
        self.holds: list[list[int]] = problem.holds.tolist()
        self.rules: list[int] = problem.rules.tolist()
        self.is_fixed = [train in self.fixed.calls for train in compiled.trains]
        self.fixed_s: dict[int, int] = {
            event: time_s
            for event, time_s in enumerate(compiled.times(self.fixed).tolist())
            if self.is_fixed[self.calls[event // 2][p.TRAIN]]
        }
        """The time of each event of a fixed train."""
        self.ways = [self._ways(leg) for leg in range(len(self.calls))]

    def _ways(self, leg: int) -> list[Way]:
        call, ways = self.calls[leg], []
        before, after = self.near(leg)
        for pace, (fast_before, fast_after) in _SIDES.items():
            if (fast_before or before) and (fast_after or after):
                first = call[p.FIRST_OPTION] + (pace * call[p.OPTIONS] if before or after else 0)
                for option, row in enumerate(range(first, first + call[p.OPTIONS])):
                    ways.append(Way(option, self.runs[row][0][p.ON_LINE], row, fast_before, fast_after))
        return ways

    def near(self, leg: int) -> tuple[range, range]:
        """The legs before this one and after it on which a slower track would slow it too."""
        begin, end = self.calls[leg][p.NEAR_BEGIN], self.calls[leg][p.NEAR_END]
        return (range(begin, leg), range(leg + 1, end)) if begin < end else (range(0), range(0))

    def legs(self, train: int) -> range:
        return range(self.trains[train][p.FIRST], self.trains[train][p.LAST])

    def stop_choices(self, call: int) -> tuple[int, ...]:
        """A train that is free to stop counts as stopping, perhaps for no time."""
        return {p.PASSES: (0,), p.MAY_STOP: (0, 1)}.get(self.calls[call][p.STOP], (1,))

    def run_s(self, leg: int, way: Way) -> dict[tuple[int, int], int]:
        """The running time, by whether the train stops before and after the leg."""
        choices = product(self.stop_choices(leg), self.stop_choices(leg + 1))
        return {(before, after): self.runs[way.row][2 * before + after][p.RUN] for before, after in choices}

    def run_range_s(self, leg: int) -> tuple[int, int]:
        """The shortest and the longest running time."""
        times_s = [time_s for way in self.ways[leg] for time_s in self.run_s(leg, way).values()]
        return min(times_s), max(times_s)

    def dwell_s(self, call: int) -> tuple[int, int]:
        """The shortest and the longest dwell, whether the train stops or not."""
        if 2 * call in self.fixed_s:
            return (self.fixed_s[2 * call + 1] - self.fixed_s[2 * call],) * 2
        row = self.calls[call]
        if row[p.STOP] == p.PASSES or row[p.LINE] < 0 or call == self.trains[row[p.TRAIN]][p.FIRST]:
            return 0, 0
        return 0 if row[p.STOP] == p.MAY_STOP else row[p.MIN_DWELL], row[p.MAX_DWELL]

    def fastest_s(self, train: int) -> int:
        return sum(self.dwell_s(leg)[0] + self.run_range_s(leg)[0] for leg in self.legs(train))

    def least_cost(self) -> int:
        """The bound that holds if no train hinders another."""
        fastest = [self.fastest_s(train) for train in range(len(self.trains))]
        return {TRAVEL: sum(fastest), MAKESPAN: max(fastest, default=0)}.get(self.cost, 0)

    def cost_of(self, timetable: Timetable) -> int:
        if self.cost == LEFT_OUT:
            return len(self.trains) - len(timetable.calls)
        return int(getattr(totals(self.compiled.graph, timetable), self.cost))

    def accepts(self, timetable: Timetable) -> bool:
        """Whether it answers the task and has no conflicts but those among fixed trains."""
        if self.cost != LEFT_OUT and len(timetable.calls) < len(self.trains):
            return False
        if any(len(group & timetable.calls.keys()) < least for group, least in self.at_least.items()):
            return False
        conflicts = find_conflicts(self.compiled.graph, timetable, partial=True)
        return all(train in self.fixed.calls for conflict in conflicts for train in conflict.trains)
