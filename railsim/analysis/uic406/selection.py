"""Cut a scenario and its timetable down to a line section, a direction or a period."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

from attrs import evolve

from railsim.model import Call, Leg, Route, Scenario, Timetable, Train, require_known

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


def runs_by_leg(scenario: Scenario, trains: Iterable[str]) -> Runs:
    runs = defaultdict(list)
    for rank, train in enumerate(trains):
        for call, pair in enumerate(pairwise(scenario.routes[train].station_ids)):
            runs[pair].append((rank, train, call))
    return runs


def stretches(runs: Runs, legs: Collection[Leg]) -> Iterator[tuple[str, int, int]]:
    """Return each unbroken run of a train over these legs: the train, its first call there and its last."""
    calls: dict[str, list[list[int]]] = defaultdict(list)
    for _, train, call in sorted(run for leg in legs for run in runs.get((leg.origin, leg.destination), ())):
        own = calls[train]
        if own and own[-1][1] == call:
            own[-1][1] += 1
        else:
            own.append([call, call + 1])
    return ((train, first, last) for train, own in calls.items() for first, last in own)


def cut(scenario: Scenario, timetable: Timetable, legs: Collection[Leg]) -> Scenario | None:
    """The scenario of the trains' runs over these legs, with its timetable; None if there are none.

    Where a train comes from or goes on to the rest of the network, the station becomes a boundary.
    """
    kept = {(leg.origin, leg.destination) for leg in legs}
    pieces: list[Train] = []
    calls: dict[str, tuple[Call, ...]] = {}
    boundaries = set()
    runs_so_far: Counter[str] = Counter()
    timetable = timetable.never_held()
    for train, first, last in stretches(runs_by_leg(scenario, timetable.calls), legs):
        route = scenario.routes[train]
        working = _working(route, first, last, runs_so_far)
        pieces += working
        *on_the_way, end = timetable.calls[train][first : last + 1]
        calls[working[0].id] = (*on_the_way, evolve(end, line=""))
        boundaries |= {route.stations[call].id for call in (first, last) if 0 < call < route.last}
    if not pieces:
        return None
    network, rules = scenario.network, scenario.rules
    ids = dict.fromkeys(station for leg in legs for station in (leg.section.origin, leg.section.destination))
    stations = (
        evolve(network.stations[s], shared=network.shares_tracks(s), parallel_routes=network.parallel_routes(s))
        for s in ids
    )
    if rules.headway_s:
        overrides = tuple(o for o in rules.headway_s.overrides if o.station is None or o.station in ids)
        rules = evolve(rules, headway_s=evolve(rules.headway_s, overrides=overrides))
    return scenario.with_trains(
        pieces,
        station_tracks=tuple(track for track in scenario.station_tracks if track.station in ids),
        station_routes=tuple(
            r for r in scenario.station_routes if {(r.station, r.origin), (r.origin, r.station)} & kept
        ),
        section_tracks=tuple(
            t for t in scenario.section_tracks if {(t.origin, t.destination), (t.destination, t.origin)} & kept
        ),
        sites=(),
        delays=(),
        stations=tuple(evolve(s, boundary=s.boundary or s.id in boundaries) for s in stations),
        sections=tuple(dict.fromkeys(leg.section for leg in legs)),
        rules=rules,
        timetable=Timetable(calls),
    )


def running_in(timetable: Timetable, period: tuple[int, int]) -> list[str]:
    """Return the trains that are under way at some time in the period."""
    start_s, end_s = period
    return [t for t, calls in timetable.calls.items() if calls[0].departure < end_s and calls[-1].arrival > start_s]


def _working(route: Route, first: int, last: int, runs_so_far: Counter[str]) -> list[Train]:
    """Return a stretch of a route as a train, and those that it becomes on the way."""
    pieces: list[Train] = []
    for start, end in pairwise([first, *(call for call in route.turns if first < call < last), last]):
        name = route.train_at(end).id
        runs_so_far[name] += 1
        piece = _piece(route, start, end, name if runs_so_far[name] == 1 else f"{name} (run {runs_so_far[name]})")
        if pieces:
            pieces[-1] = evolve(pieces[-1], becomes=piece.id)
        pieces.append(piece)
    return pieces


def _piece(route: Route, first: int, last: int, name: str) -> Train:
    ids, train = route.station_ids[first : last + 1], route.train_at(last)
    visits: dict[str, list[bool]] = defaultdict(list)
    for station, stops in zip(ids, route.planned_stops[first : last + 1]):
        visits[station].append(stops)
    piece = evolve(
        train,
        id=name,
        origin=ids[0],
        destination=ids[-1],
        via=ids[1:-1],
        stops=tuple(station for station, stops in visits.items() if any(stops)),
        stop_on_visit={s: stops.index(True) + 1 for s, stops in visits.items() if sum(stops) == 1 < len(stops)},
        dwell_s={station: seconds for station, seconds in train.dwell_s.items() if station in ids},
        tracks={},
        becomes=None,
    )
    return evolve(piece, earliest=None, latest=None, ideal=None) if first else piece
