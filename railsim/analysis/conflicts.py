"""Every way in which a timetable can break a scenario's rules."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from attrs import evolve, frozen

from railsim.analysis.encounters import Encounter, overtakings
from railsim.model import Scenario, Timetable, format_clock, stops_made
from railsim.timing.closures import closure_hit
from railsim.timing.locks import Hold, Resource
from railsim.timing.meets import instant_meets
from railsim.timing.railway import Railway


@frozen
class Conflict:
    """`missing_s` is how many seconds the rule is short of, or 0 where no time would mend it."""

    kind: str
    resource: str
    trains: tuple[str, ...]
    time_s: int
    missing_s: int
    message: str


def find_conflicts(railway: Railway, timetable: Timetable, *, partial: bool = False) -> list[Conflict]:
    """In order of time."""
    scenario = railway.scenario
    found, on_route = [], {}
    for train, calls in timetable.calls.items():
        if fault := railway.route_fault(timetable, train):
            found.append(Conflict("route", "", (train,), calls[0].departure if calls else 0, 0, fault))
        else:
            on_route[train] = calls
    for train in scenario.routes:
        if not partial and train not in timetable.calls:
            message = f"{train} is not in the timetable"
            found.append(Conflict("missing", "", (train,), railway.earliest_s(train), 0, message))
    timetable = Timetable(on_route)
    for train in on_route:
        events = timetable.events(train)
        found += _window_conflicts(scenario, train, events)
        found += _run_conflicts(railway, train, events)
        found += _dwell_conflicts(scenario, train, events)
    found += _naming_exchanges(scenario, timetable, lock_conflicts(railway.holds(timetable)))
    found += overtaking_conflicts(scenario, timetable)
    return sorted(found, key=lambda conflict: (conflict.time_s, conflict.resource, conflict.trains))


def lock_conflicts(holds: dict[Resource, list[Hold]]) -> Iterator[Conflict]:
    """One sweep over each resource's holds, which must be in order of start."""
    for resource, group in holds.items():
        # Most resources are plainly free between one hold and the next, which is quick to see.
        if all(leader.end_s + resource.max_gap_s <= follower.start_s for leader, follower in pairwise(group)):
            continue
        if resource.kind == "line":
            yield from _passings(resource, group)
        yield from _clashes(resource, group) if resource.exclusive else _crowding(resource, group)


def overtaking_conflicts(scenario: Scenario, timetable: Timetable) -> Iterator[Conflict]:
    rules, routes = scenario.rules, scenario.routes
    overtaken: dict[tuple[str, str], list[Encounter]] = defaultdict(list)
    overtaking: dict[tuple[str, str], list[Encounter]] = defaultdict(list)
    for event in overtakings(scenario, timetable):
        slow, fast = event.first.train, event.second.train
        overtaken[slow, event.station].append(event)
        overtaking[fast, event.station].append(event)
        if not rules.may_overtake(routes[fast].train_class, routes[slow].train_class):
            message = f"{fast} may not overtake {slow} at {event.station}"
            yield Conflict("overtaking", event.station, (slow, fast), event.second.departure, 0, message)
    for verb, limit, tally in (
        ("is overtaken by", rules.max_overtaken, overtaken),
        ("overtakes", rules.max_overtaking, overtaking),
    ):
        for (train, station), events in tally.items():
            if limit is not None and len(events) > limit:
                trains = dict.fromkeys([train, *(visit.train for e in events for visit in (e.first, e.second))])
                message = f"{train} {verb} {len(events)} trains at {station}; the limit is {limit}"
                yield Conflict("overtaking", station, tuple(trains), events[limit].second.departure, 0, message)


def _naming_exchanges(scenario: Scenario, timetable: Timetable, conflicts: Iterable[Conflict]) -> Iterator[Conflict]:
    """Say so where a track is short by just the second that a meet takes, as the times alone do not show it."""
    plans = {train: timetable.events(train) for train in timetable.calls}
    meets = instant_meets(scenario.routes, plans)
    opposing = {(train, plans[train][2 * call + 1]): other for (train, call), (other, _) in meets.items()}
    for conflict in conflicts:
        leaving = next((train for train in conflict.trains if (train, conflict.time_s) in opposing), None)
        if leaving and conflict.kind in ("track", "platform", "berth") and conflict.missing_s == 1:
            other = opposing[leaving, conflict.time_s]
            reason = f"{leaving} cannot leave until {other} is in, and trains cannot exchange places"
            yield evolve(conflict, message=f"{conflict.message}: {reason}")
        else:
            yield conflict


