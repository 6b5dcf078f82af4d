"""The searches beside railsim's own CP-SAT model from a cold start, with the same time, cores and seeds."""

import math
import os
import time
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

from benchmarks.cases import SEEDS, load, refereed
from benchmarks.tables import row, table, target
from optim import optimize, saturate
from optim.exact import most_trains, solve
from optim.saturation.candidates import Candidates
from optim.timetabling.outcome import OBJECTIVES
from railsim import Timetable
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph

_CORES = os.cpu_count() or 1
_TRAINS = "trains"


class Question(NamedTuple):
    case: str
    objective: str
    limit_s: int

    def cost(self, timetable: Timetable | None) -> float:
        """By the referee: seconds, or trains as a negative number, so that less is always better."""
        if timetable is None:
            return math.inf
        if self.objective == _TRAINS:
            return -float(refereed(self.case, timetable, "--partial")[_TRAINS])
        return float(refereed(self.case, timetable)[OBJECTIVES[self.objective]])

    def words(self, cost: float) -> str:
        return "none" if cost == math.inf else f"{-cost if self.objective == _TRAINS else cost / 60:,g}"


QUESTIONS = (
    Question("shanghai-hangzhou", "travel-time", 30),
    Question("shanghai-hangzhou-peak", "travel-time", 30),
    Question("single-track", "travel-time", 30),
    Question("cross-line", "station-occupancy", 30),
    Question("cross-line", "deviation", 30),
    Question("hub-60", _TRAINS, 20),
    Question("hub-300", _TRAINS, 60),
    Question("beijing-shanghai", _TRAINS, 120),
)


class _Run(NamedTuple):
    cost: float
    trace: list[tuple[float, float]]
    """The seconds since the call, and the best cost by then."""
    bound: float

    def reaches_s(self, cost: float) -> float:
        return next((time_s for time_s, best in self.trace if best <= cost), math.inf)


def against_cp_sat(cases: Sequence[str] = ()) -> None:
    ours, theirs = "railsim, median (worst)", "CP-SAT, median (best)"
    table("Case", "Objective", "Time", ours, theirs, "Time to match", "Bounds", "Target")
    for question in (question for question in QUESTIONS if not cases or question.case in cases):
        # This loads the kernels, and compiles them if they are not in the cache.
        _searched(question._replace(limit_s=1), 0)
        searched, solved = zip(*((_searched(question, seed), _solved(question, seed)) for seed in SEEDS))
        worst, best = max(run.cost for run in searched), min(run.cost for run in solved)
        match_s = median(run.reaches_s(best) for run in searched)
        row(
            question.case,
            question.objective,
            f"{question.limit_s} s",
            f"{question.words(median(run.cost for run in searched))} ({question.words(worst)})",
            f"{question.words(median(run.cost for run in solved))} ({question.words(best)})",
            "never" if match_s == math.inf else f"{match_s:.1f} s",
            " / ".join(question.words(median(run.bound for run in runs)) for runs in (searched, solved)),
            target("never worse", worst <= best),
        )


def _searched(question: Question, seed: int) -> _Run:
    scenario, (trace, note) = load(question.case), _stopwatch()
    if question.objective == _TRAINS:
        filled = saturate(
            scenario, seed=seed, time_limit_s=question.limit_s, workers=_CORES, progress=lambda *now: note(-now[2])
        ).outcome
        return _Run(question.cost(filled.points[0].timetable), trace, -filled.upper_bound)
    found = optimize(
        scenario,
        [question.objective],
        seed=seed,
        time_limit_s=question.limit_s,
        workers=_CORES,
        progress=lambda step: note(step.best[0]) if step.best else None,
    ).outcome
    return _Run(question.cost(next(iter(found.timetables), None)), trace, found.bounds[0] or 0)


def _solved(question: Question, seed: int) -> _Run:
    scenario, limit_s = load(question.case), question.limit_s
    if question.objective == _TRAINS:
        compiled = Candidates(scenario, None, {}, "group").compiled
        exact = most_trains(compiled, time_limit_s=limit_s, workers=_CORES, seed=seed)
        return _Run(question.cost(exact.timetable if exact.value else None), [], -exact.bound)
    exact = solve(Compiled(EventGraph(scenario)), question.objective, time_limit_s=limit_s, workers=_CORES, seed=seed)
    return _Run(question.cost(exact.timetable), [], exact.bound)


def _stopwatch() -> tuple[list[tuple[float, float]], Callable[[float], None]]:
    trace: list[tuple[float, float]] = []
    began = time.perf_counter()
    return trace, lambda cost: trace.append((time.perf_counter() - began, cost))
