"""`check`: does the timetable keep the rules?"""

from collections import Counter
from typing import TYPE_CHECKING, Any

from attrs import asdict, frozen

from railsim.analysis.conflicts import Conflict, find_conflicts, overrun_warnings
from railsim.analysis.doubts import scenario_warnings, with_warnings
from railsim.analysis.next_day import next_day_warnings
from railsim.analysis.result import count, frame
from railsim.analysis.shown import Shown
from railsim.graph import EventGraph
from railsim.model import Scenario, Timetable, format_clock

if TYPE_CHECKING:
    import pandas as pd

_LISTED = 10


@frozen(repr=False)
class Check(Shown):
    scenario: Scenario
    timetable: Timetable
    conflicts: tuple[Conflict, ...]
    warnings: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not self.conflicts

    def summary(self) -> dict[str, Any]:
        conflicts = [
            {**asdict(conflict), "trains": list(conflict.trains), "time": format_clock(conflict.time_s)}
            for conflict in self.conflicts
        ]
        return {"trains": len(self.timetable.calls), "conflicts": conflicts, "warnings": list(self.warnings)}

    def describe(self) -> list[str]:
        return with_warnings(self._lines(), self.warnings)

    def _lines(self) -> list[str]:
        trains = count(len(self.timetable.calls), "train")
        if self.passed:
            return [f"No conflicts among {trains}."]
        kinds = Counter(conflict.kind for conflict in self.conflicts)
        tally = ", ".join(f"{number:,} {kind}" for kind, number in kinds.most_common())
        lines = [f"{count(len(self.conflicts), 'conflict')} among {trains}: {tally}."]
        lines += [f"{format_clock(c.time_s)}  {c.message}" for c in self.conflicts[:_LISTED]]
        if len(self.conflicts) > _LISTED:
            lines.append(f"... and {len(self.conflicts) - _LISTED:,} more.")
        if "missing" in kinds:
            lines.append("Use --partial if trains are left out on purpose.")
        return lines

    def tables(self) -> dict[str, "pd.DataFrame"]:
        rows = (
            (c.kind, c.resource, "; ".join(c.trains), format_clock(c.time_s), c.time_s, c.missing_s, c.message)
            for c in self.conflicts
        )
        return {"conflicts": frame(rows, "kind resource trains time time_s missing_s message")}


def check(scenario: Scenario, timetable: Timetable | None = None, *, partial: bool = False) -> Check:
    """List every conflict. With `partial`, the timetable may leave trains out."""
    graph = EventGraph(scenario)
    plan = graph.plan(timetable)
    on_route = Timetable({train: calls for train, calls in plan.calls.items() if not graph.route_fault(plan, train)})
    warnings = (*overrun_warnings(graph, on_route), *next_day_warnings(graph, on_route), *scenario_warnings(scenario))
    return Check(graph.scenario, plan, tuple(find_conflicts(graph, plan, partial=partial)), warnings)
