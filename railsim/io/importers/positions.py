"""Stations whose coordinates cannot be right, because no train could get there and on in its published times.

Each train that makes an impossible jump names the fewest calls that it must leave out to make its way possible.
A station is misplaced if most of its trains name it. One train with a wrong time is thus outvoted by the others.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from attrs import evolve

from railsim.io.importers.geography import Position, crow_km, within_reach
from railsim.io.importers.midnight import backwards, count_on
from railsim.io.importers.published import Place, Published, Trip, some

_DETOUR = 2
"""Calls are to blame only if the way through them is this many times as long as the way past them."""

_SPIKE_DETOUR = 4
_SPIKE_KMH = 160
"""No line leads out to one station and back, this many times the way past it, at this average speed."""


class _Visit(NamedTuple):
    """A call at a station with coordinates, in seconds from the train's start.

    A call with no times of its own has the widest that the calls around it allow.
    """

    place: str
    position: Position
    latest_arrival_s: int
    earliest_departure_s: int


_Way = tuple[_Visit, ...]


def correct_positions(published: Published) -> Published:
    """Return the timetable with impossible coordinates set aside, and a warning that names their stations.

    Such a station is merged with one of the same name that fits, else put between its neighbours.
    At the end of a line it is left with no position.
    """
    ways = Counter(way for trip in published.trips if len(way := _way(trip, published.places)) > 1)
    misplaced = _misplaced(ways)
    if not misplaced:
        return published
    places = dict(published.places)
    merged: dict[str, str] = {}
    findings = []
    for key in misplaced:
        name, position = places[key].name, places[key].position
        km, run_s, neighbour = max(_jumps(key, ways, misplaced), default=(0, 0, key))
        jump = f", {km:,.0f} km from {published.places[neighbour].name} in {run_s / 60:.0f} min" if km else ""
        findings.append(f"{name} {position}{jump}")
        if namesake := _namesake(key, published.places, ways, misplaced):
            merged[key] = namesake
        places[key] = places[key]._replace(position=_between_neighbours(key, ways, misplaced))
    warning = (
        f"Coordinates that no train could reach in its published times are set aside: {some(findings)}. "
        "The lengths of the sections there are estimates (sections: length_km)."
    )
    trips = (
        trip._replace(stops=tuple(stop._replace(place=merged.get(stop.place, stop.place)) for stop in trip.stops))
        for trip in published.trips
    )
    places = {key: place for key, place in places.items() if key not in merged}
    return evolve(published, places=places, trips=tuple(trips), warnings=(*published.warnings, warning))


def _way(trip: Trip, places: Mapping[str, Place]) -> _Way:
    """Return the trip's visits. A trip that goes back in time says nothing about positions, and has none."""
    stops = count_on(trip.stops)
    if backwards(stops):
        return ()
    visits: list[_Visit] = []
    untimed: list[tuple[str, Position]] = []
    left_s: int | None = None
    for stop in stops:
        position = places[stop.place].position
        if stop.arrival is None or stop.departure is None:
            if position:
                untimed.append((stop.place, position))
            continue
        if left_s is not None:
            visits += [_Visit(*call, stop.arrival, left_s) for call in untimed]
        untimed.clear()
        left_s = stop.departure
        if position:
            visits.append(_Visit(stop.place, position, stop.arrival, stop.departure))
    # Counted from the start, the trains of one pattern have the same way, which is then examined once.
    start_s = visits[0].earliest_departure_s if visits else 0
    return tuple(_Visit(place, at, arrival - start_s, departure - start_s) for place, at, arrival, departure in visits)


def _km(a: _Visit, b: _Visit) -> float:
    return crow_km(a.position, b.position) or 0.0


def _run_s(a: _Visit, b: _Visit) -> int:
    return b.latest_arrival_s - a.earliest_departure_s


def _possible(a: _Visit, b: _Visit) -> bool:
    return within_reach(_km(a, b), _run_s(a, b))


def _misplaced(ways: Mapping[_Way, int]) -> list[str]:
    """Return the stations that most of their trains blame. `ways` has the number of trains that take each."""
    positions = {visit.position for way in ways for visit in way}
    if not positions:
        return []
    centre = median(lat for lat, _ in positions), median(lon for _, lon in positions)
    calling = Counter[str]()
    blaming = Counter[str]()
    for way, trains in ways.items():
        calling.update(dict.fromkeys((visit.place for visit in way), trains))
        blaming.update(dict.fromkeys((*_unreachable(way, centre), *_spikes(way)), trains))
    return sorted(place for place, trains in blaming.items() if 2 * trains > calling[place])


