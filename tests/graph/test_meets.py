"""Trains cannot exchange places at the end of single track. All cases are invented, and worked out by hand."""

import pytest
from attrs import evolve

from optim import optimize
from railsim import check, simulate
from railsim.analysis.simulation import run_plan
from railsim.graph import EventGraph
from railsim.model import StationTrack, Timetable, TrainClass
from tests.support import line, saturated, timetable, train

DOWN, UP = train("Down", "AC", stops="B"), train("Up", "CA", stops="B")
MEET = {"Down": "A 8:00, B 8:10-8:11, C 8:21", "Up": "C 8:01, B 8:11-8:12, A 8:22"}
AT_MEET_S = 8 * 3600 + 11 * 60


def conflicts(scenario, plan):
    return [(c.kind, c.trains, c.time_s, c.missing_s) for c in check(scenario, plan).conflicts]


def test_trains_cannot_pass_at_a_halt():
    scenario, plan = line([2, 1, 2], [DOWN, UP], single=True), timetable(**MEET)
    assert conflicts(scenario, plan) == [("track", ("Down", "Up"), AT_MEET_S, 1)]
    assert "cannot exchange places" in check(scenario, plan).conflicts[0].message
    # Up waits at C until Down has arrived there, at 8:21 rather than 8:01.
    run = simulate(scenario, plan)
    assert run.timetable.calls["Up"][0].departure == 8 * 3600 + 21 * 60


def test_they_can_where_there_are_two_tracks():
    scenario, plan = line([2, 2, 2], [DOWN, UP], single=True), timetable(**MEET)
    assert conflicts(scenario, plan) == []
    assert simulate(scenario, plan).delay_s == 0


def test_not_if_a_third_train_stands_on_the_other():
    scenario = line([2, 2, 2], [DOWN, UP, train("Third", "AB")], single=True)
    plan = timetable(**MEET, Third="A 7:50, B 8:00-8:30")
    assert conflicts(scenario, plan) == [("track", ("Third", "Down", "Up"), AT_MEET_S, 1)]


def test_a_through_track_helps_only_a_train_that_passes():
    station = {"B": {"through_tracks": 1}}
    both_stop = line([2, 1, 2], [DOWN, UP], station=station, single=True)
    assert conflicts(both_stop, timetable(**MEET)) == [("platform", ("Down", "Up"), AT_MEET_S, 1)]
    one_passes = line([2, 1, 2], [DOWN, train("Up", "CA")], station=station, single=True)
    assert conflicts(one_passes, timetable(Down=MEET["Down"], Up="C 8:01, B 8:11, A 8:21")) == []


def test_they_need_two_named_tracks_and_are_given_them():
    tracks = tuple(StationTrack(station="B", id=name) for name in "12")
    scenario, plan = evolve(line([2, 2, 2], [DOWN, UP], single=True), station_tracks=tracks), timetable(**MEET)
    assert conflicts(scenario, plan) == []
    on_one = Timetable({name: (a, evolve(b, track="1"), c) for name, (a, b, c) in plan.calls.items()})
    assert conflicts(scenario, on_one) == [("berth", ("Down", "Up"), AT_MEET_S, 1)]


def test_a_follower_may_arrive_in_the_second_in_which_a_train_leaves():
    scenario = line([2, 1, 2], [train("X", "AC", stops="B"), train("Y", "AC", stops="B")], single=True)
    plan = timetable(X="A 8:00, B 8:10-8:13, C 8:23", Y="A 8:03, B 8:13-8:16, C 8:26")
    assert conflicts(scenario, plan) == []
    assert simulate(scenario, plan).delay_s == 0


def test_a_late_meet_keeps_the_follower_out_for_a_second_more():
    trains = [DOWN, UP, train("Next", "AB")]
    scenario = line([2, 2, 2], trains, single=True)
    plan = timetable(Down="A 8:00, B 8:10-8:12, C 8:22", Up="C 8:01, B 8:11-8:20, A 8:30", Next="A 8:03, B 8:13")
    assert conflicts(scenario, plan) == []
    run = run_plan(EventGraph(scenario), plan, primary={"Up": [240, 0, 0, 0, 0, 0]}).timetable
    late_meet_s = AT_MEET_S + 240
    assert (run.calls["Down"][1].departure, run.calls["Next"][1].arrival) == (late_meet_s, late_meet_s + 1)


def test_at_a_running_meet_the_first_to_come_waits_in_the_loop_and_pays_to_start():
    kind = TrainClass(id="T", start_s=60)
    scenario = line([2, 2, 2], [train("X", "AC"), train("Y", "CA")], classes=[kind], single=True)
    plan = timetable(X="A 0:00, B 0:11, C 0:21", Y="C 0:00, B 0:11, A 0:21")
    run = run_plan(EventGraph(scenario), plan, primary={"Y": [300, 0, 0, 0, 0, 0]}).timetable
    assert run.events("X") == [0, 0, 660, 960, 1620, 1620]
    assert run.events("Y") == [300, 300, 960, 960, 1560, 1560]


@pytest.mark.parametrize("method", ["search", "exact"])
@pytest.mark.parametrize(("tracks", "makespan_s"), [(1, 2520), (2, 1260)])
def test_a_search_needs_a_loop_for_a_meet(method, tracks, makespan_s):
    """Each train takes 600 + 60 + 600 s. Without a loop, one runs after the other."""
    pytest.importorskip("ortools")
    scenario = line([2, tracks, 2], [DOWN, UP], classes=[TrainClass(id="T", min_dwell_s=60)], single=True)
    found = optimize(scenario, "makespan", method=method, generations=2, workers=1).timetable
    assert found.end_s - found.start_s == makespan_s


def test_saturation_adds_no_train_that_would_have_to_exchange_places():
    """Up can leave C only at 8:01, when Down is already on its way to the halt."""
    down = evolve(DOWN, earliest=8 * 3600, latest=8 * 3600)
    up = evolve(UP, earliest=8 * 3600 + 60, latest=8 * 3600 + 60)
    for tracks, trains in ((1, 1), (2, 2)):
        scenario = line([2, tracks, 2], [down, up], classes=[TrainClass(id="T", min_dwell_s=60)], single=True)
        assert len(saturated(scenario, generations=2, workers=1).points[0].timetable.calls) == trains
