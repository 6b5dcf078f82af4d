"""`saturate`: set up a saturation, run its rounds, and prove what it found."""

import time
from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np

from optim.extras import require_extra
from optim.saturation.candidates import Candidates
from optim.saturation.filling import Plan
from optim.saturation.grid import PLACES
from optim.saturation.outcome import Point, Prices, Saturated
from optim.saturation.reasons import reasons
from optim.saturation.recreating import GROUP, waiting_s
from optim.saturation.result import Saturation
from optim.saturation.rounds import Rounds
from optim.workers import Deadline, Workers, catching_interrupt, check_limits
from railsim.analysis.conflicts import find_conflicts
from railsim.analysis.indexes.demand import Demand
from railsim.analysis.simulation import runs_as_planned
from railsim.model import InputError, Scenario, Timetable, require_known

DEFAULT_TIME_LIMIT_S = {False: 30.0, True: 120.0}
"""For the most trains, and for a front."""

_SEARCH_SHARE = 0.3
"""Of the time limit, before the exact method takes over."""
_FIRST_ROUNDS = 3
"""The rounds for the most trains and their bound, before those for a front."""


def saturate(
    scenario: Scenario,
    fixed: Timetable | None = None,
    *,
    demand: Demand | None = None,
    like: Mapping[str, int] | None = None,
    pareto: bool = False,
    group_by: str = "group",
    step_s: int = 60,
    method: str = "search",
    seed: int = 0,
    time_limit_s: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float, int, int, int], None] | None = None,
) -> Saturation:
    """Schedule as many trains as fit beside those of `fixed`, which by default is the scenario's timetable.

    `like` offers so many copies of a train. `progress` is given the seconds used, the generations done, the most
    candidates so far and the bound.
    """
    check_limits(seed=seed, time_limit_s=time_limit_s, generations=generations)
    candidates = Candidates(scenario, fixed, like or {}, group_by)
    _check_options(candidates, pareto, step_s, method)
    if time_limit_s is None and (generations is None or method == "exact"):
        time_limit_s = DEFAULT_TIME_LIMIT_S[pareto]
    with catching_interrupt(), Workers(workers, scheduler=scheduler) as pool:
        rounds = Rounds(candidates, step_s, pool)
        began, deadline = time.monotonic(), Deadline.after(time_limit_s)
        share = Deadline.after(time_limit_s * _SEARCH_SHARE) if method == "exact" and time_limit_s else deadline
        history: list[tuple[float, int, int]] = []

        def note(seconds: float) -> None:
            history.append((seconds, rounds.most, rounds.bound))
            if progress:
                progress(seconds, len(history) - 1, rounds.most, rounds.bound)

        note(0.0)
        while not (stopped := _reason(rounds, len(history) - 1, pareto, generations, share)):
            number = len(history) - 1
            rng = np.random.default_rng([seed, number])
            if not pareto or number < _FIRST_ROUNDS or number % 2:
                rounds.most_trains(number, rng, share)
            if pareto:
                rounds.trade(number, rng, share)
            note(time.monotonic() - began)
    bound = rounds.bound
    if method == "exact" and rounds.most < bound and stopped != "interrupted":
        bound, stopped = _solve_exactly(candidates, rounds, deadline, pool.count, seed)
        history.append((time.monotonic() - began, rounds.most, bound))
    plans = [rounds.front[counts] for counts in sorted(rounds.front)] if pareto else [rounds.best]
    offered = Counter(candidates.groups[group] for group in candidates.roles[candidates.free, GROUP])
    outcome = Saturated(
        scenario=candidates.scenario,
        fixed=candidates.fixed,
        candidates=dict(sorted(offered.items())),
        points=tuple(_proven(candidates, plan) for plan in plans),
        pareto=pareto,
        upper_bound=bound,
        prices=_prices(candidates, rounds),
        history=tuple(history),
        stopped=stopped,
        seed=seed,
    )
    return Saturation(scenario, outcome, demand)


def _check_options(candidates: Candidates, pareto: bool, step_s: int, method: str) -> None:
    require_known("method", method, ("search", "exact"), "method")
    if not 1 <= step_s <= 3600:
        raise InputError(f"must be from 1 to 3,600 s, not {step_s}", place="step_s")
    if pareto and len(candidates.groups) not in (2, 3):
        cause = f"a front needs two or three groups of candidates, and these are {len(candidates.groups)}"
        raise InputError(f"{cause}; set the trains' group, or choose another grouping", place="group_by")
    if method == "exact":
        if pareto:
            raise InputError("the exact method finds the most trains, not a front", place="method")
        require_extra("exact", "method")


def _reason(rounds: Rounds, done: int, pareto: bool, generations: int | None, deadline: Deadline) -> str:
    if rounds.settled and (not pareto or rounds.best.booked.all()):
        return "bound"
    if deadline.passed:
        return "interrupted" if deadline.interrupted else "time limit"
    return "generations" if generations is not None and done >= generations else ""


def _solve_exactly(
    candidates: Candidates, rounds: Rounds, deadline: Deadline, workers: int, seed: int
) -> tuple[int, str]:
    from optim.exact import most_trains

    start, limit_s = candidates.timetable(rounds.best), deadline.left_s or 0.1
    exact = most_trains(
        candidates.compiled, fixed=candidates.fixed, start=start, time_limit_s=limit_s, workers=workers, seed=seed
    )
    if exact.timetable:
        rounds.adopt(candidates.plan(exact.timetable))
    return min(
        rounds.bound, exact.bound
    ), "bound" if exact.proven else "interrupted" if exact.interrupted else "time limit"


def _proven(candidates: Candidates, plan: Plan) -> Point:
    """Conflicts among the fixed trains are theirs; a timetable with none is replayed in the simulator as well."""
    graph, timetable = candidates.compiled.graph, candidates.timetable(plan)
    conflicts, fixed = find_conflicts(graph, timetable, partial=True), set(candidates.fixed.calls)
    if any(not fixed.issuperset(c.trains) for c in conflicts) or not (conflicts or runs_as_planned(graph, timetable)):
        raise RuntimeError("the search made a timetable that fails the check or its replay; this is a bug in railsim")
    waited_s = int(waiting_s(candidates.problem, plan)[candidates.free].sum())
    return Point(timetable, dict(zip(candidates.groups, candidates.counts(plan))), waited_s, reasons(candidates, plan))


def _prices(candidates: Candidates, rounds: Rounds) -> Prices:
    compiled, grid = candidates.compiled, rounds.grid
    prices, on_lines = rounds.relaxation.prices * (grid.capacity > 0), len(PLACES) * len(compiled.lines)
    by_line = prices[:on_lines].reshape(len(compiled.lines), len(PLACES), -1).sum(axis=1)
    names = *compiled.lines, *(pool.name for pool in compiled.pools)
    return Prices(names, grid.origin * grid.step_s, grid.step_s, np.vstack([by_line, prices[on_lines:]]))
