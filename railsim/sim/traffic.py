"""Which trains are where, as a dispatcher's panel shows it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from railsim.graph import EventGraph
from railsim.sim.interlocking import Wait
from railsim.sim.journey import OUTSIDE, Journey, Request


class Traffic:
    """A place is a running line, or the tracks of a station that one direction may use."""

    def __init__(self, graph: EventGraph, journeys: Sequence[Journey]) -> None:
        self.graph = graph
        self.journeys = {journey.train: journey for journey in journeys}
        self.routes = {journey.train: journey.route for journey in journeys}
        self.places = {journey: self._places(journey) for journey in journeys}
        self.can_jam = _lead_in_a_circle(self.places.values())
        self.occupants: dict[Hashable, list[Journey]] = defaultdict(list)
        """In the order in which they came."""
        self.waiting: dict[str, Request] = {}
        self._overtaken: Counter[tuple[str, str]] = Counter()

    def at(self, journey: Journey, place: int) -> list[Journey]:
        return self.occupants[self.places[journey][place]]

    def move(self, request: Request) -> None:
        journey = request.journey
        if request.leaves:
            station = journey.route.stations[request.call].id
            self._overtaken.update((slow.train, station) for slow in self.ahead_in_station(journey, request.call))
        if journey.place != OUTSIDE:
            self.at(journey, journey.place).remove(journey)
        if request.place < 2 * journey.route.last:
            self.at(journey, request.place).append(journey)

    def ahead_in_station(self, journey: Journey, call: int) -> list[Journey]:
        """The trains that this one would overtake by leaving the station now."""
        way, present = journey.route.way(call), self.at(journey, 2 * call)
        earlier = present[: present.index(journey)] if journey.place == 2 * call else present
        return [other for other in earlier if way and other.route.way(other.place // 2) == way]

    def may_be_overtaken(self, slow: Journey, call: int, fast: Journey) -> bool:
        limits = self.graph.limits
        times = self._overtaken[slow.train, slow.route.stations[call].id]
        within_limit = limits.max_overtaken is None or times < limits.max_overtaken
        allowed = limits.may_overtake(fast.route.train_class, slow.route.train_class)
        return within_limit and allowed and limits.max_overtaking != 0

    def overtaking_refusal(self, request: Request) -> Wait | None:
        ahead = self.ahead_in_station(request.journey, request.call)
        most = self.graph.limits.max_overtaking
        allowed = all(self.may_be_overtaken(slow, slow.place // 2, request.journey) for slow in ahead)
        if allowed and (most is None or len(ahead) <= most):
            return None
        return Wait("the overtaking rules", tuple(slow.train for slow in ahead))

    def queue_refusal(self, request: Request) -> Wait | None:
        """Trains come off a line in the order in which they went onto it."""
        journey = request.journey
        queue = self.at(journey, journey.place)
        if queue[0] is journey:
            return None
        return Wait(journey.route.legs[request.call - 1].line, (queue[queue.index(journey) - 1].train,))

    def _places(self, journey: Journey) -> list[Hashable]:
        route, tracks = journey.route, self.graph.resources.tracks
        places: list[Hashable] = [tracks(route, 0)]
        for call, leg in enumerate(route.legs, 1):
            places += [leg.line, tracks(route, call)]
        return places


def _lead_in_a_circle(routes: Iterable[list[Hashable]]) -> bool:
    """Trains can jam only where their routes lead round in a circle, as they do both ways over single track."""
    before: dict[Hashable, set[Hashable]] = defaultdict(set)
    for places in routes:
        for place, following in pairwise(places):
            before[following].add(place)
    try:
        TopologicalSorter(before).prepare()
    except CycleError:
        return True
    return False
