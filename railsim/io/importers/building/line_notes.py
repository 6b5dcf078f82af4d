"""What an import assumes of the lines, in words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from railsim.analysis.result import count
from railsim.io.importers import defaults
from railsim.io.importers.building.single_track import QUIET_TRAINS, length_km
from railsim.io.importers.building.topology import Rebuilt
from railsim.io.importers.hops import ASSUMED_SPEED_KMH, Basis, Hop, Pair, pair
from railsim.io.importers.published import some
from railsim.model import Scenario, Section

_NAMED = 25
"""Each doubtful line is one to look up, so more of them are named than of trains."""

_BASES: dict[Basis, str] = {
    "stated": "the source's distances",
    "coordinates": "straight lines between stations, which are shorter than the track",
    "time": f"running times at {ASSUMED_SPEED_KMH} km/h, for want of coordinates",
}


def rebuilt(scenario: Scenario, hops: Mapping[Pair, Hop]) -> Iterator[str]:
    sections = [pair(section.origin, section.destination) for section in scenario.sections]
    bases = Counter(hops[ends].basis if ends in hops else "coordinates" for ends in sections)
    yield "The lines are rebuilt from the stop sequences; junctions and loops where no train calls are missing."
    for basis, number in bases.most_common():
        yield f"The lengths of {count(number, 'section')} come from {_BASES[basis]} (sections: length_km)."


def guessed_lengths(scenario: Scenario, unmeasured: Collection[Pair]) -> Iterator[str]:
    if guessed := sum(pair(section.origin, section.destination) in unmeasured for section in scenario.sections):
        yield (
            f"The source gives no distance or position for {guessed:,} of {count(len(scenario.sections), 'section')}, "
            f"so lengths are guessed from running times at {ASSUMED_SPEED_KMH} km/h. Blocks, and so conflicts and "
            "capacity, depend on them: put in the real ones (sections: length_km)."
        )


def infrastructure(scenario: Scenario, block_m: float) -> Iterator[str]:
    sections = scenario.sections
    others = "double track" + ", but for those named below" * any(section.tracks > 2 for section in sections)
    if single := sum(section.single for section in scenario.sections):
        yield f"Single track, as given: {single:,} of {count(len(sections), 'section')}. Any others are {others}."
    else:
        yield f"Every section is {others} (sections: tracks, or --single-track)."
    yield f"Each section is cut into equal blocks of about {block_m:,g} m (sections: blocks, or --block-length)."
    yield (
        "Each station has as many tracks as the timetable uses at once, for each direction on double track, "
        f"and at least {defaults.TERMINUS_TRACKS} where trains start or end (stations: tracks)."
    )


def choices(lines: Rebuilt, scenario: Scenario) -> Iterator[str]:
    """Name the parts of the rebuilt lines that the trips leave in doubt, as far as they are in the scenario."""
    laid = {pair(section.origin, section.destination): section for section in scenario.sections}

    def named(sections: Sequence[Pair]) -> list[str]:
        longest_first = sorted((laid[ends] for ends in sections if ends in laid), key=lambda s: -s.length_km)
        return [f"{s.origin} - {s.destination} ({s.length_km:,.1f} km)" for s in longest_first]

    ways = [way for way in lines.long_ways if set(way) <= scenario.network.stations.keys()]
    if ways:
        listed = some([f"{way[0]} - {way[-1]} by {_through(way[1:-1])}" for way in ways], _NAMED)
        yield (
            "The source does not say which way trains go between two stops. These go a long way round, since their "
            f"times allow it and no direct line is known: {listed}."
        )
    if direct := named(lines.direct):
        yield (
            f"A direct line is laid for {count(len(direct), 'pair')} of stations that other lines join too, as the way "
            f"round is too long or too slow: {some(direct, _NAMED)}. If there is none, its trains take no capacity "
            "where they really run."
        )
    if curves := named(lines.curves):
        yield (
            "Trains that head on after a stop too short to change ends are taken to run through, with no reversal. "
            f"That needs {count(len(curves), 'section')} which may not exist: {some(curves, _NAMED)}."
        )


def _through(stations: Sequence[str]) -> str:
    """Return the station in the middle of a way, which is the one that tells it from others."""
    return stations[len(stations) // 2]


def reversals(found: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Name the trains that the rebuilt lines make reverse, given each as its station and its id."""
    trains = defaultdict(list)
    for station, train in found:
        trains[station].append(train)
    if trains:
        busiest_first = sorted(trains.items(), key=lambda item: -len(item[1]))
        listed = "; ".join(f"{station} ({some(own, 3)})" for station, own in busiest_first)
        yield (
            f"The rebuilt lines make trains reverse at {count(len(trains), 'station')}, which the source does not "
            f"show; check that they do: {listed}."
        )


def looks_single(stretches: Sequence[Pair], quiet: Sequence[Sequence[Section]]) -> Iterator[str]:
    if stretches:
        options = some([f'--single-track "{a}:{b}"' for a, b in stretches])
        yield (
            "The line looks single track where opposing trains nearly always meet at stations, but is taken as "
            f"double track, which overstates capacity and punctuality. If it is single, give {options}."
        )
    if quiet:
        listed = some([f"{own[0].origin} to {own[-1].destination} ({length_km(own):,.0f} km)" for own in quiet], 3)
        yield (
            f"The line looks single track on {sum(map(length_km, quiet)):,.0f} km with at most {QUIET_TRAINS} trains a "
            f"day, but is taken as double track, which overstates capacity and punctuality: {listed}. "
            "If it is single, give --single-track."
        )
