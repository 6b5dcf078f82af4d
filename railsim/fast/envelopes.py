"""A train's locks as fixed seconds from its events, for each way in which it may stop."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from railsim.graph import EventGraph, Lock, Resource, Use
from railsim.model import Route, stops_made

_LONGEST_REACH = 6
"""The most calls whose stops one lock may depend on. A train whose locks reach further makes no extra stops."""


class Span(NamedTuple):
    """Seconds from the event `first` to the lock's start, and from the event `last` to its end."""

    first: int
    start_s: int
    last: int
    end_s: int
    least_s: int
    use: Use

    def widened(self, other: "Span") -> "Span":
        return self._replace(start_s=min(self.start_s, other.start_s), end_s=max(self.end_s, other.end_s))


Spans = dict[tuple[Resource, bool], Span]
"""By resource, and whether it is locked on the way into a station: a train may cross a switch group both ways."""


class Envelope:
    """Under blocking a lock also depends on stops further off; it is then as wide as any of those choices makes it.

    Every departure is taken to be at an instant meet, so that no search can have trains exchange places.
    A train with `fixed` events has just the stops and running times that they give.
    """

    def __init__(self, graph: EventGraph, route: Route, fixed: Sequence[int] | None = None) -> None:
        course = graph.course(route)
        self.fixed = fixed is not None
        self.stops = stops_made(route, fixed) if fixed else route.planned_stops
        self.optional = [not (fixed or stop) and route.may_be_held(call) for call, stop in enumerate(self.stops)]
        self.optional[0] = self.optional[-1] = False
        self.run_s: dict[tuple[int, int], int] = {}
        self.on_leg: dict[tuple[int, int], Spans] = defaultdict(dict)
        """By leg and variant: every lock that keeps pace with the run, in seconds from its departure."""
        self.at_call: dict[tuple[int, bool], Spans] = defaultdict(dict)
        """By call and whether the train stops: the locks in the station."""
        for stops in self._stopping_plans(course.locks(self.stops)):
            events = fixed or graph.fastest_events(route, 0, stops)
            for call, signals in enumerate(course.signals(stops)):
                if call < route.last:
                    self.run_s[call, 2 * stops[call] + stops[call + 1]] = events[2 * call + 2] - events[2 * call + 1]
                for lock in signals.locks:
                    self._add(lock.at_instant_meet(), stops, events, entering=lock in signals.home.locks)

    def own_clearance_s(self, call: int) -> int:
        """The dwell that a train needs to have freed, on its way in, any switch group that it takes on its way out."""
        spans = self.at_call.get((call, True), {})
        pairs = ((span, spans.get((resource, False))) for (resource, entering), span in spans.items() if entering)
        return max((max(i.end_s, i.start_s + i.least_s) - o.start_s for i, o in pairs if o), default=0)

    def _add(self, lock: Lock, stops: Sequence[bool], events: Sequence[int], *, entering: bool) -> None:
        call, resource = lock.call, lock.resource
        start_s, end_s = lock.start.floor(events), lock.end.ceil(events)
        if resource.in_station:
            first = 2 * call + (not entering)
            last = 2 * call + (
                lock.end.event > 2 * call and (stops[call] or resource.kind not in ("throat", "switch") or not entering)
            )
            span = Span(first, start_s - events[first], last, end_s - events[last], lock.least_s, lock.use)
            _widen(self.at_call[call, stops[call]], (resource, entering), span)
        if resource.kind not in ("track", "platform", "berth"):
            leg = call - (resource.in_station and entering)
            left_s, event = events[2 * leg + 1], 2 * leg + 1
            span = Span(event, start_s - left_s, event, max(end_s, start_s + lock.least_s) - left_s, 0, lock.use)
            _widen(self.on_leg[leg, 2 * stops[leg] + stops[leg + 1]], (resource, entering), span)

    def _stopping_plans(self, locks: Sequence[Lock]) -> Iterator[tuple[bool, ...]]:
        """Plans that between them show every choice of stops at the calls that any one lock depends on."""
        back = max(lock.call - (lock.start.event - 1) // 2 for lock in locks if not lock.resource.in_station)
        ahead = max((lock.end.event + 1) // 2 - lock.call for lock in locks if not lock.resource.in_station)
        blocking = any(lock.resource.kind == "block" for lock in locks)
        period = back + ahead + 1 + blocking
        if period > _LONGEST_REACH:
            self.optional = [False] * len(self.optional)
        plans = (
            tuple(
                stop or (free and bits[call % period])
                for call, (stop, free) in enumerate(zip(self.stops, self.optional))
            )
            for bits in product((False, True), repeat=period if any(self.optional) else 0)
        )
        return iter(dict.fromkeys(plans))


def _widen(spans: Spans, key: tuple[Resource, bool], span: Span) -> None:
    spans[key] = spans[key].widened(span) if key in spans else span
