"""The signal box: it weighs each request against the interlocking, the rules and the dispatcher."""

from railsim.graph.closures import closure_hit, open_from
from railsim.graph.requests import asks_through
from railsim.sim.deadlock import Guard
from railsim.sim.dispatch import Dispatcher
from railsim.sim.interlocking import Interlocking, Wait
from railsim.sim.journey import Journey, Request
from railsim.sim.planned import KeepToPlan
from railsim.sim.traffic import Traffic


class Control:
    def __init__(self, traffic: Traffic, dispatcher: Dispatcher) -> None:
        self.traffic, self.dispatcher = traffic, dispatcher
        self.interlocking = Interlocking()
        self._guard = None if dispatcher.imposes_order else Guard(traffic)
        self._keeps_to_plan = isinstance(dispatcher, KeepToPlan)
        self._running_meets = dispatcher.running_meets if isinstance(dispatcher, KeepToPlan) else set()

    def asks_through(self, journey: Journey, call: int) -> bool:
        """Whether the train is to ask for its ways into and out of this station at once."""
        return asks_through(call, journey.stops, journey.plan) and (journey.train, call) not in self._running_meets

    def refusal(self, request: Request, now: int) -> Wait | None:
        if not (request.enters or request.leaves):
            return self.interlocking.refusal(request.locks, now)
        return (
            (self.traffic.queue_refusal(request) if request.enters and request.call else None)
            or self.interlocking.refusal(request.locks, now)
            or self.dispatcher.hold(request, now)
            or (self._closure(request, now) if request.leaves else None)
            or (self.traffic.overtaking_refusal(request) if self._guard and request.leaves else None)
            or (self._guard.refusal(request) if self._guard else None)
        )

    def may_stop_instead(self, through: Request, wait: Wait, now: int) -> bool:
        """A train that may not wait in a station waits outside it, unless it would keep out a train or maintenance."""
        route, call = through.journey.route, through.call
        if self._keeps_to_plan or not (through.enters and through.leaves and call > 0 and route.can_stand(call)):
            return False
        if wait.until_s is not None and closure_hit(route.legs[call - 1].section, now, wait.until_s):
            return True
        return route.may_be_held(call) or (self.traffic.can_jam and bool(wait.trains))

    def grant(self, request: Request, now: int) -> None:
        """Grant the request that `refusal` has just let through."""
        claims = self.interlocking.grant(request.journey.train, request.locks, now)
        if request.enters or request.leaves:
            self.traffic.move(request)
            self.dispatcher.granted(request, claims)
            if self._guard:
                self._guard.commit()
        request.journey.proceed(request, claims, now)
        if request.leaves:
            self._outlast_meet(request.journey, request.call)

    def _outlast_meet(self, journey: Journey, call: int) -> None:
        """Keep the track that a train is leaving until the last opposing train has been in the station beside it."""
        for claim in journey.held:
            if claim.lock.meet_s and claim.lock.call == call:
                leg = journey.route.legs[call]
                opposing = self.interlocking.last_on_line(self.traffic.graph.resources.line(leg), not leg.down)
                if opposing and opposing.end_s is not None:
                    claim.least_end_s = max(claim.least_end_s, opposing.end_s + claim.lock.meet_s)

    def _closure(self, request: Request, now: int) -> Wait | None:
        journey, call = request.journey, request.call
        section = journey.route.legs[call].section
        if not section.closed:
            return None
        departure_s = journey.departure_s(request, now)
        run_s = journey.course.run_s(call, journey.stops[call], journey.stops[call + 1])
        window = closure_hit(section, departure_s, max(departure_s + run_s, journey.plan[2 * call + 2]))
        if window is None or journey.repeats_overrun(call, departure_s):
            return None
        return Wait("the end of maintenance", (), now + open_from(section, window[1], run_s) - departure_s)
