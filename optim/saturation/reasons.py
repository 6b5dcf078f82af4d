"""Why a candidate was left out: the first resource on its route that it cannot get past at any time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optim.saturation.candidates import Candidates
from optim.saturation.filling import FITS, Plan, obstacles
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.fast.jit import UNBOUNDED


class Reason(NamedTuple):
    """`kind` is line, track, platform, berth, throat, switch, maintenance, overtaking or window."""

    kind: str
    resource: str


def reasons(candidates: Candidates, plan: Plan) -> dict[str, Reason]:
    """A train is stopped by whichever rule, once lifted, lets it get further; if none does, by the line itself."""
    problem, compiled = candidates.problem, candidates.compiled
    legs = obstacles(problem, plan)
    stopped = np.flatnonzero(legs != FITS)
    found = {train: Reason("line", _line_name(compiled, legs[train])) for train in stopped.tolist()}

    def further(lifted: p.Problem) -> list[int]:
        reached = obstacles(lifted, plan)[stopped]
        return list(stopped[(reached == FITS) | (reached > legs[stopped])].tolist())

    rules, lines, trains = problem.rules.copy(), problem.lines.copy(), problem.trains.copy()
    rules[[p.OVERTAKING, p.MAX_OVERTAKEN, p.MAX_OVERTAKING]] = p.ANY, UNBOUNDED, UNBOUNDED
    lines[:, p.CLOSURES_END], trains[:, p.CLOSE] = lines[:, p.CLOSURES_BEGIN], UNBOUNDED
    for kind, lifted in (
        ("overtaking", problem._replace(rules=rules)),
        ("maintenance", problem._replace(lines=lines)),
        ("window", problem._replace(trains=trains)),
    ):
        found |= {train: found[train]._replace(kind=kind) for train in further(lifted)}
    ends = {train: [compiled.stations[s] for s in problem.calls[legs[train] :, p.STATION][:2]] for train in found}
    for station in dict.fromkeys(station for pair in ends.values() for station in pair):
        for reason, numbers in _suspects(compiled, station):
            pools = problem.pools.copy()
            pools[numbers, p.CAPACITY] = len(problem.holds) + 1
            for train in further(problem._replace(pools=pools)):
                if station in ends[train]:
                    has_choice = problem.calls[legs[train] + ends[train].index(station), p.TRACKS] > 1
                    # With a choice of tracks no one of them is to blame.
                    found[train] = _all_tracks(station) if reason.kind == "berth" and has_choice else reason
    for train in stopped[problem.trains[stopped, p.EARLIEST] > problem.trains[stopped, p.LATEST]]:
        found[train] = Reason("window", compiled.stations[problem.calls[problem.trains[train, p.FIRST], p.STATION]])
    return {compiled.trains[train]: reason for train, reason in found.items()}


def _line_name(compiled: Compiled, leg: int) -> str:
    """Return the name of a leg's running line, or of its direction if it has a choice of them."""
    calls = compiled.problem.calls
    if calls[leg, p.OPTIONS] == 1:
        return compiled.lines[int(calls[leg, p.LINE])]
    return " > ".join(compiled.stations[station] for station in calls[leg : leg + 2, p.STATION])


def _suspects(compiled: Compiled, station: str) -> Iterator[tuple[Reason, list[int]]]:
    """Return each reason that a station may give, with the pools to lift for it. The most telling come last.

    A train needs a named track, a place in the count of tracks and a route all at once, so those are lifted together.
    """
    pools = {number: pool for number, pool in enumerate(compiled.pools) if pool.place == station}
    if any(pool.kind == "berth" for pool in pools.values()):
        yield _all_tracks(station), list(pools)
    if switches := [number for number, pool in pools.items() if pool.kind == "switch"]:
        yield Reason("switch", f"{station} switch groups"), switches
    yield from ((Reason(pool.kind, pool.name), [number]) for number, pool in pools.items())


def _all_tracks(station: str) -> Reason:
    return Reason("track", f"{station} tracks")
