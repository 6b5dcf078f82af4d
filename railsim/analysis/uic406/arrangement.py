"""What compression keeps of a timetable: each train's times, the order on each resource, and where it may wait."""

from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import NamedTuple

from railsim.analysis.encounters import encounters
from railsim.analysis.uic406.precedences import Events, Give, Orders
from railsim.graph import EventGraph, Hold, Resource
from railsim.model import Scenario, Timetable, stops_made

Waits = Callable[[str, int], bool]
"""Whether a train waits for others at a call."""


class Arrangement(NamedTuple):
    """The times need not keep the orders: where they do not, compression moves trains apart."""

    timetable: Timetable
    orders: Orders
    give: Give

    @property
    def events(self) -> Events:
        return {train: self.timetable.events(train) for train in self.timetable.calls}


def as_timetabled(graph: EventGraph, timetable: Timetable) -> Arrangement:
    """Return the arrangement of a timetable that has no conflict."""
    give = _dwell_give(graph.scenario, timetable, waits_for_others(graph.scenario, timetable))
    return Arrangement(timetable, graph.holds(timetable), give)


def as_guided(graph: EventGraph, plan: Timetable, guide: Timetable, waits: Waits) -> Arrangement:
    """Return the plan's trains, each within its own limits, in the orders of the guide."""
    timetable = lawful(graph, plan, guide, waits)
    return Arrangement(timetable, _orders(graph, timetable, guide), _dwell_give(graph.scenario, timetable, waits))


def as_intended(graph: EventGraph, plan: Timetable, guide: Timetable) -> Arrangement:
    """Return the arrangement of a plan that has conflicts, with no train moved from its planned time.

    Two trains that are in one order before a station and in the other after it must pass there. If the guide has them
    miss one another, either may wait.
    """
    waits = waits_for_others(graph.scenario, guide)
    timetable, orders, give = as_guided(graph, plan, guide, waits)
    longer: dict[str, dict[int, tuple[int, int | None]]] = defaultdict(dict)
    for train, call in _missed_encounters(graph.scenario, guide):
        visit = timetable.calls[train][call]
        longer[train][call] = visit.departure - visit.arrival, None
    return Arrangement(timetable, orders, {train: longer[train] | dict(give[train]) for train in give})


def waits_for_others(scenario: Scenario, timetable: Timetable) -> Waits:
    """A train waits for others where it is overtaken or meets one."""
    found = encounters(scenario, timetable)
    visits = [e.first for e in found] + [e.second for e in found if e.kind == "meet"]
    calls = {(visit.train, visit.call) for visit in visits}
    return lambda train, call: (train, call) in calls


def _missed_encounters(scenario: Scenario, timetable: Timetable) -> set[tuple[str, int]]:
    """Return the calls at which trains change order although the timetable has no meet or overtaking."""
    through: dict[tuple[str, ...], list[tuple[int, int, str, int]]] = defaultdict(list)
    for train, route in scenario.routes_in(timetable).items():
        calls = timetable.calls[train]
        for call, (before, after) in enumerate(pairwise(route.legs), 1):
            entered = sorted([(before.line, calls[call - 1].departure), (after.line, calls[call].departure)])
            (one, one_s), (other, other_s) = entered
            through[one, other].append((one_s, other_s, train, call))
    changing = set()
    for runs in through.values():
        runs.sort()
        on_other_s = [other_s for _, other_s, _, _ in runs]
        latest_ahead = accumulate(on_other_s, max)
        first_behind = reversed(list(accumulate(reversed(on_other_s), min)))
        for (_, other_s, train, call), ahead_s, behind_s in zip(runs, latest_ahead, first_behind):
            if ahead_s > other_s or behind_s < other_s:
                changing.add((train, call))
    met = {(visit.train, visit.call) for e in encounters(scenario, timetable) for visit in (e.first, e.second)}
    return changing - met


def _dwell_give(scenario: Scenario, timetable: Timetable, waits: Waits) -> Give:
    """Dwell may change at the stops where a train `waits` for others, and at those that it has no other reason for."""
    give: dict[str, dict[int, tuple[int, int | None]]] = {train: {} for train in timetable.calls}
    for train in timetable.calls:
        route, times = scenario.routes[train], timetable.events(train)
        for call, stops in enumerate(stops_made(route, times)[1:-1], 1):
            if stops and (waits(train, call) or not route.planned_stops[call] or call in route.turns):
                longest_s = route.max_dwell_s(call)
                # A train that was held at a signal may stand longer than a plan could have it.
                is_exempt = longest_s is None or times[2 * call + 1] - times[2 * call] > longest_s
                give[train][call] = route.min_stop_s(call), None if is_exempt else longest_s
    return give


def lawful(graph: EventGraph, plan: Timetable, guide: Timetable, waits: Waits) -> Timetable:
    """Each train as planned but within its own limits, and with the guide's further stops where it `waits`."""
    retimed = {}
    for train, route in graph.scenario.routes_in(plan).items():
        run_s = graph.course(route).run_s
        times = plan.events(train)
        planned, guided = stops_made(route, times), stops_made(route, guide.events(train))
        stops = [
            route.planned_stops[i] or (route.may_be_held(i) and (planned[i] or (guided[i] and waits(train, i))))
            for i in range(route.last + 1)
        ]
        events: list[int] = []
        for i, stop in enumerate(stops):
            dwell_s = max(times[2 * i + 1] - times[2 * i], route.min_stop_s(i)) if stop else 0
            dwell_s = min(dwell_s, longest_s) if (longest_s := route.max_dwell_s(i)) is not None else dwell_s
            arrival_s = max(0, times[1] - dwell_s)
            if i:
                spare_s = max(0, times[2 * i] - times[2 * i - 1] - run_s(i - 1, planned[i - 1], planned[i]))
                arrival_s = events[-1] + run_s(i - 1, stops[i - 1], stop) + spare_s
            events += [arrival_s, arrival_s + dwell_s]
        retimed[train] = events
    return plan.never_held().retimed(retimed)


def _orders(graph: EventGraph, timetable: Timetable, guide: Timetable) -> Orders:
    """A timetable's locks, on each resource in the order in which the guide's trains come by."""
    queues: dict[Resource, list[tuple[list[int], str, Hold]]] = defaultdict(list)
    for train, route in graph.scenario.routes_in(timetable).items():
        times, guided = timetable.events(train), guide.events(train)
        for call, signals in enumerate(graph.course(route).signals(stops_made(route, times))):
            for lock in signals.locks:
                first = 2 * call if lock.resource.in_station and lock in signals.home.locks else 2 * lock.call + 1
                queues[lock.resource].append((guided[first : first + 2], train, Hold(*lock.span(times), train, lock)))
    return {
        resource: [hold for _, _, hold in sorted(queue, key=lambda entry: entry[:2])]
        for resource, queue in queues.items()
    }
