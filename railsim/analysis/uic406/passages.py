"""Passages: each train's unbroken runs over a piece of line, with the locks that it holds there."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from railsim.analysis.uic406.arrangement import Arrangement
from railsim.analysis.uic406.selection import runs_by_leg, stretches
from railsim.graph import Hold
from railsim.model import Leg, Route, Scenario


class Booking(NamedTuple):
    """A hold, and its place in its resource's order.

    `order_s` ascends with that order. It is the hold's own start, unless a conflict has put the starts out of order.
    """

    order_s: int
    rank: int
    hold: Hold

    def shifted(self, by_s: int) -> "Booking":
        start_s, end_s, train, lock = self.hold
        return Booking(self.order_s + by_s, self.rank, Hold(start_s + by_s, end_s + by_s, train, lock))


class Passage(NamedTuple):
    """A train from its call `first` to its call `last`. What it does elsewhere has no bearing on it."""

    route: Route
    first: int
    last: int
    events: list[int]
    bookings: Sequence[Booking]
    give: Mapping[int, tuple[int, int | None]]
    """The shortest and longest dwell of the calls whose dwell may change."""

    @property
    def train(self) -> str:
        return self.route.train.id

    def shifted(self, by_s: int) -> "Passage":
        events = [time_s + by_s for time_s in self.events]
        return self._replace(events=events, bookings=[booking.shifted(by_s) for booking in self.bookings])


class Passages:
    """Cuts an arrangement of trains into passages."""

    def __init__(self, scenario: Scenario, arrangement: Arrangement) -> None:
        self.routes = scenario.routes_in(arrangement.timetable)
        self.events = arrangement.events
        self.runs = runs_by_leg(scenario, self.events)
        self.bookings: list[Booking] = []
        self._give = arrangement.give
        self._in_station: dict[tuple[str, int], list[Booking]] = defaultdict(list)
        self._on_line: dict[tuple[str, int], list[Booking]] = defaultdict(list)
        for resource, holds in arrangement.orders.items():
            by_call = self._in_station if resource.in_station else self._on_line
            for booking in map(Booking, sorted(hold.start_s for hold in holds), count(), holds):
                self.bookings.append(booking)
                by_call[booking.hold.train, booking.hold.lock.call].append(booking)

    def over(self, legs: Collection[Leg]) -> list[Passage]:
        """Return the passages over these legs, with their locks in the stations at both ends."""
        return [
            self._passage(self.routes[train], *part)
            for train, first, last in stretches(self.runs, legs)
            for part in _parted_at_reversals(self.routes[train], first, last)
        ]

    def by_running_line(self, legs: Collection[Leg]) -> dict[str, list[Passage]]:
        """Return the passages over one section, by the running line that they take."""
        found = defaultdict(list)
        for leg in legs:
            for _, train, call in self.runs.get((leg.origin, leg.destination), ()):
                found[self.routes[train].legs[call].line].append((train, call))
        if len(found) == 1:
            # A train that turns back on single track is one passage.
            return dict.fromkeys(found, self.over(legs))
        return {
            line: [self._passage(self.routes[train], call, call + 1) for train, call in runs]
            for line, runs in found.items()
        }

    def alone(self, bookings: Sequence[Booking]) -> Passage:
        """Return some bookings of one call as a passage of their own, which keeps its dwell."""
        _, _, train, lock = bookings[0].hold
        return Passage(self.routes[train], lock.call, lock.call, self.events[train], bookings, {})

    def _passage(self, route: Route, first: int, last: int) -> Passage:
        train = route.train.id
        events, give = self.events[train], self._give[train]
        bookings = [booking for leg in range(first, last) for booking in self._on_line[train, leg]]
        for call in range(first, last + 1):
            here = self._in_station[train, call]
            if call == first and route.reverses(call):
                here = [booking for booking in here if not _is_way_in(booking.hold)]
            elif call == last and route.reverses(call):
                ways_in = (booking for booking in here if _is_way_in(booking.hold))
                here = [
                    booking._replace(hold=_without_layover(booking.hold, events, give.get(call))) for booking in ways_in
                ]
            bookings += here
        inside = [call for call in range(first, last + 1) if first < call < last or not route.reverses(call)]
        return Passage(route, first, last, events, bookings, {call: give[call] for call in inside if call in give})


def _parted_at_reversals(route: Route, first: int, last: int) -> Iterator[tuple[int, int]]:
    """Part a run where the train turns back on double track.

    Otherwise one shuttle would fill an empty line, as each of its runs waits for the one before. On single track the
    way back does need the line that the way out has used, so the run stays whole.
    """
    for call in range(first + 1, last):
        if route.reverses(call) and not route.legs[call].section.single:
            yield first, call
            first = call
    yield first, last


def _is_way_in(hold: Hold) -> bool:
    return hold.lock.start.event <= 2 * hold.lock.call


def _without_layover(hold: Hold, events: Sequence[int], give: tuple[int, int | None] | None) -> Hold:
    """Return the hold without the time that the train stands longer than it needs to turn."""
    call = hold.lock.call
    if give is None or hold.lock.end.event <= 2 * call:
        return hold
    spare_s = events[2 * call + 1] - events[2 * call] - give[0]
    return hold._replace(end_s=max(hold.end_s - spare_s, hold.start_s + hold.lock.least_s))
