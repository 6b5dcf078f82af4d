"""Every way in which a timetable can break a scenario's rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from attrs import evolve, frozen

from railsim.analysis.encounters import Encounter, overtakings_on_one_way
from railsim.analysis.result import first_few
from railsim.graph import EventGraph, Hold, Resource
from railsim.graph.clashes import crowded_out, run_through, too_close
from railsim.graph.closures import closure_hit
from railsim.graph.course import sudden_stops
from railsim.graph.meets import instant_meets
from railsim.graph.waits import SUDDEN_STOP, waits_by_run
from railsim.model import Call, Route, Timetable, format_clock, stops_made


@frozen
class Conflict:
    """`missing_s` is how many seconds the rule is short of, or 0 where no time would mend it."""

    kind: str
    resource: str
    trains: tuple[str, ...]
    time_s: int
    missing_s: int
    message: str


def find_conflicts(graph: EventGraph, timetable: Timetable, *, partial: bool = False) -> list[Conflict]:
    """In order of time."""
    scenario = graph.scenario
    found, on_route = [], {}
    for train, calls in timetable.calls.items():
        if fault := graph.route_fault(timetable, train):
            found.append(Conflict("route", "", (train,), calls[0].departure if calls else 0, 0, fault))
        else:
            on_route[train] = calls
    for train in scenario.routes:
        if not partial and train not in timetable.calls:
            message = f"{train} is not in the timetable"
            found.append(Conflict("missing", "", (train,), graph.earliest_s(train), 0, message))
    timetable = Timetable(on_route)
    routes = scenario.routes_in(timetable)
    for train, route in routes.items():
        events = timetable.events(train)
        found += _run_conflicts(graph, route, on_route[train], events)
        found += _dwell_conflicts(route, events)
        found += (conflict for conflict, excused in _missed_limits(graph, route, timetable) if not excused)
    if clashes := list(lock_conflicts(graph.holds(timetable))):
        found += _naming_exchanges(routes, timetable, clashes)
    found += overtaking_conflicts(graph, timetable)
    return sorted(found, key=lambda conflict: (conflict.time_s, conflict.resource, conflict.trains))


def overruns(graph: EventGraph, timetable: Timetable) -> list[Conflict]:
    """Return the planning limits that trains miss by no more than signals cost them. They must be on their routes.

    These are no conflicts: a window, a longest dwell or a closing time binds a plan, and cannot make a signal clear.
    """
    return [
        conflict
        for train, route in graph.scenario.routes_in(timetable).items()
        if any(call.held for call in timetable.calls[train])
        for conflict, excused in _missed_limits(graph, route, timetable)
        if excused
    ]


def overrun_warnings(graph: EventGraph, timetable: Timetable) -> list[str]:
    # A train on a closed section matters more than a late one.
    if not (missed := sorted(overruns(graph, timetable), key=lambda conflict: conflict.kind != "maintenance")):
        return []
    listed = first_few([conflict.message for conflict in missed], 1)
    return [f"Trains that are held at signals then miss limits of the plan: {listed}."]


def lock_conflicts(holds: Mapping[Resource, Sequence[Hold]]) -> Iterator[Conflict]:
    """One sweep over each resource's holds, which must be in order of start."""
    for resource, group in holds.items():
        # Most resources are plainly free between one hold and the next, which is quick to see.
        if all(leader.end_s + resource.max_gap_s <= follower.start_s for leader, follower in pairwise(group)):
            continue
        if resource.kind == "line":
            yield from _passings(resource, group)
        yield from _clashes(resource, group) if resource.exclusive else _crowding(resource, group)


