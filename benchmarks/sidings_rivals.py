"""Invented lines with one day of trains, and the waiting that each way of scheduling that day leaves."""

import math
import random
from itertools import pairwise

import numpy as np

from optim.sidings.booking import book_days
from optim.sidings.genetic import bred_timetable
from optim.sidings.scheduling.search import Scheduler
from railsim import simulate
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import Blocking, Headway, Headways, Rules, Scenario, Section, Station, Timetable, Train, TrainClass


def random_line(seed: int, single: bool, trains: int) -> Scenario:
    """Five to eight stations, about half with a loop, and fast and slow trains that get in one another's way."""
    rng = random.Random(f"{seed} {single} {trains}")
    ids = "ABCDEFGH"[: rng.randint(5, 8)]
    loss_s = rng.choice([0, 30, 60])
    classes = (
        TrainClass(
            id="Fast",
            priority=rng.randint(0, 1),
            weight=rng.choice([1, 1, 3]),
            may_wait=rng.random() < 0.7,
            min_dwell_s=60,
            start_s=loss_s,
            stop_s=loss_s,
        ),
        TrainClass(id="Slow", may_wait=True, start_s=2 * loss_s, stop_s=loss_s),
    )
    stations = [Station(id=name, tracks=4 if name in (ids[0], ids[-1]) else rng.randint(1, 2)) for name in ids]
    slowness = rng.uniform(1.2, 2)
    sections = []
    for origin, destination in pairwise(ids):
        km = rng.randint(6, 16)
        run_s = {"Fast": 30 * km, "Slow": round(30 * km * slowness)}
        sections.append(
            Section(
                origin=origin, destination=destination, length_km=km, tracks=2 - single, run_s=run_s, blocks=km // 3
            )
        )
    day = []
    for number in range(trains):
        way = ids[::-1] if single and number % 2 else ids
        fast = rng.random() < 0.5
        day.append(
            Train(
                id=f"T{number}",
                train_class="Fast" if fast else "Slow",
                origin=way[0],
                destination=way[-1],
                stops=tuple(station for station in way[1:-1] if fast and rng.random() < 0.3),
                earliest=6 * 3600 + rng.randrange(trains * (1500 if single else 600)),
            )
        )
    overtaking = rng.choice(["any", "any", "priority"])
    headway = Headway.of(rng.choice([120, 180]))
    headways = Headways(departure=headway, arrival=headway, crossing=rng.choice([30, 60, 120]))
    rules = Rules(headway_s=headways, overtaking=overtaking)
    if rng.random() < 0.25:
        rules = Rules(separation="blocking", blocking=Blocking(), overtaking=overtaking)
    return Scenario(classes=classes, stations=tuple(stations), sections=tuple(sections), trains=tuple(day), rules=rules)


class Day:
    """A scenario's trains, each wanting to leave at its earliest time, and the ways of scheduling them."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.compiled = Compiled(EventGraph(scenario))
        self.problem = self.compiled.problem
        self.wanted = self.problem.trains[:, p.EARLIEST].copy()
        self.unhindered_s = self.wanted + self.problem.trains[:, p.IDEAL_COST]
        self.weights = np.array([route.train_class.weight for route in scenario.routes.values()], float)

    def waiting_s(self, timetable: Timetable) -> float:
        arrivals = np.array([timetable.calls[train][-1].arrival for train in self.compiled.trains])
        return float(np.average(arrivals - self.unhindered_s, weights=self.weights))

    def by_default(self) -> Timetable:
        return self.compiled.timetable(Scheduler(self.problem, self.weights).schedule(self.wanted))

    def by_booking(self) -> Timetable:
        return self.compiled.timetable(book_days(self.problem, self.wanted[None], self.weights, with_times=True)[1][0])

    def by_ga(self) -> Timetable:
        return self.compiled.timetable(bred_timetable(self.problem, self.wanted, self.weights, seed=0))

    def by_simulator(self) -> list[Timetable]:
        """One timetable for each dispatching rule."""
        return [simulate(self.scenario, dispatch=rule).timetable for rule in ("priority", "fcfs")]

    def by_exact_model(self, start: Timetable, effort: float) -> tuple[Timetable, bool]:
        """Also return whether the timetable is proven the best. The solver's `effort` is work, not time on a clock."""
        from ortools.sat.python import cp_model

        from optim.exact.grid import Grid
        from optim.exact.search import build
        from optim.exact.task import TRAVEL, Task

        model = build(Task(self.compiled, TRAVEL), Grid(1, True, True), start, None, math.inf)
        arrivals = [model.times[2 * last] for last in self.problem.trains[:, p.LAST]]
        weights = self.weights.astype(int)
        # No train of a better timetable can wait longer than all of them do in `start`.
        total_s = round(self.waiting_s(start) * weights.sum())
        for arrival, unhindered_s, weight in zip(arrivals, self.unhindered_s.tolist(), weights.tolist()):
            model.sat.add(arrival <= unhindered_s + total_s // weight)
        model.sat.minimize(cp_model.LinearExpr.weighted_sum(arrivals, weights.tolist()))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.search_branching = cp_model.PORTFOLIO_WITH_QUICK_RESTART_SEARCH
        solver.parameters.max_deterministic_time = effort
        status = solver.solve(model.sat)
        if status == cp_model.UNKNOWN:
            return start, False
        assert status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        times = np.array([solver.value(time) for time in model.times])
        return self.compiled.timetable(times), status == cp_model.OPTIMAL
