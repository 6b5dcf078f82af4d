"""How far each time of a run may move without bringing the train any nearer to a conflict."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from railsim.io.importers.building.runs import Run
from railsim.io.importers.building.traffic import CROSSING_S, FOLLOWING_S, Traffic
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


def find_leeway(runs: Sequence[Run], single: Collection[Pair]) -> dict[Run, Leeway]:
    """Return each run's leeway. All trains can use theirs at once, and keep their order and their distance."""
    rounding_s = rounding_by_class(runs)
    leeway = {run: _own_leeway(run, rounding_s[run.kind]) for run in runs}

    def keep_apart(leader: Run, leads: int, follower: Run, follows: int, gap_s: int) -> None:
        leader_s, follower_s = leader.events[leads], follower.events[follows]
        spare_s = max(0, follower_s - leader_s - gap_s)
        # A published time never moves earlier, which leaves all that is spare to the leader.
        follower_share_s = spare_s // 2 if follower.published[follows] is None else 0
        latest, earliest = leeway[leader].latest, leeway[follower].earliest
        latest[leads] = min(latest[leads], leader_s + spare_s - follower_share_s)
        earliest[follows] = max(earliest[follows], follower_s - follower_share_s)

    for line in Traffic(runs, single).lines:
        in_order = sorted(line.legs, key=lambda leg: leg[0].events[2 * leg[1] + 1 : 2 * leg[1] + 3])
        for (leader, ahead), (follower, behind) in pairwise(in_order):
            if leader.stations[ahead] == follower.stations[behind]:
                for end in (1, 2):
                    keep_apart(leader, 2 * ahead + end, follower, 2 * behind + end, FOLLOWING_S[1])
            else:
                keep_apart(leader, 2 * ahead + 2, follower, 2 * behind + 1, CROSSING_S[0])
    return leeway


def _own_leeway(run: Run, rounding_s: int) -> Leeway:
    """A published time may be later by its rounding, and never earlier.

    A train's first departure stays, and so does a published time that has been moved earlier on purpose.
    """
    leeway = Leeway([], [])
    departures = {2 * first + 1 for _, first, _ in run.parts}
    for event, (published_s, time_s) in enumerate(zip(run.published, run.events)):
        if event in departures or (published_s is not None and time_s < published_s):
            span = time_s, time_s
        elif published_s is None:
            span = time_s - DAY_S, time_s + DAY_S
        else:
            span = time_s, max(time_s, published_s + rounding_s)
        leeway.earliest.append(span[0])
        leeway.latest.append(span[1])
    return leeway
