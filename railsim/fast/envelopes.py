"""A train's locks as fixed seconds from its events, for each way in which it may stop and each track."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from railsim.fast.options import Options, Timings
from railsim.graph import CallSignals, Course, EventGraph, Hold, Lock, Resource, Use
from railsim.graph.course import sudden_stops
from railsim.model import Call, Route, stops_made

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
    """Under blocking a lock also depends on stops and tracks further off; it is then as wide as any of those make it.

    Every departure is taken to be at an instant meet, so that no search can have trains exchange places.
    A train with `fixed` calls has just the stops, running times and waits at signals that they give.
    """

    def __init__(self, graph: EventGraph, route: Route, options: Options, fixed: Sequence[Call] = ()) -> None:
        self.options = options
        events = [time_s for call in fixed for time_s in (call.arrival, call.departure)]
        self.fixed = bool(fixed)
        self.stops = stops_made(route, events) if fixed else route.planned_stops
        on_first = options.route(route, [0] * route.last, [0] * len(self.stops))
        self.optional = [not (fixed or stop) and on_first.may_be_held(call) for call, stop in enumerate(self.stops)]
        self.optional[0] = self.optional[-1] = False
        self.run_s: dict[tuple[int, int, int], int] = {}
        """By leg, row of its timings, and variant."""
        self.on_leg: dict[tuple[int, int, int], Spans] = defaultdict(dict)
        """Likewise: every lock that keeps pace with the run, in seconds from its departure."""
        self.at_call: dict[tuple[int, int, bool], Spans] = defaultdict(dict)
        """By call, track and whether the train stops: the locks in the station."""
        locks = graph.course(route).locks(self.stops)
        self.by_shape = any(lock.start.share or lock.end.share or lock.resource.kind == "block" for lock in locks)
        """Whether any lock depends on how the train runs between its events."""
        back, ahead = _reach(locks)
        self.timings = Timings(graph, route, options, (max(back, 1), max(ahead - 1, 1)) if self.by_shape else (0, 0))
        if fixed:
            self._add_fixed(graph.course(route), fixed, events)
            return
        plans = list(self._stopping_plans(locks))
        for lines, rank in product(self.timings.samples(), range(max(map(len, options.tracks)))):
            tracks = [min(rank, len(own) - 1) for own in options.tracks]
            course = graph.course(options.route(route, lines, tracks))
            for stops in plans:
                self._add_run(route, course.signals(stops), stops, lines, tracks)

    def own_clearance_s(self, call: int) -> int:
        """The dwell that a train needs to have freed, on its way in, any switch group that it takes on its way out."""
        pairs = (
            (span, spans.get((resource, False)))
            for spans in (self.at_call.get((call, track, True), {}) for track in range(len(self.options.tracks[call])))
            for (resource, entering), span in spans.items()
            if entering
        )
        return max((max(i.end_s, i.start_s + i.least_s) - o.start_s for i, o in pairs if o), default=0)

    def _add_fixed(self, course: Course, calls: Sequence[Call], events: Sequence[int]) -> None:
        signals = course.signals(self.stops, sudden_stops(calls, self.stops))
        for lock, start_s, end_s in course.spans(calls):
            entering = lock in signals[lock.call].home.locks
            hold = Hold(start_s, end_s, "", lock).outlasting(events[2 * lock.call + 1])
            self._add(lock, (start_s, hold.end_s), self.stops, events, 0, 0, entering=entering)
        for leg in range(len(calls) - 1):
            self.run_s[leg, 0, _variant(self.stops, leg)] = events[2 * leg + 2] - events[2 * leg + 1]

    def _add_run(
        self,
        route: Route,
        signals: Sequence[CallSignals],
        stops: Sequence[bool],
        lines: Sequence[int],
        tracks: Sequence[int],
    ) -> None:
        """Add the locks of one run. Each leg is taken in each of its times, with the others in their safe ones."""
        safe = [0, 0]
        for leg, option in enumerate(lines):
            arrival_s = safe[-1] + self.timings.run_s[leg][option][_variant(stops, leg)]
            safe += arrival_s, arrival_s + (route.min_stop_s(leg + 1) if stops[leg + 1] else 0)
        timed: list[dict[int, list[int]]] = []
        for leg, option in enumerate(lines):
            rows, variant = self.timings.run_s[leg], _variant(stops, leg)
            timed.append({})
            for row in self.timings.rows(leg, lines):
                self.run_s[leg, row, variant] = rows[row][variant]
                gain_s = rows[option][variant] - rows[row][variant]
                timed[leg][row] = safe[: 2 * leg + 2] + [t - gain_s for t in safe[2 * leg + 2 :]] if gain_s else safe
        for at_call in signals:
            for own in at_call.locks:
                lock, entering = own.at_instant_meet(), own in at_call.home.locks
                for row, events in timed[max(_leg_of(lock, entering), 0)].items():
                    times_s = lock.start.floor(events), lock.end.ceil(events)
                    self._add(lock, times_s, stops, events, row, tracks[lock.call], entering=entering)

    def _add(
        self,
        lock: Lock,
        times_s: tuple[int, int],
        stops: Sequence[bool],
        events: Sequence[int],
        row: int,
        track: int,
        *,
        entering: bool,
    ) -> None:
        call, resource = lock.call, lock.resource
        start_s, end_s = times_s
        if resource.in_station:
            first = 2 * call + (not entering)
            last = 2 * call + (
                lock.end.event > 2 * call and (stops[call] or resource.kind not in ("throat", "switch") or not entering)
            )
            span = Span(first, start_s - events[first], last, end_s - events[last], lock.least_s, lock.use)
            _widen(self.at_call[call, track, stops[call]], (resource, entering), span)
        if resource.kind not in ("track", "platform", "berth"):
            leg = _leg_of(lock, entering)
            left_s, event = events[2 * leg + 1], 2 * leg + 1
            span = Span(event, start_s - left_s, event, max(end_s, start_s + lock.least_s) - left_s, 0, lock.use)
            _widen(self.on_leg[leg, row, _variant(stops, leg)], (resource, entering), span)

    def _stopping_plans(self, locks: Sequence[Lock]) -> Iterator[tuple[bool, ...]]:
        """Plans that between them show every choice of stops at the calls that any one lock depends on."""
        back, ahead = _reach(locks)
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


def _reach(locks: Sequence[Lock]) -> tuple[int, int]:
    """Return the most calls before its own, and after it, between which a lock on the open line is held."""
    on_line = [lock for lock in locks if not lock.resource.in_station]
    back = max(lock.call - (lock.start.event - 1) // 2 for lock in on_line)
    return back, max((lock.end.event + 1) // 2 - lock.call for lock in on_line)


def _variant(stops: Sequence[bool], leg: int) -> int:
    return 2 * stops[leg] + stops[leg + 1]


def _leg_of(lock: Lock, entering: bool) -> int:
    return lock.call - (lock.resource.in_station and entering)


def _widen(spans: Spans, key: tuple[Resource, bool], span: Span) -> None:
    spans[key] = spans[key].widened(span) if key in spans else span
