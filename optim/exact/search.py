"""Solve a task on one grid after another, keeping the best timetable and the best bound."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from time import monotonic

import numpy as np
from ortools.sat.python import cp_model

from optim.exact.costs import add_cost
from optim.exact.grid import Grid, grids
from optim.exact.model import Model
from optim.exact.orders import Orders
from optim.exact.pools import add_pools
from optim.exact.result import Exact
from optim.exact.task import LEFT_OUT, OCCUPANCY, Task
from railsim.model import Timetable

_SHARE = 0.7
"""Of the time that is left, what a grid may use if another follows it."""

_CORES, _RESTARTS = "core", "quick_restart_no_lp"
"""The solver's searches: the first raises the bound, the second finds timetables. Workers beyond these two search the
neighbourhood of the best timetable."""


class Search:
    def __init__(self, task: Task, start: Timetable | None, workers: int, seed: int) -> None:
        self._task, self._start, self._workers, self._seed = task, start, workers, seed
        self._began = monotonic()
        self._best: Timetable | None = None
        self._cost: int | None = None
        self._trace: list[tuple[float, int]] = []
        self._bound, self._infeasible = task.least_cost(), False

    def run(self, time_limit_s: float) -> Exact:
        for timetable in (self._start, self._task.fixed):
            if timetable is not None and self._task.accepts(timetable):
                self._offer(timetable)
        deadline, interrupted = self._began + time_limit_s, False
        try:
            stages = grids(self._task)
            for grid in stages:
                if not (self._proven or self._infeasible):
                    self._solve_on(grid, deadline, 1 if grid == stages[-1] else _SHARE)
        except KeyboardInterrupt:
            interrupted = True
        except TimeoutError:
            pass
        return Exact(
            timetable=self._best,
            value=self._cost,
            # A valid start that runs slower than the model's trains may beat them all.
            bound=self._bound if self._cost is None else min(self._bound, self._cost),
            proven=self._proven,
            infeasible=self._infeasible,
            interrupted=interrupted,
            trace=tuple(self._trace),
        )

    @property
    def _proven(self) -> bool:
        return self._cost is not None and self._cost <= self._bound

    def _offer(self, timetable: Timetable) -> None:
        cost = self._task.cost_of(timetable)
        if self._cost is None or cost < self._cost:
            self._best, self._cost = timetable, cost
            self._trace.append((monotonic() - self._began, cost))

    def _solve_on(self, grid: Grid, deadline: float, share: float) -> None:
        unit = 1 if self._task.cost == LEFT_OUT else grid.step_s
        # Rounding may lengthen one station's span and shorten another's, so the longest can grow by almost a step.
        rounding = unit - 1 if self._task.cost == OCCUPANCY else 0
        most = self._cost
        if not grid.gives_timetables and most is not None:
            most += rounding - 1
        elif self._best and not grid.gives_bound and (self._task.compiled.times(self._best) % grid.step_s).any():
            # The solver needs a timetable of its own to improve on, and the best so far is not on this grid.
            most = None
        # The fixed trains alone are a poorer hint than a start with a few conflicts.
        hint = self._best if self._best and self._best is not self._task.fixed else self._start
        model = build(self._task, grid, hint, most, deadline)
        cost = add_cost(model)
        model.sat.add(cost >= -(-self._bound // unit))
        if most is not None:
            model.sat.add(cost <= most // unit)
        model.sat.minimize(cost)

        for searches, time_limit_s in _turns(self._workers, share * _left_s(deadline)):
            solver = _solver(searches, time_limit_s, self._workers, self._seed)
            status = _run(solver, model.sat, _Listener(model, self._offer) if grid.gives_timetables else None)
            if status == cp_model.MODEL_INVALID:
                raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
            if grid.gives_bound:
                if status != cp_model.INFEASIBLE:
                    self._bound = max(self._bound, math.ceil(solver.best_objective_bound - 1e-6) * unit - rounding)
                elif most is not None:
                    self._bound = max(self._bound, (most // unit + 1) * unit - rounding)
                else:
                    self._infeasible = True
            if self._proven or status in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
                return
            if status == cp_model.FEASIBLE:
                model.sat.add(cost <= round(solver.objective_value))


def build(task: Task, grid: Grid, hint: Timetable | None, most_cost: int | None, deadline: float) -> Model:
    """All the rules. Raises TimeoutError at the deadline, as a large model takes long to write down."""
    _left_s(deadline)
    model = Model(task, grid, hint, most_cost)
    orders = Orders(model)
    for one in range(len(task.trains)):
        _left_s(deadline)
        for other in range(one, len(task.trains)):
            orders.add_pair(one, other)
    orders.limit_overtakings()
    add_pools(model)
    return model


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, offer: Callable[[Timetable], None]) -> None:
        super().__init__()
        self._model, self._offer = model, offer

    def on_solution_callback(self) -> None:
        model, task = self._model, self._model.task
        times = np.array([self.value(time) for time in model.times], np.int64) * model.grid.step_s
        options = [next(way.option for way, taken in own.items() if self.boolean_value(taken)) for own in model.ways]
        tracks = [[self.boolean_value(taken) for taken in own].index(True) for own in model.tracks]
        running = [self.boolean_value(running) for running in model.running]
        self._offer(task.compiled.timetable(times, running, np.array([options, tracks])))


def _left_s(deadline: float) -> float:
    if (left_s := deadline - monotonic()) <= 0:
        raise TimeoutError
    return left_s


def _turns(workers: int, time_limit_s: float) -> Iterator[tuple[list[str], float]]:
    """The searches to run together, and for how long. A lone worker's first, short turn settles small cases."""
    if workers > 1:
        yield [_CORES, _RESTARTS], time_limit_s
        return
    ends = monotonic() + time_limit_s
    yield [_RESTARTS], min(1, time_limit_s / 4)
    yield [_CORES], max(0, ends - monotonic()) / 2
    yield [_RESTARTS], max(0, ends - monotonic())


def _solver(searches: list[str], time_limit_s: float, workers: int, seed: int) -> cp_model.CpSolver:
    """Order variables make the linear relaxation weak, and probing them costs more time than it saves."""
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds, settings.num_workers, settings.random_seed = time_limit_s, workers, seed % 2**31
    settings.linearization_level = settings.cp_model_probing_level = settings.symmetry_level = 0
    settings.max_presolve_iterations = 1
    if workers > 1:
        settings.subsolvers.extend(searches)
        settings.num_full_subsolvers = len(searches)
    elif searches == [_CORES]:
        settings.optimize_with_core = True
    else:
        settings.search_branching = cp_model.PORTFOLIO_WITH_QUICK_RESTART_SEARCH
    settings.catch_sigint_signal = False
    return solver


def _run(solver: cp_model.CpSolver, model: cp_model.CpModel, listener: _Listener | None) -> cp_model.CpSolverStatus:
    """The solver works in a thread, so that this one is free to take Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model, listener)
        try:
            while not solving.done():
                wait([solving], 0.1)
        finally:
            # A solver that has not quite begun misses the request, so repeat it.
            while not solving.done():
                solver.stop_search()
                wait([solving], 0.1)
        return solving.result()
