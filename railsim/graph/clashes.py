"""The holds of one resource that break its rule. Each sweep takes them in order of start."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from railsim.signalling.locks import Hold, Resource


class Clash(NamedTuple):
    """`follower` would have to be `missing_s` later to keep clear of `leader`."""

    leader: Hold
    follower: Hold
    missing_s: int


def too_close(resource: Resource, holds: Sequence[Hold]) -> Iterator[Clash]:
    """Return the pairs that are too close on an exclusive resource.

    Opposing trains are named once, for the line, and not again for each of its blocks.
    """
    recent: dict[bool, list[tuple[int, int]]] = defaultdict(list)
    on_line, in_block = resource.kind == "line", resource.kind == "block"
    for number, follower in enumerate(holds):
        down = follower.lock.use.down
        rivals = recent[not down if on_line else in_block and down]
        while rivals and rivals[0][0] + resource.max_gap_s <= follower.start_s:
            heappop(rivals)
        for leader in (holds[index] for _, index in rivals):
            gap_s = resource.gap_between(leader.lock.use, follower.lock.use)
            if gap_s is not None and (missing_s := leader.end_s + gap_s - follower.start_s) > 0:
                yield Clash(leader, follower, missing_s)
        heappush(recent[(on_line or in_block) and down], (follower.end_s, number))


def run_through(holds: Sequence[Hold]) -> Iterator[Clash]:
    """Return the pairs that change order on a running line."""
    running: dict[bool, list[Hold]] = defaultdict(list)
    for follower in holds:
        ahead = running[follower.lock.use.down]
        place = bisect_right(ahead, follower.end_s, key=lambda hold: hold.end_s)
        yield from (Clash(leader, follower, leader.end_s - follower.end_s) for leader in ahead[place:])
        ahead.insert(place, follower)


def crowded_out(resource: Resource, holds: Sequence[Hold]) -> Iterator[tuple[list[Hold], Hold, int]]:
    """Return each hold that finds a counted resource full, after those that fill it, and the seconds that it lacks."""
    present: list[tuple[int, int]] = []
    for number, hold in enumerate(holds):
        while present and present[0][0] <= hold.start_s:
            heappop(present)
        if len(present) >= resource.capacity:
            others = [holds[index] for index in sorted(index for _, index in present)]
            yield others, hold, sorted(present)[-resource.capacity][0] - hold.start_s
        heappush(present, (hold.end_s, number))
