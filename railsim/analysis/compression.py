"""`compress`: how full is the line?"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from attrs import evolve

from railsim.analysis.conflicts import find_conflicts
from railsim.analysis.doubts import conflict_warnings, scenario_warnings
from railsim.analysis.next_day import next_day_warnings
from railsim.analysis.result import count, minutes
from railsim.analysis.simulation import is_planned, run_plan, runs_as_planned
from railsim.analysis.uic406 import selection, whatif
from railsim.analysis.uic406.arrangement import Arrangement, as_intended, as_timetabled
from railsim.analysis.uic406.consumption import OVERFULL, recommended_limit
from railsim.analysis.uic406.loading import Basis, Loading
from railsim.analysis.uic406.packing import Packing
from railsim.analysis.uic406.periods import HOUR_S, whole_day
from railsim.analysis.uic406.resolving import resolve
from railsim.analysis.uic406.result import Compression
from railsim.graph import EventGraph
from railsim.model import DAY_S, InputError, Scenario, Timetable, format_clock

_LITTLE_S = 900
"""How far a what-if may move a departure for the timetable still to count as the same one."""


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

    The network is divided into line sections where the traffic changes. The figures are those of the fullest.

    Parameters
    ----------
    scenario, timetable
        The railway, and the timetable to compress. By default that is the scenario's own.
    corridor
        Two stations. Only the shortest path between them is compressed.
    direction
        "down" or "up". By default, both.
    period
        A start and an end in seconds after midnight, or "peak" for the fullest hour. By default, the day.
    line_type
        "mixed", "high-speed" or "suburban". It sets the recommended limit.
    limit
        An occupancy rate, such as 0.8, in place of the recommended one.
    separation, approach_blocks, speed_kmh
        What if trains were kept apart by "headway" or "blocking", with this many approach blocks, at this top speed?

    Returns
    -------
    Compression
        The figures, and the compressed timetable of the trains that run in the period.

    Raises
    ------
    InputError
        If an argument is out of range, or no train runs in the chosen part.

    Examples
    --------
    >>> import railsim
    >>> railsim.compress(railsim.load_example("valley"), period="peak").summary()["line_section"]
    'MIL - SUM'
    """
    if limit is not None and not 0 < limit <= 1:
        raise InputError(f"must be a rate above 0 and up to 1, such as 0.75, not {limit}", place="limit")
    peak_limit = recommended_limit(line_type, (0, HOUR_S))
    has_order = is_planned(scenario, timetable)
    part, plan = _select(scenario, EventGraph(scenario).runnable_plan(timetable), corridor, direction)
    if period is not None and period != "peak" and not selection.running_in(plan, period):
        times = " to ".join(map(format_clock, period))
        hint = "; after midnight, count the hours on from 24" if plan.end_s > period[0] + DAY_S else ""
        raise InputError(f"no train sets off or runs from {times}{hint}", place="period")

    subject = _subject(EventGraph(part), plan, has_order)
    if (separation, approach_blocks, speed_kmh) != (None, None, None):
        subject = _what_if(subject, whatif.vary(part, separation, approach_blocks, speed_kmh))
    graph = subject.graph
    loading = Loading(graph.scenario, subject.arrangement)
    span = loading.curves.peak if period == "peak" else period or whole_day(part, plan)
    basis = Basis(span, limit or recommended_limit(line_type, span), every_day=period is None)

    warnings = [*_direction_warnings(part, plan, direction), *subject.warnings]
    warnings += whatif.speed_warnings(part) if speed_kmh else []
    warnings += next_day_warnings(graph, plan) if period is None else []
    warnings += scenario_warnings(graph.scenario)

    trains = (period and selection.running_in(plan, span)) or list(plan.calls)
    resolved, notes = subject.conflict_free(trains)
    packing = Packing(graph, resolved)
    tightest, fitted = packing.tightest(), packing.tightest_in_windows()
    checked_on = graph if fitted else EventGraph(whatif.only_these_trains(graph.scenario, tightest))
    return Compression(
        scenario=graph.scenario,
        original=_only(plan, trains),
        timetable=fitted or tightest,
        tightest=tightest,
        keeps_windows=fitted is not None,
        passed=runs_as_planned(checked_on, fitted or tightest),
        notes=(*notes, *_window_notes(tightest, fitted)),
        input_warnings=tuple(warnings),
        loading=loading,
        basis=basis,
        peak_limit=limit or peak_limit,
        is_corridor=corridor is not None,
    )


