"""Schedule days for the least weighted waiting.

The trains enter a draft one by one, each by a short branch and bound in which those before it may give way too. Large
neighbourhood search then improves the timetable. A small day is scheduled again from other beginnings, until two of
them agree. The effort is counted in steps, never in time, and the random choices start afresh with each search: the
same day always gets the same timetable.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from optim.sidings.booking import ABSENT, book_days
from optim.sidings.scheduling import draft as d
from optim.sidings.scheduling.branching import NO_BOUND, Tree, new_tree, resolve, settle
from optim.sidings.scheduling.draft import Draft, commit, propagate, release, set_stop
from optim.sidings.scheduling.improving import improve
from optim.sidings.scheduling.preparing import Drafts
from railsim.fast import problem as p
from railsim.fast.jit import Floats, Ints, inner, kernel

_ENTRY_STEPS = 50
_CALLS_SEARCHED = 1000
"""A day is searched as often as its calls go into this, and once at least. A large day's luck evens out by itself."""
_MOST_WORK = 800_000
"""Nor does another search begin once the day has taken this many moves of a call."""
_AGREEMENT = 1.002


def lateness_s(problem: p.Problem, wanted: Ints, times: Ints) -> Ints:
    """Return how much later each train arrives than if it had left when it wanted and run unhindered."""
    late_s = times[..., 2 * problem.trains[:, p.LAST]] - wanted - problem.trains[:, p.IDEAL_COST]
    return np.where(wanted == ABSENT, 0, late_s)


class Scheduler:
    """Schedules one day after another on one railway. `weights` say what each train's waiting counts for."""

    def __init__(self, problem: p.Problem, weights: Floats) -> None:
        self._problem = problem
        self._weights = weights
        self._drafts = Drafts(problem, weights)
        self._tree = new_tree(problem)
        self._work = 0

    def schedule(self, wanted: Ints, known: Sequence[Ints] = ()) -> Ints:
        """Return the event times of a day on which the trains want these departures.

        `known` are the event times of other timetables for that day. If one is better than what the search finds by
        itself, the search goes on from there.
        """

        def cost(times: Ints) -> float:
            return float(lateness_s(self._problem, wanted, times) @ self._weights)

        calls = int((wanted[self._problem.calls[:, p.TRAIN]] != ABSENT).sum())
        found: list[Ints] = []
        self._work = 0
        for times in islice(self._timetables(wanted), max(1, _CALLS_SEARCHED // max(1, calls))):
            found = sorted([*found, times], key=cost)
            two_agree = len(found) > 1 and cost(found[1]) <= _AGREEMENT * cost(found[0])
            if two_agree or cost(found[0]) == 0 or self._work > _MOST_WORK:
                break
        best = found[0]
        for times in known:
            if cost(times) < cost(best):
                best = min([*self._search(wanted, self._by_departure(wanted), times), times], key=cost)
        return best

    def _timetables(self, wanted: Ints) -> Iterator[Ints]:
        """Yield a timetable from each beginning: the trains entering in some order, or booked by priority."""
        trains = self._by_departure(wanted)
        yield from self._search(wanted, trains)
        booked = book_days(self._problem, wanted[None], self._weights, with_times=True)[1][0]
        yield from self._search(wanted, trains, booked) or [booked]
        runs_s = self._problem.trains[trains, p.IDEAL_COST]
        for key in (-runs_s, wanted[trains] + runs_s, runs_s, -wanted[trains]):
            yield from self._search(wanted, trains[np.argsort(key, kind="stable")])

    def _search(self, wanted: Ints, trains: Ints, start: Ints | None = None) -> list[Ints]:
        """Return a list of one timetable, or an empty one if a train could not enter."""
        times = np.zeros(2 * len(self._problem.calls), np.int64)
        origins = self._problem.trains[trains, p.FIRST]
        guide = times[:0] if start is None else start
        draft = self._drafts.empty(wanted)
        scheduled = _schedule(self._problem, draft, self._tree, origins, guide, times)
        self._work += int(draft.counts[d.QUEUE_END])
        return [times] if scheduled else []

    def _by_departure(self, wanted: Ints) -> Ints:
        return np.argsort(wanted, kind="stable")[np.count_nonzero(wanted == ABSENT) :]


@kernel
def _schedule(problem: p.Problem, draft: Draft, tree: Tree, origins: Ints, start: Ints, times: Ints) -> bool:
    """`origins` are the first calls of the day's trains, in the order in which they enter."""
    for origin in origins:
        if not _enter(problem, draft, tree, origin, start):
            return False
    improve(problem, draft, tree, origins, times)
    return True


@inner
def _enter(problem: p.Problem, draft: Draft, tree: Tree, origin: int, start: Ints) -> bool:
    """Add a train to the timetable: with the orders and stops of `start` unless that is empty, else cheaply."""
    release(problem, draft, origin)
    for call in range(origin, d.last_call(problem, origin) if len(start) else origin):
        if problem.calls[call, p.STOP] == p.MAY_STOP and start[2 * call + 1] > start[2 * call]:
            set_stop(problem, draft, call, 1)
    if not propagate(problem, draft, d.NONE, NO_BOUND, True):
        return False
    searched = len(start) == 0 and resolve(problem, draft, tree, NO_BOUND, _ENTRY_STEPS)
    entered = searched or settle(problem, draft, tree, origin, start)
    commit(problem, draft)
    return entered
