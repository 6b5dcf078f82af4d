"""What `import` gives."""

import datetime
from typing import TYPE_CHECKING, Any

from attrs import frozen

from railsim.analysis.doubts import with_warnings
from railsim.analysis.result import count, frame
from railsim.analysis.shown import Shown
from railsim.io.importers.published import Dropped
from railsim.model import Scenario

if TYPE_CHECKING:
    import pandas as pd

_LISTED = 3


@frozen(repr=False)
class Import(Shown):
    """An imported day. `warnings` say what was left out, changed or assumed in making its scenario."""

    scenario: Scenario
    date: datetime.date | None
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        return {
            "date": self.date.isoformat() if self.date else None,
            "trains": len(self.scenario.trains),
            "stations": len(self.scenario.stations),
            "dropped": [dropped._asdict() for dropped in self.dropped],
            "assumptions": list(self.scenario.assumptions),
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        scenario = self.scenario
        km = sum(section.length_km for section in scenario.sections)
        size = f"{count(len(scenario.trains), 'train')}, {count(len(scenario.stations), 'station')}"
        lines = [f"Imported {scenario.name}: {size} and {km:,.1f} km of line."]
        if (workings := len(scenario.routes)) < len(scenario.trains):
            lines.append(
                f"Trips that one vehicle makes in a row are joined, so other commands count {count(workings, 'train')}."
            )
        lines += [f"Dropped {train}: {reason}." for train, reason in self.dropped[:_LISTED]]
        if len(self.dropped) > _LISTED:
            lines.append(f"... and {len(self.dropped) - _LISTED:,} more dropped.")
        return with_warnings(lines, self.warnings)

    def tables(self) -> dict[str, "pd.DataFrame"]:
        return {"dropped": frame(self.dropped, "train reason")}
