"""The SimPy model: each train is a process that asks for its signals one after another."""

from collections.abc import Callable, Generator, Mapping, Sequence
from typing import NamedTuple

import simpy
from attrs import frozen
from simpy.events import NORMAL, EventPriority

from railsim.graph import EventGraph, Hold
from railsim.model import Timetable
from railsim.sim.control import Control
from railsim.sim.dispatch import Dispatcher
from railsim.sim.interlocking import Wait
from railsim.sim.journey import Journey, Request
from railsim.sim.traffic import Traffic

Process = Generator[simpy.Event, object, None]
Primary = Mapping[str, Sequence[int]]
"""Primary delays by train and event, as `Journey` takes them."""

_DAWN_S = -(10**7)
"""The clock starts here, as a train that leaves at 00:00 locks its first block before midnight."""


class Hindrance(NamedTuple):
    """Time that a train lost at a call or on its way there, and what it waited for last."""

    train: str
    call: int
    lost_s: int
    resource: str
    ahead: str | None


@frozen
class Replay:
    timetable: Timetable
    """The trains that arrived."""
    holds: list[Hold]
    """The locks that were freed, in the order in which they were granted."""
    stuck: dict[str, Wait]
    hindrances: list[Hindrance]


def replay(
    graph: EventGraph, plan: Timetable, dispatcher: Callable[[Traffic], Dispatcher], primary: Primary | None = None
) -> Replay:
    journeys = [Journey(graph, train, plan, (primary or {}).get(train, ())) for train in plan.calls]
    traffic = Traffic(graph, journeys)
    model = _Model(Control(traffic, dispatcher(traffic)))
    model.env.run()
    calls = {j.train: j.calls() for j in journeys if j.arrived}
    holds = [Hold(c.start_s, c.end_s, c.train, c.lock) for c in model.control.interlocking.log if c.end_s is not None]
    stuck = {j.train: model.waits[j.train] for j in journeys if not j.arrived}
    return Replay(Timetable(calls), holds, stuck, model.hindrances)


class _Turn(simpy.Event):
    """A timeout that takes its turn, by rank, among those of the same second."""

    def __init__(self, env: simpy.Environment, delay_s: float, rank: EventPriority) -> None:
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, rank, delay_s)


class _Model:
    def __init__(self, control: Control) -> None:
        self.env = simpy.Environment(_DAWN_S)
        self.control = control
        self.waits: dict[str, Wait] = {}
        self.hindrances: list[Hindrance] = []
        self.now = _DAWN_S
        """The time of the last turn. Trains act only in their turns, and SimPy's own clock is slow to read."""
        self._moved: dict[str, simpy.Event] = {}
        # Ties go to the dispatcher's precedence, then to the oldest request, then to the train listed first.
        self._ranks = {
            train: NORMAL + 1 + (control.dispatcher.precedence(journey) << 72) + number
            for number, (train, journey) in enumerate(control.traffic.journeys.items())
        }
        for journey in control.traffic.journeys.values():
            self.env.process(self._run(journey))

    def _run(self, journey: Journey) -> Process:
        last = journey.route.last
        for call in range(last + 1):
            home, starter, _ = journey.signals[call]
            signals = [home, starter] if starter and self.control.asks_through(journey, call) else [home]
            yield from self._obtain(journey.request(call, signals, self.now, enters=True, leaves=len(signals) == 2))
            _, starter, blocks = journey.signals[call]
            if starter and journey.place == 2 * call:
                journey.release_before(starter, self.now)
                yield from self._obtain(journey.request(call, [starter], self.now, enters=False, leaves=True))
            for signal in blocks:
                journey.release_before(signal, self.now)
                yield from self._obtain(journey.request(call, [signal], self.now, enters=False, leaves=False))
            journey.release_before(journey.signals[call + 1].home if call < last else None, self.now)

    def _obtain(self, request: Request) -> Process:
        """Wait for a signal. A train that is refused its way through a station stops there if it can."""
        control, journey = self.control, request.journey
        rank = EventPriority(self._ranks[journey.train] + ((request.asked_s - _DAWN_S) << 32))
        yield _Turn(self.env, request.asked_s - self.now, rank)
        now = self.now = request.asked_s
        while wait := control.refusal(request, now):
            if control.may_stop_instead(request, wait, now):
                self.waits[journey.train] = wait
                stop = journey.stop_instead(request)
                other = Wait("", (), stop.asked_s) if now < stop.asked_s else control.refusal(stop, now)
                if other is None:
                    request = stop
                    break
                wait = _either(wait, other)
            yield from self._stand(request, wait, rank)
            now = self.now = int(self.env.now)
        self._grant(request, now)

    def _stand(self, request: Request, wait: Wait, rank: EventPriority) -> Process:
        train = request.journey.train
        self.control.traffic.waiting[train], self.waits[train] = request, wait
        events = [self._moved.setdefault(other, self.env.event()) for other in dict.fromkeys(wait.trains)]
        if wait.until_s is not None:
            events.append(self.env.timeout(wait.until_s - self.env.now))
        # SimPy takes a wait for any of no events as over at once, but this train is stuck.
        yield self.env.any_of(events) if events else self.env.event()
        yield _Turn(self.env, 0, rank)

    def _grant(self, request: Request, now: int) -> None:
        train = request.journey.train
        if (now > request.asked_s or request.unplanned_stop) and (lost_s := request.journey.knock_on_s(request, now)):
            self.hindrances.append(self._hindrance(request, lost_s))
        self.control.grant(request, now)
        self.control.traffic.waiting.pop(train, None)
        if moved := self._moved.pop(train, None):
            moved.succeed()

    def _hindrance(self, request: Request, lost_s: int) -> Hindrance:
        """A hold by the dispatcher or by maintenance is charged to the line or the tracks that the train asked for."""
        journey, call = request.journey, request.call
        wait = self.waits[journey.train]
        tracks = self.control.traffic.graph.resources.tracks(journey.route, call)
        wanted = journey.route.legs[call].line if request.leaves else tracks.name
        ahead, resource = wait.behind or (next(iter(wait.trains), None), wanted)
        return Hindrance(journey.train, call + (not request.enters and not request.leaves), lost_s, resource, ahead)


def _either(first: Wait, second: Wait) -> Wait:
    until_s = min((wait.until_s for wait in (first, second) if wait.until_s is not None), default=None)
    return first._replace(trains=first.trains + second.trains, until_s=until_s)
