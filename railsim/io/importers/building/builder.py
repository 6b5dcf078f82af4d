"""From a published timetable, in any format, to a scenario."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise

from attrs import evolve

from railsim.io.importers import defaults
from railsim.io.importers.building import notes
from railsim.io.importers.building.cleaning import clean
from railsim.io.importers.building.coupling import couple
from railsim.io.importers.building.fleet import fit_classes, train_of
from railsim.io.importers.building.options import Options
from railsim.io.importers.building.orientation import orient
from railsim.io.importers.building.pathing import fit_times
from railsim.io.importers.building.runs import Run, lay_out, within
from railsim.io.importers.building.single_track import likely_single
from railsim.io.importers.building.station_tracks import size_stations
from railsim.io.importers.building.topology import rebuild_lines
from railsim.io.importers.hops import Hop, Pair, measure_hops, pair
from railsim.io.importers.names import distinct, station_ids
from railsim.io.importers.published import Dropped, Place, Published, Stretch, Trip
from railsim.io.importers.result import Import
from railsim.model import Call, InputError, Network, Scenario, Section, Station, Timetable, limits


def build(published: Published, options: Options) -> Import:
    trips, places, line, dropped = _usable(published)
    hops = measure_hops(trips, places)
    lines = _lines(trips, hops, places, line)
    single, corridor = options.single_sections(lines, places), options.corridor_stations(lines, places)
    single |= {ends for ends, stretch in line.items() if stretch.single}
    coupling = couple(trips)
    trips, dropped = coupling.trips, dropped + coupling.dropped
    runs = [lay_out(trip, lines) for trip in trips]
    if corridor:
        runs, outside = _cut_to(corridor, runs)
        dropped += outside
    given = corridor or tuple(dict.fromkeys(end for s in line.values() for end in (s.origin, s.destination)))
    stations, sections = (given, list(pairwise(given))) if given else orient([run.stations for run in runs])

    suspected = likely_single(runs, stations, single)
    lengthened = {run: events for run in runs if (events := run.moved)}
    interpolated = {run: list(run.events) for run in runs}
    fitting = fit_times(runs, single, exact=published.exact)
    moved = {r: events for r in runs if (events := [e for e in r.moved if r.events[e] != interpolated[r][e]])}

    scenario = _assemble(runs, {s: places[s] for s in stations}, sections, lines, line, single, options)
    kept = {run.id for run in runs}
    warnings = (
        *published.warnings,
        *notes.times(runs, lengthened, moved, fitting.forced_on),
        *notes.left_colliding(fitting.colliding, exact=published.exact),
        *notes.merged(coupling),
        *notes.coupled([trip for trip in trips if trip.id in kept]),
        *notes.looks_single(suspected),
    )
    standing = (
        *published.notes,
        *(() if line else notes.rebuilt(scenario, hops)),
        *notes.infrastructure(scenario, options.block_m),
        *notes.operation(scenario, published.line),
    )
    scenario = evolve(
        scenario,
        name=published.name,
        stations=(*size_stations(scenario), *(() if corridor else _unused(published, scenario))),
        assumptions=(*standing, *warnings),
        sources=published.files,
    )
    return Import(scenario, published.date, tuple(dropped), warnings)


def _unused(published: Published, scenario: Scenario) -> list[Station]:
    """No section leads to them, as only the trains tell where the lines are."""
    ids = station_ids(published.places) if published.all_places else {}
    unused = {id_: published.places[key] for key, id_ in ids.items() if id_ not in scenario.network.stations}
    return [Station(id=id_, name=place.name, tracks=1) for id_, place in unused.items()]


def _usable(published: Published) -> tuple[list[Trip], dict[str, Place], dict[Pair, Stretch], list[Dropped]]:
    """The trips that can run, their places and the line, under readable ids, and the trips that cannot."""
    limits.TRAINS.require(len(published.trips))
    limits.STATIONS.require(len(published.places))
    limits.CALLS.require(sum(len(trip.stops) for trip in published.trips))
    ids = station_ids(published.places)
    trips, dropped = clean(
        trip._replace(stops=tuple(stop._replace(place=ids[stop.place]) for stop in trip.stops))
        for trip in published.trips
    )
    if not trips:
        example = next((f"; {train} {reason}" for train, reason in (*dropped, *published.dropped)), "")
        raise InputError(f"no train can be imported{example}")
    renamed = (s._replace(origin=ids[s.origin], destination=ids[s.destination]) for s in published.line)
    line = {pair(stretch.origin, stretch.destination): stretch for stretch in renamed}
    used = {stop.place for trip in trips for stop in trip.stops}.union(*line)
    places = {ids[key]: place for key, place in published.places.items() if ids[key] in used}
    return trips, dict(sorted(places.items())), line, [*published.dropped, *dropped]


def _lines(
    trips: Iterable[Trip], hops: Mapping[Pair, Hop], places: Mapping[str, Place], line: Mapping[Pair, Stretch]
) -> Network:
    """The network as bare geometry, to find routes in."""
    lengths = {ends: stretch.km for ends, stretch in line.items()}
    if not line:
        graph = rebuild_lines({tuple(stop.place for stop in trip.stops) for trip in trips}, hops, places)
        lengths = {(a, b): graph[a][b]["km"] for a, b in graph.edges}
    sections = (Section(origin=a, destination=b, length_km=round(km, 3)) for (a, b), km in lengths.items())
    return Network({id_: Station(id=id_, tracks=1) for id_ in places}, tuple(sections))


def _cut_to(corridor: Sequence[str], runs: Iterable[Run]) -> tuple[list[Run], list[Dropped]]:
    legs = {*pairwise(corridor), *pairwise(corridor[::-1])}
    parts, dropped = [], []
    for run in runs:
        inside = list(within(run, legs))
        parts += inside
        if not inside:
            dropped.append(Dropped(run.id, f"does not run between {corridor[0]} and {corridor[-1]}"))
    if not parts:
        raise InputError(f"no train runs between {corridor[0]} and {corridor[-1]}", place="corridor")
    return [evolve(part, id=name) for part, name in zip(parts, distinct(part.id for part in parts))], dropped


def _assemble(
    runs: Sequence[Run],
    places: Mapping[str, Place],
    down: Iterable[Pair],
    lines: Network,
    line: Mapping[Pair, Stretch],
    single: Collection[Pair],
    options: Options,
) -> Scenario:
    classes, run_s = fit_classes(runs, line)
    entered_at_speed = {run.stations[end] for run in runs for end in (0, -1) if not run.stops[end]}
    stations = {
        id_: Station(id=id_, name=place.name, tracks=1, boundary=id_ in entered_at_speed)
        for id_, place in places.items()
    }
    sections = tuple(
        Section(
            origin=a,
            destination=b,
            length_km=lines.legs[a][b].section.length_km,
            tracks=1 if pair(a, b) in single else 2,
            run_s=run_s[pair(a, b)],
            blocks=max(1, round(lines.legs[a][b].section.length_m / options.block_m)),
            closed=line[pair(a, b)].closed if line else (),
        )
        for a, b in down
    )
    network = Network(stations, sections)
    return Scenario(
        classes=tuple(classes),
        stations=tuple(stations.values()),
        sections=sections,
        trains=tuple(train_of(run, network) for run in runs),
        rules=defaults.rules(options.separation),
        timetable=Timetable({r.id: tuple(map(Call, r.stations, r.events[::2], r.events[1::2])) for r in runs}),
    )
