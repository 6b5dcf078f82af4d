"""Station tracks during a decode: a train takes the one that its genes want, unless another saves it from a clash."""

from railsim.fast import problem as p
from railsim.fast import work as w
from railsim.fast.choices import applies
from railsim.fast.jit import Ints, index, inner
from railsim.fast.work import Work, time_of


@inner
def take_tracks(problem: p.Problem, wanted: Ints, stops: Ints) -> None:
    """Put each call on the track that is wanted, or on one where the train can stand if it must."""
    calls = problem.calls
    for call in range(len(calls)):
        track, standing = wanted[call], calls[call, p.STANDING]
        calls[call, p.TRACK] = track % standing if stops[call] and 0 < standing <= track else track


@inner
def replatform(problem: p.Problem, work: Work, stops: Ints, hold: int) -> bool:
    """Move the call of a hold that clashes to the track where trains would wait least. False if it is there already.

    The holds of all pools must be in order of their start.
    """
    calls, call = problem.calls, problem.holds[hold, p.CALL]
    if problem.holds[hold, p.IF_TRACK] == p.ANY_TRACK:
        return False
    own = best = calls[call, p.TRACK]
    least_s = _waits_s(problem, work, stops, hold)
    for track in range(calls[call, p.STANDING if stops[call] else p.TRACKS]):
        if track != own and least_s:
            calls[call, p.TRACK] = track
            waits_s = _waits_s(problem, work, stops, hold)
            if waits_s < least_s:
                best, least_s = track, waits_s
    calls[call, p.TRACK] = best
    return bool(best != own)


@inner
def _waits_s(problem: p.Problem, work: Work, stops: Ints, first: int) -> int:
    """Return how long trains would wait for one another because of the track of this hold's call."""
    holds, taking, waits_s, hold = problem.holds, work.taking, 0, first
    while True:
        pool = holds[hold, p.POOL]
        if problem.pools[pool, p.CAPACITY] == 1 and applies(problem, stops, hold):
            start_s = time_of(work.nodes, work.events, holds[hold, p.FROM_EVENT]) + holds[hold, p.FROM_S]
            end_s = freed_s(problem, work, hold, start_s)
            for row in range(problem.pools[pool, p.BEGIN], problem.pools[pool, p.END]):
                other, taken_s = index(taking[row, w.HOLD]), taking[row, w.START_S]
                if taken_s >= end_s:
                    break
                if holds[other, p.CALL] != holds[hold, p.CALL] and applies(problem, stops, other):
                    behind_s = max(0, freed_s(problem, work, other, taken_s) - start_s)
                    waits_s += behind_s if (taken_s, other) < (start_s, hold) else end_s - taken_s
        hold = taking[hold, w.NEXT_OF_CALL]
        if hold == first:
            return waits_s


@inner
def freed_s(problem: p.Problem, work: Work, hold: int, start_s: int) -> int:
    """Return the end of a hold that starts at this time."""
    holds = problem.holds
    end_s = time_of(work.nodes, work.events, holds[hold, p.TO_EVENT]) + holds[hold, p.TO_S]
    return int(max(end_s, start_s + holds[hold, p.LEAST_S]))
