"""One line of a diagram: its stations, running-time tables and maintenance windows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from railsim.io.importers.defaults import SHORTEST_KM
from railsim.io.importers.etrc.document import Node
from railsim.io.importers.published import Stretch, Timing, some
from railsim.model import DAY_S, Closure

_UNUSED, _BOTH_WAYS = 0, 3
_KM = (-20_000, 20_000)
_SECONDS = (0, DAY_S)
_YARD = "::"

_Window = tuple[int, int]
"""A start within the diagram's period and a length, in seconds."""


class Line:
    """Stations are numbered in down order, and section `n` leads from station `n` to the next."""

    def __init__(self, node: Node, period_s: int) -> None:
        self._node = node
        self._period_s = period_s
        self.name = node.text("name") or node.place
        ways = [(s, s.number("direction", (_UNUSED, _BOTH_WAYS), _BOTH_WAYS)) for s in node.children("stations")]
        self._stations = [station for station, way in ways if way != _UNUSED]
        if len(self._stations) < 2:
            raise node.error("needs at least two stations that are in use", "stations")
        self.names = [station.text("zhanming") for station in self._stations]
        self._numbers: dict[str, int] = {}
        for number, name in enumerate(self.names):
            if not name or self._numbers.setdefault(name, number) != number:
                raise self._stations[number].error(f"{name!r} is there twice" if name else "is empty", "zhanming")
        self._by_station = {name.partition(_YARD)[0]: self._numbers[name] for name in reversed(self.names)}
        posts = (station.number("licheng", _KM) for station in self._stations)
        self._km = [max(abs(b - a), SHORTEST_KM) for a, b in pairwise(posts)]
        self.notes: list[str] = []
        self.warnings: list[str] = []
        if unused := [station.text("zhanming") for station, way in ways if way == _UNUSED]:
            self.notes.append(f"Stations that neither direction uses are left out: {some(unused)}.")
        if one_way := [station.text("zhanming") for station, way in ways if way not in (_UNUSED, _BOTH_WAYS)]:
            self.notes.append(f"Trains of both directions run through the one-direction stations: {some(one_way)}.")
        self.stretches = self._stretches()

    def find(self, name: str) -> int | None:
        """A station's number. As in pyETRC, `A::yard` is `A`, but is not `A::other yard`."""
        if name in self._numbers:
            return self._numbers[name]
        return self._numbers.get(name.partition(_YARD)[0]) if _YARD in name else self._by_station.get(name)

    def _stretches(self) -> tuple[Stretch, ...]:
        timings, closed = self._timings(), self._windows()
        return tuple(
            Stretch(a, b, self._km[n], self._stations[n + 1].fields.get("prevSingle") is True, closed[n], timings[n])
            for n, (a, b) in enumerate(pairwise(self.names))
        )

    def _spans(self, table: Node) -> Iterator[tuple[Node, range, bool]]:
        """Each row on the line, its sections and whether it is down. It has several past a one-direction station."""
        for row in table.children("nodes"):
            a, b = self.find(row.text("fazhan")), self.find(row.text("daozhan"))
            if a is not None and b is not None and a != b:
                yield row, range(min(a, b), max(a, b)), a < b

    def _timings(self) -> list[dict[int, Timing]]:
        """A section has one running time for both directions, so the shorter is taken."""
        timings: list[dict[int, Timing]] = [{} for _ in self._km]
        for number, ruler in enumerate(self._node.children("rulers")):
            for row, sections, _ in self._spans(ruler):
                run_s, start_s, stop_s = (row.number(key, _SECONDS, 0) for key in ("interval", "start", "stop"))
                s_per_km = run_s / sum(self._km[n] for n in sections)
                for n in sections if run_s else ():
                    timing = Timing(max(1, round(s_per_km * self._km[n])), round(start_s), round(stop_s))
                    timings[n][number] = min(timing, timings[n].get(number, timing))
        return timings

    def _windows(self) -> list[tuple[Closure, ...]]:
        closed: list[list[Closure]] = [[] for _ in self._km]
        uneven: set[int] = set()
        undaily = False
        for table in map(self._node.child, ("forbid", "forbid2")):
            windows: dict[int, dict[bool, _Window]] = defaultdict(dict)
            for row, sections, down in self._spans(table):
                start = row.time("begin", self._period_s)
                length_s = (row.time("end", self._period_s) - start) % self._period_s
                if length_s and DAY_S % self._period_s:
                    undaily = True
                    continue
                for n in sections if length_s else ():
                    windows[n].setdefault(down, (start, length_s))
            for n, by_way in windows.items():
                closed[n] += [
                    Closure((start + repeat) % DAY_S, (start + repeat + length_s) % DAY_S)
                    for start, length_s in _shared(list(by_way.values()), self._period_s)
                    for repeat in range(0, DAY_S, self._period_s)
                ]
                if table.fields.get("different") and by_way.get(True) != by_way.get(False):
                    uneven.add(n)
        if undaily:
            self.warnings.append(
                "Maintenance windows are left out: a section's windows come back every day, "
                "and the diagram's period does not divide a day (sections: closed)."
            )
        if uneven:
            where = some([f"{self.names[n]} - {self.names[n + 1]}" for n in sorted(uneven)])
            self.notes.append(
                f"Maintenance windows differ by direction on {where}. A window closes both tracks, so their overlap "
                "is taken, or each window where there is none (sections: closed)."
            )
        return [tuple(dict.fromkeys(windows)) for windows in closed]


def _shared(windows: Sequence[_Window], period_s: int) -> Sequence[_Window]:
    """The time for which both directions are closed, or the windows as they are if there is none."""
    first_start, first_s = windows[0]
    other_start, other_s = windows[-1]
    # Take the first repeat of the other window that ends after this one starts.
    other_start += ((first_start - other_start - other_s) // period_s + 1) * period_s
    start = max(first_start, other_start)
    end = min(first_start + first_s, other_start + other_s)
    return [(start, end - start)] if start < end else windows
