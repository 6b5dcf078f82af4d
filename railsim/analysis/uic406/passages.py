"""Passages: each train's unbroken runs over a piece of line, with the locks that it holds there."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from railsim.analysis.uic406.packing import give_at_encounters
from railsim.analysis.uic406.selection import runs_by_leg, stretches
from railsim.model import Leg, Route, Timetable
from railsim.timing.locks import Hold
from railsim.timing.railway import Railway


class Passage(NamedTuple):
    """A train from its call `first` to its call `last`. What it does elsewhere has no bearing on it.

    `events` and `holds` are free of conflict. `planned` are the events as the timetable gave them, which differ where
    a conflict had to be resolved; they decide which period the passage falls in.
    """

    route: Route
    first: int
    last: int
    events: list[int]
    planned: list[int]
    holds: Sequence[Hold]
    give: Mapping[int, tuple[int, int | None]]
    """The shortest and longest dwell of the calls whose dwell may change."""

    @property
    def train(self) -> str:
        return self.route.train.id

    def shifted(self, by_s: int) -> "Passage":
        return self._replace(
            events=[time_s + by_s for time_s in self.events],
            planned=[time_s + by_s for time_s in self.planned],
            holds=[Hold(hold.start_s + by_s, hold.end_s + by_s, hold.train, hold.lock) for hold in self.holds],
        )


class Passages:
    """Cuts a timetable into passages. `resolved` is `plan` with any conflicts resolved."""

    def __init__(self, railway: Railway, plan: Timetable, resolved: Timetable) -> None:
        self.scenario = railway.scenario
        self.runs = runs_by_leg(self.scenario, resolved)
        self._planned = {train: plan.events(train) for train in resolved.calls}
        self._events = {train: resolved.events(train) for train in resolved.calls}
        self._give = give_at_encounters(self.scenario, resolved)
        self._in_station: dict[tuple[str, int], list[Hold]] = defaultdict(list)
        self._on_line: dict[tuple[str, int], list[Hold]] = defaultdict(list)
        self.holds = railway.holds(resolved)
        for resource, holds in self.holds.items():
            by_call = self._in_station if resource.in_station else self._on_line
            for hold in holds:
                by_call[hold.train, hold.lock.call].append(hold)

    def over(self, legs: Collection[Leg]) -> list[Passage]:
        """Return the passages over these legs, with their locks in the stations at both ends."""
        return [
            self._passage(self.scenario.routes[train], *part)
            for train, first, last in stretches(self.runs, legs)
            for part in _parted_at_turns(self.scenario.routes[train], first, last)
        ]

    def alone(self, holds: Sequence[Hold]) -> Passage:
        """Return some holds of one call as a passage of their own, which keeps its dwell."""
        train, call = holds[0].train, holds[0].lock.call
        return Passage(self.scenario.routes[train], call, call, self._events[train], self._planned[train], holds, {})

    def _passage(self, route: Route, first: int, last: int) -> Passage:
        train = route.train.id
        events, give = self._events[train], self._give[train]
        holds = [hold for leg in range(first, last) for hold in self._on_line[train, leg]]
        for call in range(first, last + 1):
            here = self._in_station[train, call]
            if call == first and route.reverses(call):
                here = [hold for hold in here if not _is_way_in(hold)]
            elif call == last and route.reverses(call):
                here = [_for_shortest_turn(hold, events, give.get(call)) for hold in here if _is_way_in(hold)]
            holds += here
        inside = [call for call in range(first, last + 1) if first < call < last or not route.reverses(call)]
        own_give = {call: give[call] for call in inside if call in give}
        return Passage(route, first, last, events, self._planned[train], holds, own_give)


def _parted_at_turns(route: Route, first: int, last: int) -> Iterator[tuple[int, int]]:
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


def _for_shortest_turn(hold: Hold, events: Sequence[int], give: tuple[int, int | None] | None) -> Hold:
    """Return the hold without the time that the train stands longer than it needs to turn."""
    call = hold.lock.call
    if give is None or hold.lock.end.event <= 2 * call:
        return hold
    spare_s = events[2 * call + 1] - events[2 * call] - give[0]
    return hold._replace(end_s=max(hold.end_s - spare_s, hold.start_s + hold.lock.least_s))
