"""`optimize`: set up a search for the best timetable, run it, and prove what it found."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from attrs import evolve

from optim.checkpoint import Checkpoint
from optim.evolution import front
from optim.extras import require_extra
from optim.timetabling.annealing import Solution, evaluate
from optim.timetabling.flighting import Flighting
from optim.timetabling.generations import Breeder, Generations
from optim.timetabling.goals import COLUMNS, goal_of, lower_bounds, value_of
from optim.timetabling.memetic import Blind, Memetic
from optim.timetabling.outcome import OBJECTIVES, Outcome, Progress
from optim.timetabling.published import Published
from optim.timetabling.published_times import aim_at_ideal_times, feasible_as_published, with_published
from optim.timetabling.result import Optimization
from optim.workers import Deadline, Workers, catching_interrupt, check_limits
from railsim.analysis.conflicts import Conflict, find_conflicts
from railsim.analysis.simulation import run_plan, runs_as_planned
from railsim.analysis.totals import totals
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.fast.decode import choices_of, genes_of
from railsim.fast.jit import Ints
from railsim.fast.placing import TRAVEL
from railsim.graph import EventGraph
from railsim.model import InputError, Scenario, Timetable, require_known

DEFAULT_TIME_LIMIT_S = 30.0

_GA_SHARE = 0.3
"""Of the time limit, before the exact method takes over."""


def optimize(
    scenario: Scenario,
    objective: str | Sequence[str] = "travel-time",
    *,
    seed: int = 0,
    time_limit_s: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    method: str = "search",
    preset: str = "default",
    evaluator: str = "fast",
    selection: str | None = None,
    fitness: Callable[[Timetable], float] | None = None,
    checkpoint: str | Path | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Optimization:
    """Search for the timetable that is lowest in one objective, or for the front of several.

    `fitness` is a function to minimise instead. `progress` is called after each generation.
    """
    named = [objective] if isinstance(objective, str) else objective
    objectives = ("fitness",) if fitness else tuple(dict.fromkeys(named))
    selection = selection or ("roulette" if preset == "paper" else "tournament")
    check_limits(seed=seed, time_limit_s=time_limit_s, generations=generations)
    _check_options(scenario, objectives, fitness is not None, method, preset, evaluator, selection)
    compiled = Compiled(EventGraph(scenario), choosing=True)
    aim_at_ideal_times(compiled)
    own = None if fitness else feasible_as_published(compiled.graph)
    if own and objectives == ("deviation",):
        steps = (Progress(0.0, 0, 1, (0,)),)
        return Optimization(scenario, Outcome(objectives, (own,), ((0,),), (0,), steps, 1, "bound", seed))
    problem, floors = compiled.problem, lower_bounds(compiled.problem, exact_separations=compiled.exact_separations)
    bounds = tuple(None if fitness else value_of(problem, floors, name) for name in objectives)
    breeder: Breeder
    columns = [COLUMNS.get(name, TRAVEL) for name in objectives]
    if preset == "paper":
        breeder = Published(problem, selection, several=len(objectives) > 1)
        generations = breeder.generations if generations is None else generations
    else:
        memetic = Memetic(problem, columns, floors, cache(lambda: _starts(compiled)), selection)
        breeder = Blind(problem, memetic, selection) if fitness else memetic
    if time_limit_s is None and (generations is None or method == "exact"):
        time_limit_s = DEFAULT_TIME_LIMIT_S
    saved = Checkpoint(Path(checkpoint), scenario, (objectives, seed, preset, selection)) if checkpoint else None
    run = Generations(breeder, _judge(compiled, objectives, evaluator, fitness), seed, saved)
    run.revise(lambda solution: _with_choices(compiled, solution, goal_of(dict.fromkeys(columns, 1))))
    with catching_interrupt(), Workers(workers, scheduler=scheduler) as pool:
        _compile_kernels(problem)
        deadline = Deadline.after(time_limit_s)
        share = Deadline.after(time_limit_s * _GA_SHARE) if method == "exact" and time_limit_s else deadline
        stopped = run.run(generations, bounds, pool, share, progress or (lambda _: None))
    best = front(run.population)
    timetables = tuple(_timetable(compiled, one.body) for one in best)
    values, history = tuple(one.values for one in best), tuple(run.history)
    outcome = Outcome(objectives, timetables, values, bounds, history, history[-1].evaluations, stopped, seed)
    if method == "exact" and stopped not in ("bound", "interrupted"):
        outcome = _solve_exactly(compiled, outcome, deadline, pool.count)
    if not all(runs_as_planned(compiled.graph, timetable) for timetable in outcome.timetables):
        raise RuntimeError("the search made a timetable that fails the check or its replay; this is a bug in railsim")
    if own:
        outcome = with_published(outcome, compiled.graph, own)
    if not outcome.timetables:
        nearest = min(run.population, key=lambda one: one.breach)
        outcome = evolve(outcome, clashes=_clashes(compiled, nearest.body))
    return Optimization(scenario, outcome)


def _timetable(compiled: Compiled, solution: Solution) -> Timetable:
    return compiled.timetable(solution.times, choices=choices_of(solution.genes))


def _clashes(compiled: Compiled, nearest: Solution) -> tuple[Conflict, ...]:
    """The nearest attempt's conflicts, and those that its late trains would have if they kept their windows."""
    trains, times = compiled.problem.trains, nearest.times
    late_s = np.maximum(
        times[2 * trains[:, p.FIRST]] - trains[:, p.LATEST], times[2 * trains[:, p.LAST]] - trains[:, p.CLOSE]
    )
    on_time = times - late_s.clip(0)[compiled.problem.calls[:, p.TRAIN]].repeat(2)
    attempts = nearest, nearest._replace(times=on_time)
    found = (find_conflicts(compiled.graph, _timetable(compiled, attempt)) for attempt in attempts)
    return tuple(dict.fromkeys(conflict for conflicts in found for conflict in conflicts))


