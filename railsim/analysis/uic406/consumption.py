"""Occupancy and capacity consumption: the compressed time against the time there is."""

import math
from collections import Counter

from attrs import frozen

from railsim.analysis.uic406.graph import Link
from railsim.analysis.uic406.packing import Packing
from railsim.model import DAY_S, InputError, Scenario, Section, Timetable, require_known

LIMITS = {"suburban": (0.85, 0.70), "high-speed": (0.75, 0.60), "mixed": (0.75, 0.60)}
"""The occupancy rates that UIC Code 406 recommends, for the peak and for the day."""

LONGEST_PEAK_S = 4 * 3600


@frozen
class Consumption:
    trains: int
    """On the busiest running line of the critical chain: the trains that share the occupancy time."""
    occupancy_s: int
    period_s: int
    """The period, less the time for which a section is closed in it."""
    limit: float
    chain: tuple[Link, ...]

    @property
    def occupancy_rate(self) -> float:
        return self.occupancy_s / self.period_s

    @property
    def consumption(self) -> float:
        """1 where the occupancy, with the buffer that the limit stands for, fills the period."""
        return self.occupancy_rate / self.limit

    @property
    def mean_headway_s(self) -> float:
        return self.occupancy_s / self.trains

    @property
    def spare_trains(self) -> int | None:
        """How many more trains of the same mix fit under the limit. None if trains take no capacity at all."""
        if not self.occupancy_s:
            return None
        return max(0, math.floor(round(self.trains / self.consumption, 9)) - self.trains)

    @property
    def bottleneck(self) -> str:
        """The resource that the chain passes most often."""
        return next((name for name, _ in Counter(link.resource.name for link in self.chain).most_common(1)), "")

    def figures(self) -> dict[str, int | float | str | None]:
        return {
            "occupancy_s": self.occupancy_s,
            "period_s": self.period_s,
            "occupancy_rate": self.occupancy_rate,
            "limit": self.limit,
            "consumption": self.consumption,
            "mean_headway_s": self.mean_headway_s,
            "spare_trains": self.spare_trains,
            "bottleneck": self.bottleneck,
        }


def measure(
    scenario: Scenario, timetable: Timetable, packing: Packing, period: tuple[int, int], limit: float
) -> Consumption:
    occupancy_s, chain = packing.graph.period()
    legs = [leg for train in timetable.calls for leg in scenario.routes[train].legs]
    runs = Counter(leg.line for leg in legs)
    in_chain = {train for link in chain for train in (link.leader, link.follower)} or timetable.calls
    trains = max(runs[leg.line] for train in in_chain for leg in scenario.routes[train].legs)
    period_s = open_s(scenario, timetable, period)
    if period_s <= 0:
        raise InputError("the line is closed for the whole of it", place="period")
    return Consumption(trains, occupancy_s, period_s, limit, tuple(chain))


def open_s(scenario: Scenario, timetable: Timetable, period: tuple[int, int]) -> int:
    """The period, less the maintenance of the section that has most among those that the trains use."""
    sections = {leg.section for train in timetable.calls for leg in scenario.routes[train].legs}
    return period[1] - period[0] - max(closed_within_s(section, *period) for section in sections)


def whole_day(scenario: Scenario, timetable: Timetable) -> tuple[int, int]:
    """From opening to closing; with no closing time, as many whole days as the departures span."""
    start_s = scenario.rules.open or 0
    span_s = max(calls[0].departure for calls in timetable.calls.values()) - timetable.start_s
    return start_s, scenario.rules.close or start_s + (span_s // DAY_S + 1) * DAY_S


def recommended_limit(line_type: str, period: tuple[int, int]) -> float:
    require_known("line type", line_type, LIMITS, "line_type")
    return LIMITS[line_type][period[1] - period[0] > LONGEST_PEAK_S]


def closed_within_s(section: Section, start_s: int, end_s: int) -> int:
    closed_s, time_s = 0, start_s
    while section.closed and time_s < end_s:
        opening, closing = min(closure.next_after(time_s) for closure in section.closed)
        closed_s += max(0, min(closing, end_s) - max(opening, time_s))
        time_s = closing
    return closed_s
