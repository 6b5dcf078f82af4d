"""What should make a planner doubt how many more trains fit."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from railsim.analysis.conflicts import find_conflicts
from railsim.analysis.doubts import scenario_warnings
from railsim.analysis.result import count
from railsim.graph import EventGraph
from railsim.model import Scenario, Timetable, format_clock

if TYPE_CHECKING:
    from optim.saturation.outcome import Saturated

_WIDEST_GAP = 0.1


def doubts(original: Scenario, outcome: "Saturated", added: Timetable, trains: int, gap: float) -> Iterator[str]:
    """Yield the warnings, those common to all commands first."""
    fixed = outcome.fixed
    graph = EventGraph(outcome.scenario)
    yield from scenario_warnings(outcome.scenario)
    if conflicts := find_conflicts(graph, fixed, partial=True):
        found = f"The fixed trains have {count(len(conflicts), 'conflict')} of their own"
        yield f"{found}, so they or the rules do not match the railway, and the room between them may be wrong too."
    if trains == sum(outcome.candidates.values()):
        yield "Every candidate fits, so this is not the line's capacity; offer more to find that."
    if gap > _WIDEST_GAP:
        yield f"The search did not rule out that up to {outcome.upper_bound:,} fit; a longer one may find more."
    if outside := _outside_hours(graph, original, outcome, added):
        hours = f"{format_clock(fixed.start_s)} to {format_clock(fixed.end_s)}"
        found = f"The count includes {count(outside, 'train')} outside the hours of the fixed trains, {hours}"
        yield f"{found}; set `open` and `close` in the rules if the line is shut then."


def _outside_hours(graph: EventGraph, original: Scenario, outcome: "Saturated", added: Timetable) -> int:
    """Count the added trains that run wholly before or after the fixed ones, though nobody chose those hours."""
    fixed = outcome.fixed
    if not fixed.calls:
        return 0
    timed = {train.id for train in original.all_trains if train.earliest is not None or train.latest is not None}
    start_s, end_s = fixed.start_s, fixed.end_s
    runs = [calls for train, calls in added.calls.items() if train not in timed]
    before = sum(calls[-1].arrival < start_s for calls in runs) if graph.limits.open_s is None else 0
    after = sum(calls[0].departure > end_s for calls in runs) if graph.limits.close_s is None else 0
    return before + after
