"""From a published timetable, in any format, to a scenario."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from attrs import evolve

from railsim.io.importers import defaults
from railsim.io.importers.building import line_notes, notes, track_notes
from railsim.io.importers.building.changes import Changes
from railsim.io.importers.building.cleaning import clean
from railsim.io.importers.building.coupling import couple
from railsim.io.importers.building.fleet import Fleet, fit_fleet, trains_of
from railsim.io.importers.building.infrastructure import infer_sections
from railsim.io.importers.building.options import Options
from railsim.io.importers.building.orientation import orient
from railsim.io.importers.building.pathing import fit_times
from railsim.io.importers.building.reversals import allow_time_to_reverse, settle_stops, unpublished_reversals
from railsim.io.importers.building.running_tracks import lines_taken
from railsim.io.importers.building.runs import Run, lay_out, within
from railsim.io.importers.building.single_track import likely_single, quiet_sections
from railsim.io.importers.building.station_tracks import size_stations
from railsim.io.importers.building.topology import Rebuilt, rebuild_lines
from railsim.io.importers.building.workings import join_workings
from railsim.io.importers.hops import Pair, measure_hops, pair
from railsim.io.importers.names import distinct, station_ids
from railsim.io.importers.published import Dropped, Place, Published, Stretch, Trip
from railsim.io.importers.result import Import
from railsim.model import Call, InputError, Network, Scenario, Section, Station, Timetable, limits


def build(published: Published, options: Options) -> Import:
    trips, places, line, dropped = _usable(published)
    hops = measure_hops(trips, places)
    rebuilt = None if line else rebuild_lines(trips, hops, places)
    lines = _lines(rebuilt, places, line)
    single, corridor = options.single_sections(lines, places), options.corridor_stations(lines, places)
    single |= {ends for ends, stretch in line.items() if stretch.single}
    coupling = couple(trips)
    trips, dropped = coupling.trips, dropped + coupling.dropped
    workings = join_workings([lay_out(trip, lines) for trip in trips], lines, options.block_m)
    runs = workings.runs
    if corridor:
        runs, outside = _cut_to(corridor, runs)
        dropped += outside
    described = list(pairwise(corridor)) or [(stretch.origin, stretch.destination) for stretch in line.values()]
    given = tuple(dict.fromkeys(end for ends in described for end in ends))
    stations, down = (given, described) if given else orient([run.stations for run in runs], places)
    suspected = likely_single(runs, stations, single)

    made_stops = [words for run in runs for words in settle_stops(run)]
    changes = Changes(runs)
    lengthened = changes.since_last()
    for run in () if published.exact else runs:
        allow_time_to_reverse(run)
    reversing = changes.since_last()
    forced_on = fit_times(runs, single, exact=published.exact)
    moved = changes.since_last()
    unmeasured = {ends for ends, hop in hops.items() if hop.basis == "time" and ends not in line}
    fleet = fit_fleet(runs, lines, line, single, unmeasured, exact=published.exact)

    sections = _sections(down, lines, line, single, fleet, options)
    used = {station: places[station] for station in stations}
    assumed = _assemble(runs, used, sections, fleet, options, {})
    sections, laid = infer_sections(assumed, runs, exact=published.exact, blocks_given=options.blocks_given)
    unrounded = changes.since_last()
    scenario = _assemble(runs, used, sections, fleet, options, lines_taken(laid))
    stations_sized = size_stations(scenario)
    kept = {train.id for train in scenario.trains}
    about_track = (
        *line_notes.looks_single(suspected, quiet_sections(runs, sections) if rebuilt else []),
        *line_notes.guessed_lengths(scenario, unmeasured),
        *track_notes.doubts(sections, laid),
    )
    warnings = (
        *published.warnings,
        *(line_notes.choices(rebuilt, scenario) if rebuilt else ()),
        *(line_notes.reversals(unpublished_reversals(runs)) if rebuilt else ()),
        *notes.made_stops(made_stops),
        *notes.times(runs, lengthened, moved, forced_on),
        *notes.given_time_to_reverse(reversing),
        *notes.unrounded(unrounded),
        *notes.too_fast(fleet.too_fast),
        *notes.left_too_close(
            [(a.train, b.train) for own in laid.values() for a, b in own.too_close], exact=published.exact
        ),
        *notes.merged(coupling),
        *notes.coupled([trip for trip in trips if trip.id in kept]),
        *notes.not_joined(workings.apart),
        *about_track,
    )
    standing = (
        *published.notes,
        *(line_notes.rebuilt(scenario, hops) if rebuilt else ()),
        *line_notes.infrastructure(scenario, options.block_m),
        *track_notes.inferred(sections, stations_sized, laid, options.block_m),
        *notes.operation(scenario, published.line),
        *notes.joined(scenario),
    )
    scenario = evolve(
        scenario,
        name=published.name,
        stations=(*stations_sized, *(() if corridor else _unused(published, scenario))),
        assumptions=(*standing, *warnings),
        warnings=about_track,
        sources=published.files,
    )
    return Import(
        scenario, published.date, tuple(dropped), (*track_notes.in_brief(sections, options.block_m), *warnings)
    )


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


def _lines(rebuilt: Rebuilt | None, places: Mapping[str, Place], line: Mapping[Pair, Stretch]) -> Network:
    """The network as bare geometry, to find routes in."""
    lengths = {ends: stretch.km for ends, stretch in line.items()}
    if rebuilt:
        lengths = {(a, b): rebuilt.lines[a][b]["km"] for a, b in rebuilt.lines.edges}
    sections = (Section(origin=a, destination=b, length_km=round(km, 3)) for (a, b), km in lengths.items())
    return Network({id_: Station(id=id_, tracks=1) for id_ in places}, tuple(sections))


def _cut_to(corridor: Sequence[str], runs: Iterable[Run]) -> tuple[list[Run], list[Dropped]]:
    legs = {*pairwise(corridor), *pairwise(corridor[::-1])}
    parts: list[Run] = []
    dropped: list[Dropped] = []
    for run in runs:
        inside = list(within(run, legs))
        parts += inside
        kept = {train for part in inside for train, _, _ in part.parts}
        outside = (train for train, _, _ in run.parts if train not in kept)
        dropped += (Dropped(train, f"does not run between {corridor[0]} and {corridor[-1]}") for train in outside)
    if not parts:
        raise InputError(f"no train runs between {corridor[0]} and {corridor[-1]}", place="corridor")
    names = iter(distinct(train for part in parts for train, _, _ in part.parts))
    return [evolve(part, id=next(names), turns={call: next(names) for call in part.turns}) for part in parts], dropped


def _sections(
    down: Iterable[Pair],
    lines: Network,
    line: Mapping[Pair, Stretch],
    single: Collection[Pair],
    fleet: Fleet,
    options: Options,
) -> tuple[Section, ...]:
    return tuple(
        Section(
            origin=a,
            destination=b,
            length_km=lines.legs[a][b].section.length_km,
            tracks=1 if pair(a, b) in single else 2,
            run_s=fleet.run_s[pair(a, b)],
            blocks=defaults.blocks_in(lines.legs[a][b].section, options.block_m),
            closed=line[pair(a, b)].closed if line else (),
        )
        for a, b in down
    )


def _assemble(
    runs: Sequence[Run],
    places: Mapping[str, Place],
    sections: tuple[Section, ...],
    fleet: Fleet,
    options: Options,
    lines: Mapping[tuple[str, int], str],
) -> Scenario:
    entered_at_speed = {run.stations[end] for run in runs for end in (0, -1) if not run.stops[end]}
    stations = {
        id_: Station(id=id_, name=place.name, tracks=1, boundary=id_ in entered_at_speed)
        for id_, place in places.items()
    }
    network = Network(stations, sections)
    return Scenario(
        classes=tuple(fleet.classes.values()),
        stations=tuple(stations.values()),
        sections=sections,
        trains=tuple(train for run in runs for train in trains_of(run, network, fleet)),
        rules=defaults.rules(options.separation),
        timetable=Timetable({run.id: tuple(_calls(run, lines)) for run in runs}),
    )


def _calls(run: Run, lines: Mapping[tuple[str, int], str]) -> Iterator[Call]:
    for call, station in enumerate(run.stations):
        yield Call(station, run.events[2 * call], run.events[2 * call + 1], line=lines.get((run.id, call), ""))
