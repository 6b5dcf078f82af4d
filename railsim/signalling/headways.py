"""Fixed headways: trains keep a given time apart where they leave a station and where they reach the next."""

import math
from itertools import product
from typing import Literal

from railsim.dynamics.running import TOLERANCE_S
from railsim.model import Leg, Scenario
from railsim.signalling.locks import HOME, STARTER, CallSignals, Lock, Moment, Resource, Signal, Use
from railsim.signalling.system import Run, Signalling

Event = Literal["departure", "arrival"]


class FixedHeadways(Signalling):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        assert scenario.rules.headway_s is not None
        self._headways = scenario.rules.headway_s
        self._classes = list(scenario.class_by_id)
        self._points: dict[tuple[Event, str, bool], tuple[Resource, dict[Use, int]]] = {}

    def signals(self, run: Run) -> list[CallSignals]:
        last = run.route.last
        leaving = (CallSignals(self._home(run, call), self._starter(run, call)) for call in range(last))
        return [*leaving, CallSignals(self._home(run, last))]

    def crossing_s(self, station: str, arriving: str, leaving: str) -> int:
        return self._headways.crossing_s(station, arriving, leaving)

    def _home(self, run: Run, call: int) -> Signal:
        arrival, leg = Moment(2 * call), max(call - 1, 0)
        use = run.use(call, leg)
        locks = self.resources.track_locks(run.route, call, arrival, Moment(2 * call + 1), use)
        if call:
            headway = self._headway("arrival", run.route.legs[leg], leg, arrival, use)
            locks = [headway, *locks, *self._switches(run, call, "in", arrival, use)]
        return Signal(HOME, arrival, tuple(locks))

    def _starter(self, run: Run, call: int) -> Signal:
        departure, leg, use = Moment(2 * call + 1), run.route.legs[call], run.use(call, call)
        line = Lock(self.resources.line(leg), call, departure, Moment(2 * call + 2), use)
        headway = self._headway("departure", leg, call, departure, use)
        return Signal(STARTER, departure, (line, headway, *self._switches(run, call, "out", departure, use)))

    def _switches(self, run: Run, call: int, way: Literal["in", "out"], event: Moment, use: Use) -> list[Lock]:
        """Fixed headways know only the times of arrival and departure, so a route is held from those."""
        switch_s = self.rules.switch_s
        return [
            Lock(group, call, event, event._replace(offset_s=math.ceil(share * switch_s - TOLERANCE_S)), use, 1)
            for group, share in self.resources.switches(run.route, call, way) or []
        ]

    def _headway(self, event: Event, leg: Leg, call: int, moment: Moment, use: Use) -> Lock:
        """Return the lock on the point where trains leave for a running line, or arrive from it."""
        key = event, leg.line, leg.down
        if key not in self._points:
            self._points[key] = self._point(event, leg)
        point, holds_s = self._points[key]
        return Lock(point, call, moment, moment._replace(offset_s=holds_s[use]), use)

    def _point(self, event: Event, leg: Leg) -> tuple[Resource, dict[Use, int]]:
        """Return such a point, and how long each kind of train holds it.

        The hold is the shortest headway behind the train. What a given follower needs beyond that is the gap.
        """
        station = leg.origin if event == "departure" else leg.destination
        uses = [Use(name, stops, leg.down) for name in self._classes for stops in (True, False)]
        headways_s = {
            (a, b): self._headways.following_s(event, station, (a.train_class, a.stops), (b.train_class, b.stops))
            for a, b in product(uses, uses)
        }
        holds_s = {a: min(headways_s[a, b] for b in uses) for a in uses}
        gaps_s = {(a, b): headway_s - holds_s[a] for (a, b), headway_s in headways_s.items()}
        track = f" track {leg.track_id}" if leg.track else ""
        name = f"{leg.origin} > {leg.destination}{track} {event}"
        return Resource(name, event, leg.line, 1, lambda a, b: gaps_s[a, b], max(gaps_s.values())), holds_s
