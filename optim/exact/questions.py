"""The two questions that the model answers: the best timetable of all trains, and the most trains that fit."""

from collections.abc import Mapping

from attrs import evolve

from optim.exact.result import Exact
from optim.exact.task import DEVIATION, LEFT_OUT, MAKESPAN, OCCUPANCY, TRAVEL, Task
from optim.extras import require_extra
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.model import Timetable, require_known

_COSTS = {
    "travel-time": TRAVEL,
    "waiting": TRAVEL,
    "deviation": DEVIATION,
    "makespan": MAKESPAN,
    "station-occupancy": OCCUPANCY,
}


def solve(
    compiled: Compiled,
    objective: str,
    *,
    start: Timetable | None = None,
    time_limit_s: float,
    workers: int = 1,
    seed: int = 0,
) -> Exact:
    """Minimise the objective. The result is never worse than a valid `start`; one with conflicts is only a hint.

    Ctrl-C returns the best so far.
    """
    require_known("objective", objective, _COSTS)
    found = _search(Task(compiled, _COSTS[objective]), start, time_limit_s, workers, seed)
    unhindered_s = int(compiled.problem.trains[:, p.IDEAL_COST].sum())
    return _restated(found, 1, -unhindered_s) if objective == "waiting" else found


def most_trains(
    compiled: Compiled,
    *,
    fixed: Timetable | None = None,
    start: Timetable | None = None,
    at_least: Mapping[frozenset[str], int] = {},
    time_limit_s: float,
    workers: int = 1,
    seed: int = 0,
) -> Exact:
    """Schedule as many trains as fit. The value and the bound count those that are not in `fixed`.

    Trains in `fixed`, which `compiled` must have been given too, keep their times and may conflict with one another.
    `at_least` is how many trains of each set must run; a fixed train in a set counts towards it.
    """
    for train in sorted({*(fixed.calls if fixed else ()), *(train for group in at_least for train in group)}):
        require_known("train", train, compiled.trains)
    task = Task(compiled, LEFT_OUT, fixed, at_least)
    return _restated(_search(task, start, time_limit_s, workers, seed), -1, task.is_fixed.count(False))


def _search(task: Task, start: Timetable | None, time_limit_s: float, workers: int, seed: int) -> Exact:
    require_extra("exact", "method")
    from optim.exact.search import Search

    if start is not None:
        calls = task.compiled.graph.runnable_plan(start).calls | task.fixed.calls
        start = Timetable({train: calls[train] for train in task.compiled.trains if train in calls})
    return Search(task, start, workers, seed).run(time_limit_s)


def _restated(found: Exact, sign: int, offset: int) -> Exact:
    return evolve(
        found,
        value=None if found.value is None else sign * found.value + offset,
        bound=sign * found.bound + offset,
        trace=tuple((seconds, sign * cost + offset) for seconds, cost in found.trace),
    )
