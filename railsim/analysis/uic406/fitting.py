"""Fit trains in one by one, each as early as those before it allow. This works whatever the input."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence

from railsim.analysis.uic406.precedences import Events
from railsim.graph import EventGraph, Hold, Lock, Resource
from railsim.model import DAY_S, InputError, Route, Timetable, stops_made

Push = tuple[int, int]
"""An event, and the seconds by which it must move."""


def fit_in_turn(graph: EventGraph, wanted: Timetable) -> Events:
    """Stops and running times stay. A train leaves later, or stands longer where it stops."""
    rules = graph.limits
    keep_order = (rules.overtaking, rules.max_overtaken, rules.max_overtaking) != ("any", None, None)
    taken: dict[Resource, list[Hold]] = defaultdict(list)
    passages: dict[Hashable, list[tuple[int, int]]] = defaultdict(list)
    fitted, last_s = {}, wanted.end_s
    for train, route in graph.scenario.routes_in(wanted).items():
        events = wanted.events(train)
        stops = stops_made(route, events)
        locks = [lock.at_instant_meet() for lock in graph.course(route).locks(stops)]
        queues: list[tuple[Hashable, int]] = [((leg.line, leg.down), 2 * i + 1) for i, leg in enumerate(route.legs)]
        queues += [(route.way(call), 2 * call) for call in range(1, route.last) if keep_order]
        holds: list[Hold] = []
        twice = {resource for resource, uses in Counter(lock.resource for lock in locks).items() if uses > 1}
        while push := _lock_push(train, locks, twice, events, holds, taken) or next(
            _order_pushes(events, queues, passages), None
        ):
            # A day after all the other trains have gone, only its own locks can be holding it back.
            if events[push[0]] > last_s + DAY_S:
                raise InputError(f"{train} gets in its own way; give it a longer stop where it turns", table="trains")
            moved = _delay(route, stops, events, *push)
            # The locks before the first that has moved are known to be clear.
            del holds[next((i for i, hold in enumerate(holds) if hold.lock.end.event + 1 >= moved), len(holds)) :]
        for hold in holds:
            insort(taken[hold.lock.resource], hold, key=_end_s)
        for queue, event in queues:
            insort(passages[queue], (events[event + 1], events[event]))
        fitted[train], last_s = events, max(last_s, events[-1])
    return fitted


def _lock_push(
    train: str,
    locks: Sequence[Lock],
    twice: Collection[Resource],
    events: Sequence[int],
    holds: list[Hold],
    taken: dict[Resource, list[Hold]],
) -> Push | None:
    """Add to `holds` the train's further locks, up to the first that is not clear."""
    for lock in locks[len(holds) :]:
        hold, resource = Hold(*lock.span(events), train, lock), lock.resource
        others = taken[resource]
        near = others[bisect_left(others, hold.start_s - resource.max_gap_s, key=_end_s) :]
        near += [own for own in holds if own.lock.resource is resource] if resource in twice else []
        free_s = _after_clashes(hold, near) if resource.exclusive else _after_crowd(hold, near)
        if free_s > hold.start_s:
            return lock.start.event, free_s - hold.start_s
        holds.append(hold)
    return None


def _end_s(hold: Hold) -> int:
    return hold.end_s


def _after_clashes(hold: Hold, others: Sequence[Hold]) -> int:
    resource, use, free_s = hold.lock.resource, hold.lock.use, hold.start_s
    for other in others:
        behind_s, ahead_s = resource.gap_between(other.lock.use, use), resource.gap_between(use, other.lock.use)
        if behind_s is not None and ahead_s is not None and other.start_s < max(hold.end_s + ahead_s, hold.start_s + 1):
            free_s = max(free_s, other.end_s + behind_s, other.start_s + 1)
    return free_s


def _after_crowd(hold: Hold, others: Sequence[Hold]) -> int:
    overlapping = [other for other in others if other.start_s < hold.end_s and other.end_s > hold.start_s]
    for time_s in (max(other.start_s, hold.start_s) for other in overlapping):
        ends = [other.end_s for other in overlapping if other.start_s <= time_s < other.end_s]
        if len(ends) >= hold.lock.resource.capacity:
            return min(ends)
    return hold.start_s


def _order_pushes(
    events: Sequence[int], queues: Sequence[tuple[Hashable, int]], passages: dict[Hashable, list[tuple[int, int]]]
) -> Iterator[Push]:
    """First in, first out: on every line, and in stations too if overtaking is restricted."""
    for queue, event in queues:
        entry_s, exit_s = events[event : event + 2]
        for other_exit_s, other_entry_s in passages[queue][bisect_left(passages[queue], (entry_s,)) :]:
            if entry_s <= other_entry_s and exit_s > other_exit_s:
                yield event, other_entry_s + 1 - entry_s
            elif entry_s >= other_entry_s and exit_s < other_exit_s:
                yield event + 1, other_exit_s - exit_s


def _delay(route: Route, stops: Sequence[bool], events: list[int], event: int, seconds: int) -> int:
    """Move the event and all after it. The last stop before takes up what it can, and passes the rest back.

    Returns the first event that has moved.
    """
    for i in range(event, len(events)):
        events[i] += seconds
    for i in range(event - 1, -1, -1):
        call = i // 2
        if i % 2 == 0 and stops[call] and 0 < call < route.last:
            longest_s = route.max_dwell_s(call)
            seconds = 0 if longest_s is None else max(0, events[i + 1] - events[i] - longest_s)
        if seconds == 0:
            return i + 1
        events[i] += seconds
    return 0
