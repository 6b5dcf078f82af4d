"""Changes to train orders that keep overtakings and meets where there is room for them."""

from numpy.random import Generator

from optim.timetabling.ordering import POSITION, move, pick
from optim.timetabling.track_moves import change_line, change_lines, change_track, change_turn
from railsim.fast import problem as p
from railsim.fast.choices import take_lines
from railsim.fast.decode import OPTION, ORDER, STOPPING, TRACK, WANTED
from railsim.fast.jit import UNBOUNDED, Ints, inner, kernel
from railsim.fast.overtaking import may_overtake


@kernel
def mutate(problem: p.Problem, genes: Ints, times: Ints, moves: int, rng: Generator) -> None:
    for _ in range(10 * moves):
        moves -= change(problem, genes, times, rng)
        if moves == 0:
            break


@inner
def change(problem: p.Problem, genes: Ints, times: Ints, rng: Generator) -> bool:
    """Make one random move. `times` are those of the genes before it. False if nothing has changed."""
    calls, leg, roll = problem.calls, genes[ORDER, pick(rng, len(problem.calls) - len(problem.trains))], rng.random()
    if problem.rules[p.CHOICES] and _change_choice(problem, genes, times, leg, rng):
        return True
    if calls[leg, p.STOP] == p.MAY_STOP and roll < (0.3 if genes[STOPPING, leg] else 0.03):
        genes[STOPPING, leg] = 1 - genes[STOPPING, leg]
        return True
    roll = rng.random()
    if roll < 0.45:
        moved = let_by(problem, genes, times, leg, rng)
        if moved and roll < 0.15:
            # A pass often pays only together with another by one of the same two trains.
            train = calls[genes[ORDER, genes[POSITION, leg] - pick(rng, 2)], p.TRAIN]
            first, last = problem.trains[train, p.FIRST], problem.trains[train, p.LAST]
            other = first + pick(rng, last - first)
            other = other if rng.random() < 0.5 else genes[ORDER, max(genes[POSITION, other] - 1, 0)]
            let_by(problem, genes, times, other, rng)
        return moved
    other = _rival(problem, genes, times, leg, rng)
    if other < 0:
        return False
    if roll < 0.65:
        return _exchange(problem, genes, leg, other)
    behind, place, line = rng.random() < 0.5, genes[POSITION, leg], calls[leg, p.LINE]
    for step in range(1 if roll < 0.85 else 2 + pick(rng, 3)):
        following = genes[ORDER, place + 1] if place + 1 < problem.lines[line, p.END] else -1
        _run_beside(problem, genes, times, leg, other, behind or step > 0)
        if following < 0 or following == other or calls[following, p.DOWN] != calls[leg, p.DOWN]:
            break
        leg, other, place = following, leg, genes[POSITION, following]
    return True


@inner
def _change_choice(problem: p.Problem, genes: Ints, times: Ints, leg: int, rng: Generator) -> bool:
    """Put the genes' choices in force, and perhaps change one at this leg. False leaves the move to the orders."""
    take_lines(problem, genes[OPTION])
    # Wanting the tracks that the last decode took saves finding them again. Not always, as it may change the result.
    for call in range(len(problem.calls) if rng.random() < 0.9 else 0):
        genes[WANTED, call] = genes[TRACK, call]
    roll = rng.random()
    if roll < 0.15:
        return change_track(problem, genes, leg + pick(rng, 2), rng)
    if roll > 0.92 and len(problem.pools):
        return change_turn(problem, genes, times, leg, rng)
    # A new track often pays only together with a new order, so some of these go on to that.
    return roll < 0.5 and change_lines(problem, genes, times, leg, rng) and roll < 0.42


@inner
def let_by(problem: p.Problem, genes: Ints, times: Ints, leg: int, rng: Generator) -> bool:
    """Let the next train on this leg's line go first, over a stretch that ends where the two can pass each other.

    That makes, moves or removes one overtaking or meet: in a station, or on the open line if there is another track.
    """
    calls, place = problem.calls, genes[POSITION, leg]
    if place + 1 >= problem.lines[calls[leg, p.LINE], p.END]:
        return False
    other = genes[ORDER, place + 1]
    if calls[other, p.TRAIN] == calls[leg, p.TRAIN]:
        return False
    along = 1 if calls[other, p.DOWN] == calls[leg, p.DOWN] else -1
    eager, mine_moves = rng.random(), rng.random() < 0.5
    move(genes, leg, place + 1)
    for step in (1, -1):
        mine, theirs = leg, other
        while True:
            at_mine, at_theirs = mine + (step > 0), theirs + (step * along > 0)
            mine, theirs = mine + step, theirs + step * along
            if min(mine, theirs) < 0 or calls[mine, p.LINE] < 0 or calls[mine, p.LINE] != calls[theirs, p.LINE]:
                break
            if genes[POSITION, theirs] < genes[POSITION, mine]:
                _drop_stops(problem, genes, at_mine, at_theirs)
                break
            if rng.random() < eager and _can_pass(problem, genes, at_mine, at_theirs, step, along, rng):
                break
            if calls[mine, p.OPTIONS] > 1 and rng.random() < eager:
                change_line(problem, genes, times, mine if rng.random() < 0.5 else theirs, rng)
                break
            if mine_moves:
                move(genes, mine, genes[POSITION, theirs])
            else:
                move(genes, theirs, genes[POSITION, mine])
    return True


