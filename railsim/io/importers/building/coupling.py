"""Portions that run coupled for part of their way, which a feed lists as separate trips."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from railsim.io.importers.published import Dropped, Stop, Trip


class Coupling(NamedTuple):
    trips: list[Trip]
    dropped: list[Dropped]
    """The portions that never run alone."""
    cut: list[str]
    """The others, in words."""


def couple(trips: Sequence[Trip]) -> Coupling:
    """Cut from each portion the ends over which another train has its times. A trip stays one train or none."""
    current = {trip.id: trip for trip in trips}
    portions = sorted((trip for trip in trips if trip.may_couple), key=lambda t: (len(t.stops), t.id), reverse=True)
    leaving: dict[tuple[str, int | None], list[str]] = defaultdict(list)
    for trip in portions:
        for stop in trip.stops[:-1]:
            if stop.departure is not None:
                leaving[stop.place, stop.departure].append(trip.id)

    def carriers(trip: Trip) -> Iterator[str | None]:
        for a, b in pairwise(trip.stops):
            others = (id_ for id_ in leaving.get((a.place, a.departure), ()) if id_ != trip.id and id_ in current)
            yield next((id_ for id_ in others if _runs(current[id_], a, b)), None)

    dropped, cut = [], []
    # The portion with fewer stops gives way, so that the train which is left makes the stops of both.
    for trip in reversed(portions):
        hauled = list(carriers(trip))
        head, tail = (list(takewhile(bool, way)) for way in (hauled, hauled[::-1]))
        if all(hauled):
            del current[trip.id]
            dropped.append(Dropped(trip.id, f"runs coupled to {hauled[0]} and has no part of its own"))
        elif head or tail:
            alone = trip.stops[len(head) : len(trip.stops) - len(tail)]
            current[trip.id] = trip._replace(stops=alone)
            cut.append(f"{trip.id} (with {(head or tail)[0]}) to {alone[0].place} - {alone[-1].place}")
    return Coupling(sorted(current.values(), key=lambda trip: (trip.stops[0].departure, trip.id)), dropped, cut)


def _runs(trip: Trip, a: Stop, b: Stop) -> bool:
    """Whether the trip leaves `a` and reaches `b` at the same times."""
    leaves = any((stop.place, stop.departure) == (a.place, a.departure) for stop in trip.stops[:-1])
    arrives = any((stop.place, stop.arrival) == (b.place, b.arrival) for stop in trip.stops[1:])
    return leaves and arrives and b.arrival is not None
