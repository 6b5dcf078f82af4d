"""The scheduler against the check, a meet worked out on paper, and the other ways of scheduling a day."""

from importlib.util import find_spec

import pytest
from hypothesis import given, settings

from benchmarks.sidings_rivals import Day, random_line
from railsim import check
from tests.strategies import random_scenario, seeds
from tests.support import headways, line, timetable, train


@settings(max_examples=200)
@given(seeds)
def test_every_schedule_passes_the_check(seed):
    day = Day(random_scenario(seed, trains=14, detailed=seed % 2 == 0))
    assert check(day.scenario, day.by_default()).conflicts == ()


def test_both_trains_wait_at_a_meet():
    # Each may leave B a minute after the other has come. Running either straight through would cost more.
    trains = [train("X", "AC"), train("Y", "CA", earliest=20)]
    day = Day(line([2, 2, 2], trains, headways(crossing=60), single=True))
    assert day.by_default() == timetable(X="A 0:00, B 0:10-0:11:20, C 0:21:20", Y="C 0:00:20, B 0:10:20-0:11, A 0:21")


@pytest.mark.skipif(not find_spec("ortools"), reason="OR-Tools is not installed")
@pytest.mark.parametrize(("single", "trains"), [(True, 3), (True, 4), (False, 4), (False, 6)])
def test_the_waiting_is_within_a_tenth_of_the_best_of_simulator_ga_and_exact_model(single, trains):
    ours_s = best_s = 0
    for seed in range(100, 112):
        day = Day(random_line(seed, single, trains))
        ours = day.by_default()
        bred = day.by_ga()
        exact, proven = day.by_exact_model(bred, effort=20)
        assert proven and check(day.scenario, exact).passed and check(day.scenario, ours).passed
        assert day.waiting_s(exact) <= day.waiting_s(ours) <= 1.1 * day.waiting_s(exact), seed
        ours_s += day.waiting_s(ours)
        best_s += min(map(day.waiting_s, (exact, bred, *day.by_simulator())))
    # On a single day the simulator can beat even the optimum: it slows trains down, and stops some that must not wait.
    assert 0 < ours_s <= 1.1 * best_s
