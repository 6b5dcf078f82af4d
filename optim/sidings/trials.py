"""Run days of traffic on placements of loops: quickly by booking, or in the SimPy model."""

from collections.abc import Iterator, Sequence

import numpy as np
from attrs import frozen

from optim.sidings.booking import ABSENT, book_days
from optim.sidings.days import Traffic
from optim.sidings.genetic import best_departures
from optim.sidings.layouts import with_loops
from optim.workers import Deadline
from railsim.analysis.simulation import run_plan
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.fast.jit import Floats, Ints
from railsim.graph import EventGraph
from railsim.model import Scenario, Site, Timetable, calls_at

Placement = frozenset[int]
"""The numbers of the sites that get a loop."""


class Layouts:
    """One compiled railway with every loop built; a placement takes the other loops away again."""

    def __init__(self, traffic: Traffic, sites: Sequence[Site]) -> None:
        self._traffic, self._sites = traffic, sites
        self.compiled = Compiled(EventGraph(with_loops(traffic.pool, sites)), every_pool=True)
        scenario, holds = self.compiled.graph.scenario, self.compiled.problem.holds
        if scenario.rules.separation == "headway" and not scenario.rules.track_clear_s:
            # With no crossing time the rules let two trains change places on one track within a second.
            shared = np.array([scenario.network.shares_tracks(pool.place) for pool in self.compiled.pools], bool)
            holds[:, p.TO_S] += shared[holds[:, p.POOL]]

    def problem(self, placement: Placement) -> p.Problem:
        problem, stations = self.compiled.problem, self._traffic.pool.network.stations
        calls, pools = problem.calls.copy(order="F"), problem.pools.copy()
        absent = {site.id for number, site in enumerate(self._sites) if number not in placement}
        tracks = [pool.place in absent and pool.kind in ("track", "platform") for pool in self.compiled.pools]
        pools[tracks, p.CAPACITY] = np.maximum(pools[tracks, p.CAPACITY] - 1, 1)
        no_stand = [s in absent and not (s in stations and stations[s].tracks) for s in self.compiled.stations]
        calls[np.array(no_stand)[calls[:, p.STATION]], p.STOP] = p.PASSES
        return problem._replace(calls=calls, pools=pools)


@frozen(eq=False)
class Trial:
    """Days by run, mix and train. With a `ga_seed` the GA schedules them; `first_run` then tells the days apart."""

    problem: p.Problem
    days: Ints
    weights: Floats
    deadline: Deadline
    ga_seed: int | None = None
    first_run: int = 0
    with_times: bool = False


def run_trial(trial: Trial) -> tuple[Floats, Ints] | None:
    """The waiting by run and mix, and the days' event times if asked for. None if the deadline came first."""
    wanted = trial.days.reshape(-1, trial.days.shape[-1])
    departures = wanted.copy()
    for number in range(len(wanted) if trial.ga_seed is not None else 1):
        if trial.deadline.passed:
            return None
        if trial.ga_seed is not None:
            rng = np.random.default_rng([trial.ga_seed, trial.first_run * trial.days.shape[1] + number])
            departures[number] = best_departures(trial.problem, wanted[number], trial.weights, rng)
    arrivals, times = book_days(trial.problem, departures, trial.weights, with_times=trial.with_times)
    waiting_s = mean_waiting_s(arrivals - wanted - trial.problem.trains[:, p.IDEAL_COST], wanted, trial.weights)
    return waiting_s.reshape(trial.days.shape[:2]), times


def mean_waiting_s(waiting_s: Ints, wanted: Ints, weights: Floats) -> Floats:
    """For each day, the mean over its trains, weighted by class."""
    running = (wanted != ABSENT) * weights
    return np.asarray((waiting_s * running).sum(axis=-1) / running.sum(axis=-1))


@frozen(eq=False)
class Replays:
    scenario: Scenario
    days: Ints
    weights: Floats
    deadline: Deadline


def replay_days(task: Replays) -> Floats | None:
    """The waiting by run and mix when the SimPy model dispatches by priority."""
    graph, waiting_s = EventGraph(task.scenario), np.zeros(task.days.shape, np.int64)
    for day in np.ndindex(*task.days.shape[:2]):
        if task.deadline.passed:
            return None
        plan = day_plan(graph, task.days[day])
        run = run_plan(graph, plan, "priority").timetable
        waiting_s[day][task.days[day] != ABSENT] = [
            run.calls[t][-1].arrival - c[-1].arrival for t, c in plan.calls.items()
        ]
    return mean_waiting_s(waiting_s, task.days, task.weights)


def day_plan(graph: EventGraph, wanted: Ints) -> Timetable:
    """The unhindered runs of the trains that a day has."""
    routes = zip(graph.scenario.routes.items(), wanted.tolist())
    return Timetable({t: calls_at(route, graph.unhindered(t, s)) for (t, route), s in routes if s != ABSENT})


def in_batches(runs: int, size: int) -> Iterator[range]:
    return (range(first, min(first + size, runs)) for first in range(0, runs, size))