def _check_options(
    scenario: Scenario, objectives: Sequence[str], own: bool, method: str, preset: str, evaluator: str, selection: str
) -> None:
    require_known("method", method, ("search", "exact"), "method")
    require_known("preset", preset, ("default", "paper"), "preset")
    require_known("evaluator", evaluator, ("fast", "simulator"), "evaluator")
    require_known("selection", selection, ("tournament", "roulette"), "selection")
    for name in () if own else objectives:
        require_known("objective", name, OBJECTIVES, "objective")
    if not objectives:
        raise InputError("name at least one", place="objective")
    if not scenario.all_trains:
        raise InputError("there is no train to plan", table="trains")
    if "deviation" in objectives and not scenario.timetable and all(train.ideal is None for train in scenario.trains):
        cause = "no train has an ideal departure to measure deviation from, and the scenario has no timetable"
        raise InputError(cause, table="trains", place="ideal")
    if method == "exact":
        if own or len(objectives) > 1:
            raise InputError(
                "exact takes a single built-in objective; use search for several or your own", place="method"
            )
        require_extra("exact", "method")


def _starts(compiled: Compiled) -> list[Ints]:
    """The scenario's own timetable, and on single track or with choices the orders that the simulator's trains take."""
    graph, timetables = compiled.graph, []
    if graph.scenario.timetable:
        timetables.append(graph.runnable_plan(None))
    if compiled.problem.lines[:, p.SINGLE].any() or compiled.problem.rules[p.CHOICES]:
        timetables.append(run_plan(graph, graph.unhindered_timetable(), "fcfs").timetable)
    return [genes_of(compiled.problem, compiled.times(own), compiled.choices(own)) for own in timetables]


def _with_choices(compiled: Compiled, solution: Solution, goal: Ints) -> Solution:
    """Return a solution from a checkpoint that has no choices with the tracks in force, and new times if it must."""
    choices = genes_of(compiled.problem, solution.times)[len(solution.genes) :]
    if not len(choices):
        return solution
    solution = solution._replace(genes=np.vstack([solution.genes, choices]))
    if solution.breach or runs_as_planned(compiled.graph, _timetable(compiled, solution)):
        return solution
    return evaluate(compiled.problem, solution.genes, goal)


def _judge(
    compiled: Compiled, objectives: Sequence[str], evaluator: str, fitness: Callable[[Timetable], float] | None
) -> Callable[[Solution], Sequence[float]]:
    def judge(solution: Solution) -> Sequence[float]:
        if solution.breach and fitness:
            return [0.0]
        if solution.breach or (evaluator == "fast" and not fitness):
            return [value_of(compiled.problem, solution.values, name) for name in objectives]
        timetable = _timetable(compiled, solution)
        if evaluator == "simulator":
            timetable = run_plan(compiled.graph, timetable, "planned").timetable
        if not fitness:
            return [getattr(totals(compiled.graph, timetable), OBJECTIVES[name]) for name in objectives]
        if not math.isfinite(value := float(fitness(timetable))):
            raise InputError(f"must return a finite number, not {value}", place="fitness")
        return [value]

    return judge


def _compile_kernels(problem: p.Problem) -> None:
    """Before the clock starts, as the first use after installing takes longer than a short search."""
    times = Flighting(problem).times(goal_of({}), 0, np.random.default_rng(0))
    evaluate(problem, genes_of(problem, times), goal_of({}))


def _solve_exactly(compiled: Compiled, found: Outcome, deadline: Deadline, workers: int) -> Outcome:
    from optim.exact import solve

    start, last = next(iter(found.timetables), None), found.history[-1]
    exact = solve(
        compiled,
        found.objectives[0],
        start=start,
        time_limit_s=deadline.left_s or 0.1,
        workers=workers,
        seed=found.seed,
    )
    stopped = "bound" if exact.proven or exact.infeasible else "interrupted" if exact.interrupted else "time limit"
    if exact.timetable is None or exact.value is None:
        return evolve(found, stopped=stopped)
    steps = (last._replace(seconds=last.seconds + seconds, best=(value,)) for seconds, value in exact.trace)
    bound = max(limit for limit in (found.bounds[0], exact.bound) if limit is not None)
    found = evolve(found, timetables=(exact.timetable,), values=((exact.value,),), bounds=(bound,))
    return evolve(found, history=(*found.history, *steps), stopped=stopped)
