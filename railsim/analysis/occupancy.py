"""How long each resource is held."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from railsim.analysis.result import frame
from railsim.graph import Hold, Resource

if TYPE_CHECKING:
    import pandas as pd


def occupancy_table(holds: Sequence[Hold]) -> "pd.DataFrame":
    """Fullest first. The rate is over the time from the first lock to the last, and over all of a station's tracks."""
    groups: dict[Resource, list[Hold]] = defaultdict(list)
    for hold in holds:
        groups[hold.lock.resource].append(hold)
    period_s = max((hold.end_s for hold in holds), default=0) - min((hold.start_s for hold in holds), default=0)
    rows = []
    for resource, group in groups.items():
        tracks = 1 if resource.exclusive else resource.capacity
        busy_s = held_s(group)
        rows.append((resource.name, resource.kind, tracks, len(group), busy_s, round(busy_s / tracks / period_s, 4)))
    rows.sort(key=lambda row: -row[-1])
    return frame(rows, "resource kind tracks trains occupied_s occupancy_rate")


def held_s(holds: Sequence[Hold]) -> int:
    """How long these holds take their one resource, added up over its tracks."""
    return _covered_s(holds) if holds[0].lock.resource.exclusive else sum(hold.end_s - hold.start_s for hold in holds)


def _covered_s(holds: Sequence[Hold]) -> int:
    spans = sorted((hold.start_s, hold.end_s) for hold in holds)
    covered_s, reached_s = 0, spans[0][0]
    for start_s, end_s in spans:
        covered_s += max(0, end_s - max(start_s, reached_s))
        reached_s = max(reached_s, end_s)
    return covered_s
