"""Put a choice of tracks in force in a problem. This changes its arrays, so each decoder works on its own copy."""

import numpy as np

from railsim.fast import problem as p
from railsim.fast.jit import Ints, index, inner


def own_copy(problem: p.Problem) -> p.Problem:
    """Return a problem whose choices can be changed without touching this one."""
    if not problem.rules[p.CHOICES]:
        return problem
    return problem._replace(calls=problem.calls.copy(order="F"), runs=problem.runs.copy(), lines=problem.lines.copy())


def choices_in_force(problem: p.Problem) -> Ints:
    """Return each call's OPTION and TRACK, as two rows."""
    return problem.calls[:, [p.OPTION, p.TRACK]].T.copy()


def quickest(problem: p.Problem) -> p.Problem:
    """Return the problem with each leg's least running times over all its options. It serves for bounds only."""
    calls, runs = problem.calls, problem.runs.copy()
    rows = calls[:, p.OPTIONS] * np.where(calls[:, p.NEAR_END] > calls[:, p.NEAR_BEGIN], p.FAST_AFTER + 1, 1)
    for leg in np.flatnonzero(rows > 1):
        first = calls[leg, p.FIRST_OPTION]
        runs[leg, :, p.RUN] = runs[first : first + rows[leg], :, p.RUN].min(axis=0)
    return problem._replace(runs=runs)


@inner
def take_lines(problem: p.Problem, options: Ints) -> None:
    """Put each leg on its option, in its quicker times where it may be."""
    calls, runs = problem.calls, problem.runs
    for leg in range(len(calls)):
        if options[leg] != calls[leg, p.OPTION]:
            take_line(problem, leg, options[leg])
        row = calls[leg, p.FIRST_OPTION] + options[leg]
        if calls[leg, p.NEAR_BEGIN] < calls[leg, p.NEAR_END]:
            row += calls[leg, p.OPTIONS] * _pace(calls, options, leg)
        if row != calls[leg, p.IN_FORCE]:
            calls[leg, p.IN_FORCE] = row
            for variant in range(4):
                for column in range(4):
                    runs[leg, variant, column] = runs[row, variant, column]


@inner
def _pace(calls: Ints, options: Ints, leg: int) -> int:
    """Return on which sides of a leg the train is on fast tracks."""
    before = after = True
    for other in range(calls[leg, p.NEAR_BEGIN], calls[leg, p.NEAR_END]):
        fast = options[index(other)] < calls[index(other), p.FAST]
        before &= fast or other >= leg
        after &= fast or other <= leg
    if before:
        return p.FAST_AROUND if after else p.FAST_BEFORE
    return p.FAST_AFTER if after else p.SAFE


@inner
def take_line(problem: p.Problem, leg: int, option: int) -> None:
    """Count the leg to another line's part of the order. Its times change only with `take_lines`."""
    calls, lines = problem.calls, problem.lines
    left, taken = calls[leg, p.LINE], problem.runs[calls[leg, p.FIRST_OPTION] + option, 0, p.ON_LINE]
    calls[leg, p.OPTION], calls[leg, p.LINE] = option, taken
    for line in range(min(left, taken), max(left, taken)):
        lines[line, p.END] += 1 if taken < left else -1
        lines[line + 1, p.BEGIN] = lines[line, p.END]


@inner
def applies(problem: p.Problem, stops: Ints, hold: int) -> bool:
    """Whether a hold is taken, with these stops and the tracks in force."""
    holds = problem.holds
    call, track = index(holds[hold, p.CALL]), holds[hold, p.IF_TRACK]
    on_its_track = track == p.ANY_TRACK or track == problem.calls[call, p.TRACK]
    return bool(on_its_track and holds[hold, p.IF_STOPS] != 1 - stops[call])
