"""Which hops are sections of line, and which only skip stations."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple, TypeAlias

import networkx as nx

from railsim.io.importers.building.bends import bend_degrees
from railsim.io.importers.defaults import CHANGE_ENDS_S
from railsim.io.importers.geography import crow_km
from railsim.io.importers.hops import Hop, Pair, pair
from railsim.io.importers.published import Place, Trip

Lines: TypeAlias = "nx.Graph[str]"
"""Stations joined by sections. Each edge has `km`, and `fastest_s`, which is 0 where no train is timed over it."""

_DETOUR = 1.3
"""A way through other stations that is at most this many times as long as a hop is taken to be the same line."""

_TIMED_DETOUR = 1.6
_TIMED_SHARE = 0.85
"""The same where the hop takes at least this share of the stopping trains' time that way, their stops aside."""

_SERVED_DETOUR = 3.0
"""The same where a train calls at both ends and between them: a line may wind far from the straight."""

_DOUBTFUL_DETOUR = 2.0
"""A hop that gets its own line beside a way that is at most this many times as long may not have one in truth."""

_STOP_COST_S = 120
_LEAST_TIME_SHARE = 0.6
"""A hop made in less than this share of the stopping trains' time, their stops aside, is on a line of its own."""

_IN_LINE = 1.05
"""A station lies on the way between two others if going by it is at most this many times as far."""

_SHARP_DEGREES = 90
"""A train whose stops bend by more than this at a station may well reverse there."""


class Rebuilt(NamedTuple):
    """The lines, and the choices in them that another reading of the trips would make differently."""

    lines: Lines
    long_ways: list[list[str]]
    """The ways that hops are sent by although they are well longer than the hop."""
    direct: list[Pair]
    """The hops that have a line of their own although a way through other stations is not far off."""
    curves: list[Pair]
    """The sections that are laid only so that trains need not reverse."""


def rebuild_lines(trips: Sequence[Trip], hops: Mapping[Pair, Hop], places: Mapping[str, Place]) -> Rebuilt:
    """Take the hops shortest first, and lay a section for each that the sections so far do not explain."""
    served = _served_between({tuple(stop.place for stop in trip.stops) for trip in trips}, hops)
    lines: Lines = nx.Graph()
    lines.add_nodes_from(places)
    timed, direct = [], []
    # A hop that a stopping train covers comes after that train's hops, even if the line doubles back to make it short.
    for ends in sorted(hops, key=lambda ends: (max(hops[ends].km, served.get(ends, 0)), ends in served)):
        hop = hops[ends]
        way = _way(lines, *ends, hop.km * _SERVED_DETOUR)
        if way:
            detour = nx.path_weight(lines, way, "km") / hop.km
            if (ends in served or detour <= _DETOUR) and _slow_enough(lines, way, hop, _LEAST_TIME_SHARE):
                continue
            if detour <= _TIMED_DETOUR and hop.fastest_s and _slow_enough(lines, way, hop, _TIMED_SHARE):
                timed.append(ends)
                continue
            skips_stations = hop.km > _IN_LINE * max(lines.edges[section]["km"] for section in pairwise(way))
            if ends in served or detour <= _DOUBTFUL_DETOUR or skips_stations:
                direct.append(ends)
        lines.add_edge(*ends, km=hop.km, fastest_s=hop.fastest_s or 0)
    while any(_thread(lines, a, c, places) or _thread(lines, c, a, places) for a, c in _in_rings(lines)):
        pass
    curves = [curve for calls in _brief_stops(trips, places) if (curve := _run_through(lines, calls, hops, places))]
    long_ways = [way for ends in timed if len(way := _shortest(lines, *ends)) > 2]
    return Rebuilt(lines, long_ways, *([ends for ends in own if lines.has_edge(*ends)] for own in (direct, curves)))


def _served_between(patterns: Iterable[Sequence[str]], hops: Mapping[Pair, Hop]) -> dict[Pair, float]:
    """The hops whose ends some train serves with calls between, each with that train's longest hop there."""
    served: dict[Pair, float] = {}
    for pattern in patterns:
        own = [pair(a, b) for a, b in pairwise(pattern)]
        for first in range(len(own)):
            longest_km = hops[own[first]].km
            for last in range(first + 1, len(own)):
                longest_km = max(longest_km, hops[own[last]].km)
                ends = pair(pattern[first], pattern[last + 1])
                if ends in hops and ends not in own:
                    served[ends] = min(longest_km, served.get(ends, longest_km))
    return served


