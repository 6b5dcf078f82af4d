"""The model against the check, the totals and itself in whole seconds, on seeded random railways."""

import pytest
from attrs import evolve

from optim.exact import most_trains, solve
from optim.exact.grid import Grid
from optim.exact.task import DEVIATION, LEFT_OUT, MAKESPAN, OCCUPANCY, TRAVEL, Task
from railsim import Timetable, check, simulate
from railsim.analysis.totals import totals
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from tests.strategies import random_scenario

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

OBJECTIVES = ["travel-time", "waiting", "deviation", "makespan", "station-occupancy"]


def railway_of(seed, **options):
    scenario = random_scenario(seed, wide=seed % 3 == 1, detailed=seed % 4 == 1, **options)
    trains = (evolve(t, ideal=t.earliest + 120 if t.id in scenario.routes else None) for t in scenario.trains)
    return EventGraph(evolve(scenario, trains=tuple(trains)))


@pytest.mark.parametrize("seed", range(60))
def test_timetables_pass_the_check_and_have_their_value(seed):
    graph, objective = railway_of(seed, trains=4, windows=seed % 2), OBJECTIVES[seed % 5]
    found = solve(Compiled(graph, choosing=True), objective, time_limit_s=60)
    if found.infeasible:
        assert seed % 2, "without windows, trains can run one after another"
        return
    assert check(graph.scenario, found.timetable).conflicts == ()
    assert found.bound == found.value == getattr(totals(graph, found.timetable), f"{objective.replace('-', '_')}_s")


@pytest.mark.parametrize("seed", range(100, 130))
def test_coarse_steps_prove_the_same_as_seconds(seed, monkeypatch):
    compiled = Compiled(railway_of(seed, trains=4, refereed=True, windows=True), choosing=True)
    objective = OBJECTIVES[seed % 5]
    coarse = solve(compiled, objective, time_limit_s=60)
    monkeypatch.setattr("optim.exact.search.grids", lambda _: [Grid(1, True, True)])
    fine = solve(compiled, objective, time_limit_s=60)
    assert (coarse.value, coarse.proven, coarse.infeasible) == (fine.value, fine.proven, fine.infeasible)


@pytest.mark.parametrize("seed", range(200, 230))
def test_added_trains_bring_no_conflict(seed):
    graph = railway_of(seed, windows=True)
    fixed = Timetable(dict(list(graph.unhindered_timetable().calls.items())[::2]))
    found = most_trains(Compiled(graph, fixed=fixed, choosing=True), fixed=fixed, time_limit_s=60)
    assert found.bound == found.value == len(found.timetable.calls) - len(fixed.calls)
    before, after = (check(graph.scenario, plan, partial=True).conflicts for plan in (fixed, found.timetable))
    assert after == before


@pytest.mark.parametrize("seed", range(300, 320))
def test_a_start_hints_every_variable_and_keeps_every_rule(seed):
    from optim.exact.costs import add_cost
    from optim.exact.search import build

    compiled = Compiled(railway_of(seed), choosing=True)
    start = solve(compiled, "deviation", time_limit_s=60).timetable
    task = Task(compiled, [TRAVEL, DEVIATION, MAKESPAN, OCCUPANCY, LEFT_OUT][seed % 5])
    model = build(task, Grid(1, True, True), start, task.cost_of(start), float("inf"))
    cost, solver = add_cost(model), cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value, solver.parameters.num_workers = True, 1
    free = {index for index, variable in enumerate(model.sat.proto.variables) if len(set(variable.domain)) > 1}
    assert free <= set(model.sat.proto.solution_hint.vars)
    assert solver.solve(model.sat) == cp_model.OPTIMAL
    assert solver.value(cost) == task.cost_of(start)


@pytest.mark.parametrize("seed", range(400, 440))
def test_trains_added_to_a_day_with_waits_at_signals_bring_no_conflict(seed):
    scenario = railway_of(seed, separation="blocking").scenario
    trains = tuple(evolve(t, earliest=t.earliest // 6) for t in scenario.trains)
    extra = tuple(evolve(t, id=f"{t.id} again", latest=t.earliest + 1800, becomes=None) for t in trains[:2])
    fixed = simulate(evolve(scenario, trains=trains)).timetable
    graph = EventGraph(evolve(scenario, trains=trains + extra))
    found = most_trains(Compiled(graph, fixed=fixed, choosing=True), fixed=fixed, time_limit_s=60).timetable
    for train, calls in fixed.calls.items():
        assert [(call, call.held) for call in found.calls[train]] == [(call, call.held) for call in calls]
    assert check(graph.scenario, found, partial=True).conflicts == check(graph.scenario, fixed, partial=True).conflicts
