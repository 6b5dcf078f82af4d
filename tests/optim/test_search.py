import signal

import pytest
from attrs import evolve

from optim.exact import solve
from railsim import InputError, check, load_example, load_scenario, write_timetable
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import TrainClass
from tests.strategies import random_scenario
from tests.support import SHARED, headways, line, needs_shared, optimised, referee, train


def three_speeds():
    classes = [TrainClass(id=name) for name in ("slow", "mid", "fast")]
    trains = [train(c.id, "AB", c.id, ideal=ideal) for c, ideal in zip(classes, (0, 600, 1200))]
    return line([3, 3], trains, classes=classes, run_s={"slow": 900, "mid": 600, "fast": 300})


def test_the_fastest_train_goes_first_for_the_shortest_makespan():
    found = optimised(three_speeds(), ["makespan"], generations=2)
    assert found.values == ((2 * 120 + 900,),)


def test_the_front_runs_from_one_optimum_to_the_other():
    found = optimised(three_speeds(), ["station-occupancy", "deviation"], generations=3)
    # Slowest first, the three arrive 120 s apart and leave 420 s apart; no order needs less at both ends.
    assert (found.values[0][0], found.values[-1][1]) == (840, 0)
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in zip(found.values, found.values[1:]))


@pytest.mark.parametrize("seed", range(25))
def test_the_ga_finds_the_optimum_that_the_solver_proves(seed):
    scenario = random_scenario(seed, trains=5, windows=True)
    exact = solve(Compiled(EventGraph(scenario)), "waiting", start=None, time_limit_s=30, workers=1, seed=0)
    assert exact.proven or exact.infeasible
    assert optimised(scenario, ["waiting"], generations=3).values == (((exact.value,),) if exact.timetable else ())


def test_the_exact_method_proves_what_the_unhindered_bound_cannot():
    trains = [train("X", "AC", latest=0), train("Y", "CA", earliest=300, latest=300)]
    scenario = line([2, 2, 2], trains, headways(crossing=60), single=True)
    assert optimised(scenario, ["waiting"], generations=1).bounds == (0,)
    found = optimised(scenario, ["waiting"], generations=1, method="exact")
    assert (found.values, found.bounds, found.stopped) == (((360,),), (360,), "bound")


def test_it_stops_at_the_bound_of_shanghai_hangzhou():
    found = optimised(load_example("shanghai-hangzhou"), ["travel-time"], generations=5)
    assert (found.values, found.stopped) == (((4286 * 60,),), "bound")


def test_a_blocking_time_case_is_optimised():
    scenario = load_example("valley")
    found = optimised(scenario, ["waiting"], generations=2)
    assert check(scenario, found.timetables[0]).passed
    assert found.values[0][0] < optimised(scenario, ["waiting"], generations=0).values[0][0]


@pytest.mark.parametrize("options", [{"preset": "paper"}, {"evaluator": "simulator"}, {"selection": "roulette"}])
@pytest.mark.parametrize("objectives", [["makespan"], ["makespan", "deviation"]])
def test_every_variant_finds_the_best_order_of_three_trains(options, objectives):
    assert optimised(three_speeds(), objectives, generations=3, **options).values[0][0] == 1140


def test_a_fitness_function_of_ones_own():
    def slow_in_the_middle(timetable):
        return abs(sorted(timetable.calls, key=lambda name: timetable.calls[name][0].departure).index("slow") - 1)

    assert optimised(three_speeds(), [], generations=3, fitness=slow_in_the_middle).values == ((0,),)


def test_the_result_does_not_depend_on_workers_or_on_a_pause(tmp_path):
    scenario, objectives = load_example("cross-line"), ["station-occupancy", "deviation"]
    whole = optimised(scenario, objectives, generations=2, seed=7, workers=1)
    optimised(scenario, objectives, generations=1, seed=7, workers=2, checkpoint=tmp_path / "run")
    resumed = optimised(scenario, objectives, generations=2, seed=7, workers=3, checkpoint=tmp_path / "run")
    assert (resumed.timetables, resumed.evaluations) == (whole.timetables, whole.evaluations)
    with pytest.raises(InputError, match="another scenario, objective, preset or seed"):
        optimised(scenario, objectives, generations=2, seed=8, checkpoint=tmp_path / "run")


def test_another_file_is_never_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(InputError, match="is not a railsim checkpoint"):
        optimised(three_speeds(), ["makespan"], generations=1, checkpoint=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"


def test_ctrl_c_returns_the_best_so_far():
    found = optimised(
        three_speeds(), ["makespan"], generations=50, progress=lambda _: signal.raise_signal(signal.SIGINT)
    )
    assert (found.stopped, len(found.history), len(found.timetables)) == ("interrupted", 1, 1)


def test_trains_that_cannot_all_run_are_named():
    scenario = three_speeds()
    found = optimised(
        evolve(scenario, trains=tuple(evolve(t, latest=200) for t in scenario.trains)), ["waiting"], generations=1
    )
    assert found.timetables == ()
    assert [(clash.kind, clash.trains, clash.missing_s) for clash in found.clashes] == [
        ("window", ("slow",), 40),
        ("departure", ("mid", "slow"), 40),
    ]


@needs_shared
@pytest.mark.parametrize("case", ["single-track", "shanghai-hangzhou-peak", "cross-line"])
def test_the_referee_accepts_the_result_and_its_value(case, tmp_path):
    path = SHARED / "cases" / f"{case}.toml"
    scenario = load_scenario(path)
    found = optimised(scenario, ["travel-time"], generations=4)
    write_timetable(found.timetables[0], scenario, tmp_path / "t.csv")
    judged = referee(path, tmp_path / "t.csv")
    assert (judged["violations"], judged["travel_time_s"]) == ([], found.values[0][0])
