"""Which way is "down"."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import networkx as nx

from railsim.io.importers.building.bends import bend_degrees
from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.published import Place

_STRAIGHT_DEGREES = 60
"""A way through a station that bends by less than this counts as straight on."""


def orient(routes: Sequence[tuple[str, ...]], places: Mapping[str, Place]) -> tuple[list[str], list[Pair]]:
    """Return the stations in down order, and each section that the routes use as its (from, to).

    The longest route runs down from its busier end. The direction spreads from section to section along a maximum
    spanning tree of the ways through stations. So no train changes direction without reversing, unless a triangle or a
    balloon loop makes some do so.
    """
    ends = Counter(end for route in routes for end in (route[0], route[-1]))
    longest_first = sorted(set(routes), key=lambda route: (-len(route), -ends[route[0]], route))
    legs = list(dict.fromkeys(leg for route in longest_first for leg in pairwise(route)))
    tree = nx.maximum_spanning_tree(_joints(routes, legs, places))
    oriented: dict[Pair, Pair] = {}
    for leg in legs:
        if pair(*leg) not in oriented:
            oriented[pair(*leg)] = leg
            for known, section in nx.bfs_edges(tree, pair(*leg)):
                oriented[section] = _carrying_on(oriented[known], section)
    down = nx.DiGraph(oriented[pair(*leg)] for leg in legs)
    stations = list(nx.dfs_postorder_nodes(down))[::-1]
    order = {station: number for number, station in enumerate(stations)}
    return stations, sorted(down.edges, key=lambda ends: (order[ends[0]], order[ends[1]]))


def _joints(routes: Sequence[tuple[str, ...]], legs: Sequence[Pair], places: Mapping[str, Place]) -> "nx.Graph[Pair]":
    """Return the sections, joined where they meet. A straight way through weighs most, and then a busy one."""
    joints: nx.Graph[Pair] = nx.Graph()
    meeting: dict[str, list[Pair]] = defaultdict(list)
    for section in dict.fromkeys(pair(*leg) for leg in legs):
        joints.add_node(section)
        for station in section:
            meeting[station].append(section)
    # A line that no train runs on from still carries on the direction of the first one at its station.
    for first, *others in meeting.values():
        joints.add_edges_from(((first, other) for other in others), weight=0)
    through = Counter(
        (min(before, after), station, max(before, after))
        for route in routes
        for before, station, after in zip(route, route[1:], route[2:])
        if before != after
    )
    for (before, station, after), trains in through.items():
        bend = bend_degrees(places[before], places[station], places[after])
        straight = bend is not None and bend < _STRAIGHT_DEGREES
        joints.add_edge(pair(before, station), pair(station, after), weight=trains + straight * through.total())
    return joints


def _carrying_on(known: Pair, section: Pair) -> Pair:
    """Return the section in the direction that continues a neighbouring one."""
    (station,) = set(known) & set(section)
    (far_end,) = set(section) - {station}
    return (station, far_end) if known[1] == station else (far_end, station)
