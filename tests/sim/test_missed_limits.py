"""Trains that are held, and the windows and maintenance that they then miss."""

import pytest
from attrs import evolve

import optim
from railsim import check, simulate
from railsim.model import Closure, Rules, Timetable, TrainClass
from tests.support import headways, line, timetable, train


@pytest.mark.parametrize(("held_s", "passes"), [(0, False), (599, False), (600, True)])
def test_a_wait_excuses_only_the_time_that_it_cost(held_s, passes):
    scenario = line([2, 2], [train("X", "AB", latest=0)])
    first, last = timetable(X="A 0:10, B 0:20").calls["X"]
    result = check(scenario, Timetable({"X": (evolve(first, held={"starter": held_s}), last)}))
    assert (result.passed, any("miss limits" in warning for warning in result.warnings)) == (passes, passes)


@pytest.mark.parametrize("rules", [headways(), Rules(separation="blocking")])
def test_a_train_waits_for_maintenance_in_a_station_rather_than_on_a_closed_section(rules):
    scenario = line([2, 2, 2], [train("X", "AC")], rules, [TrainClass(id="T")], closed=(Closure(900, 7200),))
    run = simulate(scenario)
    at_b = run.timetable.calls["X"][1]
    assert (at_b.arrival, at_b.departure) == (600, 7200)
    assert not any("maintenance" in warning for warning in run.warnings)


def test_a_train_that_can_only_wait_on_a_closed_section_is_warned_of():
    through = {"B": {"through_tracks": 1}}
    scenario = line([2, 0, 2], [train("X", "AC")], station=through, closed=(Closure(900, 7200),))
    assert any("delay the maintenance: X is on A > B" in warning for warning in simulate(scenario).warnings)


def test_delay_runs_take_a_simulated_timetable_with_a_sudden_stop():
    scenario = line([2, 2, 2], [train("D", "AC"), train("U", "CA")], headways(crossing=60), single=True)
    as_run = simulate(scenario).timetable
    assert any("stop" in call.held for calls in as_run.calls.values() for call in calls)
    assert optim.simulate_runs(scenario, as_run, runs=2, workers=1).summary()["runs"] == 2
