"""Priority dispatching: hold a train in a siding if going on would hinder a more important one."""

from collections import defaultdict
from collections.abc import Iterator

from railsim.graph import Lock
from railsim.sim.dispatch import FirstComeFirstServed
from railsim.sim.interlocking import Claim, Wait
from railsim.sim.journey import OUTSIDE, Journey, Request
from railsim.sim.traffic import Traffic

PATIENCE_S = 300
"""How long a train is held beyond the time at which the other was last expected."""

_APPROACH_S = 1800
"""No train locks a section this long before it enters it, so later ones need no closer look."""


class Priority(FirstComeFirstServed):
    """The higher `priority` wins. Of equal ones, a faster class wins over a slower one going the same way."""

    def __init__(self, traffic: Traffic) -> None:
        super().__init__(traffic)
        self._top = max(train_class.priority for train_class in traffic.graph.scenario.classes)
        self._due: dict[str, list[tuple[Journey, int]]] = defaultdict(list)
        """For each running line, the trains still to enter it and the calls from which they will, in planned order."""
        for journey in traffic.journeys.values():
            for call, leg in enumerate(journey.route.legs):
                self._due[leg.line].append((journey, call))
        for due in self._due.values():
            due.sort(key=lambda entry: entry[0].plan[2 * entry[1] + 1])

    def precedence(self, journey: Journey) -> int:
        return self._top - journey.route.train_class.priority

    def hold(self, request: Request, now: int) -> Wait | None:
        return (self._give_way(request, now) if request.leaves else None) or super().hold(request, now)

    def granted(self, request: Request, claims: list[Claim]) -> None:
        if request.leaves:
            self._due[request.journey.route.legs[request.call].line].remove((request.journey, request.call))

    def _give_way(self, request: Request, now: int) -> Wait | None:
        slow, call = request.journey, request.call
        if call > 0 and not slow.route.may_be_held(call):
            return None
        late_s, refuge = slow.delay_s(request, now), self._next_refuge(slow, call)
        horizon_s = slow.expected_s(2 * refuge + 1) + late_s + _APPROACH_S
        for fast, fast_call in self._due[slow.route.legs[call].line]:
            if fast.plan[2 * fast_call + 1] > horizon_s:
                break
            expected_s = fast.expected_s(2 * fast_call + 1)
            if (
                now < expected_s + PATIENCE_S
                and self._outranks(fast, fast_call, slow, call)
                and self._can_let_by(slow, call, fast, fast_call)
                and self._would_hinder(slow, call, refuge, late_s, fast, fast_call)
            ):
                # A train that comes in behind may take the track that the faster one was to use.
                behind = self.traffic.at(slow, 2 * call - 1)[:2] if call else []
                trains = fast.train, *(other.train for other in behind if other is not slow)
                return Wait(f"{fast.train} to go first", trains, expected_s + PATIENCE_S)
        return None

    def _outranks(self, fast: Journey, fast_call: int, slow: Journey, call: int) -> bool:
        if self.precedence(fast) != self.precedence(slow):
            return self.precedence(fast) < self.precedence(slow)
        if fast.route.train_class is slow.route.train_class or not _same_direction(fast, fast_call, slow, call):
            return False
        return fast.course.run_s(fast_call, False, False) < slow.course.run_s(call, False, False)

    def _can_let_by(self, slow: Journey, call: int, fast: Journey, fast_call: int) -> bool:
        if call == 0 and slow.place == OUTSIDE:
            return True
        following = _same_direction(fast, fast_call, slow, call)
        place = 2 * fast_call + (0 if following else 2)
        overtakes = following and fast.route.way(fast_call) == slow.route.way(call)
        if overtakes and not self.traffic.may_be_overtaken(slow, call, fast):
            return False
        longest_s = slow.route.max_dwell_s(call)
        if longest_s is not None and fast.expected_s(place + 1) - slow.expected_s(2 * call) > longest_s:
            return False
        if fast.place == place or self.traffic.places[fast][place] is not self.traffic.places[slow][2 * call]:
            return True
        station = slow.route.stations[call]
        others = sum(other is not slow for other in self.traffic.at(slow, 2 * call))
        return others + 1 < station.tracks + (0 if fast.stops[place // 2] else station.through_tracks)

    def _next_refuge(self, journey: Journey, call: int) -> int:
        route = journey.route
        for later in range(call + 1, route.last):
            if route.may_be_held(later) and route.stations[later].tracks + route.stations[later].through_tracks > 1:
                return later
        return route.last

    def _would_hinder(self, slow: Journey, call: int, refuge: int, late_s: int, fast: Journey, fast_call: int) -> bool:
        """Whether the slow train, going first as far as its next refuge, holds anything when the fast one needs it."""
        if _same_direction(fast, fast_call, slow, call) and not self.traffic.may_be_overtaken(slow, refuge, fast):
            refuge = slow.route.last
        reach = refuge - call
        stretch = range(max(fast_call - reach, fast.place // 2, 0), min(fast_call + reach, fast.route.last) + 1)
        needs = {lock.resource: lock for lock in _exclusive_locks(fast, stretch)}
        braking_s = 0 if slow.stops[refuge] else slow.course.stop_losses_s(refuge - 1)[0]
        for mine in _exclusive_locks(slow, range(call, refuge)):
            theirs = needs.get(mine.resource)
            gap_s = mine.resource.gap_between(mine.use, theirs.use) if theirs else None
            if theirs and gap_s is not None:
                freed_s = slow.expected_span(mine)[1] + late_s + braking_s * (mine.end.event >= 2 * refuge)
                if freed_s + gap_s > fast.expected_span(theirs)[0]:
                    return True
        return False


def _same_direction(one: Journey, one_call: int, other: Journey, other_call: int) -> bool:
    return one.route.legs[one_call].down == other.route.legs[other_call].down


def _exclusive_locks(journey: Journey, calls: range) -> Iterator[Lock]:
    """The locks on the legs that lead on from these calls, and in the stations between those legs."""
    for call in range(calls.start, min(calls.stop, journey.route.last) + 1):
        for lock in journey.signals[call].locks:
            inside = lock.call in calls and not (lock.call == calls.start and lock.resource.in_station)
            if inside and lock.resource.exclusive:
                yield lock
