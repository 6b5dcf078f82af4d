"""The earliest and latest time of each event, such that a best timetable lies between them."""

from typing import NamedTuple

from optim.exact.grid import Grid
from optim.exact.task import DEVIATION, TRAVEL, Task
from railsim.fast import problem as p
from railsim.model import DAY_S


class Windows(NamedTuple):
    """By event, in steps of the grid."""

    earliest: list[int]
    latest: list[int]
    impossible: set[int]
    """The trains that cannot keep their own limits. Their windows hold just their fastest run."""


def windows(task: Task, grid: Grid, most_cost: int | None, start_ends_s: int) -> Windows:
    """Of the timetables that cost no more than `most_cost`. The horizon leaves room for the start, too."""
    horizon_s = grid.ceil(max(_horizon_s(task), start_ends_s)) * grid.step_s
    spare_s = None if most_cost is None else grid.ceil(most_cost - task.least_cost()) * grid.step_s
    found = Windows([], [], set())
    for train in range(len(task.trains)):
        earliest, latest = _train_windows(task, train, horizon_s, spare_s)
        if any(low > high for low, high in zip(earliest, latest)):
            found.impossible.add(train)
            latest = earliest
        found.earliest.extend(time_s // grid.step_s for time_s in earliest)
        found.latest.extend(time_s // grid.step_s for time_s in latest)
    return found


def _train_windows(task: Task, train: int, horizon_s: int, spare_s: int | None) -> tuple[list[int], list[int]]:
    row = task.trains[train]
    events = range(2 * row[p.FIRST], 2 * row[p.LAST] + 2)
    if task.is_fixed[train]:
        times = [task.fixed_s[event] for event in events]
        return times, times
    spans = []
    for leg in task.legs(train):
        spans += [task.dwell_s(leg), task.run_range_s(leg)]
    spans.append((0, 0))
    earliest, latest = [row[p.EARLIEST]] * len(events), [min(row[p.CLOSE], horizon_s)] * len(events)
    latest[0] = min(latest[0], row[p.LATEST])
    for place in range(1, len(events), 2):
        call = task.calls[events[place] // 2]
        earliest[place], latest[place] = max(earliest[place], call[p.NOT_BEFORE]), min(latest[place], call[p.NOT_AFTER])
    if spare_s is not None and task.cost == TRAVEL:
        latest[-1] = min(latest[-1], latest[0] + task.fastest_s(train) + spare_s)
    if spare_s is not None and task.cost == DEVIATION:
        for place in range(0, len(events), 2):
            if (ideal_s := task.calls[events[place] // 2][p.IDEAL]) != p.NO_IDEAL:
                earliest[place] = max(earliest[place], ideal_s - spare_s)
                latest[place] = min(latest[place], ideal_s + spare_s)
    for place, (least_s, most_s) in enumerate(spans):
        earliest[place + 1] = max(earliest[place + 1], earliest[place] + least_s)
        latest[place + 1] = min(latest[place + 1], latest[place] + most_s)
    for place, (least_s, most_s) in reversed(list(enumerate(spans))):
        earliest[place] = max(earliest[place], earliest[place + 1] - most_s)
        latest[place] = min(latest[place], latest[place + 1] - least_s)
    return earliest, latest


def _horizon_s(task: Task) -> int:
    """After the last earliest, ideal or fixed time, a spell in which no rule binds can be cut out at no cost.

    What remains is at most the longest time that each event can impose on another. Where there is maintenance only
    whole days can be cut, so up to a day may remain before each leg.
    """
    given = [*(row[p.EARLIEST] for row in task.trains), *(row[p.IDEAL] for row in task.calls), *task.fixed_s.values()]
    given += [row[p.NOT_BEFORE] for row in task.calls]
    lead_s = max([0, *(-hold[p.FROM_S] for hold in task.holds)])
    held_s = [0] * len(task.calls)
    for hold in task.holds:
        held_s[hold[p.CALL]] = max(held_s[hold[p.CALL]], hold[p.TO_S], hold[p.FROM_S] + hold[p.LEAST_S])
    idle_s = DAY_S if len(task.compiled.problem.closures) else 0
    horizon_s = max(given, default=0) + 2 * (sum(held_s) + lead_s * len(held_s))
    for leg, row in enumerate(task.calls):
        if row[p.LINE] >= 0:
            longest_s = max(task.lines[way.line][p.LONGEST] for way in task.ways[leg])
            horizon_s += row[p.MIN_DWELL] + max(longest_s, *task.run_range_s(leg)) + idle_s
    return horizon_s
