"""Line sections: the pieces of a network over which the traffic stays the same, as UIC Code 406 divides it."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from railsim.model import Leg, Scenario, Section

SAME_TRAFFIC = 0.9
"""Two sections are one line section if this share of the trains on each runs through onto the other."""


class LineSection(NamedTuple):
    """Its legs run in order from one end to the other."""

    legs: tuple[Leg, ...]

    @property
    def stations(self) -> tuple[str, ...]:
        return self.legs[0].origin, *(leg.destination for leg in self.legs)

    @property
    def name(self) -> str:
        return f"{self.legs[0].origin} - {self.legs[-1].destination}"

    @property
    def length_km(self) -> float:
        return sum(leg.section.length_km for leg in self.legs)

    @property
    def back(self) -> tuple[Leg, ...]:
        return tuple(Leg(leg.section, not leg.down) for leg in reversed(self.legs))

    @property
    def both_ways(self) -> tuple[Leg, ...]:
        return self.legs + self.back


def line_sections(scenario: Scenario, trains: Iterable[str]) -> list[LineSection]:
    """Divide the sections that these trains use at each junction, terminus and change in the number of tracks."""
    runs: Counter[Section] = Counter()
    through: Counter[tuple[str, frozenset[Section]]] = Counter()
    patterns = Counter(scenario.routes[train].station_ids for train in trains)
    for stations, number in patterns.items():
        legs = [scenario.network.legs[a][b] for a, b in pairwise(stations)]
        for leg in legs:
            runs[leg.section] += number
        for before, after in pairwise(legs):
            if before.section != after.section:
                through[after.origin, frozenset((before.section, after.section))] += number
    onward: dict[tuple[Section, str], Section] = {}
    for (station, (one, other)), number in through.most_common():
        same_traffic = one.tracks == other.tracks and number >= SAME_TRAFFIC * max(runs[one], runs[other])
        # Single track is one stretch up to the next place where two trains can cross.
        room = scenario.network.stations[station].tracks + scenario.network.stations[station].through_tracks
        no_crossing = one.single and other.single and room == 1
        if (same_traffic or no_crossing) and (one, station) not in onward and (other, station) not in onward:
            onward[one, station] = other
            onward[other, station] = one
    found = []
    left = dict.fromkeys(section for section in scenario.sections if runs[section])
    while left:
        section = next(iter(left))
        del left[section]
        ahead = _follow(Leg(section, down=True), onward, left)
        behind = _follow(Leg(section, down=False), onward, left)
        found.append(LineSection(LineSection(tuple(behind)).back + tuple(ahead[1:])))
    return found


def _follow(leg: Leg, onward: dict[tuple[Section, str], Section], left: dict[Section, None]) -> list[Leg]:
    """Return this leg and those that the same traffic takes after it, and strike them from `left`."""
    legs = [leg]
    while (section := onward.get((leg.section, leg.destination))) in left:
        del left[section]
        leg = Leg(section, down=section.origin == leg.destination)
        legs.append(leg)
    return legs
