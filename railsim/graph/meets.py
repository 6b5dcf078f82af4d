"""Meets at the end of single track, where trains must not exchange places.

A train may enter single track in the very second in which an opposing one comes off it. For that second both are in the
station, so the one that leaves keeps its track a second longer. `Lock.meet_s` marks the locks that this lengthens.

The rule has three forms:

- With times, `instant_meets` finds the departures whose locks are `Lock.at_instant_meet`.
- With orders only, `last_opposing` finds the arrival that such a lock must outlast by `meet_s`.
- With neither, taking every lock `at_instant_meet` is safe, and costs a second at most.
"""

from collections.abc import Mapping, Sequence

from railsim.model import Route
from railsim.signalling.locks import Hold, Resource

Passage = tuple[str, int]
"""A train, and the call from which it enters a line."""


def instant_meets(routes: Mapping[str, Route], plans: Mapping[str, Sequence[int]]) -> dict[Passage, Passage]:
    """Return each passage that enters single track in the second in which an opposing one leaves it, with that one."""
    runs = [
        (train, call, leg, plan[2 * call + 1], plan[2 * call + 2])
        for train, plan in plans.items()
        for call, leg in enumerate(routes[train].legs)
        if leg.reversible
    ]
    arrivals = {(leg.line, leg.down, arrival_s): (train, call) for train, call, leg, _, arrival_s in runs}
    return {
        (train, call): opposing
        for train, call, leg, departure_s, _ in runs
        if (opposing := arrivals.get((leg.line, not leg.down, departure_s)))
    }


def last_opposing(orders: Mapping[Resource, Sequence[Hold]]) -> dict[Passage, Hold]:
    """Return, for each passage, the last hold on its line in the other direction, if there is one before it.

    Whichever train follows onto the station track that the passage has left must come `meet_s` after that hold ends.
    """
    found = {}
    for holds in (holds for resource, holds in orders.items() if resource.kind == "line"):
        latest: dict[bool, Hold] = {}
        for hold in holds:
            if opposing := latest.get(not hold.lock.use.down):
                found[hold.train, hold.lock.call] = opposing
            latest[hold.lock.use.down] = hold
    return found
