"""Portions that run coupled for part of their way, which a feed lists as separate trips."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from railsim.io.importers.published import Dropped, Stop, Trip

_NO_COINCIDENCE_S = 20 * 60
"""Two trains on parallel tracks often have the same times through a city, but not for as long as this."""

_NEARLY_S, _NEARLY_FOR_S = 2 * 60, 60 * 60
"""Each portion's times may be written down on their own, and differ by the first. It takes the second to show that."""

_COUPLING_S = 3 * 60
"""The least that a train stands to join or to split."""


class Coupling(NamedTuple):
    """The trips as they are after coupling, and what became of the portions."""

    trips: list[Trip]
    dropped: list[Dropped]
    """The portions that never run alone."""
    cut: list[str]
    """The others, in words."""


def couple(trips: Sequence[Trip]) -> Coupling:
    """Cut from each portion the ends over which another train hauls it, and give that train its stops there.

    A trip stays one train or none.
    """
    current = {trip.id: trip for trip in trips}
    portions = sorted((trip for trip in trips if trip.may_couple), key=lambda t: (len(t.stops), t.id), reverse=True)
    leaving: dict[tuple[str, int | None], list[str]] = defaultdict(list)
    for trip in portions:
        for stop in trip.stops[:-1]:
            if stop.departure is not None:
                leaving[stop.place, stop.departure].append(trip.id)

    def carriers(trip: Trip) -> Iterator[str]:
        """Yield for each hop the train that hauls this one, or "" where it runs alone."""
        met = dict.fromkeys(id_ for stop in trip.stops for id_ in leaving.get((stop.place, stop.departure), ()))
        others = (current[id_] for id_ in met if id_ != trip.id and id_ in current)
        slacks = ((other, _slack_s(trip, other)) for other in others)
        partners = [(other, slack_s) for other, slack_s in slacks if _one_train(trip, other, slack_s)]
        for a, b in pairwise(trip.stops):
            yield next((other.id for other, slack_s in partners if _same_run(other, a, b, slack_s)), "")

    dropped, cut = [], []
    # The portion with fewer stops gives way, as the other then lists every station of the shared part.
    for id_ in [portion.id for portion in reversed(portions)]:
        trip = current[id_]
        hauled = list(carriers(trip))
        head, tail = (list(takewhile(bool, way)) for way in (hauled, hauled[::-1]))
        for hop in {*range(len(head)), *range(len(hauled) - len(tail), len(hauled))}:
            current[hauled[hop]] = _with_stops(current[hauled[hop]], trip.stops[hop], trip.stops[hop + 1])
        if all(hauled):
            del current[id_]
            dropped.append(Dropped(id_, f"runs coupled to {hauled[0]} and has no part of its own"))
        elif head or tail:
            alone = trip.stops[len(head) : len(trip.stops) - len(tail)]
            partings = [stop for stop, shared in ((alone[0], head), (alone[-1], tail)) if shared]
            current[id_] = trip._replace(stops=_stopping(alone, partings))
            cut.append(f"{id_} (with {(head or tail)[0]}) to {alone[0].place} - {alone[-1].place}")
    return Coupling(sorted(current.values(), key=lambda trip: (trip.stops[0].departure, trip.id)), dropped, cut)


def _same_run(trip: Trip, a: Stop, b: Stop, slack_s: int) -> tuple[Stop, Stop] | None:
    """Return the trip's own two calls, if it leaves `a` and reaches `b` at the same times, give or take the slack."""

    def alike(own_s: int | None, their_s: int | None) -> bool:
        return own_s is not None and their_s is not None and abs(own_s - their_s) <= slack_s

    leaves = next((s for s in trip.stops[:-1] if s.place == a.place and alike(s.departure, a.departure)), None)
    arrives = next((s for s in trip.stops[1:] if s.place == b.place and alike(s.arrival, b.arrival)), None)
    return (leaves, arrives) if leaves and arrives else None


def _shared_hops(portion: Trip, other: Trip, slack_s: int) -> dict[tuple[Stop, Stop], tuple[Stop, Stop]]:
    return {hop: theirs for hop in pairwise(portion.stops) if (theirs := _same_run(other, *hop, slack_s))}


def _slack_s(portion: Trip, other: Trip) -> int:
    """Return how far the times of two trips may differ where they are one train.

    That is nothing, unless they keep together for long and mostly leave at the very same time, as a train that only
    follows another does not.
    """
    shared = _shared_hops(portion, other, _NEARLY_S)
    same = sum(own[0].departure == theirs[0].departure for own, theirs in shared.items())
    return _NEARLY_S if _duration_s(shared) >= _NEARLY_FOR_S and 2 * same > len(shared) else 0


def _one_train(portion: Trip, other: Trip, slack_s: int) -> bool:
    """Return whether two trips are one train where they have the same times, and not two on parallel tracks.

    Their vehicles say nothing about it, since each portion of a coupled train has its own.
    """
    shared = _shared_hops(portion, other, slack_s)
    if not shared:
        return False

    # Coupled portions stand at one platform.
    moments = {place: time_s for a, b in shared for place, time_s in ((a.place, a.departure), (b.place, b.arrival))}
    platforms = [(portion.platform_at(time_s), other.platform_at(time_s)) for time_s in moments.values()]
    if together := [own == their for own, their in platforms if own and their]:
        return 2 * sum(together) >= len(together)

    if _duration_s(shared) >= _NO_COINCIDENCE_S:
        return True
    if portion.operator != other.operator:
        return False
    never_alone = len(shared) == len(portion.stops) - 1
    calls = [stop for hop, theirs in shared.items() for stop in (*hop, *theirs)]
    return never_alone or any(_dwell_s(stop) >= _COUPLING_S for stop in calls)


def _dwell_s(stop: Stop) -> int:
    return (stop.departure or 0) - (stop.arrival or 0)


def _duration_s(hops: Collection[tuple[Stop, Stop]]) -> int:
    """Return the running time of these hops, and the dwell at the calls that lie between two of them."""
    running_s = sum((b.arrival or 0) - (a.departure or 0) for a, b in hops)
    return running_s + sum(map(_dwell_s, {a for a, _ in hops} & {b for _, b in hops}))


def _with_stops(carrier: Trip, a: Stop, b: Stop) -> Trip:
    """Return the carrier, stopping at whichever ends of this hop its portion stops."""
    theirs = _same_run(carrier, a, b, _NEARLY_S) or ()
    needed = [their for own, their in zip((a, b), theirs) if not own.passes]
    return carrier._replace(stops=_stopping(carrier.stops, needed))


def _stopping(stops: Sequence[Stop], at: Collection[Stop]) -> tuple[Stop, ...]:
    return tuple(stop._replace(passes=False) if stop in at else stop for stop in stops)
