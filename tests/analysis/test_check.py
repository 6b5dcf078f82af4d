import pytest
from attrs import evolve

from railsim import check
from railsim.model import Closure, Headway, HeadwayOverride, Headways, Rules, TrainClass
from tests.support import headways, high_speed_line, line, timetable, train


def found(scenario, plan=None, **options):
    conflicts = check(scenario, plan, **options).conflicts
    return [(c.kind, c.resource, c.trains, c.time_s, c.missing_s) for c in conflicts]


def test_a_conflict_has_its_kind_resource_trains_time_and_missing_seconds():
    scenario = line([2, 2], [train("X", "AB"), train("Y", "AB", earliest=100)], headways(departure=180, arrival=60))
    assert found(scenario) == [("departure", "A > B departure", ("X", "Y"), 100, 80)]


def test_three_trains_in_one_conflict_give_all_three_pairs():
    trains = [train(name, "AB", earliest=time) for name, time in zip("XYZ", (0, 30, 60))]
    pairs = [(c[2], c[4]) for c in found(line([3, 3], trains, headways(departure=120, arrival=0)))]
    assert pairs == [(("X", "Y"), 90), (("X", "Z"), 60), (("Y", "Z"), 90)]


def test_a_third_train_finds_two_tracks_taken():
    plan = timetable(X="A 0:00, B 0:10-0:20, C 0:30", Y="A 0:03, B 0:13-0:23, C 0:33", Z="A 0:06, B 0:16-0:26, C 0:36")
    scenario = line([2, 2, 2], [train(name, "AC") for name in "XYZ"])
    assert found(scenario, plan) == [("track", "B down tracks", ("X", "Y", "Z"), 960, 240)]


def test_a_through_track_is_for_passing_only():
    scenario = line([2, 1, 2], [train(name, "AC") for name in "XY"], station={"B": {"through_tracks": 1}})
    assert found(scenario, timetable(X="A 0:00, B 0:10-0:20, C 0:30", Y="A 0:03, B 0:13, C 0:23")) == []
    both_stand = timetable(X="A 0:00, B 0:10-0:20, C 0:30", Y="A 0:03, B 0:13-0:14, C 0:24")
    assert [c[:2] for c in found(scenario, both_stand)] == [("platform", "B down platforms")]


def test_equal_trains_ten_hours_apart_do_not_conflict():
    assert found(line([1, 1], [train("X", "AB"), train("Y", "AB", earliest=36_000)])) == []


def test_times_past_midnight_do_not_wrap():
    trains = [train("early", "AB", earliest=60), train("X", "AB", earliest=86_370), train("Y", "AB", earliest=86_460)]
    assert [c[2:] for c in found(line([2, 2], trains))] == [(("X", "Y"), 86_460, 30), (("X", "Y"), 87_060, 30)]


def test_the_headway_that_binds_need_not_be_to_the_train_just_ahead():
    departure = Headway(stop_stop=600, stop_pass=60, pass_stop=60, pass_pass=60)
    rules = Rules(headway_s=Headways(departure=departure, arrival=Headway.of(0)))
    trains = [train("X", "BC", earliest=600), train("Y", "AC", earliest=100), train("Z", "BC", earliest=800)]
    assert found(line([2, 2, 2], trains, rules)) == [("departure", "B > C departure", ("X", "Z"), 800, 400)]


def test_a_station_can_override_the_crossing_time():
    rules = headways(crossing=60, overrides=(HeadwayOverride(station="B", crossing=200),))
    scenario = line([2, 2], [train("X", "AB"), train("Y", "BA", earliest=700)], rules, single=True)
    assert found(scenario) == [("crossing", "A - B", ("X", "Y"), 700, 100)]


def test_trains_cannot_change_order_between_stations():
    scenario = line([2, 2], [train(name, "AB") for name in "XY"])
    assert found(scenario, timetable(X="A 0:00, B 0:30", Y="A 0:05, B 0:15")) == [
        ("order", "A > B", ("X", "Y"), 300, 900)
    ]


