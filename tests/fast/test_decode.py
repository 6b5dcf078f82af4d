import numpy as np
import pytest
from attrs import evolve
from hypothesis import given, settings
from scipy.optimize import linprog

from railsim import check, compress, simulate
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.fast.decode import FAULTS, LATE, ORDER, choices_of, decode_population, genes_of
from railsim.fast.placing import DEVIATION, TRAVEL
from railsim.graph import EventGraph
from railsim.model import Closure, TrainClass
from tests.strategies import random_scenario, seeds
from tests.support import headways, high_speed_line, line, timetable, train

MIXED = (TrainClass(id="slow", max_dwell_s=600), TrainClass(id="fast"))


def decoded(scenario, orders_of=None, goal=None):
    """The values and timetable for the orders of a timetable, by default of the unhindered runs."""
    compiled = Compiled(EventGraph(scenario))
    genes = genes_of(compiled.problem, compiled.times(orders_of or compiled.graph.unhindered_timetable()))
    values, times = decode_population(compiled.problem, genes[None], None if goal is None else np.array(goal))
    return values[0], compiled.timetable(times[0])


def slow_and_fast(fast_stops):
    trains = [train("S", "AD", "slow"), train("F", "AD", "fast", stops=fast_stops, earliest=1)]
    scenario = line([2] * 4, trains, classes=MIXED, run_s={"slow": 600, "fast": 300})
    return scenario, timetable(S="A 0:00, B 0:10, C 0:20, D 0:30", F="A 1:00, B 1:05, C 1:10, D 1:15")


def test_a_conflict_downstream_moves_a_passing_train_back_to_its_last_stop():
    assert decoded(*slow_and_fast(""))[1].events("F")[1] == 1800 + 120 - 900
    assert decoded(*slow_and_fast("B"))[1].events("F")[1:4] == [420, 720, 1800 + 120 - 600]


def test_placing_moves_the_wait_to_the_origin():
    values, plan = decoded(*slow_and_fast("B"), goal=[1, 0, 0, 0, 0])
    assert (values[TRAVEL], plan.events("F")[1:4]) == (1800 + 900, [1020, 1320, 1320])


def test_the_longest_dwell_pulls_a_train_later():
    trains = [train("S", "AC", "slow", stops="B"), train("F", "AC", "fast", earliest=3000)]
    scenario = line([2] * 3, trains, classes=MIXED, run_s={"slow": 600, "fast": 300})
    _, plan = decoded(scenario, timetable(S="A 0:00, B 0:10-1:00, C 1:10", F="A 0:50, B 0:55, C 1:00"))
    assert plan.events("S") == [2220, 2220, 2820, 3420, 4020, 4020]


def test_a_train_waits_for_a_track_and_for_the_end_of_maintenance():
    trains = [train(name, "AC", stops="B", dwell_s={"B": 900}, earliest=time) for name, time in (("X", 0), ("Y", 1))]
    assert decoded(line([2, 1, 2], trains))[1].events("Y")[2] == 1500
    assert decoded(line([1, 1], [train("X", "AB")], closed=(Closure(300, 3600),)))[1].events("X")[1] == 3600


def test_blocking_times_set_the_headway():
    _, plan = decoded(high_speed_line([train("X", "AC"), train("Y", "AC", earliest=1)], approach_blocks=3))
    assert plan.events("Y")[1] == 97


def test_the_penalty_grows_with_what_is_impossible():
    def faults(*latest):
        trains = [train(f"T{number}", "AB", latest=time) for number, time in enumerate(latest)]
        return decoded(line([2, 2], trains))[0][[FAULTS, LATE]].tolist()

    assert [faults(0, 120), faults(0, 100), faults(0, 100, 100)] == [[0, 0], [0, 20], [0, 160]]
    head_on = line([2, 1, 2], [train("X", "AC"), train("Y", "CA")], headways(crossing=60), single=True)
    assert decoded(head_on)[0][FAULTS] > 0


