"""Dispatching that keeps the planned order."""

from railsim.graph import Hold, Lock, Resource
from railsim.graph.orders import successions
from railsim.graph.requests import line_leaders, running_meets
from railsim.sim.interlocking import Claim, Wait
from railsim.sim.journey import Journey, Request
from railsim.sim.traffic import Traffic


class PlannedOrder:
    """Trains enter every line in the order of their planned departures."""

    imposes_order = True

    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic
        self._plans = {train: journey.plan for train, journey in traffic.journeys.items()}
        self._leader = line_leaders(traffic.routes, self._plans)

    def precedence(self, journey: Journey) -> int:
        return 0

    def hold(self, request: Request, now: int) -> Wait | None:
        return self._line_hold(request) if request.leaves else self._station_hold(request)

    def granted(self, request: Request, claims: list[Claim]) -> None:
        pass

    def _line_hold(self, request: Request) -> Wait | None:
        leader = self._leader.get((request.journey.train, request.call))
        if leader is None or self.traffic.journeys[leader[0]].place > 2 * leader[1]:
            return None
        return Wait(f"its turn on {request.journey.route.legs[request.call].line}", (leader[0],))

    def _station_hold(self, request: Request) -> Wait | None:
        """Keep the last track free while everyone in the station is waiting for a train that has yet to come in."""
        journey, call = request.journey, request.call
        station, present = journey.route.stations[call], self.traffic.at(journey, 2 * call)
        if call == journey.route.last or len(present) + 1 < station.tracks:
            return None
        standing = [(journey, call), *((other, other.place // 2) for other in present)]
        awaited = [self._awaited(*visit, entering=journey) for visit in standing]
        if not all(awaited):
            return None
        return Wait(f"room at {station.id}", (*filter(None, awaited), *(other.train for other in present)))

    def _awaited(self, journey: Journey, call: int, *, entering: Journey) -> str | None:
        """A train that must get into these station tracks before this one may leave them."""
        tracks, down = self.traffic.places[journey][2 * call], journey.route.legs[call].down
        passage = journey.train, call
        while passage in self._leader:
            passage = self._leader[passage]
            other, other_call = self.traffic.journeys[passage[0]], passage[1]
            here = other_call + (other.route.legs[other_call].down != down)
            if other.place > 2 * other_call + 1:
                break
            needs_track = other.stops[here] or not journey.route.stations[call].through_tracks
            coming = other not in (journey, entering) and other.place < 2 * here
            if coming and needs_track and self.traffic.places[other][2 * here] is tracks:
                return other.train
        return None


class KeepToPlan(PlannedOrder):
    """For a plan whose locks do not clash: each station track and throat is used in its planned order too.

    That order has no cycle, so it cannot jam, as long as no train takes a platform that was not planned for it.
    """

    def __init__(self, traffic: Traffic, holds: dict[Resource, list[Hold]]) -> None:
        super().__init__(traffic)
        self.running_meets = running_meets(traffic.routes, self._plans)
        self._before = {
            (follower.train, follower.lock): (leader.train, leader.lock)
            for resource, group in holds.items()
            if resource.in_station
            for leader, follower, _ in successions(resource, group)
        }
        self._claims: dict[tuple[str, Lock], Claim] = {}

    def hold(self, request: Request, now: int) -> Wait | None:
        for lock in request.locks:
            if before := self._before.get((request.journey.train, lock)):
                claim = self._claims.get(before)
                if wait := claim.wait(now) if claim else Wait(f"its turn on {lock.resource.name}", before[:1]):
                    return wait
        return self._line_hold(request) if request.leaves else None

    def granted(self, request: Request, claims: list[Claim]) -> None:
        self._claims.update(((claim.train, claim.lock), claim) for claim in claims)
