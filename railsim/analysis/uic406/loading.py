"""How full each line section of a network is, in one period and hour by hour."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from railsim.analysis.uic406.arrangement import Arrangement
from railsim.analysis.uic406.consumption import Consumption, measure
from railsim.analysis.uic406.line_sections import LineSection, line_sections
from railsim.analysis.uic406.occupation import Occupation
from railsim.analysis.uic406.passages import Passage, Passages
from railsim.analysis.uic406.periods import HOUR_S
from railsim.graph import Resource
from railsim.model import Leg, Scenario

CURVE_STEP_S = 300


class Basis(NamedTuple):
    """What a figure is measured against. With `every_day`, the period is a whole day's and all the trains count."""

    period: tuple[int, int]
    limit: float
    every_day: bool = False


class Curves(NamedTuple):
    """Each line section's occupancy time in the hour from each of `starts`."""

    starts: Sequence[int]
    occupancy_s: dict[LineSection, Sequence[int]]

    def fullest(self, point: int) -> tuple[LineSection, int]:
        section = max(self.occupancy_s, key=lambda section: self.occupancy_s[section][point])
        return section, self.occupancy_s[section][point]

    @property
    def peak(self) -> tuple[int, int]:
        """The fullest hour of any line section. Of equal ones, the first that starts on the hour, or else the first."""
        highest_s = np.max(list(self.occupancy_s.values()), axis=0)
        point = max(range(len(self.starts)), key=lambda point: (highest_s[point], self.starts[point] % HOUR_S == 0))
        return self.starts[point], self.starts[point] + HOUR_S


class Loading:
    """A timetable's load on its network."""

    def __init__(self, scenario: Scenario, arrangement: Arrangement) -> None:
        self._network = scenario.network
        self._passages = Passages(scenario, arrangement)
        self._occupations = {
            section: Occupation(self._passages.over(section.both_ways))
            for section in line_sections(scenario, arrangement.events)
        }

    @cached_property
    def curves(self) -> Curves:
        first_s = min(times[1] for times in self._passages.events.values())
        last_s = max(times[-2] for times in self._passages.events.values())
        starts = np.arange(first_s - first_s % HOUR_S, last_s, CURVE_STEP_S)
        return Curves(starts.tolist(), {s: own.curve_s(starts, HOUR_S) for s, own in self._occupations.items()})

    def fullest_turnround(self, period: tuple[int, int]) -> tuple[str, float] | None:
        """Return the station tracks on which trains turn that are held longest as timetabled, and their share."""
        start_s, end_s = period
        held_s: Counter[Resource] = Counter()
        turning = set()
        for _, _, hold in self._passages.bookings:
            resource = hold.lock.resource
            if resource.kind in ("track", "platform"):
                held_s[resource] += max(0, min(hold.end_s, end_s) - max(hold.start_s, start_s))
                if hold.lock.call in self._passages.routes[hold.train].turns:
                    turning.add(resource)
        shares = ((tracks.name, held_s[tracks] / tracks.capacity / (end_s - start_s)) for tracks in turning)
        return max(shares, key=lambda pair: pair[::-1], default=None)

    def with_impossible_orders(self) -> list[LineSection]:
        """Return the line sections on which trains are planned to pass where they cannot."""
        return [section for section, occupation in self._occupations.items() if occupation.dropped_orders]

    def line_sections(self, basis: Basis) -> dict[LineSection, Consumption]:
        """Return each line section's figures, fullest first."""
        figures = {section: self.of(section, basis) for section in self._occupations}
        return dict(sorted(figures.items(), key=lambda item: -item[1].occupancy_rate))

    def of(self, section: LineSection, basis: Basis) -> Consumption:
        return measure(self._occupations[section], basis.period, basis.limit, every_day=basis.every_day)

    def directions(self, section: LineSection, basis: Basis) -> dict[str, Consumption]:
        """Return each direction of a line section alone, unless they share a track."""
        down, up = self._used(section.legs), self._used(section.back)
        lines = (self._network.running_lines[leg.origin, leg.destination].values() for leg in section.legs)
        if any(leg.reversible for own in lines for leg in own) or not (down and up):
            return {}
        if 2 * sum(leg.down for leg in section.legs) < len(section.legs):
            down, up = up, down
        return {"down": self.alone(down, basis), "up": self.alone(up, basis)}

    def running_lines(self, basis: Basis) -> dict[str, Consumption]:
        """Return each running line between two stations alone, fullest first."""
        figures = {
            line: _measured(passages, basis)
            for section in self._occupations
            for ways in zip(section.legs, reversed(section.back))
            for line, passages in self._passages.by_running_line(ways).items()
        }
        return dict(sorted(figures.items(), key=lambda item: -item[1].occupancy_rate))

    def undivided(self, basis: Basis) -> Consumption:
        """Return the figures of all the line sections compressed in one piece."""
        return self.alone([leg for section in self._occupations for leg in section.both_ways], basis)

    def alone(self, legs: Collection[Leg], basis: Basis) -> Consumption:
        return _measured(self._passages.over(legs), basis)

    def _used(self, legs: Sequence[Leg]) -> list[Leg]:
        return [leg for leg in legs if (leg.origin, leg.destination) in self._passages.runs]


def _measured(passages: Sequence[Passage], basis: Basis) -> Consumption:
    return measure(Occupation(passages), basis.period, basis.limit, every_day=basis.every_day)
