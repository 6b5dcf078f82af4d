"""Which hops are sections of line, and which only skip stations."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TypeAlias

import networkx as nx

from railsim.io.importers.geography import crow_km
from railsim.io.importers.hops import Hop, Pair, pair
from railsim.io.importers.published import Place

Lines: TypeAlias = "nx.Graph[str]"
"""Stations joined by sections. Each edge has `km`, and `fastest_s`, which is 0 where no train is timed over it."""

_DETOUR = 1.3
"""A way through other stations that is at most this many times as long as a hop is taken to be the same line."""

_SERVED_DETOUR = 3.0
"""The same where a train calls at both ends and between them: a line may wind far from the straight."""

_STOP_COST_S = 120
_LEAST_TIME_SHARE = 0.6
"""A hop made in less than this share of the stopping trains' time, their stops aside, is on a line of its own."""

_IN_LINE = 1.05
"""A station lies on the way between two others if going by it is at most this many times as far."""


def rebuild_lines(patterns: Iterable[Sequence[str]], hops: Mapping[Pair, Hop], places: Mapping[str, Place]) -> Lines:
    """Take the hops shortest first, and lay a section for each that the sections so far do not explain."""
    served = _served_between(patterns, hops)
    lines: Lines = nx.Graph()
    lines.add_nodes_from(places)
    # A hop that a stopping train covers comes after that train's hops, even if the line doubles back to make it short.
    for ends in sorted(hops, key=lambda ends: (max(hops[ends].km, served.get(ends, 0)), ends in served)):
        hop = hops[ends]
        if not _explained(lines, ends, hop, _SERVED_DETOUR if ends in served else _DETOUR):
            lines.add_edge(*ends, km=hop.km, fastest_s=hop.fastest_s or 0)
    while any(_thread(lines, a, c, places) or _thread(lines, c, a, places) for a, c in _in_rings(lines)):
        pass
    return lines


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


def _explained(lines: Lines, ends: Pair, hop: Hop, detour: float) -> bool:
    way = _way(lines, *ends, hop.km * detour)
    if way is None:
        return False
    stopping_s: int = sum(lines.edges[section]["fastest_s"] for section in pairwise(way))
    return hop.fastest_s is None or hop.fastest_s >= _LEAST_TIME_SHARE * (stopping_s - _STOP_COST_S * (len(way) - 2))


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
