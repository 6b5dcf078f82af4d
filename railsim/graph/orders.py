"""The orders in a lock log: which hold must be over before which can start."""

from collections.abc import Iterator, Sequence
from heapq import heappush, heapreplace

from railsim.signalling.locks import Hold, Resource, Use


def successions(resource: Resource, holds: Sequence[Hold]) -> Iterator[tuple[Hold, Hold, int]]:
    """(leader, follower, gap) for holds in the order of taking. Keeping all of these keeps the resource's rule.

    Of several tracks, a train takes the one that was freed first.
    """
    if resource.gap_s:
        # Gaps need not add up, so the train just ahead is not always the one that binds: each kind's last one may.
        latest: dict[Use, Hold] = {}
        for follower in holds:
            for use, leader in latest.items():
                if (gap_s := resource.gap_s(use, follower.lock.use)) is not None:
                    yield leader, follower, gap_s
            latest[follower.lock.use] = follower
        return
    tracks: list[tuple[int, int]] = []
    for number, follower in enumerate(holds):
        if len(tracks) < resource.capacity:
            heappush(tracks, (follower.end_s, number))
        else:
            yield holds[tracks[0][1]], follower, 0
            heapreplace(tracks, (follower.end_s, number))
