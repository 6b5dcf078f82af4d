"""Overtakings and meets in a timetable."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from railsim.model import Scenario, Timetable


class Visit(NamedTuple):
    arrival: int
    departure: int
    train: str
    call: int


class Encounter(NamedTuple):
    """`second` overtakes or meets `first`, which came into the station before it."""

    kind: str
    station: str
    first: Visit
    second: Visit
    passing_s: int | None = None
    """When the two are side by side, if that is on the open line."""

    @property
    def time_s(self) -> int:
        return self.second.arrival if self.passing_s is None else self.passing_s


def overtakings(scenario: Scenario, timetable: Timetable) -> list[Encounter]:
    """Where two trains that come from and go to the same stations leave in the opposite order to their arrival."""
    ways: dict[tuple[str, str, str], list[Visit]] = defaultdict(list)
    for train, calls in timetable.calls.items():
        for position, call in enumerate(calls):
            if scenario.routes[train].way(position):
                way = calls[position - 1].station, call.station, calls[position + 1].station
                ways[way].append(Visit(call.arrival, call.departure, train, position))
    found = [Encounter("overtaking", way[1], *pair) for way, visits in ways.items() for pair in _out_of_turn(visits)]
    return sorted(found, key=lambda encounter: encounter.second)


def overtakings_on_one_way(scenario: Scenario, timetable: Timetable) -> list[Encounter]:
    """Those between trains that share their running track before and after the station. The lines' orders fix these."""
    routes = scenario.routes_in(timetable)
    return [
        event
        for event in overtakings(scenario, timetable)
        if routes[event.first.train].way(event.first.call) == routes[event.second.train].way(event.second.call)
    ]


def open_line_overtakings(scenario: Scenario, timetable: Timetable) -> list[Encounter]:
    """Where a train passes another between two stations, on a parallel track. Its visits are the runs there."""
    runs: dict[str, list[Visit]] = defaultdict(list)
    for train, calls in timetable.calls.items():
        for position, lines in enumerate(scenario.routes[train].running_lines):
            if len(lines) > 1:
                here, there = calls[position : position + 2]
                runs[f"{here.station} > {there.station}"].append(Visit(here.departure, there.arrival, train, position))
    pairs = ((way, *pair) for way, visits in runs.items() for pair in _out_of_turn(visits))
    return [Encounter("overtaking", way, slow, fast, _passing_s(slow, fast)) for way, slow, fast in pairs]


def _passing_s(slow: Visit, fast: Visit) -> int:
    """Return when one run draws level with another, taking each to be at a steady speed."""
    behind_s, ahead_s = fast.arrival - slow.arrival, slow.departure - fast.departure
    return fast.arrival + round((fast.departure - fast.arrival) * behind_s / (behind_s + ahead_s))


def _out_of_turn(visits: list[Visit]) -> Iterator[tuple[Visit, Visit]]:
    """Return the pairs of which the second came later and left sooner."""
    earlier: list[Visit] = []
    for visit in sorted(visits):
        yield from ((other, visit) for other in earlier[bisect_right(earlier, visit.departure, key=_departure) :])
        insort(earlier, visit, key=_departure)


def meets(scenario: Scenario, timetable: Timetable) -> list[Encounter]:
    """Where a train comes off a reversible line at a station in which another stands before going onto that line."""
    arriving: dict[tuple[str, str], list[Visit]] = defaultdict(list)
    leaving: dict[tuple[str, str], list[Visit]] = defaultdict(list)
    for train, route in scenario.routes_in(timetable).items():
        for position, leg in enumerate(route.legs):
            if leg.reversible:
                here, there = timetable.calls[train][position : position + 2]
                leaving[leg.origin, leg.line].append(Visit(here.arrival, here.departure, train, position))
                arriving[leg.destination, leg.line].append(Visit(there.arrival, there.departure, train, position + 1))
    found = {}
    for (station, line), waiting in leaving.items():
        for pair in _together(waiting, arriving[station, line]):
            first, second = sorted(pair)
            found[first, second] = Encounter("meet", station, first, second)
    return sorted(found.values(), key=lambda encounter: encounter.second)


def encounters(scenario: Scenario, timetable: Timetable) -> list[Encounter]:
    return sorted(overtakings(scenario, timetable) + meets(scenario, timetable), key=lambda e: e.second)


def _together(waiting: list[Visit], arriving: list[Visit]) -> Iterator[tuple[Visit, Visit]]:
    visits = sorted([(visit, 0) for visit in waiting] + [(visit, 1) for visit in arriving])
    present: list[list[Visit]] = [[], []]
    for visit, side in visits:
        present[1 - side] = [other for other in present[1 - side] if other.departure >= visit.arrival]
        yield from ((other, visit) for other in present[1 - side] if other.train != visit.train)
        present[side].append(visit)


def _departure(visit: Visit) -> int:
    return visit.departure
