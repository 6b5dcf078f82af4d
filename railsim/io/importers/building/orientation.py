"""Which way is "down"."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from railsim.io.importers.hops import Pair


def orient(routes: Sequence[tuple[str, ...]]) -> tuple[list[str], list[Pair]]:
    """The stations in down order, and each section that the routes use as its (from, to).

    The longest route runs down from its busier end. Every other carries on the direction of the line that it joins.
    """
    ends = Counter(end for route in routes for end in (route[0], route[-1]))
    waiting = sorted(set(routes), key=lambda route: (-len(route), -ends[route[0]], route))
    down: nx.DiGraph[str] = nx.DiGraph()
    while waiting:
        sharing = (r for r in waiting if any(_runs_down(down, *leg) is not None for leg in pairwise(r)))
        touching = (r for r in waiting if any(station in down for station in r))
        route = next(sharing, None) or next(touching, waiting[0])
        _lay(down, route)
        waiting = [r for r in waiting if any(_runs_down(down, *leg) is None for leg in pairwise(r))]
    stations = list(nx.dfs_postorder_nodes(down))[::-1]
    order = {station: number for number, station in enumerate(stations)}
    return stations, sorted(down.edges, key=lambda ends: (order[ends[0]], order[ends[1]]))


def _runs_down(down: "nx.DiGraph[str]", a: str, b: str) -> bool | None:
    return True if down.has_edge(a, b) else False if down.has_edge(b, a) else None


def _lay(down: "nx.DiGraph[str]", route: tuple[str, ...]) -> None:
    legs = list(pairwise(route))
    known = (way for leg in legs if (way := _runs_down(down, *leg)) is not None)
    # A route that only touches the lines so far leads away from them, unless it ends where they begin.
    joins_at_end = route[0] not in down and route[-1] in down
    leaves_a_head = route[0] in down and down.in_degree(route[0]) == 0
    going_down = next(known, down.in_degree(route[-1]) == 0 if joins_at_end else not leaves_a_head)
    for a, b in legs:
        way = _runs_down(down, a, b)
        going_down = going_down if way is None else way
        down.add_edge(*((a, b) if going_down else (b, a)))