def _window_conflicts(scenario: Scenario, train: str, events: Sequence[int]) -> Iterator[Conflict]:
    route, rules = scenario.routes[train], scenario.rules
    limits = [
        (rules.open, 1, -1, "leaves before the line opens"),
        (rules.close, -2, 1, "arrives after the line closes"),
    ]
    for call, part in route.parts.items():
        who = f"as {part.id} " * (call > 0)
        limits.append((part.earliest, 2 * call + 1, -1, f"{who}leaves before its earliest time"))
        limits.append((part.latest, 2 * call + 1, 1, f"{who}leaves after its latest time"))
    for limit, event, sign, words in limits:
        if limit is not None and (missing_s := sign * (events[event] - limit)) > 0:
            message = f"{train} {words}, {format_clock(limit)}"
            yield Conflict("window", route.stations[event // 2].id, (train,), events[event], missing_s, message)


def _run_conflicts(railway: Railway, train: str, events: Sequence[int]) -> Iterator[Conflict]:
    route = railway.scenario.routes[train]
    stops = stops_made(route, events)
    for i, leg in enumerate(route.legs):
        left, reached = events[2 * i + 1 : 2 * i + 3]
        least_s = railway.running[train].run_s(i, stops[i], stops[i + 1])
        if reached - left < least_s:
            message = f"{train} has {reached - left} s from {leg.origin} to {leg.destination} and needs {least_s} s"
            yield Conflict("running", leg.line, (train,), left, least_s - reached + left, message)
        if window := closure_hit(leg.section, left, reached):
            message = f"{train} is on {leg.line} while it is closed, {' to '.join(map(format_clock, window))}"
            missing_s = min(reached - window[0], window[1] - left)
            yield Conflict("maintenance", leg.line, (train,), max(left, window[0]), missing_s, message)


def _dwell_conflicts(scenario: Scenario, train: str, events: Sequence[int]) -> Iterator[Conflict]:
    route = scenario.routes[train]
    for call, station in enumerate(route.station_ids):
        arrival, departure = events[2 * call : 2 * call + 2]
        dwell_s, least_s, most_s = departure - arrival, route.min_dwell_s(call), route.max_dwell_s(call)
        if dwell_s < least_s:
            message = f"{train} stands {dwell_s} s at {station} and needs {least_s} s"
            yield Conflict("dwell", station, (train,), arrival, least_s - dwell_s, message)
        elif most_s is not None and dwell_s > most_s:
            message = f"{train} stands {dwell_s} s at {station} and may stand {most_s} s"
            yield Conflict("dwell", station, (train,), arrival, dwell_s - most_s, message)
        if dwell_s > 0 and not route.can_stand(call):
            message = f"{train} stands at {station}, which has no track that can hold it"
            yield Conflict("loop", station, (train,), arrival, 0, message)


def _clashes(resource: Resource, holds: Sequence[Hold]) -> Iterator[Conflict]:
    """Pairs that are too close. Opposing trains are named once, for the line, and not again for each of its blocks."""
    recent: dict[bool, list[tuple[int, int]]] = defaultdict(list)
    on_line, in_block = resource.kind == "line", resource.kind == "block"
    for number, follower in enumerate(holds):
        down = follower.lock.use.down
        rivals = recent[not down if on_line else in_block and down]
        while rivals and rivals[0][0] + resource.max_gap_s <= follower.start_s:
            heappop(rivals)
        for leader in (holds[index] for _, index in rivals):
            gap_s = resource.gap_between(leader.lock.use, follower.lock.use)
            if gap_s is not None and (missing_s := leader.end_s + gap_s - follower.start_s) > 0:
                kind = "crossing" if on_line else resource.kind
                holder = "its own earlier run" if leader.train == follower.train else leader.train
                message = f"{follower.train} needs {resource.name} {missing_s} s before it is free of {holder}"
                trains = leader.train, follower.train
                yield Conflict(kind, resource.name, trains, follower.start_s, missing_s, message)
        heappush(recent[(on_line or in_block) and down], (follower.end_s, number))


def _passings(line: Resource, holds: Sequence[Hold]) -> Iterator[Conflict]:
    """Trains that change order between two stations."""
    running: dict[bool, list[Hold]] = defaultdict(list)
    for follower in holds:
        ahead = running[follower.lock.use.down]
        place = bisect_right(ahead, follower.end_s, key=lambda hold: hold.end_s)
        for leader in ahead[place:]:
            message = f"{follower.train} runs through {leader.train} on {line.name}"
            trains = leader.train, follower.train
            yield Conflict("order", line.name, trains, follower.start_s, leader.end_s - follower.end_s, message)
        ahead.insert(place, follower)


def _crowding(resource: Resource, holds: Sequence[Hold]) -> Iterator[Conflict]:
    """Each train that finds all the tracks taken, with those that hold them."""
    present: list[tuple[int, int]] = []
    for number, hold in enumerate(holds):
        while present and present[0][0] <= hold.start_s:
            heappop(present)
        if len(present) >= resource.capacity:
            others = [holds[index].train for index in sorted(index for _, index in present)]
            missing_s = sorted(present)[-resource.capacity][0] - hold.start_s
            message = f"{hold.train} finds all {resource.capacity} {resource.name} taken by {', '.join(others)}"
            yield Conflict(resource.kind, resource.name, (*others, hold.train), hold.start_s, missing_s, message)
        heappush(present, (hold.end_s, number))
