"""Corridors: the paths through a network that serve as a diagram's distance axis."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from attrs import frozen

from railsim.model import InputError, Leg, Network, Scenario, Station, Timetable


@frozen(eq=False)
class Corridor:
    network: Network
    ids: tuple[str, ...]

    @classmethod
    def through(cls, network: Network, stations: Sequence[str]) -> "Corridor":
        """The shortest way through these stations, given by id or by name."""
        ids = network.path(*(network.station(name).id for name in stations))
        if len(ids) < 2 or len(set(ids)) < len(ids):
            raise InputError("needs two stations or more, and may not pass a station twice", place="corridor")
        return cls(network, ids)

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        return tuple(self.network.legs[a][b] for a, b in pairwise(self.ids))

    @cached_property
    def km(self) -> dict[str, float]:
        return dict(zip(self.ids, accumulate((leg.section.length_km for leg in self.legs), initial=0.0)))

    @cached_property
    def forward(self) -> dict[tuple[str, str], bool]:
        """For each pair of neighbours, whether going from the first to the second follows the corridor's order."""
        return {pair: pair == (a, b) for a, b in pairwise(self.ids) for pair in ((a, b), (b, a))}

    @cached_property
    def lines(self) -> dict[str, Leg]:
        """Its running lines in both directions, by name."""
        return {leg.line: leg for way in self.forward for leg in self.network.running_lines[way].values()}

    def lanes(self, forward: bool) -> list[tuple[Leg, ...]]:
        """Return the ways along it in one direction: on every section's first track, on the second, and so on.

        A section with fewer tracks gives its last again, so that each lane runs from end to end.
        """
        ways = pairwise(self.ids if forward else self.ids[::-1])
        tracks = [list(self.network.running_lines[way].values()) for way in ways]
        ranks = range(max(map(len, tracks)))
        return [tuple(own[min(rank, len(own) - 1)] for own in tracks if own) for rank in ranks]

    def is_relief(self, leg: Leg) -> bool:
        """Whether a leg is on another track than the first choice of its direction."""
        return leg.track_id != self.network.legs[leg.origin][leg.destination].track_id

    @property
    def length_km(self) -> float:
        return self.km[self.ids[-1]]

    @property
    def down(self) -> bool:
        """Whether its order is the down direction on most of its sections."""
        return 2 * sum(leg.down for leg in self.legs) >= len(self.legs)

    @property
    def ends(self) -> tuple[str, str]:
        return self.network.stations[self.ids[0]].label, self.network.stations[self.ids[-1]].label

    @property
    def title(self) -> str:
        return " \N{EN DASH} ".join(self.ends)


def on_route(scenario: Scenario, timetable: Timetable) -> Timetable:
    """The trains whose rows follow their routes. The others have no line to draw."""
    routes = scenario.routes
    return Timetable(
        {
            train: calls
            for train, calls in timetable.calls.items()
            if train in routes and tuple(call.station for call in calls) == routes[train].station_ids
        }
    )


def choose(scenario: Scenario, timetable: Timetable, stations: Sequence[str] | None) -> Corridor:
    """The corridor through these stations, or else the busiest."""
    if stations is not None:
        return Corridor.through(scenario.network, stations)
    if not scenario.sections:
        raise InputError("there is no line to draw", table="sections")
    return corridors(scenario, timetable)[0]


def corridors(scenario: Scenario, timetable: Timetable) -> list[Corridor]:
    """Corridors that between them cover every section in use, the one with the most train-kilometres first.

    Each grows from the busiest section not yet covered, and at a junction goes the way that most trains go.
    """
    network = scenario.network
    runs: Counter[tuple[str, ...]] = Counter()
    for calls in timetable.calls.values():
        ids = [call.station for call in calls]
        for way in (*pairwise(ids), *zip(ids, ids[1:], ids[2:])):
            runs.update((way, way[::-1]))
    sections = sorted(((s.origin, s.destination) for s in scenario.sections), key=lambda pair: -runs[pair])
    found: list[Corridor] = []
    covered: set[tuple[str, str]] = set()

    def extended(ids: tuple[str, ...]) -> tuple[str, ...]:
        while True:
            before, here = ids[-2:]
            ways = [s for s in network.legs[here] if s not in ids]
            if len(network.legs[here]) > 2:
                ways = [s for s in ways if runs[before, here, s]]
            if not ways:
                return ids
            ids += (max(ways, key=lambda s: ((here, s) not in covered, runs[before, here, s])),)

    for pair in sections:
        if pair not in covered and (runs[pair] or not found):
            corridor = Corridor(network, extended(extended(pair)[::-1])[::-1])
            found.append(corridor if corridor.down else Corridor(network, corridor.ids[::-1]))
            covered.update(corridor.forward)
    return sorted(
        found, key=lambda c: -sum(runs[leg.origin, leg.destination] * leg.section.length_km for leg in c.legs)
    )


def weighted_stations(scenario: Scenario, corridor: Corridor) -> list[tuple[Station, float]]:
    """The ends matter most, and then the stations where most trains stop."""
    routes, ends = scenario.routes.values(), (corridor.ids[0], corridor.ids[-1])
    stops = Counter(s.id for route in routes for s, stop in zip(route.stations, route.planned_stops) if stop)
    return [(corridor.network.stations[s], math.inf if s in ends else stops[s]) for s in corridor.ids]
