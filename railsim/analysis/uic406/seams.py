"""Seams: the arcs that join the end of a period to its start, as if what happens in it were to repeat.

A seam leads from a hold near the end of the period, its leader, to one near the start, its follower. `buffer_s` is
the free time that it passes over. It is never negative, so a conflict-free timetable cannot need more than its period.
Where the timetable does repeat, the seams are the very arcs that lead into its next period.

Each function takes the holds of one resource and many periods, and works on all the periods at once.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from railsim.fast.jit import Ints
from railsim.graph import Resource, Use

Table = NDArray[np.void]

HOLD = np.dtype([(name, np.int64) for name in ("number", "order_s", "start_s", "end_s", "first_node", "last_node")])
"""A hold with the nodes of its two ends. `order_s` ascends with the order, even where a conflict has `start_s` not."""

SEAM = np.dtype([(name, np.int64) for name in ("period", "tail", "head", "weight_s", "laps", "leader", "follower")])
"""An arc of the order graph that spans `laps` periods. `leader` and `follower` are the numbers of its holds."""

NO_HOLD = -1
"""The leader of a seam that stands for no handing over of a resource."""


def seams(resource: Resource, holds: Table, uses: Sequence[Use], starts: Ints, length_s: int) -> Iterator[Table]:
    """Return a resource's seams, for the periods of this length from each of the ascending `starts`."""
    if resource.exclusive:
        for leaders, followers, gap_s in _handovers(resource, uses):
            yield _one_at_a_time(holds[leaders], holds[followers], gap_s, starts, length_s)
    else:
        yield _first_freed(holds, resource.capacity, starts, length_s)
        yield _all_tracks_busy(holds, resource.capacity, starts, length_s)
    if resource.kind in ("line", "block") or not resource.exclusive:
        down = np.array([use.down for use in uses])
        for same_way in (holds[down], holds[~down]):
            if len(same_way):
                yield _under_way(same_way, starts, length_s)


def _handovers(resource: Resource, uses: Sequence[Use]) -> Iterator[tuple[list[int], list[int], int]]:
    """Return each group of leaders with each group of followers that must wait for it, and the gap between them."""
    kinds = list(dict.fromkeys(uses))
    behaviour = {
        kind: tuple((resource.gap_between(kind, other), resource.gap_between(other, kind)) for other in kinds)
        for kind in kinds
    }
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for position, use in enumerate(uses):
        groups[behaviour[use]].append(position)
    for leaders in groups.values():
        for followers in groups.values():
            if (gap_s := resource.gap_between(uses[leaders[0]], uses[followers[0]])) is not None:
                yield leaders, followers, gap_s


def _one_at_a_time(leaders: Table, followers: Table, gap_s: int, starts: Ints, length_s: int) -> Table:
    """Join the last hold of each period to its first. Both may lie partly outside it."""
    ends = starts + length_s
    last = _begun_before(leaders, ends) - 1
    first = _begun_before(followers, starts)
    first -= (first > 0) & (followers["end_s"][first - 1] > starts)
    leader, follower = leaders[last], followers[np.minimum(first, len(followers) - 1)]
    inside = (last >= 0) & (leader["end_s"] > starts) & (first < len(followers)) & (follower["start_s"] < ends)
    idle_s = np.maximum(0, follower["start_s"] - starts) + np.maximum(0, ends - leader["end_s"])
    buffer_s = np.maximum(0, idle_s - gap_s)
    return _table(np.arange(len(starts)), leader, follower, length_s - buffer_s)[inside]


def _first_freed(holds: Table, tracks: int, starts: Ints, length_s: int) -> Table:
    """Hand each of a station's tracks that is free when a period ends to the trains that begin it, in turn.

    The track freed first goes to the period's first train, the next to its second, and so on. With three tracks and
    two trains, the third track goes to the first train again, one more lap later.
    """
    end_s = holds["end_s"].tolist()
    firsts, stops = _begun_before(holds, starts).tolist(), _begun_before(holds, starts + length_s).tolist()
    last_freed: list[tuple[int, int]] = []
    seen = 0
    rows = []
    for period, (start_s, first, stop) in enumerate(zip(starts.tolist(), firsts, stops)):
        for position in range(seen, stop):
            insort(last_freed, (end_s[position], position))
        seen = stop
        del last_freed[:-tracks]
        # Tracks that no train has used yet are taken first.
        for turn, (freed_s, leader) in enumerate(last_freed, tracks - len(last_freed)):
            if stop > first and start_s < freed_s <= start_s + length_s:
                more_laps, follower = divmod(turn, stop - first)
                rows.append((period, leader, first + follower, 1 + more_laps))
    periods, leaders, followers, laps = np.array(rows, np.int64).reshape(-1, 4).T
    leading, following = holds[leaders], holds[followers]
    return _table(periods, leading, following, leading["end_s"] - following["start_s"], laps)


