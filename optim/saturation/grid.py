"""The saturation problem on a grid of time, relaxed so that its optimum is a true bound for whole seconds.

Each time is rounded down to its step. A train is charged for a step of a resource only if it holds the resource at the
end of that step whatever its exact time is, and a run that is no whole number of steps may take either number.
"""

from typing import NamedTuple

import numpy as np

from optim.saturation.filling import Plan
from optim.timetabling.flighting import unhindered_offsets
from railsim.fast import problem as p
from railsim.fast.board import holds_by_call
from railsim.fast.jit import UNBOUNDED, Ints

PLACES = (0.0, 0.5, 1.0)
"""Where along each line trains are counted as they go by."""
ROW, BEGINS, ENDS = range(3)
_MARGIN_S = 2 * 3600


class Grid(NamedTuple):
    step_s: int
    origin: int
    """The number of the first step."""
    capacity: Ints
    """By resource and step, less what the fixed trains take. The resources are the lines' places, then the pools."""
    passages: Ints
    """By row of the problem's runs, variant and place: the ROW of the resource, and the steps from the departure at
    which its hold BEGINS and ENDS."""
    holds: Ints
    """The same for each row of the problem's holds, from their own events."""
    first_hold: Ints
    call_holds: Ints


def make_grid(problem: p.Problem, fixed: Plan, step_s: int) -> Grid:
    holds, calls, trains = problem.holds, problem.calls, problem.trains
    exact = _passages_s(problem)
    rows = len(PLACES) * len(problem.lines) + holds[:, p.POOL]
    passages = np.stack([exact[..., ROW], -(-exact[..., BEGINS] // step_s), exact[..., ENDS] // step_s], axis=-1)
    steps = np.stack([rows, -(-holds[:, p.FROM_S] // step_s), holds[:, p.TO_S] // step_s], axis=1)
    free = fixed.booked == 0
    last_s = np.minimum(
        trains[:, p.LATEST] + unhindered_offsets(problem)[2 * trains[:, p.LAST]] + _MARGIN_S, trains[:, p.CLOSE]
    )
    origin = int(trains[free, p.EARLIEST].min()) // step_s
    width = max(int(last_s[free].max()) // step_s - origin, 0) + 2
    limits = np.concatenate([np.ones(len(PLACES) * len(problem.lines), np.int64), problem.pools[:, p.CAPACITY]])
    taken = np.zeros((len(limits), width + 1), np.int64)

    def take(row: Ints, from_s: Ints, to_s: Ints) -> None:
        first, end = ((time_s // step_s - origin).clip(0, width) for time_s in (from_s, np.maximum(from_s, to_s)))
        np.add.at(taken, (row, first), 1)
        np.add.at(taken, (row, end), -1)

    running = fixed.booked[calls[:, p.TRAIN]] > 0
    legs = np.flatnonzero(running & (calls[:, p.LINE] >= 0))
    passed, left_s = exact[legs, 2 * fixed.stops[legs] + fixed.stops[legs + 1]], fixed.times[2 * legs + 1, None]
    take(passed[..., ROW], left_s + passed[..., BEGINS], left_s + passed[..., ENDS])
    held = running[holds[:, p.CALL]] & (holds[:, p.IF_STOPS] != 1 - fixed.stops[holds[:, p.CALL]])
    from_s, to_s = (
        fixed.times[holds[held, e]] + holds[held, s] for e, s in ((p.FROM_EVENT, p.FROM_S), (p.TO_EVENT, p.TO_S))
    )
    take(rows[held], from_s, to_s)
    capacity = (limits[:, None] - taken.cumsum(axis=1)[:, :width]).clip(0)
    by_call, first_hold = holds_by_call(problem)
    return Grid(step_s, origin, capacity, passages, steps, first_hold, by_call)


def _passages_s(problem: p.Problem) -> Ints:
    """For each kind of passage, a stretch of time such that no two trains' stretches can overlap."""
    calls = problem.calls
    passages = np.zeros((len(problem.runs), 4, len(PLACES), 3), np.int64)
    with_options = np.flatnonzero(calls[:, p.FIRST_OPTION] >= len(calls))
    rows_of_each = np.diff(calls[with_options, p.FIRST_OPTION], append=len(problem.runs))
    down = np.concatenate([calls[:, p.DOWN], np.repeat(calls[with_options, p.DOWN], rows_of_each)])
    for line in range(len(problem.lines)):
        rows, variants = np.nonzero((problem.runs[:, :, p.ON_LINE] == line) & (problem.runs[:, :, p.RUN] > 0))
        runs = problem.runs[rows, variants]
        _, first, kinds = np.unique(runs[:, p.ROW], return_index=True, return_inverse=True)
        apart_s = problem.separations[runs[first, p.ROW, None] + runs[first, p.COLUMN]]
        for number, share in enumerate(PLACES):
            along = np.where(down[rows[first]], share, 1 - share)
            begins_s = (along * runs[first, p.RUN]).astype(np.int64) // 60 * 60
            ends_s = np.min(apart_s + begins_s, axis=1, initial=UNBOUNDED)
            begins_s = np.max(ends_s[:, None] - apart_s, axis=0)
            row = np.full(len(first), len(PLACES) * line + number)
            passages[rows, variants, number] = np.stack([row, begins_s, ends_s], axis=1)[kinds]
    return passages
