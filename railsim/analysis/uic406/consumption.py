"""Occupancy and capacity consumption: the compressed time against the time there is."""

import math
from collections import Counter

from attrs import frozen

from railsim.analysis.uic406.causes import Cause, cause_of
from railsim.analysis.uic406.occupation import Occupation
from railsim.analysis.uic406.periods import is_peak, open_s
from railsim.analysis.uic406.precedences import Link
from railsim.model import require_known

LIMITS = {"suburban": (0.85, 0.70), "high-speed": (0.75, 0.60), "mixed": (0.75, 0.60)}
"""The occupancy rates that UIC Code 406 recommends, for the peak and for the day."""

OVERFULL = "Compression moves those trains apart, so a rate can pass 100%."
"""What conflicts in a timetable mean for its occupancy."""


@frozen
class Consumption:
    """How much of a period the trains on a piece of line take, and why."""

    trains: int
    """On the busiest running line of the critical chain: the trains that share the occupancy time."""
    occupancy_s: int
    period_s: int
    """The period, less the time for which a section is closed in it, unless it is a peak."""
    limit: float
    chain: tuple[Link, ...]
    cause: Cause

    @property
    def occupancy_rate(self) -> float:
        return self.occupancy_s / self.period_s

    @property
    def consumption(self) -> float:
        """1 where the occupancy, with the buffer that the limit stands for, fills the period."""
        return self.occupancy_rate / self.limit

    @property
    def mean_headway_s(self) -> float:
        return self.occupancy_s / max(self.trains, 1)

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
            "cause": self.cause.kind,
        }


def measure(occupation: Occupation, period: tuple[int, int], limit: float, *, every_day: bool) -> Consumption:
    """Return the consumption in a period. With `every_day`, all the passages count, as the service of one such day."""
    length_s = period[1] - period[0]
    occupied = occupation.every_day(length_s) if every_day else occupation.within(period)
    passages = occupation.passages
    start_s, end_s = occupied.cut or (-math.inf, math.inf)
    runs: Counter[str] = Counter()
    critical_lines = set()
    critical_trains = {hold.train for link in occupied.chain for hold in link}
    for passage in passages:
        for call in range(passage.first, passage.last):
            line = passage.route.legs[call].line
            runs[line] += start_s <= passage.events[2 * call + 1] < end_s
            if passage.train in critical_trains:
                critical_lines.add(line)
    trains = max(runs[line] for line in critical_lines or runs)
    period_s = length_s
    if not is_peak(period):
        sections = {leg.section for passage in passages for leg in passage.route.legs[passage.first : passage.last]}
        # Trains on the other sections may use some of the time for which one is closed.
        period_s = max(open_s(sections, period), min(occupied.occupancy_s, length_s), 1)
    # A train that only ends its run in the period still counts as one.
    trains = max(trains, occupied.occupancy_s > 0)
    return Consumption(int(trains), occupied.occupancy_s, period_s, limit, occupied.chain, cause_of(occupied, passages))


def recommended_limit(line_type: str, period: tuple[int, int]) -> float:
    require_known("line type", line_type, LIMITS, "line_type")
    in_peak, over_day = LIMITS[line_type]
    return in_peak if is_peak(period) else over_day
