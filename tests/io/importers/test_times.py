from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsim.analysis.checking import check
from railsim.analysis.encounters import encounters
from railsim.io.importers import import_timetable
from railsim.model import format_clock
from tests.io.importers.feeds import calls, imported, noted, write_feed

both_separations = pytest.mark.parametrize("separation", ["blocking", "headway"])


def places_of(scenario):
    return [(encounter.kind, encounter.station) for encounter in encounters(scenario, scenario.timetable)]


def test_a_blank_time_is_interpolated_and_still_a_stop(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B, D 8:32"})
    # Two minutes go on two starts and two stops; the other 30 on 10 km and 20 km.
    assert calls(scenario, "t") == "A 08:00, B 08:11, D 08:32"
    assert scenario.routes["t"].planned_stops == (True, True, True)


def test_a_class_is_as_fast_as_its_fastest_train(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10", "u": "B 9:00, A 9:08"})
    assert scenario.sections[0].run_s == {"R": 8 * 60 - 30 - 30}


def test_a_train_may_leave_up_to_ten_minutes_after_its_published_time(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10"})
    assert [(train.earliest, train.latest) for train in scenario.trains] == [(8 * 3600, 8 * 3600 + 600)]
    assert noted(scenario, "up to 10 min later than published")


def test_a_zero_minute_run_is_lengthened_and_noted(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:00-8:01, C 8:01, D 8:10"})
    assert calls(scenario, "t") == "A 08:00, B 08:00:30-08:01, C 08:01:30, D 08:10"
    assert noted(scenario, "no running time")
    assert check(scenario).passed


@pytest.mark.parametrize("late", ["B 23:59-00:01, C 00:10", "B 23:59-24:01, C 24:10"])
def test_times_count_on_past_midnight(tmp_path, late):
    assert calls(imported(tmp_path, {"t": f"A 23:50, {late}"}), "t") == "A 23:50, B 23:59-24:01, C 24:10"


def test_two_calls_in_a_row_at_one_station_are_one_stop(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10, B 8:15, C 8:25"})
    assert calls(scenario, "t") == "A 08:00, B 08:10-08:15, C 08:25"


def test_every_trip_is_imported_or_dropped_with_a_reason(tmp_path):
    good = "A 8:00, B 8:10"
    trips = {"good": good, "twin": good, "lone": "A 9:00", "open": "A 9:00, B", "back": "A 9:00, B 8:50"}
    result = import_timetable(write_feed(tmp_path, trips))
    reasons = {
        "back": "goes back in time at B, from 09:00:00 to 08:50:00",
        "lone": "calls at fewer than two stations",
        "open": "has no time at its first or last stop",
        "twin": "has the same stops and times as good",
    }
    summary = result.summary()
    assert (summary["trains"], summary["stations"]) == (1, 2)
    assert {row["train"]: row["reason"] for row in summary["dropped"]} == reasons
    assert dict(result.tables()["dropped"].to_numpy()) == reasons
    assert "1 train, 2 stations and 10.0 km" in result.describe()[0]


@both_separations
def test_an_express_overtakes_where_the_local_waits(tmp_path, separation):
    # At an even speed the express would pass B at 8:21, after the local has left, and then run through it.
    trips = {"local": "A 8:00, B 8:12-8:20, C 8:35", "express": "A 8:12, C 8:30"}
    scenario = imported(tmp_path, trips, separation=separation)
    assert [time_s // 60 - 480 for time_s in scenario.timetable.events("local")] == [0, 0, 12, 20, 35, 35]
    assert places_of(scenario) == [("overtaking", "B")]
    assert scenario.network.stations["B"].tracks == 2
    assert not noted(scenario, "were moved")
    assert {conflict.kind for conflict in check(scenario).conflicts} <= {"departure"}


@both_separations
def test_a_stop_with_one_time_is_opened_up_for_an_overtaking_on_single_track(tmp_path, separation):
    trips = {"local": "A 8:00, B 8:16, C 8:27", "express": "A 8:05, C 8:22"}
    scenario = imported(tmp_path, trips, single_track=True, separation=separation)
    assert places_of(scenario) == [("overtaking", "B")]
    assert [call.departure for call in scenario.timetable.calls["local"]] == [28800, 29760, 30420]
    assert noted(scenario, "published times were moved for 1 train: local at B")
    assert check(scenario).passed


@both_separations
def test_opposing_trains_meet_in_a_loop(tmp_path, separation):
    trips = {"local": "A 8:00, B 8:10-8:14, C 8:24, D 8:34", "express": "D 7:55, A 8:25"}
    scenario = imported(tmp_path, trips, single_track=True, separation=separation)
    assert places_of(scenario) == [("meet", "B")]
    assert [station.tracks for station in scenario.stations] == [2, 2, 1, 2]
    assert not noted(scenario, "were moved")
    assert check(scenario).passed


def test_a_meet_published_between_stations_is_moved_and_reported(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10, C 8:20", "u": "C 8:02, B 8:12, A 8:22"}, single_track=True)
    assert places_of(scenario) == [("meet", "B")]
    assert noted(scenario, "between stations on B - C")
    assert check(scenario).passed


def test_a_meet_too_far_from_any_station_is_left_as_a_conflict(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 10:00", "u": "B 8:01, A 10:01"}, single_track=True)
    assert calls(scenario, "u") == "B 08:01, A 10:01"
    assert noted(scenario, "show as conflicts: t with u")


def test_coupled_portions_run_as_one_train(tmp_path):
    trips = {"t": "A 8:00, B 8:10, C 8:20, D 8:30", "u": "A 8:00, C 8:20-8:25, E 8:50", "v": "B 8:10, C 8:20"}
    result = import_timetable(write_feed(tmp_path, trips))
    assert calls(result.scenario, "t") == "A 08:00, B 08:10, C 08:20, D 08:30"
    assert [(train.id, train.origin) for train in result.scenario.trains] == [("t", "A"), ("u", "C")]
    assert result.dropped == (("v", "runs coupled to t and has no part of its own"),)
    assert noted(result.scenario, "u (with t) to C - E")


def test_a_portion_ends_where_it_joins_another(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10-8:15, C 8:25", "u": "A 7:55, B 8:05-8:15, C 8:25"})
    assert calls(scenario, "t") == "A 08:00, B 08:10"
    assert calls(scenario, "u") == "A 07:55, B 08:05-08:15, C 08:25"


def test_trains_that_share_only_a_middle_part_are_pointed_out(tmp_path):
    trips = {"t": "A 8:00, B 8:15, C 8:25, D 8:35", "u": "A 8:05, B 8:15, C 8:25, D 8:40"}
    assert noted(imported(tmp_path, trips), "(1 pair): t with u")


@pytest.mark.parametrize(("minute", "looks_single"), [(0, True), (8, False)])
def test_a_line_where_trains_only_meet_at_stations_looks_single(tmp_path, minute, looks_single):
    trips = {f"t{h}": f"A {h}:00, B {h}:10-{h}:12, C {h}:22" for h in range(6, 10)}
    trips |= {f"u{h}": f"C {h}:00, B {h}:10-{h}:12, A {h}:22" for h in range(6, 9)}
    trips["u9"] = f"C 9:0{minute}, B 9:1{minute}-9:{12 + minute}, A 9:{22 + minute}"
    assert noted(imported(tmp_path, trips), '--single-track "A:C"') == looks_single


@st.composite
def any_trip(draw):
    time_s, stops = 60 * draw(st.integers(0, 40)), []
    for station in draw(st.lists(st.sampled_from("ABCDE"), min_size=2, max_size=5)):
        arrival = time_s + 60 * draw(st.integers(0, 15))
        time_s = arrival + 60 * draw(st.integers(0, 3))
        stops.append(f"{station} {format_clock(arrival)}-{format_clock(time_s)}")
    return ", ".join(stops)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(any_trip(), max_size=5), st.booleans(), st.sampled_from([None, ("B", "D")]))
def test_no_train_breaks_its_own_rules_or_lacks_a_track(trips, single_track, corridor):
    trips = {f"t{n}": trip for n, trip in enumerate([*trips, "A 0:10, B 0:20, C 0:30, D 0:40, E 0:50"])}
    with TemporaryDirectory() as folder:
        scenario = imported(Path(folder), trips, single_track=single_track, corridor=corridor)
    assert {conflict.kind for conflict in check(scenario).conflicts} <= (
        {"block", "crossing"} if single_track else set()
    )
