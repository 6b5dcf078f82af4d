"""Making the runs: on the fast path where the plan allows it, else in the SimPy model."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve, frozen

from optim.robustness.calls import Calls, Floats
from optim.robustness.drawing import BATCH, Draws
from optim.robustness.tally import Runs, Tally
from optim.workers import Deadline, Workers
from railsim.analysis.encounters import overtakings_on_one_way
from railsim.analysis.simulation import Simulation, is_planned, keeps_to_plan, run_plan
from railsim.graph import EventGraph
from railsim.model import InputError, Scenario, Timetable

if TYPE_CHECKING:
    from railsim.fast.delay_network import DelayNetwork

_FAST_TASK = 2 * BATCH
_LOCKS_A_TASK = 10_000
"""The simulator needs well under a second for these, so Ctrl-C and the time limit act soon."""


@frozen(eq=False, kw_only=True)
class Study:
    """All that a worker needs."""

    scenario: Scenario
    plan: Timetable
    calls: Calls
    draws: Draws
    thresholds_s: tuple[int, ...]
    has_order: bool
    asked: str
    dispatch: str = "planned"
    """The rule that `asked` comes to when there is no primary delay."""
    notes: tuple[str, ...] = ()
    network: "DelayNetwork | None" = None
    planned_overtakings: int = 0
    task_runs: int = _FAST_TASK

    @classmethod
    def of(
        cls, scenario: Scenario, timetable: Timetable | None, dispatch: str, seed: int, thresholds_s: tuple[int, ...]
    ) -> "Study":
        graph = EventGraph(scenario)
        plan = graph.runnable_plan(timetable)
        if not plan.calls:
            raise InputError("there are no trains to run", plan.source)
        calls, holds = Calls.of(graph, plan), graph.holds(plan)
        study = cls(
            scenario=graph.scenario,
            plan=plan,
            calls=calls,
            draws=Draws.of(scenario, calls, seed),
            thresholds_s=thresholds_s,
            has_order=is_planned(scenario, timetable),
            asked=dispatch,
        )
        if keeps_to_plan(graph, plan, holds, dispatch):
            # numba loads only when there is something for it to do.
            from railsim.fast.delay_network import delay_network

            if network := delay_network(graph, plan, holds, calls.resources):
                return evolve(study, network=network, planned_overtakings=len(overtakings_on_one_way(scenario, plan)))
        calm = run_plan(graph, plan, dispatch, has_order=study.has_order)
        task_runs = min(max(_LOCKS_A_TASK // sum(map(len, holds.values())), 1), BATCH)
        return evolve(study, dispatch=calm.dispatch, notes=calm.notes, task_runs=task_runs)

    def make(self, runs: int, workers: Workers, deadline: Deadline, progress: Callable[[int], None] | None) -> Tally:
        """If it is cut short, it has the first so many runs, and at least one."""
        total, size = Tally(), self.task_runs
        tasks = (range(first, min(first + size, runs)) for first in range(0, runs, size))
        for tally in workers.map(self._fast if self.network else self._simulated, tasks):
            total.add(tally)
            if progress:
                progress(total.runs)
            if deadline.passed:
                break
        return total

    def simulate(self, graph: EventGraph, primary_s: Floats) -> Simulation:
        by_train = np.split(primary_s.astype(int), 2 * self.calls.origins[1:])
        primary = {train: seconds.tolist() for train, seconds in zip(self.calls.trains, by_train)}
        # Under "auto", a planned order that these delays jam gives way to priority, as it does in a single run.
        dispatch = self.asked if self.dispatch == "planned" else self.dispatch
        return run_plan(graph, self.plan, dispatch, has_order=self.has_order, primary=primary)

    def _fast(self, numbers: range) -> Tally:
        assert self.network is not None
        tally = Tally()
        for first in numbers[::BATCH]:
            primary_s = self.draws.batch(first // BATCH)[:, : numbers.stop - first]
            batch = self.network.run(primary_s)
            # The order on every line is fixed, so the overtakings are the plan's.
            same = np.full(primary_s.shape[1], float(self.planned_overtakings))
            tally.record(Runs(primary_s, *batch, same), self.calls, self.thresholds_s)
        return tally

    def _simulated(self, numbers: range) -> Tally:
        graph, tally = EventGraph(self.scenario), Tally()
        batches = {batch: self.draws.batch(batch) for batch in {number // BATCH for number in numbers}}
        for number in numbers:
            primary_s = batches[number // BATCH][:, number % BATCH]
            run = self.simulate(graph, primary_s)
            if run.passed:
                tally.record(self._columns(run, primary_s), self.calls, self.thresholds_s)
                tally.reordered += run.dispatch != self.dispatch
            else:
                missing = len(self.plan.calls) - len(run.timetable.calls)
                tally.add(Tally(runs=1, missing=missing, stuck=1, first_stuck=number))
        return tally

    def _columns(self, run: Simulation, primary_s: Floats) -> Runs:
        calls = self.calls
        knock_on_s, by_train_s, by_resource_s = (np.zeros(len(x)) for x in (calls.train, calls.trains, calls.resources))
        for train, call, lost_s, resource, ahead in run.hindrances:
            knock_on_s[calls.origins[calls.trains[train]] + call] += lost_s
            by_resource_s[calls.resources[resource]] += lost_s
            if ahead is not None:
                by_train_s[calls.trains[ahead]] += lost_s
        events = np.array([time for train in calls.trains for time in run.timetable.events(train)], float)
        columns = (values[:, None] for values in (primary_s, events, knock_on_s, by_train_s, by_resource_s))
        return Runs._make([*columns, np.array([float(len(overtakings_on_one_way(self.scenario, run.timetable)))])])
