"""Delay runs in the planned order. This mirrors `Journey` in the SimPy model, and its names follow that class.

Each step is taken in a batch of runs at once, so the tables are read once a batch and the loops become vector code.
"""

from typing import Any

import numpy as np

from railsim.fast.delay_tables import Rows, Table, Tables
from railsim.fast.jit import Floats, index, inner, kernel
from railsim.graph import TOLERANCE_S
from railsim.model import DAY_S


@kernel
def run_batch(tables: Tables, work: Floats, at: Rows) -> None:
    """`work` comes with the plan in its clock, the primary delays, and `now` and slot 0 long ago."""
    for number in range(len(tables.steps) - 1):
        step, following = tables.steps[number], tables.steps[number + 1]
        _ask(tables, work, at, step, following)
        if following.closures > step.closures:
            for run in range(work.shape[1]):
                _await_opening(tables, work, at, step, following, run)
        _proceed(tables, work, at, step, following)


@inner
def _ask(tables: Tables, work: Floats, at: Rows, step: Any, following: Any) -> None:
    """When the train asks for the signal, when its locks are free, and which of them is the last."""
    train = tables.calls[step.call].train
    lost, asked, now = work[at.lost + train], work[at.asked + train], work[at.now + train]
    cause = work[at.cause + train]
    if step.enters and tables.calls[step.call].origin:
        _expect(tables.calls, work, at, step.call, len(tables.calls))
        for run in range(len(now)):
            lost[run] = work[at.primary + 2 * step.call, run]
    here, there = work[at.clock + step.asked_event], work[at.clock + step.asked_event + 1]
    share, offset_s = step.asked_share, step.asked_offset_s
    for run in range(len(now)):
        wanted = np.floor(_moment(here[run], there[run], share, offset_s) + TOLERANCE_S) + lost[run]
        asked[run] = now[run] = max(now[run], wanted)
    for number in range(step.waits, following.waits):
        ends, gap_s = work[at.slots + tables.waits[number].slot], tables.waits[number].gap_s
        for run in range(len(now)):
            free = ends[run] + gap_s
            cause[run] = number if free > now[run] else cause[run]
            now[run] = max(now[run], free)


@inner
def _await_opening(tables: Tables, work: Floats, at: Rows, step: Any, following: Any, run: int) -> None:
    """Put the step off to the first second at which the run keeps clear of maintenance."""
    train = tables.calls[step.call].train
    wait_s = _closed_s(tables, work, at, step, following, run)
    while wait_s > 0:
        work[at.now + train, run] += wait_s
        work[at.cause + train, run] = tables.closures[step.closures].wait
        wait_s = _closed_s(tables, work, at, step, following, run)


@inner
def _closed_s(tables: Tables, work: Floats, at: Rows, step: Any, following: Any, run: int) -> float:
    """How long maintenance holds the train."""
    onward = tables.calls[step.call + 1]
    departure: float = work[at.clock + 2 * step.call + 1, run] + work[at.lost + onward.train, run]
    departure += _delay_s(tables.calls, work, at, step, run)
    time, arrival = departure, max(departure + onward.run_s, onward.arrival_s)
    while True:
        hit_start = hit_end = np.inf
        for number in range(step.closures, following.closures):
            closure = tables.closures[number]
            start = closure.start_s + (np.floor((time - closure.start_s - closure.length_s) / DAY_S) + 1) * DAY_S
            end = start + closure.length_s
            if start < arrival and (start < hit_start or (start == hit_start and end < hit_end)):
                hit_start, hit_end = start, end
        if hit_end == np.inf:
            return time - departure
        time, arrival = hit_end, hit_end + onward.run_s


@inner
def _delay_s(calls: Table, work: Floats, at: Rows, step: Any, run: int) -> float:
    call = calls[step.call]
    late_s: float = work[at.now + call.train, run] - work[at.asked + call.train, run]
    at_rest = call.origin if step.enters else step.leaves
    if late_s == 0 or at_rest or not step.on_sight:
        return late_s
    leg, event = calls[step.call + 1 - step.enters], step.due_event
    due = _moment(work[at.clock + event, run], work[at.clock + event + 1, run], step.due_share, step.due_offset_s)
    approach_s = np.floor(due + TOLERANCE_S) + work[at.lost + call.train, run] - work[at.asked + call.train, run]
    stopped_s: float = max(late_s - approach_s + step.setup_s, leg.stop_s) + leg.start_s
    return min(late_s, stopped_s) if late_s <= max(approach_s, leg.stop_s) else stopped_s