@given(seeds)
def test_placing_reaches_the_optimum_of_the_linear_programme(seed):
    rng = np.random.default_rng(seed)
    ideals = np.sort(rng.integers(1000, 2500, 5))
    trains = [train(f"T{n}", "AB", earliest=n, ideal=int(ideal)) for n, ideal in enumerate(ideals)]
    values, _ = decoded(line([5, 5], trains, headways(400, 0)), goal=[0, 1, 0, 0, 0])
    # Departures x and their distances u from the ideal, which count twice: on leaving and on arriving.
    one, gaps = np.eye(5), np.eye(4, 5) - np.eye(4, 5, 1)
    rules = np.block([[one, -one], [-one, -one], [gaps, 0 * gaps]])
    best = linprog([0] * 5 + [2] * 5, rules, [*ideals, *-ideals, *[-400] * 4])
    assert values[DEVIATION] == pytest.approx(best.fun)


@settings(max_examples=150)
@given(seeds)
def test_whatever_decodes_without_a_breach_passes_the_check_and_replays_to_the_second(seed):
    scenario, rng = random_scenario(seed, windows=seed % 3 == 0), np.random.default_rng(seed)
    scenario = evolve(scenario, trains=tuple(evolve(t, ideal=t.earliest + 600) for t in scenario.trains))
    compiled = Compiled(EventGraph(scenario))
    population = np.stack([genes_of(compiled.problem, compiled.times(compress(scenario).timetable))] * 4)
    for genes in population[1:]:
        shifts = rng.integers(0, 1500, len(scenario.trains))[compiled.problem.calls[:, 0]].repeat(2)
        genes[ORDER] = genes_of(compiled.problem, compiled.times(compiled.graph.unhindered_timetable()) + shifts)[ORDER]
    values, times = decode_population(compiled.problem, population, rng.integers(0, 3, 5))
    for plan in map(compiled.timetable, times[values[:, FAULTS] + values[:, LATE] == 0]):
        assert check(scenario, plan).conflicts == ()
        assert simulate(scenario, plan, dispatch="planned").timetable == plan


@settings(max_examples=60)
@given(seeds)
def test_any_choice_of_tracks_that_decodes_passes_the_check_and_replays_to_the_second(seed):
    scenario, rng = random_scenario(seed, wide=True, detailed=seed % 2), np.random.default_rng(seed)
    compiled = Compiled(EventGraph(scenario), choosing=True)
    problem, free = compiled.problem, compiled.times(compiled.graph.unhindered_timetable())
    population = []
    for apart_s in (300, 300, 50_000, 50_000):
        shifts = apart_s * rng.permutation(len(compiled.trains))[problem.calls[:, p.TRAIN]].repeat(2)
        population.append(genes_of(problem, free + shifts, rng.integers(problem.calls[:, [p.OPTIONS, p.TRACKS]].T)))
    population = np.stack(population)
    values, times = decode_population(problem, population, rng.integers(0, 3, 5))
    for number in np.flatnonzero(values[:, FAULTS] + values[:, LATE] == 0):
        plan = compiled.timetable(times[number], choices=choices_of(population[number]))
        assert check(scenario, plan).conflicts == ()
        assert simulate(scenario, plan, dispatch="planned").timetable == plan


@pytest.mark.parametrize(
    ("clear_s", "counted"), [(0, ["B down platforms"]), (500, ["B down platforms", "B down tracks"])]
)
def test_tracks_that_the_headways_keep_from_filling_are_not_counted(clear_s, counted):
    # One train passes at a time, so the through track is enough, unless a track takes longer to clear than a headway.
    trains = [train("X", "AC", "slow", stops="B"), train("Y", "AC", "slow"), train("Z", "AC", "fast")]
    rules, run_s = headways(240, 240, track_clear_s=clear_s), {"slow": 300, "fast": 180}
    scenario = line([2, 2, 2], trains, rules, MIXED, {"B": {"through_tracks": 1}}, run_s=run_s)
    assert sorted(pool.name for pool in Compiled(EventGraph(scenario)).pools if pool.place == "B") == counted
