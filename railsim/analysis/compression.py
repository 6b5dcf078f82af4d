"""`compress`: how full is the line?"""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from attrs import evolve, field, frozen

from railsim.analysis.result import count, frame, minutes
from railsim.analysis.shown import Shown
from railsim.analysis.simulation import is_planned, runs_as_planned
from railsim.analysis.uic406 import selection, whatif
from railsim.analysis.uic406.consumption import Consumption, measure, recommended_limit, whole_day
from railsim.analysis.uic406.packing import Packing
from railsim.analysis.uic406.resolving import resolve
from railsim.model import InputError, Leg, Scenario, Timetable, format_clock
from railsim.timing.railway import Railway

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = "trains occupancy_s period_s occupancy_rate limit consumption mean_headway_s spare_trains bottleneck"


@frozen(repr=False)
class Compression(Shown):
    """The figures are those of `tightest`, for which departure windows and maintenance play no part.

    `timetable` is as tight as they allow. If no timetable with these orders keeps them, it is `tightest`.
    """

    scenario: Scenario
    """The part that was compressed, with any what-if applied."""
    original: Timetable
    timetable: Timetable
    tightest: Timetable
    keeps_windows: bool
    passed: bool
    """Whether `timetable` passed `check` and then ran in the simulator with no delay."""
    period: tuple[int, int]
    notes: tuple[str, ...]
    _whole: Consumption = field(eq=False)
    _resolved: Timetable = field(eq=False)

    @property
    def makespan_s(self) -> int:
        return self.tightest.end_s - self.tightest.start_s

    @property
    def occupancy_s(self) -> int:
        return self._whole.occupancy_s

    @property
    def figures(self) -> Consumption:
        """Occupancy and consumption of all that was compressed."""
        return self._whole

    @property
    def tightest_scenario(self) -> Scenario:
        """The scenario whose timetable is `tightest`: only its trains, and no windows or maintenance."""
        return _without_windows(self.scenario, self.tightest)

    def summary(self) -> dict[str, Any]:
        chain = self._whole.chain
        return {
            "trains": len(self.timetable.calls),
            "makespan_s": self.makespan_s,
            **self._whole.figures(),
            "period": [format_clock(time_s) for time_s in self.period],
            "critical": [{"resource": k.resource.name, "leader": k.leader, "follower": k.follower} for k in chain],
            "directions": {name: _figures(part) for name, part in self._directions.items()},
            "sections": [{"section": line, **_figures(part)} for line, part in self._sections.items()],
            "original_makespan_s": self.original.end_s - self.original.start_s,
            "timetable_makespan_s": self.timetable.end_s - self.timetable.start_s,
            "keeps_windows": self.keeps_windows,
            "replay_passed": self.passed,
            "notes": list(self.notes),
        }

    def describe(self) -> list[str]:
        whole, period = self._whole, "-".join(format_clock(time_s)[:-3] for time_s in self.period)
        before = minutes(self.original.end_s - self.original.start_s)
        room = f"Room for {count(whole.spare_trains, 'more train')}" if whole.spare_trains else "No room for more"
        trains = len(self.timetable.calls)
        lines = [
            f"{count(trains, 'train')} {'occupies' if trains == 1 else 'occupy'} {minutes(whole.occupancy_s)} of "
            f"{minutes(whole.period_s)} ({period}): {whole.occupancy_rate:.1%} against a limit of {whole.limit:.0%}, "
            f"a capacity consumption of {whole.consumption:.0%}.",
            f"Makespan {minutes(self.makespan_s)}, from {before}. Mean headway {minutes(whole.mean_headway_s)}.",
        ]
        if whole.occupancy_s:
            lines.append(f"{room} of this mix on the busiest line. Most often critical: {whole.bottleneck}.")
        lines += [f"{name.capitalize()} alone: {_words(part)}." for name, part in self._directions.items()]
        if len(self._sections) > 1:
            line, part = next(iter(self._sections.items()))
            lines.append(f"Fullest single section: {line}, {_words(part)}.")
        verdict = "passed" if self.passed else "FAILED"
        return [*lines, *self.notes, f"The compressed timetable {verdict} the check and its replay in the simulator."]

    def tables(self) -> dict[str, "pd.DataFrame"]:
        chain = ((link.resource.name, link.resource.kind, link.leader, link.follower) for link in self._whole.chain)
        sections = ((line, *_figures(part).values()) for line, part in self._sections.items())
        return {
            "sections": frame(sections, f"section {_FIGURES}"),
            "critical": frame(chain, "resource kind leader follower"),
        }

    @cached_property
    def _directions(self) -> dict[str, Consumption]:
        """Left out on single track, where a direction has no capacity of its own."""
        used = {(leg.direction, leg.section.single) for t in self._resolved.calls for leg in self._legs(t)}
        if used != {("down", False), ("up", False)}:
            return {}
        legs = {name: selection.legs_between(self.scenario, None, name) for name in ("down", "up")}
        return {name: self._part(legs[name]) for name in legs}

    @cached_property
    def _sections(self) -> dict[str, Consumption]:
        """Each running line compressed on its own, fullest first."""
        return dict(sorted(self._each_line(), key=lambda item: -item[1].occupancy_rate))

    def _each_line(self) -> Iterator[tuple[str, Consumption]]:
        for section in self.scenario.sections:
            both = [Leg(section, down=True), Leg(section, down=False)]
            for legs in [both] if section.single else [both[:1], both[1:]]:
                if any((leg.origin, leg.destination) in self._runs for leg in legs):
                    yield legs[0].line, self._part(legs)

    @cached_property
    def _runs(self) -> selection.Runs:
        return selection.runs_by_leg(self.scenario, self._resolved)

    def _part(self, legs: list[Leg]) -> Consumption:
        part = selection.cut(self.scenario, self._resolved, legs, self._runs)
        assert part is not None and part.timetable is not None
        railway = Railway(part)
        timetable, _ = resolve(railway, part.timetable)
        return measure(part, timetable, Packing(railway, timetable), self.period, self._whole.limit)

    def _legs(self, train: str) -> tuple[Leg, ...]:
        return self.scenario.routes[train].legs


