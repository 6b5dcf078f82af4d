"""How a train that runs to a plan takes its signals. The simulator and the fast delay runs both follow this."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from railsim.graph.meets import Passage, instant_meets
from railsim.model import Route, stops_made
from railsim.signalling.locks import Lock, Signal


def line_leaders(routes: Mapping[str, Route], plans: Mapping[str, Sequence[int]]) -> dict[Passage, Passage]:
    """For each passage, the one that is planned to enter the same line just before it."""
    entries: dict[str, list[tuple[int, int, str, int]]] = defaultdict(list)
    for train, plan in plans.items():
        for call, leg in enumerate(routes[train].legs):
            entries[leg.line].append((plan[2 * call + 1], plan[2 * call + 2], train, call))
    return {second[2:]: first[2:] for group in entries.values() for first, second in pairwise(sorted(group))}


def running_meets(routes: Mapping[str, Route], plans: Mapping[str, Sequence[int]]) -> set[Passage]:
    """Return the passages of trains that pass a station in the same second as an opposing train, and go in first.

    Each needs the line that the other is on, so one must be let in before its way out is clear. If the other is late,
    it waits at the starter. That is left to a train that can stand there, if either can.
    """
    found = set()
    for (train, call), (other, other_leg) in instant_meets(routes, plans).items():
        visits = (train, call), (other, other_leg + 1)
        both_pass = not any(stops_made(routes[name], plans[name])[at] for name, at in visits)
        can_stand, other_can_stand = (routes[name].can_stand(at) for name, at in visits)
        both_go_through = all(0 < at < routes[name].last for name, at in visits)
        if both_pass and both_go_through and (can_stand or not other_can_stand):
            found.add((train, call))
    return found


def asks_through(call: int, stops: Sequence[bool], plan: Sequence[int]) -> bool:
    """Whether the train asks for its ways into and out of a station at once.

    One that has no time on the platform at its origin does: it waits in the depot, off the tracks.
    `running_meets` are the exception.
    """
    return call < len(stops) - 1 and (not stops[call] or (call == 0 and plan[0] >= plan[1]))


def clears(lock: Lock, place: int, signal: Signal | None) -> bool:
    """Whether a train will have cleared a lock even if this, its next signal, stays at danger.

    `place` is `2 * call` in a station, and one more on the line beyond it. A train held on the line counts as clear of
    the station behind it, however short the first block is.
    """
    if signal is None or lock.end[:2] < signal.at[:2]:
        return True
    leg = place // 2 if place % 2 else -1
    return lock.call < leg or (lock.call == leg and lock.resource.in_station)
