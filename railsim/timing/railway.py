"""A scenario compiled to running times and locks."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from attrs import evolve

from railsim.model import Call, InputError, Route, Scenario, Timetable, calls_at, stops_made, unknown
from railsim.timing.blocking import Stairway
from railsim.timing.headways import headway_signals
from railsim.timing.locks import CallSignals, Hold, Lock, Resource
from railsim.timing.meets import instant_meets
from railsim.timing.resources import Resources
from railsim.timing.running import Running, fastest_events
from railsim.timing.tracks import choose_tracks


class Railway:
    """Trains of one class, route and stopping plan share their compiled form.

    Locks depend on named tracks, so `scenario` has those settled: as in the timetable, by default the scenario's own.
    """

    def __init__(self, scenario: Scenario, timetable: Timetable | None = None) -> None:
        self.scenario = scenario
        self.resources = Resources(scenario)
        self.running: dict[str, Running] = {}
        shared: dict[Hashable, Running] = {}
        for train, route in scenario.routes.items():
            key = route.train_class.id, route.station_ids, route.planned_stops, tuple(route.turns)
            if key not in shared:
                shared[key] = Running(route)
            self.running[train] = shared[key]
        self._signals: dict[Hashable, list[CallSignals]] = {}
        if scenario.station_tracks and (timetable or not scenario.track_plan):
            given = timetable or scenario.timetable or Timetable({})
            known = {t: c for t, c in given.calls.items() if t in scenario.routes and not self.route_fault(given, t)}
            times = Timetable(self.unhindered_timetable().calls | known, given.source)
            tracks = choose_tracks(
                scenario, times, lambda r, stops: [k for c in self._compiled(r, stops) for k in c.locks]
            )
            self.scenario = evolve(scenario, track_plan=tracks)

    def signals(self, train: str, stops: Sequence[bool]) -> list[CallSignals]:
        """The train's signals, call by call, if it makes these stops."""
        return self._compiled(self.scenario.routes[train], stops)

    def _compiled(self, route: Route, stops: Sequence[bool]) -> list[CallSignals]:
        running, rules = self.running[route.train.id], self.scenario.rules
        key = running, tuple(stops), route.tracks
        if key not in self._signals:
            if rules.separation == "headway":
                self._signals[key] = headway_signals(route, stops, self.resources, rules.switch_s)
            else:
                self._signals[key] = Stairway(route, stops, running, rules.blocking, self.resources).signals()
        return self._signals[key]

    def locks(self, train: str, stops: Sequence[bool]) -> list[Lock]:
        return [lock for call in self.signals(train, stops) for lock in call.locks]

    def locks_on_track(self, train: str, stops: Sequence[bool], call: int, track: str) -> list[Lock]:
        """The named track and the switch groups that a call would lock if it took this track."""
        route = self.scenario.routes[train]
        moved = evolve(route, tracks=(*route.tracks[:call], track, *route.tracks[call + 1 :]))
        return [k for k in self._compiled(moved, stops)[call].locks if k.resource.kind in ("berth", "switch")]

    def holds(self, timetable: Timetable) -> dict[Resource, list[Hold]]:
        """What a timetable locks: each resource's holds, in the order in which it is taken.

        Ties go to the train that leaves the station first, then to the one that gets to the next first, then by id.
        """
        holds: dict[Resource, list[Hold]] = defaultdict(list)
        events = {train: timetable.events(train) for train in timetable.calls}
        meets = instant_meets(self.scenario.routes, events)
        for train, times in events.items():
            for lock in self.locks(train, stops_made(self.scenario.routes[train], times)):
                held = lock.at_instant_meet() if lock.meet_s and (train, lock.call) in meets else lock
                start_s, end_s = held.span(times)
                holds[lock.resource].append(Hold(start_s, end_s, train, lock))

        def order(hold: Hold) -> tuple[int, list[int], str]:
            departure = 2 * hold.lock.call + 1
            return hold.start_s, events[hold.train][departure : departure + 2], hold.train

        for group in holds.values():
            group.sort(key=order)
        return dict(holds)

    def earliest_s(self, train: str) -> int:
        """The first time at which the train may leave its origin."""
        return max(self.scenario.routes[train].train.earliest or 0, self.scenario.rules.open or 0)

    def unhindered(self, train: str, departure_s: int = 0) -> list[int]:
        route = self.scenario.routes[train]
        return fastest_events(route, self.running[train], departure_s, route.planned_stops)

    def unhindered_timetable(self) -> Timetable:
        """Each train from its earliest time. After a turn it waits for that of the train that it becomes."""
        calls = {}
        for train, route in self.scenario.routes.items():
            events = self.unhindered(train, self.earliest_s(train))
            for call, following in route.turns.items():
                wait_s = max(0, (following.earliest or 0) - events[2 * call + 1])
                events[2 * call + 1 :] = [time_s + wait_s for time_s in events[2 * call + 1 :]]
            calls[train] = calls_at(route, events)
        return Timetable(calls)

    def plan(self, timetable: Timetable | None) -> Timetable:
        """The timetable to work on: the given one, else the scenario's, else each train's unhindered run."""
        plan = timetable or self.scenario.timetable or self.unhindered_timetable()
        for train in plan.calls:
            if train not in self.scenario.routes:
                raise InputError(unknown("train", train, self.scenario.routes), plan.source)
        if not self.scenario.track_plan:
            return plan
        return evolve(
            plan, calls={t: c if self.route_fault(plan, t) else self._on_tracks(t, c) for t, c in plan.calls.items()}
        )

    def _on_tracks(self, train: str, calls: Sequence[Call]) -> tuple[Call, ...]:
        return tuple(evolve(c, track=track or c.track) for c, track in zip(calls, self.scenario.routes[train].tracks))

    def route_fault(self, timetable: Timetable, train: str) -> str | None:
        """How the train's rows differ from its route, if they do."""
        route, listed = self.scenario.routes[train].station_ids, tuple(c.station for c in timetable.calls[train])
        if listed == route:
            return None
        call = next(
            (i for i, pair in enumerate(zip(route, listed)) if pair[0] != pair[1]), min(map(len, (route, listed)))
        )
        found, wanted = (repr(ids[call]) if call < len(ids) else "nothing" for ids in (listed, route))
        return f"{train} lists {found} as call {call + 1}, where its route has {wanted}; every station needs a row"

    def runnable_plan(self, timetable: Timetable | None) -> Timetable:
        """As `plan`, for the tools that can do nothing with a train off its route."""
        plan = self.plan(timetable)
        for train in plan.calls:
            if fault := self.route_fault(plan, train):
                raise InputError(fault, plan.source)
        return plan
