"""How far each time of a run may move without bringing the train any nearer to a conflict."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from railsim.io.importers.building.runs import Run
from railsim.io.importers.building.traffic import CROSSING_S, FOLLOWING_S, Traffic
from railsim.io.importers.defaults import CLEARING_S
from railsim.io.importers.hops import Pair
from railsim.model import DAY_S

_MINUTE_S = 60


class Leeway(NamedTuple):
    """The earliest and the latest time for each event of a run. Its present times lie between them."""

    earliest: list[int]
    latest: list[int]


def rounding_by_class(runs: Sequence[Run]) -> dict[str, int]:
    """Return the most that rounding can have taken off a time: 59 s in whole minutes, and nothing in seconds.

    A source that times every station which its trains pass is a working timetable, whose times are the plan itself.
    """
    if not all(all(run.stops) for run in runs) and all(None not in run.published for run in runs):
        return dict.fromkeys((run.kind for run in runs), 0)
    units: dict[str, int] = defaultdict(lambda: _MINUTE_S)
    for run in runs:
        units[run.kind] = gcd(units[run.kind], *filter(None, run.published))
    return {kind: unit_s - 1 for kind, unit_s in units.items()}


def no_leeway(runs: Sequence[Run]) -> dict[Run, Leeway]:
    return {run: Leeway(list(run.events), list(run.events)) for run in runs}


def open_times(runs: Sequence[Run]) -> dict[Run, Leeway]:
    """Return what the source leaves open of each run's times, with no regard to other trains."""
    rounding_s = rounding_by_class(runs)
    return {run: _own_leeway(run, rounding_s[run.kind]) for run in runs}


def open_crossings(runs: Sequence[Run], single: Collection[Pair]) -> None:
    """Have a train leave onto single track just after the opposing one is in, where rounding shows them together.

    This comes before the minimum times are estimated, which would otherwise use up the same leeway.
    """
    leeway = open_times(runs)
    for (leader, ahead), (follower, behind) in _neighbours(runs, single):
        arrival_s, departure = leader.events[2 * ahead + 2], 2 * behind + 1
        opposed = leader.stations[ahead] != follower.stations[behind]
        latest_s = min(leeway[follower].latest[departure], follower.events[departure + 1] - 1)
        if opposed and follower.stands(behind) and follower.events[departure] < arrival_s + CLEARING_S <= latest_s:
            follower.events[departure] = arrival_s + CLEARING_S
            follower.events[0] = follower.events[1]


def find_leeway(runs: Sequence[Run], single: Collection[Pair]) -> dict[Run, Leeway]:
    """Return each run's leeway. All trains can use theirs at once, and keep their order and their distance."""
    leeway = open_times(runs)
    for run, (earliest, latest) in leeway.items():
        # A later start would make no run look slower.
        for departure in (2 * first + 1 for _, first, _ in run.parts):
            earliest[departure] = latest[departure] = run.events[departure]

    def keep_apart(leader: Run, leads: int, follower: Run, follows: int, gap_s: int) -> None:
        leader_s, follower_s = leader.events[leads], follower.events[follows]
        spare_s = max(0, follower_s - leader_s - gap_s)
        # A published time never moves earlier, which leaves all that is spare to the leader.
        follower_share_s = spare_s // 2 if follower.published[follows] is None else 0
        latest, earliest = leeway[leader].latest, leeway[follower].earliest
        latest[leads] = min(latest[leads], leader_s + spare_s - follower_share_s)
        earliest[follows] = max(earliest[follows], follower_s - follower_share_s)

    for (leader, ahead), (follower, behind) in _neighbours(runs, single):
        if leader.stations[ahead] == follower.stations[behind]:
            for end in (1, 2):
                keep_apart(leader, 2 * ahead + end, follower, 2 * behind + end, FOLLOWING_S[1])
        else:
            keep_apart(leader, 2 * ahead + 2, follower, 2 * behind + 1, CROSSING_S[0])
    return leeway


def _neighbours(runs: Sequence[Run], single: Collection[Pair]) -> Iterator[tuple[tuple[Run, int], tuple[Run, int]]]:
    """Yield each run and leg with the next on its running line."""
    for line in Traffic(runs, single).lines:
        yield from pairwise(sorted(line.legs, key=lambda leg: leg[0].events[2 * leg[1] + 1 : 2 * leg[1] + 3]))


def _own_leeway(run: Run, rounding_s: int) -> Leeway:
    """A published time may be later by its rounding, and never earlier.

    One that has been moved earlier on purpose stays. So does an end of a run that is cut where it has no time.
    """
    leeway = Leeway([], [])
    for event, (published_s, time_s) in enumerate(zip(run.published, run.events)):
        if published_s is None and 0 < event // 2 < run.last:
            span = time_s - DAY_S, time_s + DAY_S
        elif published_s is None or time_s < published_s:
            span = time_s, time_s
        else:
            span = time_s, max(time_s, published_s + rounding_s)
        leeway.earliest.append(span[0])
        leeway.latest.append(span[1])
    return leeway