def _unreachable(way: _Way, centre: Position) -> Iterator[str]:
    """Yield the stations that are off the way's longest possible chain of visits."""
    if all(_possible(a, b) for a, b in pairwise(way)):
        return
    kept = _longest_chain(way, centre)
    for is_kept, group in groupby(range(len(way)), key=kept.__contains__):
        if not is_kept:
            calls = list(group)
            at_an_end = calls[0] == 0 or calls[-1] == len(way) - 1
            if at_an_end or _is_detour(way[calls[0] - 1 : calls[-1] + 2], _DETOUR):
                yield from (way[call].place for call in calls)


def _longest_chain(way: _Way, centre: Position) -> set[int]:
    """Return the most visits that a train could make in turn; of equally many, those nearest the network's centre."""
    off_centre_km = [crow_km(visit.position, centre) or 0.0 for visit in way]

    def merit(chain: Sequence[int]) -> tuple[int, float]:
        return len(chain), -sum(off_centre_km[call] for call in chain)

    # The best chain that ends at each visit.
    chains: list[list[int]] = []
    for call, visit in enumerate(way):
        leading_here = (chain for chain in chains if _possible(way[chain[-1]], visit))
        chains.append([*max(leading_here, key=merit, default=[]), call])
    return set(max(chains, key=merit))


def _spikes(way: _Way) -> Iterator[str]:
    """Yield the stations that a train could just reach, but only by racing far off its line and straight back."""
    for a, b, c in zip(way, way[1:], way[2:]):
        racing = not any(within_reach(_km(*hop), _run_s(*hop), _SPIKE_KMH) for hop in ((a, b), (b, c)))
        if racing and a.place != c.place and _is_detour((a, b, c), _SPIKE_DETOUR):
            yield b.place


def _is_detour(visits: Sequence[_Visit], ratio: float) -> bool:
    return sum(_km(a, b) for a, b in pairwise(visits)) > ratio * _km(visits[0], visits[-1])


def _neighbours(
    key: str, ways: Collection[_Way], misplaced: Collection[str]
) -> Iterator[tuple[_Visit | None, _Visit, _Visit | None]]:
    """Yield each visit to the station, between the nearest well-placed visits before and after it."""
    for way in ways:
        for call, visit in enumerate(way):
            if visit.place == key:
                before = next((other for other in reversed(way[:call]) if other.place not in misplaced), None)
                after = next((other for other in way[call:] if other.place not in misplaced), None)
                yield before, visit, after


def _jumps(key: str, ways: Collection[_Way], misplaced: Collection[str]) -> Iterator[tuple[float, int, str]]:
    """Yield the km, the seconds and the other station of each run to or from this one."""
    for before, visit, after in _neighbours(key, ways, misplaced):
        if before:
            yield _km(before, visit), _run_s(before, visit), before.place
        if after:
            yield _km(visit, after), _run_s(visit, after), after.place


def _namesake(key: str, places: Mapping[str, Place], ways: Collection[_Way], misplaced: Collection[str]) -> str | None:
    """Return a station of the same name that the trains could reach, of which this is then a misplaced platform."""
    jumps = list(_jumps(key, ways, misplaced))
    for other, place in places.items():
        if other in misplaced or not place.position or place.name.casefold() != places[key].name.casefold():
            continue
        if all(within_reach(crow_km(place.position, places[end].position) or 0, run_s) for _, run_s, end in jumps):
            return other
    return None


def _between_neighbours(key: str, ways: Collection[_Way], misplaced: Collection[str]) -> Position | None:
    """Return the point that divides the way between the station's closest two neighbours as the running times do."""
    through = [(a, b, c) for a, b, c in _neighbours(key, ways, misplaced) if a and c and a.place != c.place]
    if not through:
        return None
    before, visit, after = min(through, key=lambda visits: _km(visits[0], visits[2]))
    # A second more on each side keeps the station off its neighbours where a run is published with no time.
    in_s = max(_run_s(before, visit), 0) + 1
    out_s = max(_run_s(visit, after), 0) + 1
    lat, lon = (a + (c - a) * in_s / (in_s + out_s) for a, c in zip(before.position, after.position))
    return lat, lon
