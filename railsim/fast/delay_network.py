"""A plan whose locks do not clash, compiled for delay runs.

When every resource is taken in its planned order, each signal waits for the same locks in every run. So one pass over
the signals gives all the times.
"""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from attrs import frozen

from railsim.fast.delay_kernel import run_batch
from railsim.fast.delay_tables import CALL, CLOSURE, FREE, STEP, TAKE, WAIT, Rows, Tables
from railsim.fast.jit import Floats
from railsim.graph import CallSignals, EventGraph, Hold, Lock, Moment, Resource
from railsim.graph.closures import open_from
from railsim.graph.course import sudden_stops
from railsim.graph.meets import last_opposing
from railsim.graph.orders import successions
from railsim.graph.requests import asks_through, clears, line_leaders, running_meets
from railsim.model import Timetable, stops_made

Row = tuple[float, ...]


class Batch(NamedTuple):
    """With a column for each run: the times, the knock-on delay by call, and what each train and resource caused."""

    events: Floats
    knock_on: Floats
    by_train: Floats
    by_resource: Floats


@frozen(eq=False)
class DelayNetwork:
    tables: Tables
    slots: int
    resources: int

    def run(self, primary_s: Floats) -> Batch:
        """`primary_s` has a row for each event of the plan, train after train, and a column for each run."""
        calls, (events, runs) = self.tables.calls, primary_s.shape
        trains = int(calls["train"][-1]) + 1
        sizes = *[events] * 3, len(calls), trains + 1, self.resources, *[trains] * 4, 1, self.slots
        *starts, rows = accumulate(sizes, initial=0)
        at, work = Rows(*starts), np.empty((rows, runs))
        clock = work[at.clock : at.primary]
        clock[::2], clock[1::2] = calls["arrival_s"][:, None], calls["departure_s"][:, None]
        work[at.primary : at.events], work[at.events : at.slots] = primary_s, 0
        work[at.now : at.cause] = work[at.slots] = -np.inf
        run_batch(self.tables, work, at)
        by_train, by_resource = work[at.by_train : at.by_resource - 1], work[at.by_resource : at.lost]
        return Batch(work[at.events : at.knock_on], work[at.knock_on : at.by_train], by_train, by_resource)


def delay_network(
    graph: EventGraph, plan: Timetable, holds: Mapping[Resource, Sequence[Hold]], resources: Mapping[str, int]
) -> DelayNetwork | None:
    """None if trains would wait for one another in a circle, or if the plan has them wait at signals.

    `resources` numbers the resources and lines by name.
    """
    for train, route in graph.scenario.routes_in(plan).items():
        if any(call.held for call in plan.calls[train]):
            signals = graph.course(route).signals(route.planned_stops)
            # Without real signals a wait is only a slower run, unless it excuses the train from maintenance.
            if signals[0].home.lead_s is not None or any(leg.section.closed for leg in route.legs):
                return None
    return _Compiler(graph, plan, resources).network(holds)


class _Request(NamedTuple):
    call: int
    enters: bool
    leaves: bool
    due: Moment
    lead_s: int | None
    takes: tuple[Lock, ...]
    frees: list[Lock]


class _Wait(NamedTuple):
    slot: int
    gap_s: int
    train: int
    resource: int


