"""Spot the stretches of line that look single track."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from railsim.io.importers.building.runs import Run
from railsim.io.importers.hops import Pair, pair
from railsim.model import Section

_DOUBT_S = 120
"""An overlap of opposing trains that is this short proves nothing if one of the times is interpolated."""

_LEAST_MEETS = 3

_HIDDEN_LOOPS = 2
"""Single track is taken to go on past this many sections on which trains meet, as at loops where none calls."""

QUIET_TRAINS = 12
"""A line that carries no more than this many trains a day, both ways together, seldom has two tracks."""

_QUIET_KM = 30
_WHOLE_DAY_S = 12 * 3600


class _Passage(NamedTuple):
    start_s: int
    end_s: int
    origin: str
    published: bool


def likely_single(runs: Sequence[Run], stations: Sequence[str], single: Collection[Pair]) -> list[Pair]:
    """The ends of each unbranched stretch on which opposing trains meet, but nearly always at stations."""
    passages: dict[Pair, list[_Passage]] = defaultdict(list)
    for run in runs:
        for leg, (a, b) in enumerate(pairwise(run.stations)):
            left, arrived = 2 * leg + 1, 2 * leg + 2
            published = None not in (run.published[left], run.published[arrived])
            passages[pair(a, b)].append(_Passage(run.events[left], run.events[arrived], a, published))
    clear: nx.Graph[str] = nx.Graph()
    for section, group in passages.items():
        if section not in single and len({p.origin for p in group}) == 2 and not any(_head_on(group)):
            clear.add_edge(*section)
    meets = _station_meets(runs)
    found: set[Pair] = set()
    for inner in nx.connected_components(clear.subgraph(s for s in clear if clear.degree(s) == 2)):
        if sum(meets[station] for station in inner) >= _LEAST_MEETS:
            found |= {pair(*section) for section in clear.edges(inner)}
    lines: nx.Graph[str] = nx.Graph(list(passages))
    known = found | set(single)
    for a, b in known & passages.keys():
        found |= {*_going_on(a, b, lines, known, clear, meets), *_going_on(b, a, lines, known, clear, meets)}
    order = {station: number for number, station in enumerate(stations)}
    stretches = (sorted(ends, key=order.__getitem__) for ends in _ends(found, clear))
    return sorted(((a, b) for a, b in stretches), key=lambda ends: (order[ends[0]], order[ends[1]]))


def _going_on(
    before: str, end: str, lines: "nx.Graph[str]", single: Collection[Pair], clear: "nx.Graph[str]", meets: Counter[str]
) -> list[Pair]:
    """Return the sections by which single track seems to go on beyond its end: to more of it, or to the last meet."""
    walked: list[Pair] = []
    here, kept, met = end, 0, 0
    while lines.degree(here) == 2 and sum(not clear.has_edge(*section) for section in walked) <= _HIDDEN_LOOPS:
        (beyond,) = set(lines[here]) - {before}
        if pair(here, beyond) in single:
            return walked
        met += meets[here] if walked else 0
        walked.append(pair(here, beyond))
        if clear.has_edge(here, beyond) and meets[beyond] and met + meets[beyond] >= _LEAST_MEETS:
            kept = len(walked)
        before, here = here, beyond
    return walked[:kept]


def _ends(sections: Collection[Pair], clear: "nx.Graph[str]") -> Iterator[list[str]]:
    """Yield the two ends of each unbranched stretch that these sections form."""
    found: nx.Graph[str] = nx.Graph(list(sections))
    inner = {s for s in found if found.degree(s) == 2 and (s not in clear or clear.degree(s) <= 2)}
    yield from (list(section) for section in sections if inner.isdisjoint(section))
    for stretch in nx.connected_components(found.subgraph(inner)):
        if len(ends := list(nx.node_boundary(found, stretch))) == 2:
            yield ends


def quiet_sections(runs: Sequence[Run], sections: Sequence[Section]) -> list[list[Section]]:
    """Return the long stretches of double track with few trains, longest first.

    So few trains seldom meet, and do so in loops where none calls, so their meets tell nothing of the tracks.
    A timetable of a few hours tells nothing of the day's traffic either.
    """
    if max(run.events[-1] for run in runs) - min(run.events[0] for run in runs) < _WHOLE_DAY_S:
        return []
    trains = Counter(pair(*ends) for run in runs for ends in pairwise(run.stations))
    quiet = [s for s in sections if not s.single and trains[pair(s.origin, s.destination)] <= QUIET_TRAINS]
    joined = nx.connected_components(nx.Graph((section.origin, section.destination) for section in quiet))
    stretches = [[section for section in quiet if section.origin in stations] for stations in joined]
    return sorted((own for own in stretches if length_km(own) >= _QUIET_KM), key=length_km, reverse=True)


def length_km(sections: Sequence[Section]) -> float:
    return sum(section.length_km for section in sections)


def _overlapping(passages: Sequence[_Passage]) -> Iterator[tuple[_Passage, _Passage]]:
    """The pairs from different sides that are there at the same time, if only for an instant."""
    present: list[_Passage] = []
    for passage in sorted(passages):
        present = [other for other in present if other.end_s >= passage.start_s]
        yield from ((other, passage) for other in present if other.origin != passage.origin)
        present.append(passage)


def _head_on(passages: Sequence[_Passage]) -> Iterator[bool]:
    for first, second in _overlapping(passages):
        yield first.end_s - second.start_s > (0 if first.published and second.published else _DOUBT_S)


def _station_meets(runs: Sequence[Run]) -> Counter[str]:
    """Meets for which a train stands. Two that only call in the same minute may as well be on double track."""
    visits: dict[str, list[_Passage]] = defaultdict(list)
    for run in runs:
        for call in range(1, run.last):
            if call in run.turns:
                continue
            arrival, departure = run.events[2 * call : 2 * call + 2]
            visits[run.stations[call]].append(_Passage(arrival, departure, run.stations[call - 1], run.stops[call]))
    return Counter(
        station
        for station, group in visits.items()
        for meeting in _overlapping(group)
        if any(visit.end_s > visit.start_s for visit in meeting)
    )
