"""`optimize` on an imported day. The timetables are invented."""

import pytest
from attrs import evolve

import optim
from tests.io.importers.feeds import imported
from tests.support import headways

DAY = {"quick": "A 6:00, B 6:10, C 6:20", "slow": "A 7:00, B 7:13, C 7:26"}


def best(scenario, objective="travel-time"):
    return optim.optimize(scenario, objective, generations=2, workers=1)


def test_deviation_is_from_the_published_times(tmp_path):
    result = best(imported(tmp_path, DAY))
    # The slow train drops its margins, and so takes 20 minutes.
    leaves, at_b, at_c = (call.arrival - 7 * 3600 for call in result.timetable.calls["slow"])
    quick_s = 3 * (result.timetable.calls["quick"][0].departure - 6 * 3600)
    assert 0 <= leaves <= 600
    assert at_c - leaves == 1200
    assert result.summary()["deviation_s"] == quick_s + leaves + abs(at_b - 13 * 60) + abs(at_c - 26 * 60)


def test_a_day_with_no_conflict_deviates_least_as_it_is(tmp_path):
    scenario = imported(tmp_path, DAY)
    result = best(scenario, "deviation")
    assert result.summary()["deviation_s"] == 0
    assert result.timetable.events("slow") == scenario.timetable.events("slow")


def test_a_front_reaches_the_published_timetable(tmp_path):
    front = best(imported(tmp_path, DAY), ["deviation", "waiting"]).outcome.values
    assert front[0] == (0, 360)
    assert front[-1][1] == 0


def test_a_conflict_is_cleared_by_the_least_move(tmp_path):
    scenario = imported(tmp_path, {"t": "A 6:00, B 6:10", "u": "A 6:02, B 6:12"}, separation="headway")
    scenario = evolve(scenario, rules=headways(departure=180, arrival=180))
    # The second train leaves and arrives a minute later, to keep the headway of three.
    assert best(scenario, "deviation").summary()["deviation_s"] == 120


def test_trains_that_no_window_holds_near_are_warned_of(tmp_path):
    scenario = imported(tmp_path, DAY)
    scenario = evolve(scenario, trains=tuple(evolve(train, latest=None) for train in scenario.trains))
    result = best(scenario, "makespan")
    assert result.summary()["deviation_s"] > 0
    assert any("more than 30 min" in warning and "trains: latest" in warning for warning in result.warnings)
    assert result.summary()["warnings"] == list(result.warnings)
    assert result.describe()[1].startswith("Warning: ")


@pytest.mark.parametrize("with_ideal", [False, True])
def test_moved_trains_that_deviation_leaves_out_are_warned_of(tmp_path, with_ideal):
    scenario = imported(tmp_path, DAY)
    quick, slow = scenario.trains
    scenario = evolve(scenario, trains=(evolve(quick, ideal=6 * 3600 if with_ideal else None), slow))
    assert any("leaves out 1 train" in warning for warning in best(scenario).warnings) == with_ideal
