"""The delay kernel against the SimPy model, run for run."""

import numpy as np
from attrs import evolve
from hypothesis import given, reject, settings

from optim.robustness.study import Study
from railsim import compress, simulate
from railsim.analysis.encounters import overtakings_on_one_way
from railsim.graph import EventGraph
from railsim.graph.closures import passes_into_closure
from railsim.model import PrimaryDelay, TrainClass
from tests.strategies import any_scenario, random_scenario, seeds, single_track_scenario
from tests.support import line, timetable, train

DELAYS = (
    PrimaryDelay(event="entry", share=0.5, mean_s=400),
    PrimaryDelay(event="dwell", share=0.4, mean_s=100),
    PrimaryDelay(event="run", share=0.3, mean_s=100),
)


def assert_agree(scenario, plan, seed, runs=4):
    # Such a train makes a stop that is not in its plan, which only the simulator can do.
    if any(passes_into_closure(route, plan.events(name)) for name, route in scenario.routes_in(plan).items()):
        reject()
    study, graph = Study.of(evolve(scenario, delays=DELAYS), plan, "planned", seed, ()), EventGraph(scenario)
    primary_s = study.draws.batch(0)[:, :runs]
    work = study.network.run(primary_s)
    for number in range(runs):
        run = study.simulate(graph, primary_s[:, number])
        assert run.passed
        assert work.events[:, number].tolist() == [time for name in plan.calls for time in run.timetable.events(name)]
        knock_on_s = np.zeros(len(study.calls.train))
        for held in run.hindrances:
            knock_on_s[study.calls.origins[study.calls.trains[held.train]] + held.call] += held.lost_s
        assert work.knock_on[:, number].tolist() == knock_on_s.tolist()
        assert work.by_resource[:, number].sum() == knock_on_s.sum() >= work.by_train[:, number].sum()
        assert len(overtakings_on_one_way(scenario, run.timetable)) == study.planned_overtakings


@settings(max_examples=80)
@given(seeds)
def test_the_kernel_agrees_with_the_simulator_to_the_second(seed):
    scenario = any_scenario(seed)
    # Compression lifts the maintenance windows if it must; the plan runs under them all the same.
    assert_agree(scenario, compress(scenario).tightest, seed)


@settings(max_examples=30)
@given(seeds)
def test_they_agree_on_plans_with_slack_and_extra_stops(seed):
    scenario = random_scenario(seed, separation="headway", single=0.9)
    assert_agree(scenario, simulate(scenario, dispatch="priority").timetable.never_held(), seed)


@settings(max_examples=60)
@given(seeds)
def test_they_agree_where_meets_take_no_time(seed):
    scenario = single_track_scenario(seed)
    assert_agree(scenario, compress(scenario).tightest, seed)


def test_they_agree_on_a_running_meet():
    kind = TrainClass(id="T", start_s=60, stop_s=30)
    scenario = line([1, 2, 1], [train("down", "AC"), train("up", "CA")], classes=[kind], single=True)
    assert_agree(scenario, timetable(down="A 1:00, B 1:11, C 1:22", up="C 1:00, B 1:11, A 1:22"), 0, runs=20)
