"""One day's running and station tracks, which are settled before its trains are put in order."""

import numpy as np

from railsim.fast import board as b
from railsim.fast import problem as p
from railsim.fast.jit import Ints


def on_tracks(problem: p.Problem, choices: Ints) -> p.Problem:
    """Return the problem with these choices made, and no others left. They are in the form of `Board.choices`."""
    calls = problem.calls.copy(order="F")
    tracks = choices[:, b.TRACK]
    runs = problem.runs[calls[:, p.FIRST_OPTION] + choices[:, b.OPTION]]
    calls[(calls[:, p.STOP] == p.MAY_STOP) & (tracks >= calls[:, p.STANDING]), p.STOP] = p.PASSES
    calls[:, p.LINE] = runs[:, 0, p.ON_LINE]
    calls[:, [p.OPTION, p.TRACK, p.NEAR_BEGIN, p.NEAR_END]] = 0
    calls[:, [p.OPTIONS, p.TRACKS, p.STANDING, p.FAST]] = 1
    calls[:, p.FIRST_OPTION] = calls[:, p.IN_FORCE] = np.arange(len(calls))

    if_track = problem.holds[:, p.IF_TRACK]
    holds = problem.holds[(if_track == p.ANY_TRACK) | (if_track == tracks[problem.holds[:, p.CALL]])]
    holds[:, p.IF_TRACK] = p.ANY_TRACK

    lines = _with_ranges(problem.lines, calls[calls[:, p.LINE] >= 0, p.LINE])
    pools = _with_ranges(problem.pools, holds[:, p.POOL])
    rules = problem.rules.copy()
    rules[p.CHOICES] = 0
    return problem._replace(calls=calls, runs=runs, lines=lines, pools=pools, holds=holds, rules=rules)


def _with_ranges(table: Ints, owners: Ints) -> Ints:
    """Return the lines or pools with a BEGIN and END that give each as many rows as it has in `owners`."""
    counts = np.bincount(owners, minlength=len(table))
    table = table.copy()
    table[:, p.END] = np.cumsum(counts)
    table[:, p.BEGIN] = table[:, p.END] - counts
    return table
