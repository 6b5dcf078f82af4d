"""A search on a scenario whose own timetable has the ideal times, as that of an imported day does."""

from collections.abc import Iterator

from attrs import evolve

from optim.timetabling.outcome import OBJECTIVES, Outcome
from railsim.analysis.result import count, minutes
from railsim.analysis.simulation import runs_as_planned
from railsim.analysis.totals import ideal_events, totals
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import Timetable, format_clock

_FAR_S = 1800
"""A train that moves by more than this is no longer the one that was published."""


def aim_at_ideal_times(compiled: Compiled) -> None:
    """Have the kernels measure deviation from the times that `totals` measures it from."""
    problem = compiled.problem
    for train, (first, last) in zip(compiled.trains, problem.trains[:, [p.FIRST, p.LAST]]):
        if ideal := ideal_events(compiled.graph, train):
            problem.calls[first : last + 1, p.IDEAL] = [ideal[1], *ideal[2::2]]


def feasible_as_published(graph: EventGraph) -> Timetable | None:
    """Return the scenario's timetable if it has the ideal times of every train and keeps all the rules."""
    scenario = graph.scenario
    if not scenario.ideal_timetable or not all(ideal_events(graph, train) for train in scenario.routes):
        return None
    plan = graph.plan(None)
    return plan if runs_as_planned(graph, plan) else None


def with_published(outcome: Outcome, graph: EventGraph, published: Timetable) -> Outcome:
    """Return the outcome with the published timetable in place of any that it beats, unless one is as good.

    The search runs every train at its minimum times, so it cannot itself find a timetable with margins in its runs.
    """
    sums = totals(graph, published)
    own = tuple(getattr(sums, OBJECTIVES[name]) for name in outcome.objectives)
    found = list(zip(outcome.values, outcome.timetables))
    if any(_as_good(values, own) for values, _ in found):
        return outcome
    kept = [(own, published), *(point for point in found if not _as_good(own, point[0]))]
    values, timetables = zip(*sorted(kept, key=lambda point: point[0]))
    bounds = tuple(None if bound is None else min(bound, value) for bound, value in zip(outcome.bounds, own))
    return evolve(outcome, timetables=timetables, values=values, bounds=bounds)


def _as_good(values: tuple[float, ...], others: tuple[float, ...]) -> bool:
    return all(value <= other for value, other in zip(values, others))


def moved_trains(graph: EventGraph, timetable: Timetable) -> Iterator[str]:
    """Warn of trains that are far from the scenario's timetable, or that moved and count for no deviation."""
    published, routes = graph.scenario.timetable, graph.scenario.routes
    if not published:
        return
    shifts_s = {
        train: max(abs(a - b) for a, b in zip(timetable.events(train), published.events(train)))
        for train in timetable.calls
        if train in published.calls and not graph.route_fault(published, train)
    }
    if unmeasured := [train for train, shift_s in shifts_s.items() if shift_s and not ideal_events(graph, train)]:
        yield (
            f"The deviation leaves out {count(len(unmeasured), 'train')} that moved from the scenario's timetable, "
            "because it counts only those with an ideal departure (trains: ideal)."
        )
    far = [train for train, shift_s in shifts_s.items() if shift_s > _FAR_S]
    if far and graph.scenario.ideal_timetable:
        worst = max(far, key=shifts_s.__getitem__)
        unbounded = any(routes[train].train.latest is None for train in far)
        remedy = "Give them a latest departure (trains: latest), or use" if unbounded else "To keep them near, use"
        yield (
            f"The timetable moves {count(len(far), 'train')} by more than {minutes(_FAR_S)} from the scenario's own: "
            f"{worst}, which leaves at {format_clock(published.calls[worst][0].departure)} there, by up to "
            f"{minutes(shifts_s[worst])}. {remedy} the objective deviation."
        )
