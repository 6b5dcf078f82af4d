"""What an import assumes of the trains and does to their times, in words."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from railsim.analysis.result import count
from railsim.io.importers import defaults
from railsim.io.importers.building.changes import Move
from railsim.io.importers.building.coupling import Coupling
from railsim.io.importers.building.running_tracks import MOST_TRACKS
from railsim.io.importers.building.runs import Run
from railsim.io.importers.hops import Pair
from railsim.io.importers.published import Stretch, Trip, some
from railsim.model import Scenario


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
    yield (
        f"A search may have a train set off up to {defaults.DEPARTURE_WINDOW_S // 60} min later than published, and "
        "never earlier (trains: earliest, latest). Its ideal times, for deviation, are those of the timetable."
    )
    if any(stretch.timings for stretch in line):
        yield (
            "Each class takes the running-time table that its trains keep to most closely, with that table's usual "
            "supplements. Times are shortened where a train is faster than that (sections: run_s; classes)."
        )
        return
    yield (
        "A class's minimum running times and dwells are the longest that all its trains can keep within the rounding "
        "of their times. They include any margin that all have "
        "(sections: run_s; classes: min_dwell_s; trains: dwell_s)."
    )


def times(
    runs: Sequence[Run], lengthened: Sequence[Move], moved: Sequence[Move], forced_on: Sequence[Pair]
) -> Iterator[str]:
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


def given_time_to_reverse(moves: Sequence[Move]) -> Iterator[str]:
    if moves:
        yield (
            f"Reversals published with no time to stand are given {defaults.SHORTEST_REVERSAL_S} s, "
            f"which moves times of {_listed(moves)}."
        )


def unrounded(moves: Sequence[Move]) -> Iterator[str]:
    if moves:
        yield (
            "The published times are rounded, which makes some runs too quick or too close to another. To mend that, "
            f"{count(len(moves), 'time')} moved later by less than the rounding, for {_listed(moves)}."
        )


def _listed(moves: Sequence[Move]) -> str:
    """The trains with the largest change of each, largest first."""
    largest: dict[str, Move] = {}
    for move in sorted(moves, key=lambda move: (-abs(move.by_s), move.train)):
        largest.setdefault(move.train, move)
    examples = [f"{move.train} at {move.station} ({move.by_s:+} s)" for move in largest.values()]
    return f"{count(len(largest), 'train')}: {some(examples)}"


def too_fast(speeds: Sequence[tuple[float, str, Pair]]) -> Iterator[str]:
    if speeds:
        examples = [f"{kind} on {a} - {b} ({kmh:,.0f} km/h)" for kmh, kind, (a, b) in sorted(speeds, reverse=True)]
        yield (
            "The published times need a speed that the class can hardly reach, so a time, a position or the way taken "
            f"is wrong: {some(examples)}."
        )


def made_stops(passes: Sequence[str]) -> Iterator[str]:
    if passes:
        yield (
            "Passes are made stops where the train reverses, or stops at that station on two other visits: "
            f"{some(passes)}."
        )


def joined(scenario: Scenario) -> Iterator[str]:
    if workings := [route for route in scenario.routes.values() if route.turns]:
        trains = sum(len(route.parts) for route in workings)
        yield (
            f"Trips that one vehicle makes in a row are joined: {trains:,} trains in "
            f"{count(len(workings), 'working')}, each of which other commands count as one train (trains: becomes). "
            "The vehicle holds a station track "
            f"between trips, and needs {defaults.CHANGE_ENDS_S} s to reverse or {defaults.RUN_ON_S} s to run on, or "
            "less if so published (trains: dwell_s). A working over several routes has a class named after them all."
        )


def not_joined(apart: Mapping[str, Sequence[str]]) -> Iterator[str]:
    for reason, pairs in apart.items():
        yield f"Trips of one vehicle are not joined where {reason} ({count(len(pairs), 'pair')}): {some(pairs)}."


def left_too_close(trains: Sequence[tuple[str, str]], *, exact: bool) -> Iterator[str]:
    pairs = list(dict.fromkeys(f"{a} with {b}" for a, b in trains))
    if pairs and exact:
        yield (
            "Published times are kept where trains pass or meet between stations, so they show as conflicts "
            f"({count(len(pairs), 'pair')}): {some(pairs)}."
        )
    elif pairs:
        yield (
            f"No shift was found that keeps {count(len(pairs), 'pair')} of trains clear of each other on track that is "
            f"given as single, or that has {MOST_TRACKS} tracks already, so they show as conflicts: {some(pairs)}."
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
            "Trains with the same times over part of their way may be on parallel tracks, or be coupled portions. "
            "They are kept as separate trains, each with a track of its own unless the line is single "
            f"({count(len(pairs), 'pair')}): {some(list(pairs))}."
        )