@inner
def _proceed(tables: Tables, work: Floats, at: Rows, step: Any, following: Any) -> None:
    train = tables.calls[step.call].train
    lost, asked, now = work[at.lost + train], work[at.asked + train], work[at.now + train]
    held = 0
    for run in range(len(now)):
        held += now[run] > asked[run]
    if held:
        for run in range(len(now)):
            if now[run] > asked[run]:
                _hinder(tables, work, at, step, run)
    if step.enters or step.leaves:
        _settle(tables.calls, work, at, step)
    for number in range(step.takes, following.takes):
        ends, least_s = work[at.slots + tables.takes[number].slot], tables.takes[number].least_s
        for run in range(len(now)):
            ends[run] = now[run] + least_s
    for number in range(step.frees, following.frees):
        free = tables.frees[number]
        ends, here, there = (
            work[at.slots + free.slot],
            work[at.clock + free.end_event],
            work[at.clock + free.end_event + 1],
        )
        share, offset_s = free.end_share, free.end_offset_s
        for run in range(len(now)):
            due = np.ceil(_moment(here[run], there[run], share, offset_s) - TOLERANCE_S) + lost[run]
            ends[run] = max(ends[run], max(due, now[run]))


@inner
def _hinder(tables: Tables, work: Floats, at: Rows, step: Any, run: int) -> None:
    """Book what the train loses at this signal, and what starting again will add to its next run."""
    call = tables.calls[step.call]
    lost_s, restart_s = _delay_s(tables.calls, work, at, step, run), 0.0
    passes = not call.stops and step.call < call.last
    if not step.on_sight and passes and lost_s > call.stop_s:
        restart_s = call.start_s
        work[at.primary + 2 * step.call + 2, run] += restart_s
    work[at.lost + call.train, run] += lost_s
    wait = tables.waits[index(int(work[at.cause + call.train, run]))]
    work[at.knock_on + step.call + (not step.enters and not step.leaves), run] += lost_s + restart_s
    work[at.by_train + wait.train, run] += lost_s + restart_s
    work[at.by_resource + wait.resource, run] += lost_s + restart_s


@inner
def _settle(calls: Table, work: Floats, at: Rows, step: Any) -> None:
    call, event = calls[step.call], 2 * step.call
    arrives, leaves, lost = work[at.clock + event], work[at.clock + event + 1], work[at.lost + call.train]
    if step.enters and call.stops and not step.leaves:
        primary, dwell_s, planned_s = work[at.primary + event + 1], call.dwell_s, call.departure_s
        for run in range(len(lost)):
            leaves[run] = max(planned_s - lost[run], arrives[run] + dwell_s + primary[run])
    # A departure is written on arrival too, as the last call has no other step.
    for number in range(event + 1 - step.enters, event + 2):
        settled, clock = work[at.events + number], work[at.clock + number]
        for run in range(len(lost)):
            settled[run] = clock[run] + lost[run]
    if step.leaves:
        extra, primary = work[at.extra], work[at.primary + event + 2]
        for run in range(len(lost)):
            extra[run] = primary[run]
        _expect(calls, work, at, step.call, index(step.foresight))


@inner
def _expect(calls: Table, work: Floats, at: Rows, here: int, foresight: int) -> None:
    lost, extra = work[at.lost + calls[here].train], work[at.extra]
    for number in range(here + 1, min(here + foresight, calls[here].last) + 1):
        call, row = calls[number], at.clock + 2 * number
        left, arrives, leaves = work[row - 1], work[row], work[row + 1]
        arrival_s, run_s = call.arrival_s, call.run_s
        departure_s, dwell_s = call.departure_s, call.dwell_s if call.stops else 0
        for run in range(len(lost)):
            arrives[run] = max(arrival_s - lost[run], left[run] + run_s + extra[run])
            extra[run] = 0
        for run in range(len(lost)):
            leaves[run] = max(departure_s - lost[run], arrives[run] + dwell_s)


@inner
def _moment(here: float, there: float, share: float, offset_s: float) -> float:
    return here + share * (there - here) + offset_s
