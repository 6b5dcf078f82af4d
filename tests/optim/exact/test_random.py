"""The model against the check, the totals and itself in whole seconds, on seeded random railways."""

import pytest
from attrs import evolve

from optim.exact import most_trains, solve
from optim.exact.grid import Grid
from optim.exact.task import DEVIATION, LEFT_OUT, MAKESPAN, OCCUPANCY, TRAVEL, Task
from railsim import Timetable, check
from railsim.analysis.totals import totals
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from tests.strategies import random_scenario

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

OBJECTIVES = ["travel-time", "waiting", "deviation", "makespan", "station-occupancy"]


def railway_of(seed, **options):
    scenario = random_scenario(seed, **options)
    return EventGraph(evolve(scenario, trains=tuple(evolve(t, ideal=t.earliest + 120) for t in scenario.trains)))


@pytest.mark.parametrize("seed", range(60))
def test_timetables_pass_the_check_and_have_their_value(seed):
    graph, objective = railway_of(seed, trains=4, windows=seed % 2), OBJECTIVES[seed % 5]
    found = solve(Compiled(graph), objective, time_limit_s=60)
    if found.infeasible:
        assert seed % 2, "without windows, trains can run one after another"
        return
    assert check(graph.scenario, found.timetable).conflicts == ()
    assert found.bound == found.value == getattr(totals(graph, found.timetable), f"{objective.replace('-', '_')}_s")


@pytest.mark.parametrize("seed", range(100, 130))
def test_coarse_steps_prove_the_same_as_seconds(seed, monkeypatch):
    compiled, objective = Compiled(railway_of(seed, trains=4, refereed=True, windows=True)), OBJECTIVES[seed % 5]
    coarse = solve(compiled, objective, time_limit_s=60)
    monkeypatch.setattr("optim.exact.search.grids", lambda _: [Grid(1, True, True)])
    fine = solve(compiled, objective, time_limit_s=60)
    assert (coarse.value, coarse.proven, coarse.infeasible) == (fine.value, fine.proven, fine.infeasible)


@pytest.mark.parametrize("seed", range(200, 230))
def test_added_trains_bring_no_conflict(seed):
    graph = railway_of(seed, windows=True)
    fixed = Timetable(dict(list(graph.unhindered_timetable().calls.items())[::2]))
    found = most_trains(Compiled(graph, fixed=fixed), fixed=fixed, time_limit_s=60)
    assert found.bound == found.value == len(found.timetable.calls) - len(fixed.calls)
    before, after = (check(graph.scenario, plan, partial=True).conflicts for plan in (fixed, found.timetable))
    assert after == before


@pytest.mark.parametrize("seed", range(300, 320))
def test_a_start_hints_every_variable_and_keeps_every_rule(seed):
    from optim.exact.costs import add_cost
    from optim.exact.search import build

    compiled = Compiled(railway_of(seed))
    start = solve(compiled, "deviation", time_limit_s=60).timetable
    task = Task(compiled, [TRAVEL, DEVIATION, MAKESPAN, OCCUPANCY, LEFT_OUT][seed % 5])
    model = build(task, Grid(1, True, True), start, task.cost_of(start), float("inf"))
    cost, solver = add_cost(model), cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value, solver.parameters.num_workers = True, 1
    free = {index for index, variable in enumerate(model.sat.proto.variables) if len(set(variable.domain)) > 1}
    assert free <= set(model.sat.proto.solution_hint.vars)
    assert solver.solve(model.sat) == cp_model.OPTIMAL
    assert solver.value(cost) == task.cost_of(start)