def compress(
    scenario: Scenario,
    timetable: Timetable | None = None,
    *,
    corridor: tuple[str, str] | None = None,
    direction: str | None = None,
    period: tuple[int, int] | Literal["peak"] | None = None,
    line_type: str = "mixed",
    limit: float | None = None,
    separation: str | None = None,
    approach_blocks: int | None = None,
    speed_kmh: float | None = None,
) -> Compression:
    """Compress a timetable after UIC Code 406: orders, stops and running times stay, and the buffers go.

    `corridor`, `direction` and `period` (seconds, or "peak") choose the part. `limit` is an occupancy rate to replace
    the one recommended for `line_type`. The last three arguments ask what would be if those rules were different.
    """
    if limit is not None and not 0 < limit <= 1:
        raise InputError(f"must be a rate above 0 and up to 1, such as 0.75, not {limit}", place="limit")
    has_order = is_planned(scenario, timetable)
    railway = Railway(scenario, timetable)
    plan = railway.runnable_plan(timetable)
    scenario, part, period = _select(railway.scenario, plan, corridor, direction, period)
    plan = evolve(part, source=plan.source)  # so that no output replaces that file
    recommended = recommended_limit(line_type, period)
    railway = Railway(scenario, plan)
    resolved, notes = resolve(railway, plan, has_order=has_order)
    if (separation, approach_blocks, speed_kmh) != (None, None, None):
        before, railway = railway, Railway(whatif.vary(scenario, separation, approach_blocks, speed_kmh))
        resolved, changes = resolve(railway, whatif.retime(before, railway, resolved), orders_of=resolved)
        notes += [f"Under the what-if the orders could not all be kept. {change}" for change in changes]
    scenario, packing = railway.scenario, Packing(railway, resolved)
    whole = measure(scenario, resolved, packing, period, limit or recommended)
    tightest, fitted = packing.tightest(), packing.tightest_in_windows()
    notes += _window_notes(tightest, fitted)
    passed = runs_as_planned(railway if fitted else Railway(_without_windows(scenario, tightest)), fitted or tightest)
    keeps = fitted is not None
    return Compression(
        scenario, plan, fitted or tightest, tightest, keeps, passed, period, tuple(notes), whole, resolved
    )


def _select(
    scenario: Scenario,
    plan: Timetable,
    corridor: tuple[str, str] | None,
    direction: str | None,
    period: tuple[int, int] | Literal["peak"] | None,
) -> tuple[Scenario, Timetable, tuple[int, int]]:
    if corridor or direction:
        legs = selection.legs_between(scenario, corridor, direction)
        part = selection.cut(scenario, plan, legs, selection.runs_by_leg(scenario, plan))
        if part is None or part.timetable is None:
            cause = f"no train runs {direction} there" if direction else "no train runs there"
            raise InputError(cause, place="direction" if direction else "corridor")
        scenario, plan = part, part.timetable
    if not plan.calls:
        raise InputError("there is no train to compress", table="trains")
    if period is None:
        return scenario, plan, whole_day(scenario, plan)
    period = selection.peak_hour(plan) if period == "peak" else period
    chosen = selection.setting_off_in(plan, period)
    if not chosen.calls:
        raise InputError(f"no train sets off from {' to '.join(map(format_clock, period))}", place="period")
    return scenario, chosen, period


def _window_notes(tightest: Timetable, fitted: Timetable | None) -> list[str]:
    if fitted is None:
        return ["No timetable with these orders keeps the departure windows, so the one given here ignores them."]
    makespan_s = fitted.end_s - fitted.start_s
    if makespan_s > tightest.end_s - tightest.start_s:
        longer = minutes(makespan_s)
        return [f"The figures ignore departure windows and maintenance; the timetable keeps them, and spans {longer}."]
    return []


def _without_windows(scenario: Scenario, timetable: Timetable) -> Scenario:
    trains = (
        part for train, route in scenario.routes.items() if train in timetable.calls for part in route.parts.values()
    )
    return whatif.without_windows(scenario.with_trains(trains, timetable=timetable))


def _figures(part: Consumption) -> dict[str, Any]:
    return {"trains": part.trains, **part.figures()}


def _words(part: Consumption) -> str:
    return f"{count(part.trains, 'train')}, {minutes(part.occupancy_s)}, {part.occupancy_rate:.1%}"