class _Subject(NamedTuple):
    """The trains as they are `wanted`, and the `guide` whose orders they keep. With no guide they have no conflict."""

    graph: EventGraph
    wanted: Timetable
    guide: Timetable | None
    warnings: list[str]

    @property
    def arrangement(self) -> Arrangement:
        if self.guide is None:
            return as_timetabled(self.graph, self.wanted)
        return as_intended(self.graph, self.wanted, self.guide)

    def conflict_free(self, trains: Sequence[str]) -> tuple[Timetable, list[str]]:
        wanted = _only(self.wanted, trains)
        return (wanted, []) if self.guide is None else resolve(self.graph, wanted, _only(self.guide, trains))


def _subject(graph: EventGraph, plan: Timetable, has_order: bool) -> _Subject:
    conflicts = find_conflicts(graph, plan, partial=True)
    out_of_hours = sum(conflict.kind in ("window", "maintenance") for conflict in conflicts)
    warnings = conflict_warnings(len(conflicts) - out_of_hours, has_order, OVERFULL)
    if out_of_hours and has_order:
        warnings.append(
            f"The timetable breaks its windows, opening hours or maintenance {count(out_of_hours, 'time')}, which "
            "`check` lists. The period may not be the time that its trains really have."
        )
    if len(conflicts) == out_of_hours:
        return _Subject(graph, plan, None, warnings)
    # Unhindered runs that conflict have no order worth keeping, so the simulator finds one.
    return _Subject(graph, plan, plan if has_order else run_plan(graph, plan, has_order=False).timetable, warnings)


def _what_if(before: _Subject, varied: Scenario) -> _Subject:
    """Return the same trains in the same orders on another railway, moved a little if that lets them all run."""
    graph, guide = EventGraph(varied), before.guide or before.wanted
    wanted = whatif.retime(before.graph, graph, before.wanted)
    settled, changes = resolve(graph, wanted, guide)
    moved_s = max(abs(settled.calls[train][0].departure - calls[0].departure) for train, calls in wanted.calls.items())
    if before.guide is None and not changes and moved_s <= _LITTLE_S:
        return _Subject(graph, settled, None, before.warnings)
    crowded = [] if before.guide else [f"Under the what-if the trains no longer fit at their times. {OVERFULL}"]
    return _Subject(graph, wanted, guide, [*before.warnings, *crowded])


def _only(timetable: Timetable, trains: Sequence[str]) -> Timetable:
    return evolve(timetable, calls={train: timetable.calls[train] for train in trains})


def _select(
    scenario: Scenario, plan: Timetable, corridor: tuple[str, str] | None, direction: str | None
) -> tuple[Scenario, Timetable]:
    if corridor or direction:
        part = selection.cut(scenario, plan, selection.legs_between(scenario, corridor, direction))
        if part is None or part.timetable is None:
            cause = f"no train runs {direction} there" if direction else "no train runs there"
            raise InputError(cause, place="direction" if direction else "corridor")
        # The part keeps the plan's source, so that no output replaces that file.
        scenario, plan = part, evolve(part.timetable, source=plan.source)
    if not plan.calls:
        raise InputError("there is no train to compress", table="trains")
    return scenario, plan


def _direction_warnings(part: Scenario, plan: Timetable, direction: str | None) -> list[str]:
    if direction and any(leg.reversible for route in part.routes_in(plan).values() for leg in route.legs):
        return ["One direction leaves out the opposing trains that share its track, so the line is fuller than this."]
    return []


def _window_notes(tightest: Timetable, fitted: Timetable | None) -> list[str]:
    if fitted is None:
        return ["No timetable with these orders keeps the departure windows, so the one given here ignores them."]
    makespan_s = fitted.end_s - fitted.start_s
    if makespan_s > tightest.end_s - tightest.start_s:
        longer = minutes(makespan_s)
        return [f"The figures ignore departure windows and maintenance; the timetable keeps them, and spans {longer}."]
    return []
