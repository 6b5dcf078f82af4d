"""`compress`: how full is the line?"""

from typing import Literal

from attrs import evolve

from railsim.analysis.doubts import conflict_warnings, scenario_warnings
from railsim.analysis.next_day import next_day_warnings
from railsim.analysis.result import count, minutes
from railsim.analysis.simulation import is_planned, run_plan, runs_as_planned
from railsim.analysis.uic406 import selection, whatif
from railsim.analysis.uic406.arrangement import as_intended, as_timetabled
from railsim.analysis.uic406.consumption import OVERFULL, recommended_limit
from railsim.analysis.uic406.loading import Basis, Loading
from railsim.analysis.uic406.packing import Packing
from railsim.analysis.uic406.periods import HOUR_S, whole_day
from railsim.analysis.uic406.resolving import movable_conflicts, resolve
from railsim.analysis.uic406.result import Compression
from railsim.graph import EventGraph
from railsim.model import InputError, Scenario, Timetable, format_clock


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

    Raises
    ------
    InputError
        If an argument is out of range, or no train runs in the chosen part.
    """
    if limit is not None and not 0 < limit <= 1:
        raise InputError(f"must be a rate above 0 and up to 1, such as 0.75, not {limit}", place="limit")
    has_order = is_planned(scenario, timetable)
    graph = EventGraph(scenario)
    plan = graph.runnable_plan(timetable)
    scenario, part = _select(graph.scenario, plan, corridor, direction)
    plan = evolve(part, source=plan.source)  # so that no output replaces that file
    day = whole_day(scenario, plan)
    peak_limit = recommended_limit(line_type, (0, HOUR_S))
    if period is not None and period != "peak" and not selection.running_in(plan, period):
        raise InputError(f"no train sets off or runs from {' to '.join(map(format_clock, period))}", place="period")

    graph = EventGraph(scenario)
    conflicts = len(movable_conflicts(graph, plan))
    # Unhindered runs that conflict have no order worth keeping, so the simulator finds one.
    guide = plan if has_order or not conflicts else run_plan(graph, plan, has_order=False).timetable
    wanted = plan
    if is_varied := (separation, approach_blocks, speed_kmh) != (None, None, None):
        before, graph = graph, EventGraph(whatif.vary(scenario, separation, approach_blocks, speed_kmh))
        wanted = whatif.retime(before, graph, plan)
    scenario = graph.scenario
    is_sound = not (conflicts or is_varied)
    loading = Loading(scenario, as_timetabled(graph, plan) if is_sound else as_intended(graph, wanted, guide))
    warnings = conflict_warnings(conflicts, has_order, OVERFULL)
    warnings += _order_warnings(loading) + scenario_warnings(scenario)

    span = loading.curves.peak if period == "peak" else period or day
    basis = Basis(span, limit or recommended_limit(line_type, span), every_day=period is None)
    if period is None:
        warnings += next_day_warnings(graph, plan)
    elif trains := selection.running_in(plan, span):
        plan, wanted, guide = (
            evolve(t, calls={train: t.calls[train] for train in trains}) for t in (plan, wanted, guide)
        )

    resolved, notes = (plan, []) if is_sound else resolve(graph, wanted, guide)
    packing = Packing(graph, resolved)
    tightest, fitted = packing.tightest(), packing.tightest_in_windows()
    checked_on = graph if fitted else EventGraph(whatif.only_these_trains(scenario, tightest))
    return Compression(
        scenario=scenario,
        original=plan,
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


def _select(
    scenario: Scenario, plan: Timetable, corridor: tuple[str, str] | None, direction: str | None
) -> tuple[Scenario, Timetable]:
    if corridor or direction:
        part = selection.cut(scenario, plan, selection.legs_between(scenario, corridor, direction))
        if part is None or part.timetable is None:
            cause = f"no train runs {direction} there" if direction else "no train runs there"
            raise InputError(cause, place="direction" if direction else "corridor")
        scenario, plan = part, part.timetable
    if not plan.calls:
        raise InputError("there is no train to compress", table="trains")
    return scenario, plan


def _order_warnings(loading: Loading) -> list[str]:
    if not (sections := loading.with_impossible_orders()):
        return []
    others = f" and {count(len(sections) - 1, 'other line section')}" if len(sections) > 1 else ""
    return [
        f"On {sections[0].name}{others}, trains pass one another where there is no track for it. "
        "The figures let them, and so may be too low."
    ]


def _window_notes(tightest: Timetable, fitted: Timetable | None) -> list[str]:
    if fitted is None:
        return ["No timetable with these orders keeps the departure windows, so the one given here ignores them."]
    makespan_s = fitted.end_s - fitted.start_s
    if makespan_s > tightest.end_s - tightest.start_s:
        longer = minutes(makespan_s)
        return [f"The figures ignore departure windows and maintenance; the timetable keeps them, and spans {longer}."]
    return []