def overtaking_conflicts(graph: EventGraph, timetable: Timetable) -> Iterator[Conflict]:
    limits, routes = graph.limits, graph.scenario.routes
    overtaken: dict[tuple[str, str], list[Encounter]] = defaultdict(list)
    overtaking: dict[tuple[str, str], list[Encounter]] = defaultdict(list)
    for event in overtakings_on_one_way(graph.scenario, timetable):
        slow, fast = event.first.train, event.second.train
        overtaken[slow, event.station].append(event)
        overtaking[fast, event.station].append(event)
        if not limits.may_overtake(routes[fast].train_class, routes[slow].train_class):
            message = f"{fast} may not overtake {slow} at {event.station}"
            yield Conflict("overtaking", event.station, (slow, fast), event.second.departure, 0, message)
    for verb, limit, tally in (
        ("is overtaken by", limits.max_overtaken, overtaken),
        ("overtakes", limits.max_overtaking, overtaking),
    ):
        for (train, station), events in tally.items():
            if limit is not None and len(events) > limit:
                trains = dict.fromkeys([train, *(visit.train for e in events for visit in (e.first, e.second))])
                message = f"{train} {verb} {len(events)} trains at {station}; the limit is {limit}"
                yield Conflict("overtaking", station, tuple(trains), events[limit].second.departure, 0, message)


def _naming_exchanges(
    routes: Mapping[str, Route], timetable: Timetable, conflicts: Iterable[Conflict]
) -> Iterator[Conflict]:
    """Say so where a track is short by just the second that a meet takes, as the times alone do not show it."""
    plans = {train: timetable.events(train) for train in timetable.calls}
    meets = instant_meets(routes, plans)
    opposing = {(train, plans[train][2 * call + 1]): other for (train, call), (other, _) in meets.items()}
    for conflict in conflicts:
        leaving = next((train for train in conflict.trains if (train, conflict.time_s) in opposing), None)
        if leaving and conflict.kind in ("track", "platform", "berth") and conflict.missing_s == 1:
            other = opposing[leaving, conflict.time_s]
            reason = f"{leaving} cannot leave until {other} is in, and trains cannot exchange places"
            yield evolve(conflict, message=f"{conflict.message}: {reason}")
        else:
            yield conflict


def _missed_limits(graph: EventGraph, route: Route, timetable: Timetable) -> Iterator[tuple[Conflict, bool]]:
    """Return each planning limit that a train misses, and whether its waits at signals up to there explain that."""
    calls = timetable.calls[route.train.id]
    for last, conflict in _planning_limits(graph, route, timetable.events(route.train.id)):
        lost_s = sum(_most_lost_s(graph, route, call, calls[call].held) for call in range(last + 1))
        yield conflict, conflict.missing_s <= lost_s


def _most_lost_s(graph: EventGraph, route: Route, call: int, held: Mapping[str, int]) -> int:
    """Return the most that waits at a call can cost: themselves, and the stop and start that they may bring."""
    if not held:
        return 0
    legs = range(max(call - 1, 0), min(call + 1, route.last))
    stopping_s = sum(sum(graph.course(route).stop_losses_s(leg)) for leg in legs)
    return sum(held.values()) + stopping_s + route.min_stop_s(call)


