"""What `compress` found, as figures, words and tables."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from railsim.analysis.doubts import with_warnings
from railsim.analysis.result import count, first_few, frame, minutes
from railsim.analysis.shown import Shown
from railsim.analysis.uic406 import doubts
from railsim.analysis.uic406.consumption import Consumption
from railsim.analysis.uic406.line_sections import LineSection
from railsim.analysis.uic406.loading import Basis, Curves, Loading
from railsim.analysis.uic406.periods import HOUR_S, period_name
from railsim.analysis.uic406.whatif import only_these_trains
from railsim.graph import Limits
from railsim.model import DAY_S, Scenario, Timetable, format_clock

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = "trains occupancy_s period_s occupancy_rate limit consumption mean_headway_s spare_trains bottleneck cause"
_LISTED = 4


@frozen(repr=False, kw_only=True)
class Compression(Shown):
    """The figures are those of the fullest line section. Departure windows and maintenance hold no train back in them.

    `tightest` has all the period's trains pushed together, and `timetable` is as tight as their windows allow.
    If no timetable with these orders keeps the windows, it is `tightest`.
    """

    scenario: Scenario
    """The part that was compressed, with any what-if applied."""
    original: Timetable
    timetable: Timetable
    tightest: Timetable
    keeps_windows: bool
    passed: bool
    """Whether `timetable` passed `check` and then ran in the simulator with no delay."""
    notes: tuple[str, ...]
    peak_limit: float
    _input_warnings: tuple[str, ...]
    _loading: Loading = field(eq=False)
    _basis: Basis
    _is_corridor: bool

    @property
    def period(self) -> tuple[int, int]:
        return self._basis.period

    @property
    def makespan_s(self) -> int:
        return self.tightest.end_s - self.tightest.start_s

    @cached_property
    def line_sections(self) -> dict[LineSection, Consumption]:
        """Fullest first."""
        return self._loading.line_sections(self._basis)

    @property
    def fullest(self) -> LineSection:
        return next(iter(self.line_sections))

    @property
    def figures(self) -> Consumption:
        return self.line_sections[self.fullest]

    @property
    def occupancy_s(self) -> int:
        return self.figures.occupancy_s

    @property
    def curves(self) -> Curves:
        return self._loading.curves

    @cached_property
    def peak(self) -> tuple[LineSection, Consumption]:
        """The line section and the figures at the highest point of the curves."""
        curves = self.curves
        section, _ = curves.fullest(curves.starts.index(curves.peak[0]))
        return section, self._loading.of(section, Basis(curves.peak, self.peak_limit))

    @property
    def tightest_scenario(self) -> Scenario:
        """The scenario whose timetable is `tightest`: only its trains, and no windows or maintenance."""
        return only_these_trains(self.scenario, self.tightest)

    @property
    def day_is_mostly_empty(self) -> bool:
        """Whether whole days were assumed, of which more than 12 h lie before the first train or after the last."""
        assumed = self._basis.every_day and Limits.of(self.scenario).close_s is None
        traffic_s = self.original.end_s - self.original.start_s
        return assumed and self.period[1] - self.period[0] - traffic_s > DAY_S // 2

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if self.day_is_mostly_empty:
            traffic = period_name((self.original.start_s, self.original.end_s))
            found.append(
                f"{'A whole day was' if self.period[1] - self.period[0] == DAY_S else 'Whole days were'} assumed, "
                f"but trains run only in {traffic}. The peak hour is "
                f"{self.peak[1].occupancy_rate:.1%} full. Give --period, or the rules' open and close."
            )
        peak_section, peak = self.peak
        found += doubts.shortened_turns(self._loading, self._basis, self.figures)
        found += doubts.assumed_tracks(self.scenario, self.figures, peak)
        found += doubts.idle_tracks(self.scenario, self.original, self.fullest)
        found += doubts.brief_peak(self._loading, peak_section, peak, self.curves.peak)
        found += doubts.impossible_orders(self._loading)
        return *found, *self._input_warnings

    def summary(self) -> dict[str, Any]:
        peak_section, peak = self.peak
        return {
            "trains": len(self.timetable.calls),
            "makespan_s": self.makespan_s,
            **self.figures.figures(),
            "line_section": self.fullest.name,
            "reason": self.figures.cause.sentence,
            "period": [format_clock(time_s) for time_s in self.period],
            "critical": [
                {"resource": link.resource.name, "leader": link.leader.train, "follower": link.follower.train}
                for link in self.figures.chain
            ],
            "line_sections": [_line_section(section, part) for section, part in self.line_sections.items()],
            "peak": {
                "period": [format_clock(time_s) for time_s in self.curves.peak],
                **_line_section(peak_section, peak),
            },
            "directions": {name: _figures(part) for name, part in self._directions.items()},
            "sections": [{"section": line, **_figures(part)} for line, part in self._sections.items()],
            "undivided": self._undivided and _figures(self._undivided),
            "original_makespan_s": self.original.end_s - self.original.start_s,
            "timetable_makespan_s": self.timetable.end_s - self.timetable.start_s,
            "keeps_windows": self.keeps_windows,
            "replay_passed": self.passed,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        figures = self.figures
        one_track = " on one track" if self._directions else ""
        lines = [
            f"{count(figures.trains, 'train')}{one_track} {'occupies' if figures.trains == 1 else 'occupy'} "
            f"{minutes(figures.occupancy_s)} of {minutes(figures.period_s)} ({period_name(self.period)}) on "
            f"{self.fullest.name}: {figures.occupancy_rate:.1%} against a limit of {figures.limit:.0%}, "
            f"a capacity consumption of {figures.consumption:.0%}.",
            figures.cause.sentence,
            self._room(),
        ]
        if self.period != self.curves.peak:
            section, peak = self.peak
            lines.append(
                f"Peak hour: {period_name(self.curves.peak)} on {section.name}, {peak.occupancy_rate:.1%} "
                f"against a limit of {peak.limit:.0%}."
            )
        lines += self._parts()
        before = minutes(self.original.end_s - self.original.start_s)
        trains = count(len(self.timetable.calls), "train")
        lines.append(f"Pushed together, {trains} take {minutes(self.makespan_s)} from first to last, not {before}.")
        verdict = "passed" if self.passed else "FAILED"
        lines += [*self.notes, f"The compressed timetable {verdict} the check and its replay in the simulator."]
        return with_warnings([line for line in lines if line], self.warnings)

    def tables(self) -> dict[str, "pd.DataFrame"]:
        chain = (
            (link.resource.name, link.resource.kind, link.leader.train, link.follower.train)
            for link in self.figures.chain
        )
        line_sections = (_line_section(section, part).values() for section, part in self.line_sections.items())
        sections = ((line, *_figures(part).values()) for line, part in self._sections.items())
        curve = []
        for point, start_s in enumerate(self.curves.starts):
            section, occupancy_s = self.curves.fullest(point)
            times = format_clock(start_s), format_clock(start_s + HOUR_S)
            curve.append((*times, section.name if occupancy_s else "", occupancy_s, occupancy_s / HOUR_S))
        return {
            "line_sections": frame(map(list, line_sections), f"line_section from to length_km {_FIGURES} reason"),
            "sections": frame(sections, f"section {_FIGURES}"),
            "critical": frame(chain, "resource kind leader follower"),
            "curve": frame(curve, "start end line_section occupancy_s occupancy_rate"),
        }

    def _room(self) -> str:
        figures = self.figures
        if not figures.occupancy_s or self.day_is_mostly_empty:
            return ""
        room = f"Room for {count(figures.spare_trains, 'more train')}" if figures.spare_trains else "No room for more"
        return f"{room} of this mix on the fullest track, at a mean headway of {minutes(figures.mean_headway_s)}."

    def _parts(self) -> list[str]:
        lines = [f"{name.capitalize()} alone: {_words(part)}." for name, part in self._directions.items()]
        if others := list(self.line_sections.items())[1:]:
            listed = [f"{section.name}, {part.occupancy_rate:.1%}" for section, part in others]
            lines.append(f"Other line sections: {first_few(listed, _LISTED)}.")
        if self._undivided:
            lines.append(f"The corridor in one piece: {_words(self._undivided)}.")
        if len(self._sections) > 1:
            line, part = next(iter(self._sections.items()))
            lines.append(f"Fullest single section: {line}, {_words(part)}.")
        return lines

    @cached_property
    def _directions(self) -> dict[str, Consumption]:
        return self._loading.directions(self.fullest, self._basis)

    @cached_property
    def _sections(self) -> dict[str, Consumption]:
        return self._loading.running_lines(self._basis)

    @cached_property
    def _undivided(self) -> Consumption | None:
        return self._loading.undivided(self._basis) if self._is_corridor and len(self.line_sections) > 1 else None


def _figures(part: Consumption) -> dict[str, Any]:
    return {"trains": part.trains, **part.figures()}


def _line_section(section: LineSection, part: Consumption) -> dict[str, Any]:
    return {
        "line_section": section.name,
        "from": section.stations[0],
        "to": section.stations[-1],
        "length_km": round(section.length_km, 3),
        **_figures(part),
        "reason": part.cause.sentence,
    }


def _words(part: Consumption) -> str:
    return f"{count(part.trains, 'train')}, {minutes(part.occupancy_s)}, {part.occupancy_rate:.1%}"
