"""What `stations` found, as figures, words and tables."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from attrs import asdict, frozen

from railsim.analysis.assignment import Assignment
from railsim.analysis.doubts import with_warnings
from railsim.analysis.result import count, frame
from railsim.analysis.shown import Shown
from railsim.analysis.stations.options import StationOptions
from railsim.analysis.stations.ranking import Ranked
from railsim.analysis.stations.study import Study
from railsim.analysis.stations.visits import Parts
from railsim.model import Scenario, Timetable, format_clock

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = 3
_LOAD = "trains occupied_s utilisation capacity locked_rate"


@frozen(repr=False)
class Stations(Shown):
    scenario: Scenario
    timetable: Timetable
    """The plan on its assigned tracks. A train that gets none has a blank."""
    options: StationOptions
    studies: Mapping[str, Mapping[str, Study]]
    """By station, fullest first, and then by "day" or "peak"."""
    assignments: Mapping[str, Assignment]
    ranking: tuple[Ranked, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def bottleneck(self) -> Ranked:
        return self.ranking[0]

    def summary(self) -> dict[str, Any]:
        return {
            "stations": [
                {"station": station, **{name: s.figures() for name, s in studies.items()}, **self._platformed(station)}
                for station, studies in self.studies.items()
            ],
            "bottleneck": self.bottleneck.figures(),
            "ranking": [row.figures() for row in self.ranking],
            "options": asdict(self.options),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        first, *others = self.ranking[: _SHOWN + 1]
        when = "the day" if first.period == "day" else "its peak hour"
        lines = [f"Bottleneck: {_name(first)}. Compressed alone it takes {first.occupancy_rate:.1%} of {when}."]
        if others:
            lines.append(f"Next: {'; '.join(f'{_name(row)}, {row.occupancy_rate:.1%}' for row in others)}.")
        for station in list(self.studies)[:_SHOWN]:
            lines += [_words(station, name, study.figures()) for name, study in self.studies[station].items()]
        short = [(station, found) for station, found in self.assignments.items() if found.left_out]
        for station, found in short[:_SHOWN]:
            enough = f" {count(found.tracks_needed, 'track')} would do." if found.tracks_needed else ""
            lines.append(
                f"{station} cannot platform all of {', '.join(found.clash)}; "
                f"{count(len(found.left_out), 'train')} would have to go.{enough}"
            )
        if len(short) > _SHOWN:
            lines.append(f"Trains find no track at {count(len(short) - _SHOWN, 'more station')}.")
        if not short:
            lines.append("Every train has a track.")
        return with_warnings([*lines, *self.notes], self.warnings)

    def tables(self) -> dict[str, "pd.DataFrame"]:
        each = [(station, name, s) for station, studies in self.studies.items() for name, s in studies.items()]
        rows = [{"station": station, "period": name, **study.figures()} for station, name, study in each]
        kinds = ((station, name, *row) for station, name, study in each for row in study.by_kind())
        tracks = (
            (station, name, pool.name, pool.capacity, *load, load.capacity, study.locked_rate(pool))
            for station, name, study in each
            for pool, load in study.tracks.items()
        )
        switches = (
            (station, name, group.name, *load, load.capacity, study.locked_rate(group))
            for station, name, study in each
            for group, load in sorted(study.switches.items(), key=lambda item: -item[1].utilisation)
        )
        ranking = ((number, *row, row.occupancy_rate) for number, row in enumerate(self.ranking, 1))
        return {
            "ranking": frame(ranking, f"rank {' '.join(Ranked._fields)} occupancy_rate"),
            "stations": frame((list(row.values()) for row in rows), " ".join(rows[0])),
            "kinds": frame(kinds, f"station period kind trains {' '.join(Parts._fields)} occupation_s locked_s"),
            "tracks": frame(tracks, f"station period resource tracks {_LOAD}"),
            "switches": frame(switches, f"station period resource {_LOAD}"),
            "platforms": frame(self._platforms(), "train station track arrival departure kind becomes"),
        }

    def _platformed(self, station: str) -> dict[str, Any]:
        found = self.assignments[station]
        return {"left_out": list(found.left_out), "clash": list(found.clash), "tracks_needed": found.tracks_needed}

    def _platforms(self) -> Iterator[tuple[str, ...]]:
        for station, studies in self.studies.items():
            for visit in studies["day"].visits:
                route, call = self.scenario.routes[visit.train], self.timetable.calls[visit.train][visit.call]
                becomes = route.turns[visit.call].id if visit.call in route.turns else ""
                times = map(format_clock, (call.arrival, call.departure))
                yield route.train_at(visit.call).id, station, call.track, *times, visit.kind, becomes


def _name(row: Ranked) -> str:
    if row.kind == "station":
        return f"station {row.place} as a whole (fullest part: {row.resource})"
    return f"section {row.resource}" if row.kind == "section" else row.resource


def _words(station: str, period: str, figures: Mapping[str, Any]) -> str:
    when = "day" if period == "day" else f"peak {figures['start'][:-3]}-{figures['end'][:-3]}"
    parts = [count(figures["trains"], "train")]
    for name, noun in (("track", "tracks take"), ("throat", "throat takes")):
        if capacity := figures[f"{name}_capacity"]:
            locked = figures[f"{name}_locked_rate"]
            measured = "" if locked is None else f", {locked:.0%} locked"
            parts.append(f"{noun} {capacity:,.0f} ({figures[f'{name}_utilisation']:.0%} used{measured})")
    return f"{station}, {when}: {'; '.join(parts)}; compressed {figures['occupancy_rate']:.1%}."
