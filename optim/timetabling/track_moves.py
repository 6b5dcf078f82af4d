"""Changes to the running tracks and station tracks that trains take, and to their turns at switches."""

from numpy.random import Generator

from optim.timetabling.ordering import POSITION, move, pick
from railsim.fast import problem as p
from railsim.fast.choices import take_line
from railsim.fast.decode import HELD, OPTION, ORDER, STOPPING, TRACK, WANTED
from railsim.fast.jit import Ints, inner


@inner
def change_track(problem: p.Problem, genes: Ints, call: int, rng: Generator) -> bool:
    """Want another station track for this call."""
    tracks = problem.calls[call, p.TRACKS]
    if tracks == 1:
        return False
    genes[WANTED, call] = (genes[TRACK, call] + 1 + pick(rng, tracks - 1)) % tracks
    if genes[WANTED, call] >= problem.calls[call, p.STANDING] and problem.calls[call, p.STOP] == p.MAY_STOP:
        genes[STOPPING, call] = 0
    return True


@inner
def change_turn(problem: p.Problem, genes: Ints, times: Ints, leg: int, rng: Generator) -> bool:
    """Hold this leg until about its present time, so that others may take switches and tracks first; or let it go."""
    train = problem.trains[problem.calls[leg, p.TRAIN]]
    was_held = False
    for own in range(train[p.FIRST], train[p.LAST]):
        was_held |= genes[HELD, own] > 0
    if was_held and rng.random() < 0.7:
        genes[HELD, train[p.FIRST] : train[p.LAST]] = 0
    else:
        reach_s = 2 * problem.lines[problem.calls[leg, p.LINE], p.LONGEST]
        genes[HELD, leg] = times[2 * leg + 1] + int(reach_s * (1.3 * rng.random() - 0.3))
    return True


@inner
def change_lines(problem: p.Problem, genes: Ints, times: Ints, leg: int, rng: Generator) -> bool:
    """Put this leg on another running track, and half the time a stretch of the train's run around it too."""
    calls = problem.calls
    if not change_line(problem, genes, times, leg, rng):
        return False
    train, onward = problem.trains[calls[leg, p.TRAIN]], max(0.0, 2.2 * rng.random() - 1.1)
    for step in (1, -1):
        other = leg + step
        while train[p.FIRST] <= other < train[p.LAST] and rng.random() < onward:
            option = min(genes[OPTION, leg], calls[other, p.OPTIONS] - 1)
            if option != genes[OPTION, other]:
                _enter(problem, genes, times, other, option, times[2 * other + 1])
            other += step
    return True


@inner
def change_line(problem: p.Problem, genes: Ints, times: Ints, leg: int, rng: Generator) -> bool:
    """Put this leg on another running track, at its present time of day or up to its running time either side."""
    options = problem.calls[leg, p.OPTIONS]
    if options == 1:
        return False
    shift = 2 * rng.random() - 1 if rng.random() < 0.5 else 0.0
    time_s = times[2 * leg + 1] + int(shift * (times[2 * leg + 2] - times[2 * leg + 1]))
    _enter(problem, genes, times, leg, (genes[OPTION, leg] + 1 + pick(rng, options - 1)) % options, time_s)
    return True


@inner
def _enter(problem: p.Problem, genes: Ints, times: Ints, leg: int, option: int, time_s: int) -> None:
    """Move the leg to the option's part of the order, behind the legs that leave before this time."""
    line = problem.runs[problem.calls[leg, p.FIRST_OPTION] + option, 0, p.ON_LINE]
    target = problem.lines[line, p.BEGIN]
    while target < problem.lines[line, p.END] and times[2 * genes[ORDER, target] + 1] < time_s:
        target += 1
    move(genes, leg, target - (target > genes[POSITION, leg]))
    genes[OPTION, leg] = option
    take_line(problem, leg, option)
