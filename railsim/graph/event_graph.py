"""The compiler: from a scenario to its event graph, and from a timetable to the locks that it holds."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from attrs import evolve

from railsim.graph.choosing import choose_tracks
from railsim.graph.course import Course
from railsim.graph.limits import Limits
from railsim.graph.meets import instant_meets
from railsim.graph.naming import require_signals, route_fault
from railsim.model import Call, InputError, Route, Scenario, Timetable, unknown
from railsim.signalling import signalling_of
from railsim.signalling.locks import Hold, Resource

Holds = dict[Resource, list[Hold]]


class EventGraph:
    """A scenario's trains as events, steps, choices and locks. Each part is compiled when it is first asked for.

    A timetable carries the choices: its `track` and `line`, and its stops. `plan` makes those that it leaves open.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.limits = Limits.of(scenario)
        self._signalling = signalling_of(scenario)
        self.resources = self._signalling.resources
        self._courses: dict[Hashable, Course] = {}
        self._last_holds: tuple[Timetable, Holds] = Timetable({}), {}
        """Most questions check a timetable, replay it and compress it, and each needs the same holds."""

    def course(self, route: Route) -> Course:
        """Return the steps and locks of a train on this route and its tracks. Like trains share one course."""
        lines = tuple(leg.track_id for leg in route.legs) if route.has_tracks_to_name else ()
        key = route.train_class.id, route.station_ids, route.planned_stops, tuple(route.turns), route.tracks, lines
        if key not in self._courses:
            self._courses[key] = Course(route, self._signalling)
        return self._courses[key]

    def warnings(self, routes: Sequence[Route]) -> list[str]:
        """Return the signalling's doubts about trains on these routes."""
        return list(self._signalling.warnings(routes))

    def holds(self, timetable: Timetable) -> Holds:
        """Return what a timetable locks: each resource's holds, in the order in which it is taken.

        Ties go to the train that leaves the station first, then to the one that gets to the next first, then by id.
        Callers share the answer, so they must not change it.
        """
        known, holds = self._last_holds
        same_trains = known.calls.keys() == timetable.calls.keys()
        if not (same_trains and all(calls is timetable.calls[train] for train, calls in known.calls.items())):
            holds = self._holds(timetable)
            self._last_holds = evolve(timetable, calls=dict(timetable.calls)), holds
        return holds

    def _holds(self, timetable: Timetable) -> Holds:
        holds: dict[Resource, list[Hold]] = defaultdict(list)
        routes = self.scenario.routes_in(timetable)
        events = {train: timetable.events(train) for train in timetable.calls}
        meets = instant_meets(routes, events)
        for train, route in routes.items():
            for lock, start_s, end_s in self.course(route).spans(timetable.calls[train]):
                hold = Hold(start_s, end_s, train, lock)
                if lock.meet_s and (train, lock.call) in meets:
                    hold = hold.outlasting(events[train][2 * lock.call + 1])
                holds[lock.resource].append(hold)

        def order(hold: Hold) -> tuple[int, list[int], str]:
            departure = 2 * hold.lock.call + 1
            return hold.start_s, events[hold.train][departure : departure + 2], hold.train

        for group in holds.values():
            group.sort(key=order)
        return dict(holds)

    def earliest_s(self, train: str) -> int:
        """Return the first time at which the train may leave its origin."""
        return max(self.scenario.routes[train].train.earliest or 0, self.limits.open_s or 0)

    def fastest_events(self, route: Route, departure_s: int, stops: Sequence[bool]) -> list[int]:
        """Return the events of a run with these stops that nothing hinders."""
        course = self.course(route)
        events = [departure_s, departure_s]
        for call in range(1, route.last + 1):
            arrival_s = events[-1] + course.run_s(call - 1, stops[call - 1], stops[call])
            events += [arrival_s, arrival_s + (route.min_stop_s(call) if stops[call] else 0)]
        return events

    def unhindered(self, train: str, departure_s: int = 0) -> list[int]:
        """Return the events of the train's run with its planned stops, on the fastest track of each section."""
        route = self.scenario.routes[train]
        return self.fastest_events(route, departure_s, route.planned_stops)

    def unhindered_timetable(self, on_lines_of: Timetable | None = None) -> Timetable:
        """Return each train's unhindered run from its earliest time: on no track, or on a timetable's running tracks.

        After a turn a train waits for the earliest time of the one that it becomes.
        """
        calls = {}
        for train, route in self.scenario.routes.items():
            no_tracks = [""] * len(route.stations)
            lines = [call.line for call in on_lines_of.calls[train]] if on_lines_of else no_tracks
            on_lines = route.on_tracks(no_tracks, lines) if any(lines) else route
            events = self.fastest_events(on_lines, self.earliest_s(train), route.planned_stops)
            for call, following in route.turns.items():
                wait_s = max(0, (following.earliest or 0) - events[2 * call + 1])
                events[2 * call + 1 :] = [time_s + wait_s for time_s in events[2 * call + 1 :]]
            calls[train] = tuple(map(Call, route.station_ids, events[::2], events[1::2], no_tracks, lines))
        return Timetable(calls)

    def plan(self, timetable: Timetable | None) -> Timetable:
        """Return the timetable to work on, with a track wherever there is one to choose.

        That is the given one, else the scenario's, else each train's unhindered run. A train whose calls do not follow
        its route is left as it is.
        """
        plan = timetable or self.scenario.timetable or self._wanted_runs()
        for train in plan.calls:
            if train not in self.scenario.routes:
                raise InputError(unknown("train", train, self.scenario.routes), plan.source)
        on_route = {train: calls for train, calls in plan.calls.items() if not self.route_fault(plan, train)}
        chosen = choose_tracks(self.scenario, evolve(plan, calls=on_route), self.course)
        require_signals(self.scenario, chosen, self.course)
        return evolve(plan, calls=plan.calls | chosen.calls)

    def _wanted_runs(self) -> Timetable:
        """Return the unhindered runs. One that is put on a slower track takes the time that it needs there."""
        fastest = self.unhindered_timetable()
        if not any(track.speed_kmh for track in self.scenario.network.section_tracks):
            return fastest
        return self.unhindered_timetable(choose_tracks(self.scenario, fastest, self.course))

    def route_fault(self, timetable: Timetable, train: str) -> str | None:
        """Say how the train's rows differ from its route, if they do."""
        return route_fault(self.scenario.routes[train], timetable.calls[train])

    def runnable_plan(self, timetable: Timetable | None) -> Timetable:
        """As `plan`, for the tools that can do nothing with a train off its route."""
        plan = self.plan(timetable)
        for train in plan.calls:
            if fault := self.route_fault(plan, train):
                raise InputError(fault, plan.source)
        return plan
