"""The assumptions of an import, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from railsim.analysis.result import count
from railsim.io.importers import defaults
from railsim.io.importers.building.coupling import Coupling
from railsim.io.importers.building.pathing import FURTHEST_MOVE_S
from railsim.io.importers.building.runs import Run
from railsim.io.importers.hops import ASSUMED_SPEED_KMH, Basis, Hop, Pair, pair
from railsim.io.importers.published import Stretch, Trip, some
from railsim.model import Scenario

_BASES: dict[Basis, str] = {
    "stated": "the source's distances",
    "coordinates": "straight lines between stations, which are shorter than the track",
    "time": f"running times at {ASSUMED_SPEED_KMH} km/h, for want of coordinates",
}

Changes = Mapping[Run, Sequence[int]]
"""The events of each run that a step moved from their published times."""


def rebuilt(scenario: Scenario, hops: Mapping[Pair, Hop]) -> Iterator[str]:
    sections = [pair(section.origin, section.destination) for section in scenario.sections]
    bases = Counter(hops[ends].basis if ends in hops else "coordinates" for ends in sections)
    yield "The lines are rebuilt from the stop sequences; junctions and loops where no train calls are missing."
    for basis, number in bases.most_common():
        yield f"The lengths of {count(number, 'section')} come from {_BASES[basis]} (sections: length_km)."


def infrastructure(scenario: Scenario, block_m: float) -> Iterator[str]:
    sections = scenario.sections
    if single := sum(section.single for section in scenario.sections):
        yield f"Single track, as given: {single:,} of {count(len(sections), 'section')}. Any others are double track."
    else:
        yield "Every section is double track (sections: tracks, or --single-track)."
    yield f"Each section is cut into equal blocks of about {block_m:,g} m (sections: blocks, or --block-length)."
    yield (
        "Each station has as many tracks as the timetable uses at once, for each direction on double track, "
        f"and at least {defaults.TERMINUS_TRACKS} where trains start or end (stations: tracks)."
    )


def operation(scenario: Scenario, line: Sequence[Stretch]) -> Iterator[str]:
    rules, blocking = scenario.rules, scenario.rules.blocking
    yield (
        f"Trains are separated by {'blocking times' if rules.separation == 'blocking' else 'fixed headways'} "
        f"(rules, or --separation). Blocking: {blocking.setup_s:g} s to set a route, {blocking.sight_s:g} s to sight, "
        f"{blocking.release_s:g} s to release, {count(blocking.approach_blocks, 'approach block')}, no overlap. "
        f"Headways: {defaults.HEADWAY_S} s, and 0 s between opposing trains on single track."
    )
    supplement_s = max(max(kind.start_s, kind.stop_s) for kind in scenario.classes)
    yield (
        f"Trains are {defaults.TRAIN_LENGTH_M:g} m long, lose up to {supplement_s} s in starting and in "
        "stopping, and may be held at any station. A class that skips more stations has priority (classes)."
    )
    if any(stretch.timings for stretch in line):
        yield (
            "Each class takes the running-time table that its trains keep to most closely, with that table's usual "
            "supplements. Times are shortened where a train is faster than that (sections: run_s; classes)."
        )
        return
    yield (
        "A class's minimum running times and dwell are the shortest that the timetable shows for it, so they "
        "include its recovery margins and its rounding (sections: run_s; classes: min_dwell_s)."
    )


def times(runs: Sequence[Run], lengthened: Changes, moved: Changes, forced_on: Sequence[Pair]) -> Iterator[str]:
    if chosen := sum(time_s is None for run in runs for time_s in run.published[::2]):
        yield (
            f"Times that the source does not give ({chosen:,}) are interpolated by distance, "
            "then shifted so that trains overtake and meet at stations."
        )
    if lengthened:
        yield (
            f"Runs published with no running time are given {defaults.SHORTEST_RUN_S} s a section, "
            f"which moves times of {_listed(lengthened)}."
        )
    if moved:
        yield (
            f"As published, trains pass or meet between stations on {some([' - '.join(ends) for ends in forced_on])}; "
            "the real line may have a loop or another track there, or the source may leave out a wait. "
            f"To bring them to a station, published times were moved for {_listed(moved)}."
        )


def _listed(changes: Changes) -> str:
    """The trains with the largest change of each, largest first."""
    largest = []
    for run, events in changes.items():
        shifts = {event: run.events[event] - (run.published[event] or 0) for event in events}
        event = max(shifts, key=lambda event: abs(shifts[event]))
        largest.append((-abs(shifts[event]), f"{run.id} at {run.stations[event // 2]} ({shifts[event]:+} s)"))
    return f"{count(len(changes), 'train')}: {some([text for _, text in sorted(largest)])}"


def left_colliding(collisions: Sequence[tuple[Run, Run]], *, exact: bool) -> Iterator[str]:
    pairs = list(dict.fromkeys(f"{a.id} with {b.id}" for a, b in collisions))
    if pairs and exact:
        yield (
            "Published times are kept where trains pass or meet between stations, so they show as conflicts "
            f"({count(len(pairs), 'pair')}): {some(pairs)}."
        )
    elif pairs:
        yield (
            f"No shift of up to {FURTHEST_MOVE_S // 60} min was found that keeps {count(len(pairs), 'pair')} of trains "
            f"from passing or meeting between stations, so they show as conflicts: {some(pairs)}."
        )


def merged(coupling: Coupling) -> Iterator[str]:
    if coupling.cut or coupling.dropped:
        yield (
            "Trips with the same times over part of their way are taken as coupled portions, and run there as one "
            f"train. {count(len(coupling.dropped), 'portion')} with no way of their own dropped, "
            f"{len(coupling.cut):,} cut to the part run alone{': ' * bool(coupling.cut)}{some(coupling.cut, 3)}."
        )


def coupled(trips: Sequence[Trip]) -> Iterator[str]:
    first: dict[tuple[object, ...], str] = {}
    pairs: dict[str, None] = {}
    for trip in trips:
        for a, b in pairwise(trip.stops):
            if a.departure is not None and b.arrival is not None:
                other = first.setdefault((a.place, a.departure, b.place, b.arrival), trip.id)
                if other != trip.id:
                    pairs[f"{other} with {trip.id}"] = None
    if pairs:
        yield (
            "Trains with the same times over part of their way may be coupled portions. They are kept as separate "
            f"trains and so show as conflicts ({count(len(pairs), 'pair')}): {some(list(pairs))}."
        )


def looks_single(stretches: Sequence[Pair]) -> Iterator[str]:
    if stretches:
        options = some([f'--single-track "{a}:{b}"' for a, b in stretches])
        yield f"The line looks single track where opposing trains only ever meet at stations. If so, give {options}."
