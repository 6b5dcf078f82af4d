"""Proofs about a station whose trains do not all fit, as integer programmes over the track chooser's options."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from railsim.analysis.platforming import Tracks
from railsim.graph import Resource
from railsim.graph.choosing import Choice, Option

_Row = tuple[dict[int, int], float, float]


def spells(choices: Sequence[Choice]) -> list[list[Choice]]:
    """Return groups of trains, in order of time, that no choice in another group can affect."""
    times: dict[str, list[int]] = defaultdict(list)
    own: dict[str, list[Choice]] = defaultdict(list)
    for choice in choices:
        own[choice.train].append(choice)
        times[choice.train] += [time_s for option in choice.options for hold in option.holds for time_s in hold[:2]]
    found: list[list[Choice]] = []
    free_s = -np.inf
    for start_s, train in sorted((min(times[train], default=0), train) for train in own):
        if start_s >= free_s:
            found.append([])
        found[-1] += own[train]
        free_s = max([free_s, *times[train]])
    return found


def clashing(options: Sequence[Option]) -> set[int]:
    """Return the positions of those options that overfill a resource if all are taken."""
    return {position for _, held in _crowds(options) for position in held}


def most_trains(choices: Sequence[Choice]) -> Tracks:
    """Return tracks for as many whole trains as fit, with as few calls as possible off their first options."""
    columns = [(choice, option) for choice in choices for option in choice.options]
    left_out = {train: len(columns) + n for n, train in enumerate(dict.fromkeys(choice.train for choice in choices))}
    rows = [(taken | {left_out[choice.train]: 1}, 1.0, 1.0) for choice, taken in _one_each(choices)]
    rows += [(held, 0, resource.capacity) for resource, held in _crowds(_options(choices))]
    costs = [int(option is not choice.options[0]) for choice, option in columns] + [len(choices) + 1] * len(left_out)
    values = _solve(costs, rows)
    assert values is not None  # Leaving every train out always works.
    return {(choice.train, choice.call): option.track for (choice, option), value in zip(columns, values) if value}


def further_tracks(choices: Sequence[Choice]) -> int | None:
    """Return the fewest further tracks, each a twin of one that is there, with which all fit, if any do."""
    options = _options(choices)
    twins = {track: len(options) + n for n, track in enumerate(sorted({option.track for option in options}))}
    rows: list[_Row] = [(taken, 1, 1) for _, taken in _one_each(choices)]
    for resource, held in _crowds(options):
        twin = {} if resource.kind == "switch" else {twins[options[min(held)].track]: -1}
        rows.append((held | twin, -np.inf, resource.capacity))
    values = _solve([0] * len(options) + [1] * len(twins), rows)
    return None if values is None else sum(values[len(options) :])


def irreducible_clash(spell: Sequence[Choice]) -> list[str]:
    """Trains of an overfull spell that do not fit together, but do without any one of them."""
    trains = [list(own) for _, own in groupby(spell, key=lambda choice: choice.train)]
    clash: list[Choice] = []
    while _fit(clash):
        # The train that first makes the set overfull belongs to the clash, and those after it are not needed.
        last = bisect_left(
            range(len(trains) - 1), True, key=lambda n: not _fit([*clash, *(c for t in trains[: n + 1] for c in t)])
        )
        # Its rivals are most likely the trains just before it, so those are tried first.
        clash, trains = clash + trains[last], trains[:last][:: 1 if clash else -1]
    return list(dict.fromkeys(choice.train for choice in clash))


def _fit(choices: Sequence[Choice]) -> bool:
    options = _options(choices)
    rows: list[_Row] = [(taken, 1, 1) for _, taken in _one_each(choices)]
    rows += [(held, 0, resource.capacity) for resource, held in _crowds(options)]
    return _solve([0] * len(options), rows) is not None


def _options(choices: Sequence[Choice]) -> list[Option]:
    return [option for choice in choices for option in choice.options]


def _one_each(choices: Sequence[Choice]) -> Iterator[tuple[Choice, dict[int, int]]]:
    first = 0
    for choice in choices:
        yield choice, dict.fromkeys(range(first, first + len(choice.options)), 1)
        first += len(choice.options)


def _crowds(options: Sequence[Option]) -> Iterator[tuple[Resource, dict[int, int]]]:
    """The largest sets of options that would be on a resource at once, where that is more than it holds."""
    steps: dict[Resource, list[tuple[int, int, int]]] = defaultdict(list)
    for column, option in enumerate(options):
        for hold in option.holds:
            steps[hold.lock.resource] += (hold.start_s, 1, column), (hold.end_s, -1, column)
    for resource, own in steps.items():
        held: Counter[int] = Counter()
        rising = False
        for _, step, column in sorted(own):
            if rising and step < 0 and held.total() > resource.capacity:
                yield resource, dict(held)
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