@inner
def _can_pass(problem: p.Problem, genes: Ints, mine: int, theirs: int, step: int, along: int, rng: Generator) -> bool:
    """Whether the order can change at this station. If it is a meet, one of the two is made to stop."""
    calls = problem.calls
    if along > 0:
        slow, fast = (theirs, mine) if step > 0 else (mine, theirs)
        return bool(calls[slow, p.LOOP] and calls[slow, p.STOP] != p.PASSES and may_overtake(problem, fast, slow))
    if step > 0 or not calls[mine, p.LOOP]:
        return False
    waiting = mine if rng.random() < 0.5 else theirs
    if not (genes[STOPPING, mine] or genes[STOPPING, theirs]) and calls[waiting, p.STOP] == p.MAY_STOP:
        genes[STOPPING, waiting] = 1
    return True


@inner
def _drop_stops(problem: p.Problem, genes: Ints, mine: int, theirs: int) -> None:
    """The two no longer pass here. The decoder puts a stop back if another train still needs it."""
    for call in (mine, theirs):
        if problem.calls[call, p.STOP] == p.MAY_STOP:
            genes[STOPPING, call] = 0


@inner
def _rival(problem: p.Problem, genes: Ints, times: Ints, leg: int, rng: Generator) -> int:
    """Another train's leg on the same line and way, more often a near one, at a time that suits this train's window."""
    calls, line, train = problem.calls, problem.calls[leg, p.LINE], problem.trains[problem.calls[leg, p.TRAIN]]
    begin, end = problem.lines[line, p.BEGIN], problem.lines[line, p.END]
    for _ in range(6):
        distance = int((end - begin) ** rng.random())
        place = genes[POSITION, leg] + (distance if rng.random() < 0.5 else -distance)
        if begin <= place < end:
            other = genes[ORDER, place]
            start_s = times[2 * train[p.FIRST] + 1] + times[2 * other + 1] - times[2 * leg + 1]
            margin_s = problem.lines[line, p.LONGEST] if distance > 2 else UNBOUNDED
            in_window = train[p.EARLIEST] - margin_s <= start_s <= train[p.LATEST] + margin_s
            if (
                in_window
                and calls[other, p.DOWN] == calls[leg, p.DOWN]
                and calls[other, p.TRAIN] != calls[leg, p.TRAIN]
            ):
                return int(other)
    return -1


@inner
def _shared(problem: p.Problem, leg: int, other: int) -> tuple[int, int]:
    """The steps from these two legs to the first and past the last that their trains run together."""
    lines, low, high = problem.calls[:, p.LINE], 0, 0
    while min(leg, other) + low > 0 and 0 <= lines[leg + low - 1] == lines[other + low - 1]:
        low -= 1
    while 0 <= lines[leg + high] == lines[other + high]:
        high += 1
    return low, high


@inner
def _exchange(problem: p.Problem, genes: Ints, leg: int, other: int) -> bool:
    low, high = _shared(problem, leg, other)
    for step in range(low, high):
        mine, theirs = genes[POSITION, leg + step], genes[POSITION, other + step]
        genes[ORDER, mine], genes[POSITION, other + step] = other + step, mine
        genes[ORDER, theirs], genes[POSITION, leg + step] = leg + step, theirs
        if step > low:
            _drop_stops(problem, genes, leg + step, other + step)
    return True


@inner
def _run_beside(problem: p.Problem, genes: Ints, times: Ints, leg: int, other: int, behind: bool) -> None:
    """Put the train just behind or ahead of the other while they run together, and elsewhere by the time of day."""
    calls, train = problem.calls, problem.trains[problem.calls[leg, p.TRAIN]]
    low, high = _shared(problem, leg, other)
    for mine in range(train[p.FIRST], train[p.LAST]):
        _drop_stops(problem, genes, mine, mine)
        step, place = min(max(mine - leg, low), high - 1), genes[POSITION, mine]
        if step == mine - leg:
            target = genes[POSITION, other + step] + behind
        else:
            time_s = times[2 * mine + 1] + times[2 * (other + step) + 1] - times[2 * (leg + step) + 1]
            target, end = problem.lines[calls[mine, p.LINE], p.BEGIN], problem.lines[calls[mine, p.LINE], p.END]
            while target < end and (target == place or times[2 * genes[ORDER, target] + 1] < time_s + behind):
                target += 1
        move(genes, mine, target - (target > place))
