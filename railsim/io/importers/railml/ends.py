"""Times for trains whose first or last timing points have none, as where they leave a simulated area."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median_high

from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.published import Trip, some

_HOP_S = 60
"""Between two timing points, if no train shows how long it takes."""


def time_ends(trips: Sequence[Trip]) -> tuple[list[Trip], list[str]]:
    """The trips with a time at both ends, and a warning on those that lacked one."""
    usual_s = _usual_s(trips)
    timed = [_with_ends(trip, usual_s) for trip in trips]
    changed = [trip.id for trip, before in zip(timed, trips) if trip != before]
    warning = (
        f"Trains with no time at their first or last point ({some(changed)}) take as long there as other trains, "
        f"else {_HOP_S} s from point to point."
    )
    return timed, [warning] if changed else []


def _timed(trip: Trip) -> list[tuple[int, int, int]]:
    """The position, arrival and departure of each call that has times."""
    return [
        (at, s.arrival, s.departure)
        for at, s in enumerate(trip.stops)
        if s.arrival is not None and s.departure is not None
    ]


def _usual_s(trips: Sequence[Trip]) -> dict[Pair, int]:
    shares = defaultdict(list)
    for trip in trips:
        for (first, _, left_s), (last, arrived_s, _) in pairwise(_timed(trip)):
            for a, b in pairwise(trip.stops[first : last + 1]):
                if arrived_s > left_s:
                    shares[pair(a.place, b.place)].append(max(1, (arrived_s - left_s) // (last - first)))
    return {hop: median_high(times) for hop, times in shares.items()}


def _with_ends(trip: Trip, usual_s: Mapping[Pair, int]) -> Trip:
    if not (timed := _timed(trip)):
        return trip
    stops = list(trip.stops)
    hops_s = [usual_s.get(pair(a.place, b.place), _HOP_S) for a, b in pairwise(stops)]
    (first, arrived_s, _), (last, _, left_s) = timed[0], timed[-1]
    for end, time_s in ((0, max(0, arrived_s - sum(hops_s[:first]))), (-1, left_s + sum(hops_s[last:]))):
        if stops[end].arrival is None:
            stops[end] = stops[end]._replace(arrival=time_s, departure=time_s)
    return trip._replace(stops=tuple(stops))
