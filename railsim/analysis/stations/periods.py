"""The day and the peak hour of a station or a running line."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from railsim.analysis.uic406.periods import HOUR_S, closed_within_s
from railsim.graph import Hold
from railsim.model import Call, Network, Section


class Period(NamedTuple):
    span: tuple[int, int]
    open_s: int
    calls: frozenset[tuple[str, int]]
    """By train and position. They follow the plan, so that a delay moves no train out of the peak."""

    def own(self, holds: Iterable[Hold]) -> list[Hold]:
        return [hold for hold in holds if (hold.train, hold.lock.call) in self.calls]


def periods(
    calls: Mapping[tuple[str, int], Call], day: tuple[int, int], sections: Iterable[Section]
) -> dict[str, Period]:
    """A place is open for as long as the least closed of its sections."""
    start_s, end_s = _busiest_hour(sorted(call.departure for call in calls.values()))
    in_peak = frozenset(key for key, call in calls.items() if start_s <= call.departure < end_s)
    length_s = day[1] - day[0]
    # Trains that run although the line never opens are a conflict for `check`, and no reason to give no figures.
    open_s = length_s - min(closed_within_s(section, *day) for section in sections) or length_s
    return {"day": Period(day, open_s, frozenset(calls)), "peak": Period((start_s, end_s), end_s - start_s, in_peak)}


def _busiest_hour(departures: list[int]) -> tuple[int, int]:
    """Return the first hour in which the most trains leave."""
    start_s = max(departures, key=lambda at_s: bisect_left(departures, at_s + HOUR_S) - bisect_left(departures, at_s))
    return start_s, start_s + HOUR_S


def main_lines(network: Network, station: str) -> list[Section]:
    """A depot's own section does not keep a station open."""
    legs = network.legs[station]
    lines = [leg.section for neighbour, leg in legs.items() if not network.stations[neighbour].depot]
    return lines or [leg.section for leg in legs.values()]
