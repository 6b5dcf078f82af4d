"""One train's state as it runs: where it is, what it holds, and when it expects to be where."""

from collections.abc import Sequence

from attrs import define, evolve

from railsim.graph import CallSignals, EventGraph, Lock, Signal
from railsim.graph.course import sudden_stops
from railsim.graph.requests import clears
from railsim.graph.waits import SUDDEN_STOP, Approach, is_timing_point, without_waits
from railsim.model import Call, Timetable, as_run, stops_made
from railsim.sim.interlocking import Claim

OUTSIDE = -1


@define(eq=False)
class Request:
    """A train asks for a signal at `asked_s`.

    A request `enters` the station at `call`, `leaves` it, does both (a through route) or neither (a block signal).
    """

    journey: "Journey"
    call: int
    signal: Signal
    locks: Sequence[Lock]
    asked_s: int
    approach_s: int
    """How long before reaching the signal the train needs it, unless it is planned to wait there."""
    enters: bool = False
    leaves: bool = False
    unplanned_stop: bool = False
    planned_wait_s: int | None = None

    @property
    def place(self) -> int:
        """Where it takes the train, in the terms of `Journey.place`."""
        return 2 * self.call + (self.leaves or not self.enters)


class Journey:
    """A train never runs ahead of its plan. When it is late it uses its minimum running and dwell times.

    `primary_s` has a delay for each event: the first is at entry, and the others lengthen the least time of the run or
    dwell that the event ends. Nobody knows of those before that run or dwell begins.
    """

    def __init__(self, graph: EventGraph, train: str, plan: Timetable, primary_s: Sequence[int] = ()) -> None:
        self.train = train
        self.plan = plan.events(train)
        self._planned_calls = calls = plan.calls[train]
        self.route = route = as_run(graph.scenario.routes[train], calls)
        self.course = graph.course(route)
        self.can_stand = [route.can_stand(call) for call in range(route.last + 1)]
        self.stops = [stop and can for stop, can in zip(stops_made(route, self.plan), self.can_stand)]
        self._sudden = sudden_stops(calls, self.stops)
        self.signals = self.course.signals(self.stops, self._sudden)
        self._on_sight = self.signals[0].home.lead_s is not None
        self.place = OUTSIDE
        """How far its locks reach: `2 * call` in a station, and one more on the line beyond it."""
        self.events: list[int] = []
        """The arrivals and departures that are settled."""
        self.held: list[Claim] = []
        self._waits: dict[int, dict[str, int]] = {i: dict(call.held) for i, call in enumerate(calls) if call.held}
        self._primary_s = list(primary_s) or [0] * len(self.plan)
        """The time to start again after a stand at a signal joins the primary delay of the run that follows."""
        # A time is read from `_clock`, the run with no signal at danger, and then moved by all the time lost so far.
        self._planned_clock = without_waits(self.signals, calls)
        self._clock = list(self._planned_clock)
        self._lost_s = 0
        self._late_s = 0
        """The part of the time lost that the plan does not have."""
        self._foreseen_late_s: int | None = None
        self._clock[0] = min(self.plan[:2]) if self.stops[0] else self.plan[1]
        self._expect_from(2)
        self._lost_s = self._late_s = self._primary_s[0]

    def calls(self) -> tuple[Call, ...]:
        """Return the calls that the train has made, once it has arrived."""
        return tuple(
            Call(
                call.station, self.events[2 * i], self.events[2 * i + 1], call.track, call.line, self._waits.get(i, {})
            )
            for i, call in enumerate(self._planned_calls)
        )

    @property
    def arrived(self) -> bool:
        return self.place == 2 * self.route.last

    def expected_s(self, event: int) -> int:
        return self.events[event] if event < len(self.events) else self._clock[event] + self._lost_s

    def expected_span(self, lock: Lock) -> tuple[int, int]:
        start_s, end_s = lock.span(self._clock)
        return start_s + self._lost_s, end_s + self._lost_s

    def request(self, call: int, signals: Sequence[Signal], now: int, *, enters: bool, leaves: bool) -> Request:
        signal = signals[0]
        locks = signal.locks if len(signals) == 1 else signal.locks + signals[1].locks
        asked_s = max(now, locks[0].start.floor(self._clock) + self._lost_s)
        approach_s = signal.at.floor(self._clock) + self._lost_s - asked_s
        request = Request(self, call, signal, locks, asked_s, approach_s, enters, leaves)
        if (planned := self._planned_calls[call].held) and is_timing_point(signal, call):
            braking_s = planned.get(SUDDEN_STOP, 0) if enters else 0
            self._lost_s += braking_s
            request.planned_wait_s = planned.get(signal.name)
            request.asked_s += braking_s + self._approach(request).late_s(request.planned_wait_s)
        return request

    def stop_instead(self, through: Request) -> Request:
        """The request to stop where the train meant to pass. It can be made once braking has used up its time."""
        home = self._signals_stopping_at(through.call)[through.call].home
        asked_s = through.asked_s + self._stop_loss_s(through.call)
        return evolve(through, signal=home, locks=home.locks, asked_s=asked_s, leaves=False, unplanned_stop=True)

    def delay_s(self, request: Request, now: int) -> int:
        """What the train loses, beyond any wait in its plan, if the request is granted now."""
        late_s = now - request.asked_s
        if late_s == 0 or not is_timing_point(request.signal, request.call):
            return late_s
        approach, planned_s = self._approach(request), request.planned_wait_s
        return max(0, approach.wait_s(approach.late_s(planned_s) + late_s) - (planned_s or 0))

    def departure_s(self, request: Request, now: int) -> int:
        """When the train leaves the station if its request to do so is granted now."""
        return self.expected_s(2 * request.call + 1) + (request.planned_wait_s or 0) + self.delay_s(request, now)

    def repeats_overrun(self, call: int, departure_s: int) -> bool:
        """Whether it leaves on time in a plan that has it held before the next station, and so may miss its limits."""
        return departure_s <= self.plan[2 * call + 1] and any(own.held for own in self._planned_calls[: call + 2])

    def knock_on_s(self, request: Request, now: int) -> int:
        """All that being held costs if the request is granted now, with an extra stop or start that comes of it."""
        stop_s = self._stop_loss_s(request.call) if request.unplanned_stop else 0
        return self.delay_s(request, now) + stop_s + self._restart_s(request, now)

    def proceed(self, request: Request, claims: list[Claim], now: int) -> None:
        """Take a granted signal: settle the times, and the releases, that it makes certain."""
        call = request.call
        self._lost_s += request.planned_wait_s or 0
        if now != request.asked_s:
            self._lose(call, request.signal.name, self.delay_s(request, now))
            if restart_s := self._restart_s(request, now):
                self._primary_s[2 * call + 2] += restart_s
        if request.unplanned_stop:
            self._stop_at(call)
        self.held += claims
        if not (request.enters or request.leaves):
            return
        self.place = request.place
        if request.enters:
            self.events.append(self._clock[2 * call] + self._lost_s)
            if self.stops[call] and not request.leaves:
                self._clock[2 * call + 1] = self._departure(call, self._primary_s[2 * call + 1])
                if self._primary_s[2 * call + 1]:
                    self._expect_from(2 * call + 2)
        if request.leaves or self.arrived:
            self.events.append(self._clock[2 * call + 1] + self._lost_s)
        if request.leaves:
            self._expect_from(2 * call + 2, self._primary_s[2 * call + 2])

    def release_before(self, signal: Signal | None, now: int) -> None:
        """Give an end to every lock that the train will have cleared even if this, its next signal, stays at danger."""
        kept = []
        for claim in self.held:
            lock = claim.lock
            if clears(lock, self.place, signal):
                claim.end_s = max(lock.end.ceil(self._clock) + self._lost_s, claim.least_end_s, now)
            else:
                kept.append(claim)
        self.held = kept

    def _lose(self, call: int, signal: str, lost_s: int) -> None:
        self._lost_s += lost_s
        self._late_s += lost_s
        waits = self._waits.setdefault(call, {})
        waits[signal] = waits.get(signal, 0) + lost_s

    def _approach(self, request: Request) -> Approach:
        assert request.signal.lead_s is not None
        losses_s = self.course.stop_losses_s(request.call - request.enters)
        return Approach(request.approach_s, request.signal.lead_s, *losses_s)

    def _expect_from(self, first_arrival: int, extra_s: int = 0) -> None:
        clock, stops = self._clock, self.stops
        no_later = self._foreseen_late_s == self._late_s
        self._foreseen_late_s = self._late_s
        for call in range(first_arrival // 2, self.route.last + 1):
            before = clock[2 * call], clock[2 * call + 1]
            # Where the braking for a stop counts as a wait, the clock has the run of a train that passes.
            brakes = stops[call] and not (self._on_sight and call in self._sudden)
            run_s = self.course.run_s(call - 1, stops[call - 1], brakes) + extra_s
            clock[2 * call] = max(self._planned_clock[2 * call] - self._late_s, clock[2 * call - 1] + run_s)
            clock[2 * call + 1] = self._departure(call) if stops[call] else clock[2 * call]
            if no_later and before == (clock[2 * call], clock[2 * call + 1]):
                # The rest follows from this call, so it is as foreseen too.
                return
            extra_s = 0

    def _departure(self, call: int, extra_s: int = 0) -> int:
        least_s = self.route.min_stop_s(call) + extra_s
        if call == self.route.last:
            least_s = max(least_s, self.plan[-1] - self.plan[-2])
        return max(self._planned_clock[2 * call + 1] - self._late_s, self._clock[2 * call] + least_s)

    def _restart_s(self, request: Request, now: int) -> int:
        """What a train that was brought to a stand where it meant to pass pays to start on its next run.

        Under blocking `delay_s` has this already.
        """
        call = request.call
        passes = 0 < call < self.route.last and not (self.stops[call] or request.unplanned_stop)
        if self._on_sight or not passes:
            return 0
        stop_s, start_s = self.course.stop_losses_s(call - 1)
        return start_s if now - request.asked_s > stop_s else 0

    def _stop_loss_s(self, call: int) -> int:
        starts = self.stops[call - 1]
        return self.course.run_s(call - 1, starts, True) - self.course.run_s(call - 1, starts, False)

    def _signals_stopping_at(self, call: int) -> list[CallSignals]:
        return self.course.signals([stop or i == call for i, stop in enumerate(self.stops)], {*self._sudden, call})

    def _stop_at(self, call: int) -> None:
        self._lose(call, SUDDEN_STOP, self._stop_loss_s(call))
        self.signals = self._signals_stopping_at(call)
        self._sudden.add(call)
        self.stops[call] = True
        for claim in self.held:
            locks = self.signals[claim.lock.call].locks
            claim.lock = next(lock for lock in reversed(locks) if lock.resource is claim.lock.resource)
        self._clock[2 * call + 1] = self._departure(call)
        self._expect_from(2 * call + 2)