class _Compiler:
    """A lock is known by its train and its `id`, as trains of a kind share their locks and hashing one is slow."""

    def __init__(self, graph: EventGraph, plan: Timetable, resources: Mapping[str, int]) -> None:
        self._graph, self._resources = graph, resources
        self._routes = graph.scenario.routes_in(plan)
        self._plans = {train: plan.events(train) for train in plan.calls}
        self._calls_of = plan.calls
        self._trains = {train: number for number, train in enumerate(plan.calls)}
        self._running_meets = running_meets(self._routes, self._plans)
        self._calls: list[Row] = []
        self._first_call: dict[str, int] = {}
        self._foresight: dict[str, int] = {}
        self._steps: list[tuple[str, _Request]] = []
        self._taken: dict[tuple[str, int], int] = {}
        self._freed: dict[tuple[str, int], int] = {}
        self._slot: dict[tuple[str, int], int] = {}
        self._slots = 1
        """Slot 0 never holds a train up."""
        self._kinds: dict[tuple[int, tuple[bool, ...]], tuple[list[_Request], int]] = {}
        for train in plan.calls:
            self._add_train(train)

    def network(self, holds: Mapping[Resource, Sequence[Hold]]) -> DelayNetwork | None:
        waits, freers = self._successions(holds)
        after = self._sequences()
        waits_for = {step: [*after[step], *freers[step]] for step in range(len(self._steps))}
        try:
            order = list(TopologicalSorter(waits_for).static_order())
        except CycleError:
            return None
        return DelayNetwork(self._tables(order, waits), self._slots, len(self._resources))

    def _add_train(self, train: str) -> None:
        route, plan = self._routes[train], self._plans[train]
        course = self._graph.course(route)
        stops, first = stops_made(route, plan), len(self._calls)
        for call, stop in enumerate(stops):
            run = (course.run_s(call - 1, stops[call - 1], stop), *course.stop_losses_s(call - 1)) if call else (0,) * 3
            dwell_s = max(route.min_stop_s(call), plan[-1] - plan[-2] if call == route.last else 0)
            head = self._trains[train], call == 0, first + route.last, stop
            self._calls.append((*head, run[0], dwell_s, *run[1:], *plan[2 * call : 2 * call + 2]))
        signals = course.signals(stops, sudden_stops(self._calls_of[train], stops))
        through = tuple(
            asks_through(call, stops, plan) and (train, call) not in self._running_meets for call in range(len(stops))
        )
        kind = id(signals), through
        if kind not in self._kinds:
            reach = max((lock.end.event + 1) // 2 - lock.call for call in signals for lock in call.locks)
            self._kinds[kind] = list(_requests(signals, through)), max(reach, 1)
        self._first_call[train] = first
        requests, self._foresight[train] = self._kinds[kind]
        for number, request in enumerate(requests, len(self._steps)):
            self._steps.append((train, request))
            for lock in request.takes:
                self._taken[train, id(lock)] = number
            for lock in request.frees:
                self._freed[train, id(lock)] = number

    def _successions(self, holds: Mapping[Resource, Sequence[Hold]]) -> tuple[list[list[_Wait]], list[list[int]]]:
        """For each step, the locks that it waits for and the steps that free them."""
        waits: list[list[_Wait]] = [[] for _ in self._steps]
        freers: list[list[int]] = [[] for _ in self._steps]
        opposing = last_opposing(holds)
        for resource, group in holds.items():
            for leader, follower, gap_s in successions(resource, group):
                behind = follower.train, id(follower.lock)
                awaited = [(leader, gap_s)]
                if leader.lock.meet_s and (met := opposing.get((leader.train, leader.lock.call))):
                    awaited.append((met, leader.lock.meet_s))
                for hold, after_s in awaited:
                    wait = _Wait(
                        self._slot_of(hold), after_s, self._trains[leader.train], self._resources[resource.name]
                    )
                    waits[self._taken[behind]].append(wait)
                    freers[self._taken[behind]].append(self._freed[hold.train, id(hold.lock)])
                if not resource.gap_s:
                    self._slot[behind] = self._slot_of(leader)
        return waits, freers

    def _slot_of(self, hold: Hold) -> int:
        key = hold.train, id(hold.lock)
        if key not in self._slot:
            self._slot[key] = self._slots
            self._slots += 1
        return self._slot[key]

    def _sequences(self) -> list[list[int]]:
        """For each step, those that must be granted first: its train's last, and its leader's onto or off the line."""
        routes, steps = self._routes, self._steps
        after = [[] if request.enters and not request.call else [n - 1] for n, (_, request) in enumerate(steps)]
        onto = {(train, request.call): n for n, (train, request) in enumerate(steps) if request.leaves}
        off = {(train, request.call - 1): n for n, (train, request) in enumerate(steps) if request.enters}
        for follower, leader in line_leaders(routes, self._plans).items():
            after[onto[follower]].append(onto[leader])
            if routes[follower[0]].legs[follower[1]].down == routes[leader[0]].legs[leader[1]].down:
                after[off[follower]].append(off[leader])
        return after

    def _tables(self, order: list[int], waiting: list[list[_Wait]]) -> Tables:
        calls = np.array(self._calls, CALL)
        steps: list[Row] = []
        waits: list[Row] = []
        takes: list[Row] = []
        frees: list[Row] = []
        closures: list[Row] = []
        for number in order:
            train, (call, enters, leaves, due, lead_s, taken, freed) = self._steps[number]
            first = self._first_call[train]
            rows = len(waits), len(takes), len(frees), len(closures)
            moments = *_shifted(taken[0].start, first), *_shifted(due, first)
            head = first + call, enters, leaves, lead_s is not None, lead_s or 0, self._foresight[train]
            steps.append((*head, *rows, *moments))
            waits += waiting[number]
            for lock in taken:
                if slot := self._slot.get((train, id(lock))):
                    takes.append((slot, lock.least_s))
            for lock in freed:
                if slot := self._slot.get((train, id(lock))):
                    frees.append((slot, *_shifted(lock.end, first)))
            if leaves and (leg := self._routes[train].legs[call]).section.closed:
                # Refuse a section that is never open for long enough: the kernel would wait for ever.
                open_from(leg.section, 0, int(calls["run_s"][first + call + 1]))
                closures += [(window.start, window.length_s, len(waits)) for window in leg.section.closed]
                waits.append(_Wait(0, 0, len(self._trains), self._resources[leg.line]))
        steps.append((0,) * 6 + (len(waits), len(takes), len(frees), len(closures)) + (0,) * 6)
        filled = zip((steps, waits, takes, frees, closures), (STEP, WAIT, TAKE, FREE, CLOSURE))
        return Tables(calls, *(np.array(table, record) for table, record in filled))


def _requests(signals: Sequence[CallSignals], through: Sequence[bool]) -> Iterator[_Request]:
    """A train's requests in order, each with the locks whose ends it settles. It asks `through` some calls at once."""
    asked = []
    for call, (home, starter, blocks) in enumerate(signals):
        if starter and through[call]:
            asked.append((call, True, True, home._replace(locks=home.locks + starter.locks)))
        else:
            asked += [(call, True, False, home), *([(call, False, True, starter)] if starter else [])]
        asked += [(call, False, False, block) for block in blocks]
    held: list[Lock] = []
    for (call, enters, leaves, signal), following in zip(asked, [*(entry[-1] for entry in asked[1:]), None]):
        held += signal.locks
        place = 2 * call + (leaves or not enters)
        cleared = [lock for lock in held if clears(lock, place, following)]
        yield _Request(call, enters, leaves, signal.at, signal.lead_s, signal.locks, cleared)
        held = [lock for lock in held if not clears(lock, place, following)]


def _shifted(moment: Moment, first_call: int) -> Row:
    return moment.event + 2 * first_call, moment.share, moment.offset_s
