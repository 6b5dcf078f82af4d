"""Turn a timetable that has conflicts into one that has none, changing as little as its orders allow."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from railsim.analysis.conflicts import Conflict, find_conflicts
from railsim.analysis.result import count
from railsim.analysis.simulation import run_plan
from railsim.analysis.uic406.fitting import fit_in_turn
from railsim.analysis.uic406.graph import Events, OrderGraph, Orders
from railsim.analysis.uic406.packing import dwell_give, timetable_of, waits_for_others
from railsim.model import Timetable, stops_made
from railsim.timing.locks import Hold, Resource
from railsim.timing.railway import Railway

Waits = Callable[[str, int], bool]


class Resolved(NamedTuple):
    timetable: Timetable
    notes: list[str]
    """How it was made."""
    conflicts: int
    """How many the plan had."""


def movable_conflicts(railway: Railway, timetable: Timetable) -> list[Conflict]:
    """Those that stay when the whole timetable moves in time."""
    found = find_conflicts(railway, timetable, partial=True)
    return [conflict for conflict in found if conflict.kind not in ("window", "maintenance")]


def resolve(
    railway: Railway, plan: Timetable, *, has_order: bool = True, orders_of: Timetable | None = None
) -> Resolved:
    """Return the plan made free of conflict. Orders come from `orders_of`, else from a replay."""
    conflicts = movable_conflicts(railway, plan)
    if orders_of is not None and (kept := _keeping_orders(railway, plan, orders_of)):
        return Resolved(kept, [], len(conflicts))
    if not conflicts:
        return Resolved(plan, [], 0)
    found = f"The timetable has {count(len(conflicts), 'conflict')}"
    replay = run_plan(railway, plan, has_order=has_order)
    if kept := _keeping_orders(railway, plan, replay.timetable):
        return Resolved(kept, [f"{found}, so the orders are those of its replay in the simulator."], len(conflicts))
    waits = waits_for_others(railway.scenario, replay.timetable)
    events = _lawful(railway, plan, replay.timetable, lambda train, call: (train, call) in waits)
    turns = sorted(events, key=lambda train: replay.timetable.calls[train][0].departure)
    fitted = fit_in_turn(railway, {train: events[train] for train in turns})
    note = (
        f"{found}. The orders of its replay need trains to wait where the rules forbid it, so the trains were fitted "
        "in one by one, in the order in which they set off in the replay."
    )
    return Resolved(timetable_of(railway.scenario, {train: fitted[train] for train in events}), [note], len(conflicts))


def _keeping_orders(railway: Railway, plan: Timetable, guide: Timetable) -> Timetable | None:
    """Try with dwell changed only where trains overtake or meet, and then wherever they stop."""
    met = waits_for_others(railway.scenario, guide)
    choices: tuple[Waits, ...] = (lambda train, call: (train, call) in met, lambda train, call: True)
    for waits in choices:
        events = _lawful(railway, plan, guide, waits)
        graph = OrderGraph(events, _orders(railway, events, guide), dwell_give(railway.scenario, events, waits))
        moves = graph.earliest(graph.bounds([(train, 0, times[0]) for train, times in events.items()]))
        if moves is not None:
            moves = graph.least_waiting(moves, graph.bounds([], upper=True))
            timetable = timetable_of(railway.scenario, graph.moved(moves))
            if not movable_conflicts(railway, timetable):
                return timetable
    return None


def _lawful(railway: Railway, plan: Timetable, guide: Timetable, waits: Waits) -> Events:
    """Each train as planned but within its own limits, and with the guide's further stops where it `waits`."""
    lawful = {}
    for train in plan.calls:
        route, run_s = railway.scenario.routes[train], railway.running[train].run_s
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
        lawful[train] = events
    return lawful


def _orders(railway: Railway, events: Events, guide: Timetable) -> Orders:
    """The locks of `events`, on each resource in the order in which the guide's trains come by."""
    queues: dict[Resource, list[tuple[list[int], str, Hold]]] = defaultdict(list)
    for train, times in events.items():
        guided = guide.events(train)
        for call, signals in enumerate(railway.signals(train, stops_made(railway.scenario.routes[train], times))):
            for lock in signals.locks:
                first = 2 * call if lock.resource.in_station and lock in signals.home.locks else 2 * lock.call + 1
                queues[lock.resource].append((guided[first : first + 2], train, Hold(*lock.span(times), train, lock)))
    return {
        resource: [hold for _, _, hold in sorted(queue, key=lambda entry: entry[:2])]
        for resource, queue in queues.items()
    }
