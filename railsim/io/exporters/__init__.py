"""Timetables for other tools."""

import datetime
from pathlib import Path
from typing import Any

from attrs import frozen

from railsim.analysis.doubts import scenario_warnings, with_warnings
from railsim.analysis.result import count
from railsim.graph import EventGraph
from railsim.io.exporters.gtfs import gtfs_feed, gtfs_notes
from railsim.io.exporters.journeys import journeys
from railsim.io.exporters.railml import railml_file
from railsim.io.importers.dates import date_argument
from railsim.io.output import write_files
from railsim.model import InputError, Scenario, Timetable, require_known

__all__ = ["Export", "export_timetable"]

_FORMATS = {"gtfs": ("gtfs.zip", gtfs_feed), "railml": ("timetable.railml", railml_file)}
_FILE_ENDINGS = (".zip", ".railml", ".xml")


@frozen
class Export:
    """A written timetable. `placeholders` says what the format requires and the scenario lacks."""

    path: Path
    trains: int
    placeholders: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def summary(self) -> dict[str, Any]:
        return {
            "path": str(self.path),
            "trains": self.trains,
            "placeholders": list(self.placeholders),
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        return with_warnings([f"{count(self.trains, 'train')} in {self.path.name}.", *self.placeholders], self.warnings)


def export_timetable(
    scenario: Scenario,
    timetable: Timetable | None = None,
    *,
    format: str = "gtfs",
    path: str | Path,
    date: datetime.date | str | None = None,
) -> Export:
    """Write a GTFS feed or a railML file. `path` is a folder, unless it ends in .zip, .railml or .xml."""
    require_known("format", format := format.casefold(), _FORMATS, "format")
    name, write = _FORMATS[format]
    day = date_argument(date)
    plan = EventGraph(scenario).runnable_plan(timetable)
    if not (trains := list(journeys(scenario, plan))):
        raise InputError("there are no trains to export", plan.source)
    path = Path(path)
    file = path if path.suffix.lower() in _FILE_ENDINGS else path / name
    inputs = (*scenario.sources, *filter(None, [plan.source]))
    write_files(file.parent, {file.name: write(scenario, trains, day)}, inputs)
    placeholders = gtfs_notes(day) if format == "gtfs" else ()
    return Export(file, len(trains), placeholders, tuple(scenario_warnings(scenario)))
