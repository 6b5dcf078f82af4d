"""A saturation's answer in words."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from optim.timetabling.wording import REASONS, trackless
from railsim.analysis.result import count, minutes

if TYPE_CHECKING:
    from optim.saturation.result import Saturation

_NAMED = 3


def mix(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{group_name(group)} {trains:,}" for group, trains in counts.items())


def group_name(group: str) -> str:
    return group or "no group"


def answer(result: "Saturation") -> Iterator[str]:
    outcome, point = result.outcome, result.outcome.points[result.largest]
    beside = f" beside {count(len(outcome.fixed.calls), 'fixed train')}" if outcome.fixed.calls else ""
    groups = f": {mix(point.counts)}" if len(point.counts) > 1 else ""
    yield f"Room for {result.trains:,} of {count(sum(outcome.candidates.values()), 'candidate')}{beside}{groups}."
    bound = f"The bound is {count(outcome.upper_bound, 'train')}, a gap of {result.gap:.1%}"
    waiting = f" They wait {minutes(point.waiting_s)} in all." if result.trains else ""
    yield f"{bound if result.gap else 'No timetable holds more'}.{waiting}"
    if outcome.pareto:
        yield f"A front of {count(len(outcome.points), 'timetable')}; that total is point {result.largest + 1}."
        yield f"The utopian point is {mix(result.utopian)}."
        yield f"Nearest to it is point {result.nearest + 1}: {mix(outcome.points[result.nearest].counts)}."
    if stopped := Counter(point.left_out.values()):
        named = [f"{trains:,} at {why.resource} ({why.kind})" for why, trains in stopped.most_common(_NAMED)]
        if rest := sum(trains for _, trains in stopped.most_common()[_NAMED:]):
            named.append(f"{rest:,} elsewhere")
        yield f"Left out, and where they are stopped: {'; '.join(named)}."
    if result.bottlenecks:
        yield f"Dearest resources: {'; '.join(dear.resource for dear in result.bottlenecks[:_NAMED])}."
    yield from trackless(result.timetable)
    yield f"{REASONS[outcome.stopped]}, with seed {outcome.seed}. The check found no conflict with an added train."
