"""One train's state as it runs: where it is, what it holds, and when it expects to be where."""

import math
from collections.abc import Sequence

from attrs import define

from railsim.model import stops_made
from railsim.sim.interlocking import Claim
from railsim.timing.locks import CallSignals, Lock, Signal
from railsim.timing.railway import Railway
from railsim.timing.signalling import clears

OUTSIDE = -1


@define(eq=False)
class Request:
    """A train asks for a signal at `asked_s`; granted at once, it passes that signal at `due_s`.

    A request `enters` the station at `call`, `leaves` it, does both (a through route) or neither (a block signal).
    """

    journey: "Journey"
    call: int
    locks: Sequence[Lock]
    asked_s: int
    due_s: int
    enters: bool = False
    leaves: bool = False
    unplanned_stop: bool = False

    @property
    def place(self) -> int:
        """Where it takes the train, in the terms of `Journey.place`."""
        return 2 * self.call + (self.leaves or not self.enters)


class Journey:
    """A train never runs ahead of its plan. When it is late it uses its minimum running and dwell times.

    `primary_s` has a delay for each event: the first is at entry, and the others lengthen the least time of the run or
    dwell that the event ends. Nobody knows of those before that run or dwell begins.
    """

    def __init__(self, railway: Railway, train: str, plan: Sequence[int], primary_s: Sequence[int] = ()) -> None:
        self.train, self.plan = train, plan
        self.route = route = railway.scenario.routes[train]
        self.running = railway.running[train]
        self.can_stand = [route.can_stand(call) for call in range(route.last + 1)]
        self.stops = [stop and can for stop, can in zip(stops_made(route, plan), self.can_stand)]
        self.signals = railway.signals(train, self.stops)
        self.place = OUTSIDE
        """How far its locks reach: `2 * call` in a station, and one more on the line beyond it."""
        self.events: list[int] = []
        """The arrivals and departures that are settled."""
        self.held: list[Claim] = []
        self._railway = railway
        self._primary_s = list(primary_s) or [0] * len(plan)
        """The time to start again after a stand at a signal joins the primary delay of the run that follows."""
        self._on_sight = railway.scenario.rules.separation == "blocking"
        # A time is read from `_clock`, the run with no signal at danger, and then moved by all the time lost so far.
        self._clock, self._lost_s = list(plan), 0
        self._foreseen_lost_s: int | None = None
        self._clock[0] = min(plan[:2]) if self.stops[0] else plan[1]
        self._expect_from(2)
        self._lost_s = self._primary_s[0]

    @property
    def arrived(self) -> bool:
        return self.place == 2 * self.route.last

    def expected_s(self, event: int) -> int:
        return self.events[event] if event < len(self.events) else self._clock[event] + self._lost_s

    def expected_span(self, lock: Lock) -> tuple[int, int]:
        start_s, end_s = lock.span(self._clock)
        return start_s + self._lost_s, end_s + self._lost_s

    def request(self, call: int, signals: Sequence[Signal], now: int, *, enters: bool, leaves: bool) -> Request:
        locks = signals[0].locks if len(signals) == 1 else signals[0].locks + signals[1].locks
        clock, lost_s = self._clock, self._lost_s
        asked_s, due_s = locks[0].start.floor(clock) + lost_s, signals[0].at.floor(clock) + lost_s
        return Request(self, call, locks, asked_s if asked_s > now else now, due_s, enters, leaves)

    def stop_instead(self, through: Request) -> Request:
        """The request to stop where the train meant to pass. It can be made once braking has used up its time."""
        call, loss_s = through.call, self._stop_loss_s(through.call)
        locks = self._signals_stopping_at(call)[call].home.locks
        return Request(self, call, locks, through.asked_s + loss_s, through.due_s + loss_s, True, False, True)

    def delay_s(self, request: Request, now: int) -> int:
        """What the train loses if the request is granted now."""
        late_s = now - request.asked_s
        at_rest = request.call == 0 if request.enters else request.leaves
        if late_s == 0 or at_rest or not self._on_sight:
            return late_s
        stop_s, start_s = self.running.stop_losses_s(request.call - request.enters)
        approach_s = request.due_s - request.asked_s
        blocking = self._railway.scenario.rules.blocking
        stopped_s = max(late_s - approach_s + math.ceil(blocking.setup_s + blocking.sight_s), stop_s) + start_s
        # A signal that clears before the train is at a stand only slows it.
        return min(late_s, stopped_s) if late_s <= max(approach_s, stop_s) else stopped_s

    def knock_on_s(self, request: Request, now: int) -> int:
        """All that being held costs if the request is granted now, with an extra stop or start that comes of it."""
        stop_s = self._stop_loss_s(request.call) if request.unplanned_stop else 0
        return self.delay_s(request, now) + stop_s + self._restart_s(request, now)

    def proceed(self, request: Request, claims: list[Claim], now: int) -> None:
        """Take a granted signal: settle the times, and the releases, that it makes certain."""
        call = request.call
        if now != request.asked_s:
            self._lost_s += self.delay_s(request, now)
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

    def _expect_from(self, first_arrival: int, extra_s: int = 0) -> None:
        clock, stops = self._clock, self.stops
        no_later, self._foreseen_lost_s = self._foreseen_lost_s == self._lost_s, self._lost_s
        for call in range(first_arrival // 2, self.route.last + 1):
            before = clock[2 * call], clock[2 * call + 1]
            run_s = self.running.run_s(call - 1, stops[call - 1], stops[call]) + extra_s
            clock[2 * call] = max(self.plan[2 * call] - self._lost_s, clock[2 * call - 1] + run_s)
            clock[2 * call + 1] = self._departure(call) if stops[call] else clock[2 * call]
            if no_later and before == (clock[2 * call], clock[2 * call + 1]):
                # The rest follows from this call, so it is as foreseen too.
                return
            extra_s = 0

    def _departure(self, call: int, extra_s: int = 0) -> int:
        least_s = self.route.min_stop_s(call) + extra_s
        if call == self.route.last:
            least_s = max(least_s, self.plan[-1] - self.plan[-2])
        return max(self.plan[2 * call + 1] - self._lost_s, self._clock[2 * call] + least_s)

    def _restart_s(self, request: Request, now: int) -> int:
        """What a train that was brought to a stand where it meant to pass pays to start on its next run.

        Under blocking `delay_s` has this already.
        """
        call = request.call
        passes = 0 < call < self.route.last and not (self.stops[call] or request.unplanned_stop)
        if self._on_sight or not passes:
            return 0
        stop_s, start_s = self.running.stop_losses_s(call - 1)
        return start_s if now - request.asked_s > stop_s else 0

    def _stop_loss_s(self, call: int) -> int:
        starts = self.stops[call - 1]
        return self.running.run_s(call - 1, starts, True) - self.running.run_s(call - 1, starts, False)

    def _signals_stopping_at(self, call: int) -> list[CallSignals]:
        return self._railway.signals(self.train, [stop or i == call for i, stop in enumerate(self.stops)])

    def _stop_at(self, call: int) -> None:
        self._clock[2 * call] += self._stop_loss_s(call)
        self.signals = self._signals_stopping_at(call)
        self.stops[call] = True
        for claim in self.held:
            locks = self.signals[claim.lock.call].locks
            claim.lock = next(lock for lock in reversed(locks) if lock.resource is claim.lock.resource)
        self._clock[2 * call + 1] = self._departure(call)
        self._expect_from(2 * call + 2)
