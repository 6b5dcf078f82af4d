"""Time in steps of the data's greatest common divisor, which makes the search much faster.

The one-second rules do not fit such steps: an unplanned stop, the hold of a track, its further second at a meet, and
the gap that orders two departures. Rounded up they give valid timetables but no bound. Rounded down they give a bound
but no timetable: every rule limits a difference of two times, so a timetable still keeps them when all its times are
rounded at one threshold, and over all thresholds its cost averages to what it was.
"""

from math import gcd
from typing import NamedTuple

from optim.exact.task import OCCUPANCY, Task
from railsim.fast import problem as p
from railsim.fast.jit import UNBOUNDED
from railsim.model import DAY_S


class Grid(NamedTuple):
    step_s: int
    gives_timetables: bool
    gives_bound: bool

    def steps(self, least_s: int) -> int:
        """A time that must pass, in steps."""
        return self.ceil(least_s) if self.gives_timetables else least_s // self.step_s

    def ceil(self, time_s: int) -> int:
        return -(-time_s // self.step_s)


def grids(task: Task) -> list[Grid]:
    """The grids to solve on, in turn. The last one settles the question for whole seconds."""
    step_s, seconds = _step_s(task), Grid(1, True, True)
    if step_s == 1:
        return [seconds]
    if _needs_seconds(task):
        return [Grid(step_s, True, False), Grid(step_s, False, True), seconds]
    return [Grid(step_s, True, True), *([seconds] if task.cost == OCCUPANCY else [])]


def _step_s(task: Task) -> int:
    problem = task.compiled.problem
    data = [
        *(time_s for call in range(len(task.calls)) for time_s in task.dwell_s(call)),
        *problem.runs[:, :, p.RUN].ravel().tolist(),
        *problem.calls[:, p.IDEAL].tolist(),
        *problem.calls[:, [p.NOT_BEFORE, p.NOT_AFTER]].ravel().tolist(),
        *problem.trains[:, [p.EARLIEST, p.LATEST, p.CLOSE]].ravel().tolist(),
        *(hold[p.FROM_S] for hold in task.holds),
        *(hold[p.TO_S] for hold in task.holds if hold[p.TO_S] != 1),
        *problem.separations[problem.separations != 1].tolist(),
        *problem.closures.ravel().tolist(),
        *task.fixed_s.values(),
    ]
    return gcd(DAY_S, *(time_s for time_s in data if abs(time_s) < UNBOUNDED))


def _needs_seconds(task: Task) -> bool:
    """Whether any of the one-second rules can bind."""
    problem = task.compiled.problem
    brief = any(hold[p.TO_S] - hold[p.FROM_S] < hold[p.LEAST_S] or hold[p.TO_S] == 1 for hold in task.holds)
    return bool(brief or (problem.calls[:, p.STOP] == p.MAY_STOP).any() or (problem.separations == 1).any())