def test_slower_running_is_allowed_and_faster_is_not():
    scenario = line([1, 1], [train("X", "AB")])
    assert found(scenario, timetable(X="A 0:00, B 0:11")) == []
    assert found(scenario, timetable(X="A 0:00, B 0:09")) == [("running", "A > B", ("X",), 0, 60)]


@pytest.mark.parametrize(("calls", "missing_s"), [("B 0:10-0:11, C 0:21", 60), ("B 0:10-0:17, C 0:27", 120)])
def test_dwell_limits(calls, missing_s):
    kind = TrainClass(id="T", min_dwell_s=120, max_dwell_s=300)
    scenario = line([1, 1, 1], [train("X", "AC", stops="B")], classes=[kind])
    assert found(scenario, timetable(X=f"A 0:00, {calls}")) == [("dwell", "B", ("X",), 600, missing_s)]


def test_a_station_visited_twice_has_two_calls():
    kind = TrainClass(id="T", may_wait=True, start_s=60, stop_s=60)
    scenario = line([1, 1, 1], [train("X", "ACA", stops="C")], classes=[kind])
    # It waits at B on the way out alone, so only those runs carry the supplements.
    assert found(scenario, timetable(X="A 0:00, B 0:12-0:13, C 0:25-0:30, B 0:41, A 0:52")) == []


def test_windows_and_maintenance():
    closed = (Closure(900, 1800),)
    scenario = line([1, 1], [train("X", "AB", latest=300)], headways(close=1000), closed=closed)
    assert [(c[0], c[4]) for c in found(scenario, timetable(X="A 0:10, B 0:20"))] == [
        ("window", 300),
        ("maintenance", 300),
        ("window", 200),
    ]


def test_overtaking_rules():
    plan = timetable(X="A 0:00, B 0:10-0:20, C 0:30", Y="A 0:03, B 0:13, C 0:23", Z="A 0:06, B 0:16, C 0:26")
    scenario = line([2, 2, 2], [train(name, "AC") for name in "XYZ"])
    assert found(scenario, plan) == []
    assert [c[2] for c in found(evolve(scenario, rules=headways(max_overtaken=1)), plan)] == [("X", "Y", "Z")]
    assert [c[2] for c in found(evolve(scenario, rules=headways(overtaking="priority")), plan)] == [
        ("X", "Y"),
        ("X", "Z"),
    ]


def test_a_long_train_may_pass_a_short_loop_but_not_stand_in_it():
    kind = TrainClass(id="T", may_wait=True, length_m=750)
    scenario = line([1, 2, 1], [train("X", "AC")], None, [kind], {"B": {"track_length_m": 400}})
    assert found(scenario) == []
    assert [c[0] for c in found(scenario, timetable(X="A 0:00, B 0:10-0:11, C 0:21"))] == ["loop"]


def test_missing_trains_and_wrong_routes():
    scenario = line([1, 1, 1], [train("X", "AC"), train("Y", "AC")])
    plan = timetable(X="A 0:00, C 0:20")
    assert [c[0] for c in found(scenario, plan)] == ["route", "missing"]
    assert [c[0] for c in found(scenario, plan, partial=True)] == ["route"]


def test_one_second_inside_the_blocking_headway_conflicts_in_every_block():
    assert found(high_speed_line([train("X", "AC"), train("Y", "AC", earliest=57)])) == []
    close = found(high_speed_line([train("X", "AC"), train("Y", "AC", earliest=56)]))
    assert [(c[0], c[4]) for c in close] == [("block", 1)] * 20


def test_a_train_that_turns_back_too_soon_is_in_conflict_with_its_own_run():
    trains = [train("X", "AB", becomes="Y"), train("Y", "BA")]
    scenario = line([2, 2], trains, headways(crossing=60), single=True)
    (conflict,) = check(scenario, timetable(X="A 0:00, B 0:10:00-0:10:20, A 0:20:20")).conflicts
    assert conflict.message == "X needs A - B 40 s before it is free of its own earlier run"