def _all_tracks_busy(holds: Table, tracks: int, starts: Ints, length_s: int) -> Table:
    """A period takes at least the time for which the tracks are held in it, shared out among them.

    This counts the trains that stand there throughout, which no handing over shows.
    """
    fixed = holds[holds["first_node"] == holds["last_node"]]
    if not len(fixed):
        return np.zeros(0, SEAM)

    def held_until_s(times_s: Ints) -> Ints:
        return _time_since_s(fixed["start_s"], times_s) - _time_since_s(fixed["end_s"], times_s)

    held_s = held_until_s(starts + length_s) - held_until_s(starts)
    latest = fixed[np.maximum(_begun_before(fixed, starts + length_s) - 1, 0)]
    return _table(np.arange(len(starts)), latest, latest, held_s // tracks)[held_s > 0]


def _under_way(holds: Table, starts: Ints, length_s: int) -> Table:
    """Join each train that a period cuts to the train that stands for it one period away.

    That is the one whose hold begins nearest to a period before or after its own. Take the hour from 08:00, and a
    train that is on a line from 07:50 to 08:20. If the next is there from 08:50 to 09:20, it is the repeat, and the
    seam has no buffer. If it is there from 08:45, the two are only 55 min apart, and the other 5 min are buffer. So is
    any time by which the later one has gone before the period ends, or the earlier comes after it begins. These
    measure the same shortfall, so the largest counts.
    """
    ends = starts + length_s
    periods, leaders, followers = [], [], []
    for cuts, away_s in ((starts, length_s), (ends, -length_s)):
        period, cut = _cut_by(holds, cuts)
        wanted_s = holds["start_s"][cut] + away_s
        for nearest in (_begun_before(holds, wanted_s + 1) - 1, _begun_before(holds, wanted_s)):
            other = np.clip(nearest, 0, len(holds) - 1)
            periods.append(period)
            leaders.append(other if away_s > 0 else cut)
            followers.append(cut if away_s > 0 else other)
    period = np.concatenate(periods)
    leader, follower = holds[np.concatenate(leaders)], holds[np.concatenate(followers)]
    too_close_s = length_s - (leader["start_s"] - follower["start_s"])
    too_early_s = ends[period] - leader["end_s"]
    too_late_s = follower["start_s"] - starts[period]
    buffer_s = np.maximum.reduce([too_close_s, too_early_s, too_late_s, np.zeros_like(period)])
    table = _table(period, leader, follower, length_s - buffer_s)
    table["tail"] = leader["first_node"]
    table["leader"] = NO_HOLD
    # A train that came long before the period tells of the traffic then, not now.
    is_recent = follower["start_s"] >= starts[period] - length_s
    return table.compress(is_recent & (buffer_s < length_s))


def _cut_by(holds: Table, cuts: Ints) -> tuple[Ints, Ints]:
    """Return the positions of each cut and each hold that is under way at it."""
    firsts = np.searchsorted(cuts, holds["start_s"], "right")
    counts = np.searchsorted(cuts, holds["end_s"], "right") - firsts
    positions = np.repeat(np.arange(len(holds)), counts)
    # Each hold's cuts count up from its first: 0, 1, 2 for a hold with three, then 0 again for the next hold.
    nth = np.arange(len(positions)) - np.repeat(np.cumsum(counts) - counts, counts)
    return firsts[positions] + nth, positions


def _begun_before(holds: Table, times_s: Ints) -> Ints:
    return np.searchsorted(holds["order_s"], times_s)


def _time_since_s(moments_s: Ints, times_s: Ints) -> Ints:
    """For each time, add up how long ago the moments before it were."""
    moments_s = np.sort(moments_s)
    passed = np.searchsorted(moments_s, times_s)
    return np.asarray(passed * times_s - np.concatenate([[0], np.cumsum(moments_s)])[passed])


def _table(periods: Ints, leader: Table, follower: Table, weight_s: Ints, laps: Ints | int = 1) -> Table:
    table = np.empty(len(periods), SEAM)
    table["period"] = periods
    table["tail"] = leader["last_node"]
    table["head"] = follower["first_node"]
    table["weight_s"] = weight_s
    table["laps"] = laps
    table["leader"] = leader["number"]
    table["follower"] = follower["number"]
    return table
