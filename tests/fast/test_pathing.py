import numpy as np
from attrs import evolve
from hypothesis import given, settings

from optim.sidings.booking import book_days
from railsim import check
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import Timetable, calls_at
from tests.strategies import random_scenario, seeds


def booked(scenario):
    compiled = Compiled(EventGraph(scenario))
    wanted, weights = compiled.problem.trains[None, :, p.EARLIEST], np.ones(len(compiled.trains))
    _, times = book_days(compiled.problem, wanted, weights, with_times=True)
    return compiled.timetable(times[0])


@settings(max_examples=300)
@given(seeds)
def test_booked_paths_pass_the_check(seed):
    scenario = random_scenario(seed, trains=14)
    assert check(scenario, booked(scenario)).conflicts == ()


@settings(max_examples=40)
@given(seeds)
def test_no_unhindered_run_that_the_check_allows_arrives_before_the_booked_path(seed):
    scenario = random_scenario(seed, refereed=True)
    lowest = evolve(scenario.class_by_id[scenario.trains[-1].train_class], id="last", priority=-1)
    sections = tuple(evolve(s, run_s={**s.run_s, "last": 240}) for s in scenario.sections)
    last = evolve(scenario.trains[-1], train_class="last")
    scenario = evolve(
        scenario, classes=(*scenario.classes, lowest), sections=sections, trains=(*scenario.trains[:-1], last)
    )
    plan, graph = booked(scenario), EventGraph(scenario)
    sooner_s = plan.calls[last.id][-1].arrival - graph.unhindered(last.id)[-1]
    for departure_s in [*range(last.earliest, sooner_s, 60), sooner_s - 1] if sooner_s > last.earliest else []:
        calls = calls_at(scenario.routes[last.id], graph.unhindered(last.id, departure_s))
        assert not check(scenario, Timetable({**plan.calls, last.id: calls})).passed
