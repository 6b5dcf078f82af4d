"""`stations`: which station, track, switch group or section is the limit?"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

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
from railsim.analysis.uic406.passages import Passages
from railsim.analysis.uic406.periods import whole_day
from railsim.analysis.uic406.resolving import resolve
from railsim.model import InputError, Scenario, Timetable
from railsim.timing.locks import Hold
from railsim.timing.railway import Railway


def stations(
    scenario: Scenario, timetable: Timetable | None = None, *, options: StationOptions | None = None
) -> Stations:
    """Rate every station's tracks and throats, platform its trains, and rank it with the line sections."""
    options, has_order = options or StationOptions(), is_planned(scenario, timetable)
    railway = Railway(scenario, timetable)
    scenario, plan = railway.scenario, railway.runnable_plan(timetable)
    if not plan.calls:
        raise InputError("there is no train to count", table="trains")
    resolved, notes, conflicts = resolve(railway, plan, has_order=has_order)
    warnings = conflict_warnings(conflicts, has_order, "Trains were put in an order that works before compressing.")
    warnings += scenario_warnings(scenario)
    day = whole_day(scenario, plan)
    passages = Passages(railway, plan, resolved)
    holds = passages.holds
    at_stations, on_lines = _by_place(hold for group in holds.values() for hold in group)
    logged, _ = _by_place(run_plan(railway, plan, has_order=has_order).holds)

    rows, studies = [], {}
    for station, visits in visits_by_station(railway, plan, options).items():
        calls = {(visit.train, visit.call): visit.times for visit in visits}
        times = periods(calls, day, main_lines(scenario.network, station))
        nodes = rate(at_stations[station], passages, times, "station")
        studies[station] = {n.period: Study.of(times[n.period], visits, logged[station], n, options) for n in nodes}
        rows += nodes
        for resource in dict.fromkeys(hold.lock.resource for hold in at_stations[station]):
            rows += rate(holds[resource], passages, times)
    for own in on_lines.values():
        calls = {(hold.train, hold.lock.call): plan.calls[hold.train][hold.lock.call] for hold in own}
        section = scenario.routes[own[0].train].legs[own[0].lock.call].section
        rows += rate(own, passages, periods(calls, day, [section]), "section")

    by = options.rank_by
    fullest = dict(sorted(studies.items(), key=lambda item: -item[1][by].node.occupancy_rate))
    assignments = assign_tracks(railway, plan)
    platformed = _platformed(plan, assignments)
    return Stations(scenario, platformed, options, fullest, assignments, rank(rows, by), tuple(notes), tuple(warnings))


def _by_place(holds: Iterable[Hold]) -> tuple[dict[str, list[Hold]], dict[str, list[Hold]]]:
    """Those in each station, and those on each running line."""
    at_stations, on_lines = defaultdict[str, list[Hold]](list), defaultdict[str, list[Hold]](list)
    for hold in holds:
        (at_stations if hold.lock.resource.in_station else on_lines)[hold.lock.resource.place].append(hold)
    return at_stations, on_lines


def _platformed(plan: Timetable, assignments: Mapping[str, Assignment]) -> Timetable:
    calls = {
        train: tuple(evolve(c, track=assignments[c.station].tracks.get((train, i), "")) for i, c in enumerate(own))
        for train, own in plan.calls.items()
    }
    return evolve(plan, calls=calls)