def _planning_limits(graph: EventGraph, route: Route, events: Sequence[int]) -> Iterator[tuple[int, Conflict]]:
    """Return each window, maintenance window and longest dwell that is missed, with the last call that bears on it."""
    train = route.train.id
    limits = [
        (graph.limits.open_s, 1, -1, "leaves before the line opens"),
        (graph.limits.close_s, 2 * route.last, 1, "arrives after the line closes"),
    ]
    for call, part in route.parts.items():
        who = f"as {part.id} " * (call > 0)
        limits.append((part.earliest, 2 * call + 1, -1, f"{who}leaves before its earliest time"))
        limits.append((part.latest, 2 * call + 1, 1, f"{who}leaves after its latest time"))
    for limit, event, sign, words in limits:
        if limit is not None and (missing_s := sign * (events[event] - limit)) > 0:
            message = f"{train} {words}, {format_clock(limit)}"
            # No signal makes a train early, so that is laid before any call.
            call = event // 2 if sign > 0 else -1
            yield call, Conflict("window", route.stations[event // 2].id, (train,), events[event], missing_s, message)
    for call, leg in enumerate(route.legs):
        arrival, left, reached = events[2 * call : 2 * call + 3]
        if leg.section.closed and (window := closure_hit(leg.section, left, reached)):
            message = f"{train} is on {leg.line} while it is closed, {' to '.join(map(format_clock, window))}"
            missing_s = min(reached - window[0], window[1] - left)
            yield call + 1, Conflict("maintenance", leg.line, (train,), max(left, window[0]), missing_s, message)
        if (most_s := route.max_dwell_s(call)) is not None and left - arrival > most_s:
            message = f"{train} stands {left - arrival} s at {leg.origin} and may stand {most_s} s"
            yield call, Conflict("dwell", leg.origin, (train,), arrival, left - arrival - most_s, message)


def _run_conflicts(graph: EventGraph, route: Route, calls: Sequence[Call], events: Sequence[int]) -> Iterator[Conflict]:
    train, course, stops = route.train.id, graph.course(route), stops_made(route, events)
    sudden = sudden_stops(calls, stops)
    waits_s = waits_by_run(course.signals(stops, sudden), calls)
    for call, leg in enumerate(route.legs):
        left, reached = events[2 * call + 1 : 2 * call + 3]
        least_s = course.run_s(call, stops[call], stops[call + 1]) + waits_s[call + 1]
        if call + 1 in sudden and waits_s[call + 1]:
            # Its waits include the braking for that stop, which must not count twice.
            braking_s = course.run_s(call, stops[call], True) - course.run_s(call, stops[call], False)
            least_s -= min(braking_s, calls[call + 1].held[SUDDEN_STOP])
        if reached - left < least_s:
            message = f"{train} has {reached - left} s from {leg.origin} to {leg.destination} and needs {least_s} s"
            yield Conflict("running", leg.line, (train,), left, least_s - reached + left, message)


def _dwell_conflicts(route: Route, events: Sequence[int]) -> Iterator[Conflict]:
    train = route.train.id
    for call, station in enumerate(route.station_ids):
        arrival, departure = events[2 * call : 2 * call + 2]
        dwell_s, least_s = departure - arrival, route.min_dwell_s(call)
        if dwell_s < least_s:
            message = f"{train} stands {dwell_s} s at {station} and needs {least_s} s"
            yield Conflict("dwell", station, (train,), arrival, least_s - dwell_s, message)
        if dwell_s > 0 and not route.can_stand(call):
            message = f"{train} stands at {station}, which has no track that can hold it"
            yield Conflict("loop", station, (train,), arrival, 0, message)


def _clashes(resource: Resource, holds: Sequence[Hold]) -> Iterator[Conflict]:
    kind = "crossing" if resource.kind == "line" else resource.kind
    for leader, follower, missing_s in too_close(resource, holds):
        holder = "its own earlier run" if leader.train == follower.train else leader.train
        message = f"{follower.train} needs {resource.name} {missing_s} s before it is free of {holder}"
        yield Conflict(kind, resource.name, (leader.train, follower.train), follower.start_s, missing_s, message)


def _passings(line: Resource, holds: Sequence[Hold]) -> Iterator[Conflict]:
    for leader, follower, missing_s in run_through(holds):
        message = f"{follower.train} runs through {leader.train} on {line.name}"
        yield Conflict("order", line.name, (leader.train, follower.train), follower.start_s, missing_s, message)


def _crowding(resource: Resource, holds: Sequence[Hold]) -> Iterator[Conflict]:
    what = f"routes of {resource.name}" if resource.kind == "throat" else resource.name
    for present, hold, missing_s in crowded_out(resource, holds):
        others = [other.train for other in present]
        message = f"{hold.train} finds all {resource.capacity} {what} taken by {', '.join(others)}"
        yield Conflict(resource.kind, resource.name, (*others, hold.train), hold.start_s, missing_s, message)
