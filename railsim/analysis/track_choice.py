"""Choosing among the tracks that calls could take, as an integer programme."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np


class Claim(NamedTuple):
    """`track` names the track, or kind of track, of which one more would add to `capacity`; blank for switches."""

    resource: str
    capacity: int
    track: str
    start_s: int
    end_s: int


class Visit(NamedTuple):
    """A call, the track that it has now, and what it would hold on each track that it could take."""

    train: str
    call: int
    track: str
    options: dict[str, list[Claim]]


Choice = dict[tuple[str, int], str]
_Row = tuple[dict[int, int], float, float]


def spells(visits: Sequence[Visit]) -> list[list[Visit]]:
    """Groups of trains, in order of time, that no choice in another group can affect."""
    claims: dict[str, list[Claim]] = defaultdict(list)
    own: dict[str, list[Visit]] = defaultdict(list)
    for visit in visits:
        own[visit.train].append(visit)
        claims[visit.train] += [claim for option in visit.options.values() for claim in option]
    found: list[list[Visit]] = []
    free_s = -np.inf
    for start_s, train in sorted((min((c.start_s for c in claims[t]), default=0), t) for t in own):
        if start_s >= free_s:
            found.append([])
        found[-1] += own[train]
        free_s = max([free_s, *(claim.end_s for claim in claims[train])])
    return found


def most_trains(visits: Sequence[Visit]) -> Choice:
    """Tracks for as many whole trains as fit, with as few calls as possible moved from their own."""
    if all(visit.track in visit.options for visit in visits):
        present = [visit.options[visit.track] for visit in visits]
        if next(_crowds(present), None) is None:
            return {(visit.train, visit.call): visit.track for visit in visits}
    columns = [(visit, track) for visit in visits for track in visit.options]
    left_out = {train: len(columns) + n for n, train in enumerate(dict.fromkeys(visit.train for visit in visits))}
    rows = [(taken | {left_out[visit.train]: 1}, 1.0, 1.0) for visit, taken in _one_each(visits)]
    rows += [(held, 0, claim.capacity) for claim, held in _crowds(_options(visits))]
    costs = [int(track != visit.track) for visit, track in columns] + [len(visits) + 1] * len(left_out)
    values = _solve(costs, rows)
    assert values is not None  # Leaving every train out always works.
    return {(visit.train, visit.call): track for (visit, track), value in zip(columns, values) if value}


def further_tracks(visits: Sequence[Visit]) -> int | None:
    """The fewest further tracks, each a twin of one that is there, with which all fit. None if no number does."""
    options = _options(visits)
    tracks = sorted({claim.track for option in options for claim in option if claim.track})
    twins = {track: len(options) + n for n, track in enumerate(tracks)}
    rows: list[_Row] = [(taken, 1, 1) for _, taken in _one_each(visits)]
    for claim, held in _crowds(options):
        rows.append((held | ({twins[claim.track]: -1} if claim.track else {}), -np.inf, claim.capacity))
    values = _solve([0] * len(options) + [1] * len(twins), rows)
    return None if values is None else sum(values[len(options) :])


def irreducible_clash(spell: Sequence[Visit]) -> list[str]:
    """Trains of an overfull spell that do not fit together, but do without any one of them."""
    trains = [list(own) for _, own in groupby(spell, key=lambda visit: visit.train)]
    clash: list[Visit] = []
    while _fit(clash):
        # The train that first makes the set overfull belongs to the clash, and those after it are not needed.
        last = bisect_left(
            range(len(trains) - 1), True, key=lambda n: not _fit([*clash, *(v for t in trains[: n + 1] for v in t)])
        )
        # Its rivals are most likely the trains just before it, so those are tried first.
        clash, trains = clash + trains[last], trains[:last][:: 1 if clash else -1]
    return list(dict.fromkeys(visit.train for visit in clash))


def _fit(visits: Sequence[Visit]) -> bool:
    options = _options(visits)
    rows: list[_Row] = [(taken, 1, 1) for _, taken in _one_each(visits)]
    rows += [(held, 0, claim.capacity) for claim, held in _crowds(options)]
    return _solve([0] * len(options), rows) is not None


def _options(visits: Sequence[Visit]) -> list[list[Claim]]:
    return [option for visit in visits for option in visit.options.values()]


def _one_each(visits: Sequence[Visit]) -> Iterator[tuple[Visit, dict[int, int]]]:
    first = 0
    for visit in visits:
        yield visit, dict.fromkeys(range(first, first + len(visit.options)), 1)
        first += len(visit.options)


def _crowds(options: Sequence[list[Claim]]) -> Iterator[tuple[Claim, dict[int, int]]]:
    """The largest sets of options that would be on a resource at once, where that is more than it holds."""
    steps: dict[str, list[tuple[int, int, int, Claim]]] = defaultdict(list)
    for column, option in enumerate(options):
        for claim in option:
            steps[claim.resource] += (claim.start_s, 1, column, claim), (claim.end_s, -1, column, claim)
    for own in steps.values():
        held: Counter[int] = Counter()
        rising = False
        for _, step, column, claim in sorted(own):
            if rising and step < 0 and held.total() > claim.capacity:
                yield claim, dict(held)
            held += Counter({column: step})
            rising = step > 0


def _solve(costs: Sequence[int], rows: Sequence[_Row]) -> list[int] | None:
    if not costs:
        return None if rows else []
    # scipy is slow to load, and a timetable without a clash does not need it.
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import coo_array

    cells = np.array([(n, *cell) for n, row in enumerate(rows) for cell in row[0].items()], dtype=np.int32)
    matrix = coo_array((cells[:, 2].astype(float), (cells[:, 0], cells[:, 1])), shape=(len(rows), len(costs)))
    limits = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
    found = milp(costs, constraints=limits, integrality=[1] * len(costs), options={"mip_rel_gap": 0})
    return None if found.x is None else [round(value) for value in found.x]
