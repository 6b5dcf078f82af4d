"""`stations`: which station, track, switch group or section is the limit?"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby

from attrs import evolve

from railsim.analysis.assignment import Assignment, assign_tracks
from railsim.analysis.doubts import conflict_warnings, scenario_warnings
from railsim.analysis.simulation import is_planned, run_plan
from railsim.analysis.stations.options import StationOptions
from railsim.analysis.stations.periods import main_lines, periods
from railsim.analysis.stations.ranking import rank, rate
from railsim.analysis.stations.result import Stations
from railsim.analysis.stations.study import Study
from railsim.analysis.stations.visits import visits_by_station
from railsim.analysis.uic406.arrangement import as_intended, as_timetabled
from railsim.analysis.uic406.consumption import OVERFULL
from railsim.analysis.uic406.passages import Booking, Passages
from railsim.analysis.uic406.periods import whole_day
from railsim.analysis.uic406.resolving import movable_conflicts
from railsim.graph import EventGraph, Hold
from railsim.model import InputError, Scenario, Timetable


def stations(
    scenario: Scenario, timetable: Timetable | None = None, *, options: StationOptions | None = None
) -> Stations:
    """Rate every station's tracks and throats, platform its trains, and rank it with the line sections."""
    options, has_order = options or StationOptions(), is_planned(scenario, timetable)
    graph = EventGraph(scenario)
    scenario, plan = graph.scenario, graph.runnable_plan(timetable)
    if not plan.calls:
        raise InputError("there is no train to count", table="trains")
    replay = run_plan(graph, plan, has_order=has_order)
    conflicts = len(movable_conflicts(graph, plan))
    guide = plan if has_order else replay.timetable
    passages = Passages(scenario, as_intended(graph, plan, guide) if conflicts else as_timetabled(graph, plan))
    warnings = conflict_warnings(conflicts, has_order, OVERFULL) + scenario_warnings(scenario)
    day = whole_day(scenario, plan)
    at_stations, on_lines = _by_place(passages.bookings)
    logged: dict[str, list[Hold]] = defaultdict(list)
    for hold in (hold for hold in replay.holds if hold.lock.resource.in_station):
        logged[hold.lock.resource.place].append(hold)

    rows, studies = [], {}
    for station, visits in visits_by_station(graph, plan, options).items():
        calls = {(visit.train, visit.call): visit.times for visit in visits}
        times = periods(calls, day, main_lines(scenario.network, station))
        nodes = rate(at_stations[station], passages, times, "station")
        studies[station] = {n.period: Study.of(times[n.period], visits, logged[station], n, options) for n in nodes}
        rows += nodes
        for _, own in groupby(at_stations[station], key=lambda booking: booking.hold.lock.resource):
            rows += rate(list(own), passages, times)
    for on_line in on_lines.values():
        runs = [(booking.hold.train, booking.hold.lock.call) for booking in on_line]
        calls = {(train, call): plan.calls[train][call] for train, call in runs}
        section = scenario.routes[runs[0][0]].legs[runs[0][1]].section
        rows += rate(on_line, passages, periods(calls, day, [section]), "section")

    by = options.rank_by
    fullest = dict(sorted(studies.items(), key=lambda item: -item[1][by].node.occupancy_rate))
    assignments = assign_tracks(graph, plan)
    platformed = _platformed(plan, assignments)
    return Stations(scenario, platformed, options, fullest, assignments, rank(rows, by), replay.notes, tuple(warnings))


def _by_place(bookings: Iterable[Booking]) -> tuple[dict[str, list[Booking]], dict[str, list[Booking]]]:
    """Those in each station, and those on each running line. The bookings of one resource stay together."""
    at_stations: dict[str, list[Booking]] = defaultdict(list)
    on_lines: dict[str, list[Booking]] = defaultdict(list)
    for booking in bookings:
        resource = booking.hold.lock.resource
        (at_stations if resource.in_station else on_lines)[resource.place].append(booking)
    return at_stations, on_lines


def _platformed(plan: Timetable, assignments: Mapping[str, Assignment]) -> Timetable:
    calls = {
        train: tuple(evolve(c, track=assignments[c.station].tracks.get((train, i), "")) for i, c in enumerate(own))
        for train, own in plan.calls.items()
    }
    return evolve(plan, calls=calls)
