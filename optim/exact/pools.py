"""Station tracks and shared throats: no more trains hold a pool at a time than it has room for."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from ortools.sat.python.cp_model import IntervalVar, LinearExprT, LiteralT

from optim.exact.model import Model, negated, undecided
from railsim.fast import problem as p


def add_pools(model: Model) -> None:
    task = model.task
    for begin, end, capacity in task.compiled.problem.pools.tolist():
        holds = [hold for hold in task.holds[begin:end] if undecided(_conditions(model, hold)) is not None]
        if len(holds) <= capacity:
            continue
        fixed = [hold for hold in holds if hold[p.FROM_EVENT] in task.fixed_s]
        taken = [(_interval(model, hold), 1) for hold in holds if hold[p.FROM_EVENT] not in task.fixed_s]
        taken += _taken_by_fixed(model, fixed, capacity)
        intervals = [interval for interval, _ in taken]
        if capacity == 1:
            model.sat.add_no_overlap(intervals)
        else:
            model.sat.add_cumulative(intervals, [tracks for _, tracks in taken], capacity)


def _conditions(model: Model, hold: list[int]) -> list[LiteralT]:
    call, if_stops, if_track = hold[p.CALL], hold[p.IF_STOPS], hold[p.IF_TRACK]
    return [
        model.running[model.task.calls[call][p.TRAIN]],
        if_stops == p.EITHER or model.stopping(call, if_stops),
        if_track == p.ANY_TRACK or model.tracks[call][if_track],
    ]


def _interval(model: Model, hold: list[int]) -> IntervalVar:
    first, last = hold[p.FROM_EVENT], hold[p.TO_EVENT]
    from_, to, least = (model.grid.steps(hold[column]) for column in (p.FROM_S, p.TO_S, p.LEAST_S))
    start, applies = model.times[first] + from_, _applies(model, hold)
    if model.times[first] is model.times[last] or hold[p.IF_STOPS] == 0:
        return model.sat.new_optional_fixed_size_interval_var(start, max(to - from_, least), applies, "")
    dwell_s = (
        model.task.calls[hold[p.CALL]][p.MIN_DWELL] if hold[p.IF_STOPS] == 1 else model.task.dwell_s(hold[p.CALL])[0]
    )
    shortest = model.grid.steps(dwell_s) + to - from_
    longest = max(shortest, least, model.latest[last] + to - model.earliest[first] - from_)
    hint = max(least, model.hint[last] + to - model.hint[first] - from_)
    length = model.integer(max(shortest, least), longest, hint)
    end: LinearExprT = model.times[last] + to
    if shortest < least:
        freed = end
        end = model.integer(
            model.earliest[last] + to, model.latest[last] + from_ + least, model.hint[first] + from_ + hint
        )
        model.sat.add(end >= freed)
    return model.sat.new_optional_interval_var(start, length, end, applies, "")


def _applies(model: Model, hold: list[int]) -> LiteralT:
    conditions, call = undecided(_conditions(model, hold)), hold[p.CALL]
    if not conditions:
        return True
    if len(conditions) == 1:
        return conditions[0]
    running = model.hint_running[model.task.calls[call][p.TRAIN]]
    on_its_track = hold[p.IF_TRACK] in (p.ANY_TRACK, model.hint_tracks[call])
    applies = model.boolean(running and on_its_track and hold[p.IF_STOPS] in (p.EITHER, model.hint_stops[call]))
    model.forbid([*conditions, negated(applies)])
    model.sat.add_bool_and(conditions).only_enforce_if(applies)
    return applies


def _taken_by_fixed(model: Model, holds: list[list[int]], capacity: int) -> Iterator[tuple[IntervalVar, int]]:
    """The tracks that fixed trains take, spell by spell. Where they overfill the pool it is just full."""
    changes: Counter[int] = Counter()
    for hold in holds:
        start_s = model.task.fixed_s[hold[p.FROM_EVENT]] + hold[p.FROM_S]
        end_s = max(model.task.fixed_s[hold[p.TO_EVENT]] + hold[p.TO_S], start_s + hold[p.LEAST_S])
        changes[model.grid.steps(start_s)] += 1
        changes[model.grid.steps(end_s)] -= 1
    present = 0
    for start, end in pairwise(sorted(changes)):
        present += changes[start]
        if present:
            yield model.sat.new_fixed_size_interval_var(start, end - start, ""), min(present, capacity)
