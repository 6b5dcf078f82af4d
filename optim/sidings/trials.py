"""Run days of traffic on placements of loops: by the scheduler, or in the SimPy model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from optim.sidings.booking import ABSENT, book_tracks
from optim.sidings.days import Traffic
from optim.sidings.genetic import bred_timetable
from optim.sidings.layouts import with_loops
from optim.sidings.scheduling.search import Scheduler, lateness_s
from optim.sidings.tracks import on_tracks
from optim.workers import Deadline
from railsim.analysis.simulation import run_plan
from railsim.fast import problem as p
from railsim.fast.board import as_rows
from railsim.fast.jit import Floats, Ints
from railsim.fast.untimed import compile_untimed
from railsim.graph import EventGraph
from railsim.model import Scenario, Site, Timetable, calls_at

Placement = frozenset[int]
"""The numbers of the sites that get a loop."""


class Schedule(NamedTuple):
    """A day's event times, and its tracks in the form of `Board.choices`. Those are None if there is no choice."""

    times: Ints
    choices: Ints | None


class Layouts:
    """One compiled railway with every loop built; a placement takes the other loops away again."""

    def __init__(self, traffic: Traffic, sites: Sequence[Site]) -> None:
        self._traffic, self._sites = traffic, sites
        self.compiled = compile_untimed(with_loops(traffic.pool, sites), every_pool=True)

    def problem(self, placement: Placement) -> p.Problem:
        problem, stations = self.compiled.problem, self._traffic.pool.network.stations
        calls, pools = problem.calls.copy(order="F"), problem.pools.copy()
        absent = {site.id for number, site in enumerate(self._sites) if number not in placement}
        tracks = [pool.place in absent and pool.kind in ("track", "platform") for pool in self.compiled.pools]
        pools[tracks, p.CAPACITY] = np.maximum(pools[tracks, p.CAPACITY] - 1, 1)
        no_stand = [s in absent and not (s in stations and stations[s].tracks) for s in self.compiled.stations]
        calls[np.array(no_stand)[calls[:, p.STATION]], p.STOP] = p.PASSES
        return problem._replace(calls=calls, pools=pools)

    def timetable(self, wanted: Ints, schedule: Schedule) -> Timetable:
        choices = None if schedule.choices is None else as_rows(self.compiled.problem, schedule.choices)
        return self.compiled.timetable(schedule.times, (wanted != ABSENT).tolist(), choices)


@frozen(eq=False)
class Trial:
    """Days by run, mix and train. With a `ga_seed` the GA searches each day too."""

    problem: p.Problem
    days: Ints
    weights: Floats
    deadline: Deadline
    ga_seed: int | None = None
    with_times: bool = False
    known: Sequence[Schedule] = ()
    """The schedules that these days are known to allow, one day after the other."""


def run_trial(trial: Trial) -> tuple[Floats, list[Schedule]] | None:
    """The waiting by run and mix, and the days' schedules if asked for. None if the deadline came first."""
    problem = trial.problem
    wanted = trial.days.reshape(-1, trial.days.shape[-1])
    shared = None if problem.rules[p.CHOICES] else Scheduler(problem, trial.weights)
    schedules: list[Schedule] = []
    for number, day in enumerate(wanted):
        if trial.deadline.passed:
            return None
        known = trial.known[number : number + 1]
        if number and np.array_equal(day, wanted[0]):
            schedules.append(schedules[0])
        elif shared:
            schedules.append(Schedule(_times(trial, problem, shared, day, known), None))
        else:
            schedules.append(_with_tracks(trial, day, known))
    times = np.array([schedule.times for schedule in schedules])
    waiting_s = mean_waiting_s(lateness_s(problem, wanted, times), wanted, trial.weights)
    return waiting_s.reshape(trial.days.shape[:2]), schedules if trial.with_times else []


def _with_tracks(trial: Trial, day: Ints, known: Sequence[Schedule]) -> Schedule:
    """Schedule a day on the tracks that booking gives its trains, or on those of a known schedule if that is better."""

    def scheduled(choices: Ints | None, starts: Sequence[Schedule]) -> Schedule:
        assert choices is not None
        problem = on_tracks(trial.problem, choices)
        return Schedule(_times(trial, problem, Scheduler(problem, trial.weights), day, starts), choices)

    def cost(schedule: Schedule) -> float:
        return float(lateness_s(trial.problem, day, schedule.times) @ trial.weights)

    own = scheduled(book_tracks(trial.problem, day, trial.weights), ())
    return min([own, *(scheduled(one.choices, [one]) for one in known if cost(one) < cost(own))], key=cost)


def _times(trial: Trial, problem: p.Problem, scheduler: Scheduler, day: Ints, known: Sequence[Schedule]) -> Ints:
    starts = [schedule.times for schedule in known]
    if trial.ga_seed is not None:
        starts.append(bred_timetable(problem, day, trial.weights, trial.ga_seed))
    return scheduler.schedule(day, starts)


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
        if any(day) and np.array_equal(task.days[day], task.days[0, 0]):
            waiting_s[day] = waiting_s[0, 0]
            continue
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


def in_batches(runs: range, size: int) -> list[range]:
    return [runs[first : first + size] for first in range(0, len(runs), size)]
