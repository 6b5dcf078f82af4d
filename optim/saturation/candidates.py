"""Which trains a saturation may add, which it must leave alone, and the groups that it counts them in."""

from collections.abc import Callable, Hashable, Mapping

import numpy as np
from attrs import evolve

from optim.saturation.filling import Plan, with_paces
from optim.saturation.recreating import FREE, GROUP, KIND
from railsim.fast import problem as p
from railsim.fast.board import as_rows
from railsim.fast.untimed import compile_untimed
from railsim.graph import EventGraph
from railsim.model import DAY_S, InputError, Route, Scenario, Timetable, require_known

MOST_COPIES = 10_000


def _stopping_pattern(route: Route) -> str:
    between = route.planned_stops[1:-1]
    return "direct" if not any(between) else "all stops" if all(between) else "skip-stop"


GROUPINGS: dict[str, Callable[[Route], str]] = {
    "group": lambda route: route.train.group,
    "route": lambda route: " - ".join(sorted((route.train.origin, route.train.destination))),
    "stops": _stopping_pattern,
    "class": lambda route: route.train_class.id,
}


class Candidates:
    """Every train that is not in the fixed timetable. Those of a service may leave at any time in its period."""

    def __init__(self, scenario: Scenario, fixed: Timetable | None, like: Mapping[str, int], group_by: str) -> None:
        require_known("grouping", group_by, GROUPINGS, "group_by")
        graph = EventGraph(scenario)
        self.fixed = graph.runnable_plan(fixed) if fixed or scenario.timetable else Timetable({})
        self.scenario = _with_candidates(graph, self.fixed, like)
        routes = self.scenario.routes
        free = np.array([train not in self.fixed.calls for train in routes])
        if not free.any():
            cause = "there is no train to add; list some beyond those of the timetable, or services, or use --like"
            raise InputError(cause, table="trains")
        self.compiled = compile_untimed(self.scenario, self.fixed)
        self.problem = problem = self.compiled.problem
        latest_s = np.minimum(problem.trains[:, p.LATEST], problem.trains[:, p.CLOSE] - problem.trains[:, p.IDEAL_COST])
        problem.trains[:, p.LATEST] = latest_s
        self.start = self.plan(self.fixed)
        self.free = np.flatnonzero(free)
        names = [GROUPINGS[group_by](route) for route in routes.values()]
        self.groups = sorted({names[train] for train in self.free})
        kinds: dict[Hashable, int] = {}
        self.roles = np.zeros((len(routes), 3), np.int64)
        for train in self.free.tolist():
            route = self.compiled.routes[train]
            kind = kinds.setdefault(evolve(route.train, id="", group=""), train)
            self.roles[train, [FREE, GROUP, KIND]] = 1, self.groups.index(names[train]), kind

    def counts(self, plan: Plan) -> tuple[int, ...]:
        """The candidates that a plan runs, by group."""
        by_group = np.bincount(self.roles[self.free, GROUP], plan.booked[self.free], len(self.groups))
        return tuple(by_group.astype(int).tolist())

    def timetable(self, plan: Plan) -> Timetable:
        choices = as_rows(self.problem, plan.choices)
        return Timetable(self.compiled.timetable(plan.times, plan.booked.tolist(), choices).calls | self.fixed.calls)

    def plan(self, timetable: Timetable) -> Plan:
        calls = self.problem.calls
        times = self.compiled.times(timetable)
        stops = np.where(calls[:, p.STOP] == p.MAY_STOP, times[1::2] > times[::2], calls[:, p.STOP] != p.PASSES)
        choices = with_paces(self.problem, self.compiled.choices(timetable))
        booked = [train in timetable.calls for train in self.compiled.trains]
        return Plan(times, stops.astype(np.int64), choices, np.array(booked, np.int64))


def _with_candidates(graph: EventGraph, fixed: Timetable, like: Mapping[str, int]) -> Scenario:
    """A candidate with no `latest`, on a line that never closes, must set off within a day of the opening."""
    scenario = graph.scenario
    trains = list(scenario.trains)
    for service in scenario.services:
        trains += [
            t if t.id in fixed.calls else evolve(t, earliest=service.start, latest=service.end - 1)
            for t in service.evenly()
        ]
    models = {train.id: train for train in scenario.all_trains}
    for name, copies in like.items():
        require_known("train", name, models, "like")
        if not 0 < copies <= MOST_COPIES:
            raise InputError(f"give from 1 to {MOST_COPIES:,} copies of {name}, not {copies}", place="like")
        model = evolve(models[name], earliest=None, latest=None, ideal=None, becomes=None, group=f"like {name}")
        trains += [evolve(model, id=f"{name}+{number + 1}") for number in range(copies)]
    opening_s = graph.limits.open_s or 0
    if graph.limits.close_s is None:
        for number, train in enumerate(trains):
            if train.latest is None and train.id not in fixed.calls:
                trains[number] = evolve(train, latest=max(opening_s + DAY_S - 1, train.earliest or 0))
    return scenario.with_trains(trains, timetable=None)
