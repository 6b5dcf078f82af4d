"""The sites where a loop could go, and the scenario with loops built at some of them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate, chain, pairwise

from attrs import evolve

from railsim.model import InputError, Scenario, Section, Site, Station, StationRoute, require_known

_SHORTEST_BLOCK_M = 50


def candidate_sites(scenario: Scenario, names: Collection[str] = ()) -> list[Site]:
    """The stations with one track that trains run through, and the scenario's own sites; or just those named."""
    on_the_way = {station for route in scenario.routes.values() for station in route.station_ids[1:-1]}
    on_the_way -= scenario.network.layouts.keys()
    single = (s.id for s in scenario.stations if s.tracks + s.through_tracks == 1 and s.id in on_the_way)
    sites = {station: Site(id=station) for station in single} | {site.id: site for site in scenario.sites}
    if not names:
        return list(sites.values())
    sites = {station.id: Site(id=station.id) for station in scenario.stations} | sites
    for name in names:
        require_known("site", name, sites, "candidates")
    return [site for name, site in sites.items() if name in names]


def with_loops(scenario: Scenario, sites: Sequence[Site]) -> Scenario:
    """A loop is one more track where a train can stand, for each direction that has tracks of its own."""
    if detailed := [site.id for site in sites if site.id in scenario.network.layouts]:
        raise InputError(f"{detailed[0]!r} has named tracks, so a loop there needs routes of its own", table="sites")
    built = {site.id: site for site in sites}
    stations = [_with_loop(s, built[s.id], scenario) if s.id in built else s for s in scenario.stations]
    cuts: dict[Section, dict[float, str]] = defaultdict(dict)
    for site in sites:
        if site.origin and site.destination and site.km:
            section, km = scenario.network.locate(site.origin, site.destination, site.km)
            if cuts[section].setdefault(round(km, 6), site.id) != site.id:
                raise InputError(f"{site.id!r} and {cuts[section][round(km, 6)]!r} are in one place", table="sites")
            stations.append(Station(id=site.id, tracks=1, through_tracks=1, track_length_m=site.length_m))
    parts = [_split(section, cuts[section]) for section in scenario.sections]
    return evolve(
        scenario,
        stations=tuple(stations),
        sections=tuple(chain.from_iterable(parts)),
        station_routes=_from_new_neighbours(scenario.station_routes, parts),
        sites=(),
        section_tracks=tuple(
            evolve(track, origin=part.origin, destination=part.destination)
            for section, own in zip(scenario.sections, parts)
            for track in scenario.section_tracks
            if {track.origin, track.destination} == {section.origin, section.destination}
            for part in own
        ),
        timetable=None,
    )


def _from_new_neighbours(routes: Sequence[StationRoute], parts: list[list[Section]]) -> tuple[StationRoute, ...]:
    """A route is known by the neighbour that it comes from, and on a split section that is now the nearest loop."""
    nearest = {}
    for first, last in ((own[0], own[-1]) for own in parts):
        nearest[first.origin, last.destination] = first.destination
        nearest[last.destination, first.origin] = last.origin
    return tuple(evolve(route, origin=nearest[route.station, route.origin]) for route in routes)


def _with_loop(station: Station, site: Site, scenario: Scenario) -> Station:
    if site.length_m is None:
        return evolve(station, tracks=station.tracks + 1)
    for route in scenario.routes.values():
        if route.train_class.length_m > site.length_m and (station, True) in zip(route.stations, route.planned_stops):
            cause = (
                f"{route.train.id} stops at {station.id} and is longer than its loop; a station has one track length"
            )
            raise InputError(cause, table="sites", place="length_m")
    return evolve(station, tracks=station.tracks + 1, track_length_m=site.length_m)


def _split(section: Section, cuts: dict[float, str]) -> list[Section]:
    """Running times are shared out by length. The signals stay where they are, and each loop gets one."""
    if not cuts:
        return [section]
    places = [(0.0, section.origin), *sorted(cuts.items()), (section.length_km, section.destination)]
    signals_m = list(accumulate(section.block_lengths_m))
    parts = []
    for (from_km, origin), (to_km, destination) in pairwise(places):
        shares = from_km / section.length_km, to_km / section.length_km
        run_s = {name: max(1, round(s * shares[1]) - round(s * shares[0])) for name, s in section.run_s.items()}
        inside = (m for m in signals_m if 1000 * from_km + _SHORTEST_BLOCK_M < m < 1000 * to_km - _SHORTEST_BLOCK_M)
        blocks_m = tuple(b - a for a, b in pairwise([1000 * from_km, *inside, 1000 * to_km]))
        parts.append(
            evolve(
                section,
                origin=origin,
                destination=destination,
                length_km=to_km - from_km,
                run_s=run_s,
                blocks=None,
                blocks_m=blocks_m,
            )
        )
    return parts
