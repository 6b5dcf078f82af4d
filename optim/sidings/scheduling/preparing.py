"""Set up the empty draft of a day: its trains' unhindered times, and the lists in which to find their neighbours."""

import numpy as np

from optim.sidings.booking import ABSENT
from optim.sidings.scheduling import draft as d
from optim.sidings.scheduling.draft import Draft, commit, new_draft, propagate, set_stop
from railsim.fast import problem as p
from railsim.fast.jit import UNBOUNDED, Floats, Ints, kernel

_WEIGHT_SCALE = 100_000


class Drafts:
    """The days of one problem. They share their arrays, so only the latest draft may be used."""

    def __init__(self, problem: p.Problem, weights: Floats) -> None:
        self._problem = problem
        self._draft = new_draft(problem)
        self._legs = np.flatnonzero(problem.calls[:, p.LINE] >= 0)

        calls = self._draft.calls[: d.TOTALS]
        calls[:, d.ORIGIN] = problem.trains[problem.calls[:, p.TRAIN], p.FIRST]
        calls[:, [d.FIRST_ARC, d.UNCHECKED]] = d.NONE
        calls[:, d.ONLY_TRACK] = _only_tracks(problem)
        calls[:, d.TIME] = d.NOT_RUNNING
        calls[:, d.STOPS] = np.isin(problem.calls[:, p.STOP], (p.STOPS, p.FREE_TO_STOP))
        # Of two timetables that wait equally long, the better is the one in which the lower priority waits.
        ranks = np.unique(problem.trains[:, p.PRIORITY], return_inverse=True)[1]
        calls[problem.trains[:, p.LAST], d.WEIGHT] = np.ceil(_WEIGHT_SCALE * weights / weights.max()) + ranks
        offsets_s = np.zeros(2 * len(calls), np.int64)
        _plan_runs(problem, self._draft, offsets_s)
        self._blank = self._draft.calls.copy()
        self._departures_s = offsets_s[1::2]

        holds = problem.holds
        self._takings_s = offsets_s[holds[:, p.FROM_EVENT]] + holds[:, p.FROM_S]
        dwells_s = calls[holds[:, p.CALL], d.LEAST_DWELL]
        before_s = np.maximum(-holds[:, p.FROM_S], 0)
        after_s = np.maximum(holds[:, p.TO_S], holds[:, p.FROM_S] + holds[:, p.LEAST_S]).clip(0)
        np.maximum.at(self._draft.longest_holds_s, holds[:, p.POOL], before_s + dwells_s + after_s)

    def empty(self, wanted: Ints) -> Draft:
        """Return the draft of a day with these wanted departures, before any train has entered."""
        problem, draft = self._problem, self._draft
        starts_s = np.where(wanted == ABSENT, UNBOUNDED, wanted)[problem.calls[:, p.TRAIN]]
        draft.counts[:] = 0
        draft.calls[:] = self._blank
        draft.calls[: d.TOTALS, d.UNHINDERED] = starts_s + self._departures_s

        leaving_s = draft.calls[self._legs, d.UNHINDERED]
        order = np.lexsort((leaving_s, problem.calls[self._legs, p.LINE]))
        draft.legs[:, d.ITEM] = self._legs[order]
        draft.legs[:, d.FROM_S] = leaving_s[order]
        draft.calls[self._legs[order], d.PLACE] = np.arange(len(order))

        taken_s = starts_s[problem.holds[:, p.CALL]] + self._takings_s
        order = np.lexsort((taken_s, problem.holds[:, p.POOL]))
        draft.holds[:, d.ITEM] = order
        draft.holds[:, d.FROM_S] = taken_s[order]
        draft.hold_places[order] = np.arange(len(order))
        return draft


def _only_tracks(problem: p.Problem) -> Ints:
    """Return for each call a pool with room for one that the train holds from arrival to departure, or else NONE."""
    holds = problem.holds
    single = problem.pools[holds[:, p.POOL], p.CAPACITY] == 1
    covering = single & (holds[:, p.FROM_S] <= 0) & (holds[:, p.TO_S] >= 0)
    standing = covering & (holds[:, p.IF_STOPS] != 0) & (holds[:, p.TO_EVENT] > holds[:, p.FROM_EVENT])
    passing = covering & (holds[:, p.IF_STOPS] != 1)
    pairs = holds[:, p.CALL] * len(problem.pools) + holds[:, p.POOL]
    stop = problem.calls[holds[:, p.CALL], p.STOP]
    if_standing = np.isin(pairs, pairs[standing]) | (stop == p.PASSES)
    if_passing = np.isin(pairs, pairs[passing]) | (stop == p.STOPS)
    always = holds[if_standing & if_passing]
    tracks = np.full(len(problem.calls), d.NONE)
    np.maximum.at(tracks, always[:, p.CALL], always[:, p.POOL])
    return tracks


@kernel
def _plan_runs(problem: p.Problem, draft: Draft, offsets_s: Ints) -> None:
    """Give every train the runs that go with its planned stops, and fill in its events' seconds after its departure."""
    calls = draft.calls
    for call in range(len(problem.calls)):
        set_stop(problem, draft, call, calls[call, d.STOPS])
        if call > calls[call, d.ORIGIN]:
            offsets_s[2 * call] = offsets_s[2 * call - 1] + calls[call - 1, d.RUN]
        offsets_s[2 * call + 1] = offsets_s[2 * call] + calls[call, d.LEAST_DWELL]
    # With a bound of 0 this only empties the queue.
    propagate(problem, draft, d.NONE, 0, False)
    commit(problem, draft)