def _slow_enough(lines: Lines, way: Sequence[str], hop: Hop, share: float) -> bool:
    """Whether the hop takes at least this share of the stopping trains' time over the way, their stops aside."""
    stopping_s: int = sum(lines.edges[section]["fastest_s"] for section in pairwise(way))
    return hop.fastest_s is None or hop.fastest_s >= share * (stopping_s - _STOP_COST_S * (len(way) - 2))


def _brief_stops(trips: Iterable[Trip], places: Mapping[str, Place]) -> list[tuple[str, str, str]]:
    """Return the calls, each between its neighbours, at which trains head on and have no time to change ends."""
    dwells: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for trip in trips:
        for before, stop, after in zip(trip.stops, trip.stops[1:], trip.stops[2:]):
            first, last = pair(before.place, after.place)
            dwells[first, stop.place, last].append((stop.departure or 0) - (stop.arrival or 0))
    bends = {calls: bend_degrees(*(places[station] for station in calls)) for calls in sorted(dwells)}
    heading_on = (calls for calls, bend in bends.items() if bend is not None and bend < _SHARP_DEGREES)
    return [calls for calls in heading_on if median(dwells[calls]) < CHANGE_ENDS_S]


def _run_through(
    lines: Lines, calls: tuple[str, str, str], hops: Mapping[Pair, Hop], places: Mapping[str, Place]
) -> Pair | None:
    """If these three calls make a train reverse at the middle one, lay a section that lets it run on, and return it.

    The section leads to the nearest station beyond the point at which the ways in and out part.
    """
    before, station, after = calls
    ways = _shortest(lines, station, before), _shortest(lines, station, after)
    shared = sum(a == b for a, b in zip(*ways))
    if shared < 2:
        return None
    beyond = (way[shared] for way in ways if len(way) > shared)
    distances = [(km, end) for end in beyond if (km := crow_km(places[station].position, places[end].position))]
    if not distances:
        return None
    km, end = min(distances)
    curve = pair(station, end)
    km = hops[curve].km if curve in hops else km
    if km >= nx.shortest_path_length(lines, station, end, "km"):
        return None
    lines.add_edge(*curve, km=km, fastest_s=0)
    # A station that lies on the way was no branch at all: the line itself goes through it.
    fork = ways[0][shared - 1]
    if nx.path_weight(lines, ways[0][:shared], "km") + km <= _IN_LINE * lines.edges[fork, end]["km"]:
        lines.remove_edge(fork, end)
        return None
    return curve


def _shortest(lines: Lines, a: str, b: str) -> list[str]:
    return list(nx.bidirectional_dijkstra(lines, a, b, weight="km")[1])


def _way(lines: Lines, a: str, b: str, within_km: float) -> list[str] | None:
    try:
        return list(nx.single_source_dijkstra(lines, a, b, cutoff=within_km, weight="km")[1])
    except nx.NetworkXNoPath:
        return None


def _in_rings(lines: Lines) -> list[Pair]:
    return sorted({pair(*edge) for edge in lines.edges} - {pair(*edge) for edge in nx.bridges(lines)})


def _thread(lines: Lines, a: str, c: str, places: Mapping[str, Place]) -> bool:
    """Lead the section from a to c through a neighbour b that lies on its way, and say whether there was one.

    Trains that call at A, B, D and at A, C, D share one line, though none calls at both B and C.
    """
    for b in sorted(set(lines[a]) - {c} - set(lines[c])):
        ab, bc, ac = (crow_km(places[x].position, places[y].position) for x, y in ((a, b), (b, c), (a, c)))
        if not (ab and bc and ac and ab + bc <= _IN_LINE * ac and max(ab, bc) < ac):
            continue
        for d in sorted(set(lines[b]) - {a}):
            bd, cd = (crow_km(places[x].position, places[d].position) for x in (b, c))
            onward = _way(nx.restricted_view(lines, [a, b], []), c, d, _DETOUR * lines.edges[b, d]["km"])
            if onward and bd and cd and bc + cd <= _IN_LINE * bd:
                whole = lines.edges[a, c]
                lines.add_edge(b, c, km=whole["km"] * bc / ac, fastest_s=round(whole["fastest_s"] * bc / ac))
                lines.remove_edges_from([(a, c), (b, d)])
                return True
    return False
