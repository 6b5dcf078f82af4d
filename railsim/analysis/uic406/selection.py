"""Cut a scenario and its timetable down to a line section, a direction or a period."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise

from attrs import evolve

from railsim.model import Call, Leg, Route, Scenario, Timetable, Train, require_known

HOUR_S = 3600

Runs = dict[tuple[str, str], list[tuple[int, str, int]]]
"""From one station to the next: each train's place in the timetable, its id, and the call from which it runs."""


def legs_between(scenario: Scenario, corridor: tuple[str, str] | None, direction: str | None) -> list[Leg]:
    """The legs of the shortest path between two stations, or of the whole network, in one direction or both."""
    require_known("direction", direction, ("down", "up"), "direction")
    sections = scenario.sections
    if corridor:
        path = scenario.network.path(*(scenario.network.station(name, "corridor").id for name in corridor))
        sections = tuple(scenario.network.legs[a][b].section for a, b in pairwise(path))
    legs = (Leg(section, down) for section in sections for down in (True, False))
    return [leg for leg in legs if direction in (None, leg.direction)]


def runs_by_leg(scenario: Scenario, timetable: Timetable) -> Runs:
    runs = defaultdict(list)
    for rank, train in enumerate(timetable.calls):
        for call, pair in enumerate(pairwise(scenario.routes[train].station_ids)):
            runs[pair].append((rank, train, call))
    return runs


def cut(scenario: Scenario, timetable: Timetable, legs: Collection[Leg], runs: Runs) -> Scenario | None:
    """The scenario of the trains' runs over these legs, with its timetable; None if there are none.

    Where a train comes from or goes on to the rest of the network, the station becomes a boundary.
    """
    kept = {(leg.origin, leg.destination) for leg in legs}
    stretches: dict[str, list[list[int]]] = defaultdict(list)
    for _, train, call in sorted(run for pair in kept for run in runs.get(pair, ())):
        own = stretches[train]
        # A turn ends a stretch, as the two trains may stop differently.
        if own and own[-1][1] == call and call not in scenario.routes[train].turns:
            own[-1][1] += 1
        else:
            own.append([call, call + 1])
    pieces: list[Train] = []
    calls: dict[str, tuple[Call, ...]] = {}
    boundaries = set()
    for train, own in stretches.items():
        route = scenario.routes[train]
        for number, (first, last) in enumerate(own, 1):
            pieces.append(_piece(route, first, last, train if number == 1 else f"{train} (run {number})"))
            calls[pieces[-1].id] = timetable.calls[train][first : last + 1]
            boundaries |= {route.stations[call].id for call in (first, last) if 0 < call < route.last}
    if not pieces:
        return None
    network, rules = scenario.network, scenario.rules
    ids = dict.fromkeys(station for leg in legs for station in (leg.section.origin, leg.section.destination))
    stations = (evolve(network.stations[s], shared=network.shares_tracks(s)) for s in ids)
    if rules.headway_s:
        overrides = tuple(o for o in rules.headway_s.overrides if o.station is None or o.station in ids)
        rules = evolve(rules, headway_s=evolve(rules.headway_s, overrides=overrides))
    return scenario.with_trains(
        pieces,
        station_tracks=tuple(track for track in scenario.station_tracks if track.station in ids),
        station_routes=tuple(
            r for r in scenario.station_routes if {(r.station, r.origin), (r.origin, r.station)} & kept
        ),
        sites=(),
        delays=(),
        stations=tuple(evolve(s, boundary=s.boundary or s.id in boundaries) for s in stations),
        sections=tuple(dict.fromkeys(leg.section for leg in legs)),
        rules=rules,
        timetable=Timetable(calls),
    )


def setting_off_in(timetable: Timetable, period: tuple[int, int]) -> Timetable:
    return Timetable({t: calls for t, calls in timetable.calls.items() if period[0] <= calls[0].departure < period[1]})


def peak_hour(timetable: Timetable) -> tuple[int, int]:
    """The first hour in which the most trains set off."""
    times = sorted(calls[0].departure for calls in timetable.calls.values())
    start_s = max(times, key=lambda time_s: bisect_left(times, time_s + HOUR_S) - bisect_left(times, time_s))
    return start_s, start_s + HOUR_S


def _piece(route: Route, first: int, last: int, name: str) -> Train:
    ids, train = route.station_ids[first : last + 1], evolve(route.train_at(last), becomes=None, tracks={})
    stops = tuple(dict.fromkeys(s for s, stops in zip(ids, route.planned_stops[first : last + 1]) if stops))
    dwell_s = {station: seconds for station, seconds in train.dwell_s.items() if station in ids}
    piece = evolve(train, id=name, origin=ids[0], destination=ids[-1], via=ids[1:-1], stops=stops, dwell_s=dwell_s)
    return evolve(piece, earliest=None, latest=None, ideal=None) if first else piece
