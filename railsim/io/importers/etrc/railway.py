"""All the lines of a diagram, joined at the stations that they share."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import networkx as nx

from railsim.analysis.result import count
from railsim.io.importers.etrc.document import Node
from railsim.io.importers.etrc.line import Line
from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.published import Stretch, some
from railsim.model import InputError

_SAME_LENGTH = 0.05
"""Two lines give a section the same length if they differ by no more than this share."""


class Railway:
    """qETRC saves a diagram's first line in `line` and the others in `lines`.

    A station that is on several lines has the name that the first of them gives it.
    """

    def __init__(self, document: Node, period_s: int) -> None:
        self.warnings: list[str] = []
        self._lines: dict[Line, list[str]] = {}
        """Each line's stations in down order, under their names in the whole railway."""
        self._sections: dict[Pair, Stretch] = {}
        self._graph: nx.Graph[str] = nx.Graph()
        self._tables = 0
        self._add(Line(document.child("line"), period_s))
        for node in document.children("lines"):
            try:
                self._add(Line(node, period_s))
            except InputError as error:
                name = node.fields.get("name") or node.place
                self.warnings.append(f"The line {name!r} is left out, at {error.place}: {error.cause}.")
        self._has_ring = not nx.is_forest(self._graph)
        self.stations = list(self._graph)
        self.stretches = tuple(self._sections.values())
        self.notes = list(dict.fromkeys(note for line in self._lines for note in line.notes))
        self.warnings = list(dict.fromkeys([*self._how_lines_join(), *self.warnings]))

    def find(self, name: str, neighbours: Sequence[str] = ()) -> str | None:
        """Return the station that a row of a timetable names, if it is on any line.

        `A` may be `A::east` on one line and `A::west` on another. The line with the neighbouring rows is then taken.
        """
        found = [(line, number) for line in self._lines if (number := line.find(name)) is not None]
        if not found:
            return None

        def fit(line: Line, number: int) -> tuple[bool, int]:
            return line.names[number] == name, sum(line.find(other) is not None for other in neighbours)

        line, number = max(found, key=lambda candidate: fit(*candidate))
        return self._lines[line][number]

    def along_a_line(self, a: str, b: str) -> list[str]:
        """Return the stations from a to b on the line that has both and the fewest between, if any has both."""
        ways = []
        for stations in self._lines.values():
            if a in stations and b in stations:
                first, last = stations.index(a), stations.index(b)
                ways.append(stations[first : last + 1] if first <= last else stations[last : first + 1][::-1])
        return min(ways, key=len, default=[])

    def way(self, a: str, b: str) -> list[str]:
        """Return the stations from a to b: along one line, else by the shortest way, else none."""
        try:
            return self.along_a_line(a, b) or nx.shortest_path(self._graph, a, b, weight="km")
        except nx.NetworkXNoPath:
            return []

    def waypoints(self, way: Sequence[str]) -> Sequence[str]:
        """Return the stations that a train must name to keep to this way, where there may be a shorter one."""
        return way[1:-1] if self._has_ring else ()

    def length_km(self, way: Iterable[str]) -> float:
        return sum(self._sections[pair(a, b)].km for a, b in pairwise(way))

    def _add(self, line: Line) -> None:
        stations = self._stations_of(line)
        self._lines[line] = stations
        self.warnings += line.warnings
        for stretch, (a, b) in zip(line.stretches, pairwise(stations)):
            # Each line numbers its own running-time tables.
            timings = {self._tables + table: timing for table, timing in stretch.timings.items()}
            own = stretch._replace(origin=a, destination=b, timings=timings)
            kept = self._sections.setdefault(pair(a, b), own)
            self._graph.add_edge(a, b, km=kept.km)
            if kept is not own:
                self._sections[pair(a, b)] = self._shared(kept, own)
        self._tables += 1 + max((table for stretch in line.stretches for table in stretch.timings), default=0)

    def _stations_of(self, line: Line) -> list[str]:
        """The line's stations, each under the name that an earlier line gave it. Two never become one."""
        stations: list[str] = []
        for name in line.names:
            known = self.find(name, line.names)
            stations.append(name if known is None or known in line.names or known in stations else known)
        return stations

    def _shared(self, first: Stretch, second: Stretch) -> Stretch:
        """The section that two lines both list. It is the first's, with the tables and windows of both."""
        same = math.isclose(first.km, second.km, rel_tol=_SAME_LENGTH) and first.single == second.single
        self.warnings.append(
            f"Two lines run from {first.origin} to {first.destination}. They share one section"
            f"{'' if same else ', with the length and tracks of the first, though theirs differ'} (sections: tracks)."
        )
        closed = tuple(dict.fromkeys(first.closed + second.closed))
        return first._replace(closed=closed, timings={**first.timings, **second.timings})

    def _how_lines_join(self) -> Iterator[str]:
        if len(self._lines) > 1:
            names = some([line.name for line in self._lines])
            yield f"The diagram's {count(len(self._lines), 'line')} join at the stations that they share: {names}."
        joined = nx.node_connected_component(self._graph, self.stations[0])
        if apart := [line.name for line, stations in self._lines.items() if stations[0] not in joined]:
            yield f"No shared station connects these lines to the first, so they stand apart: {some(apart)}."
