"""Minimum running times from rounded ones. All timetables here are invented."""

import random
from itertools import accumulate

import pytest

from railsim.analysis.checking import check
from railsim.analysis.simulation import simulate
from railsim.io.importers import import_timetable
from railsim.model import format_clock, parse_clock
from tests.io.importers.feeds import calls, imported, noted

SHORT_THEN_LONG = {"A": (0, 0), "B": (2, 0), "C": (12, 0)}


def whole_run_s(scenario, section):
    """From stop to stop."""
    (train_class,) = scenario.classes
    return scenario.sections[section].run_s["R"] + train_class.start_s + train_class.stop_s


def hourly(pattern, hours):
    return {f"t{hour}": pattern.replace("h", str(hour)) for hour in hours}


def test_one_run_rounded_down_gives_the_others_no_margin(tmp_path):
    trips = hourly("A h:00, B h:02, C h:10", range(6, 11)) | {"odd": "A 11:00, B 11:01, C 11:10"}
    scenario = imported(tmp_path, trips, SHORT_THEN_LONG)
    # The odd train reaches B by 11:01:59 at the latest.
    assert [whole_run_s(scenario, section) for section in (0, 1)] == [119, 480]
    assert calls(scenario, "odd") == "A 11:00, B 11:01:59, C 11:10"
    assert calls(scenario, "t6") == "A 06:00, B 06:02, C 06:10"
    assert noted(scenario, "1 train: odd at B (+59 s)")
    assert check(scenario).passed


def test_one_dwell_rounded_down_gives_the_others_no_margin(tmp_path):
    trips = hourly("A h:00, B h:10-h:11, C h:20", range(6, 11)) | {"odd": "A 11:00, B 11:10, C 11:20"}
    scenario = imported(tmp_path, trips)
    assert scenario.routes["t6"].min_dwell_s(1) == 59
    assert check(scenario).passed


@pytest.mark.parametrize("seed", range(5))
def test_the_true_times_are_found_again_after_rounding(tmp_path, seed):
    rng = random.Random(seed)
    true_s = [rng.randrange(400, 600) for _ in range(6)]
    trips = {}
    for number in range(30):
        times = accumulate(true_s, initial=1800 * number + rng.randrange(60))
        trips[f"t{number}"] = ", ".join(f"{s} {format_clock(t // 60 * 60)}" for s, t in zip("ABCDEFG", times))
    scenario = imported(tmp_path, trips)
    # The shortest published runs would be half a minute short on each section, and so three minutes in all.
    assert sum(whole_run_s(scenario, section) for section in range(6)) == pytest.approx(sum(true_s), abs=90)
    assert check(scenario).passed
    for train, published in trips.items():
        for call, text in zip(scenario.timetable.calls[train], published.split(", ")):
            assert 0 <= call.departure - parse_clock(text[2:]) < 60


def test_a_real_margin_stays(tmp_path):
    scenario = imported(tmp_path, hourly("A h:00, B h:10", range(6, 9)) | {"slow": "A 9:00, B 9:15"})
    assert simulate(scenario).waiting_s == 300


def test_times_to_the_second_do_not_move(tmp_path):
    trips = hourly("A h:00, B h:10:07, C h:20", range(6, 9)) | {"quick": "A 9:00, B 9:09:30, C 9:20"}
    scenario = imported(tmp_path, trips)
    assert calls(scenario, "quick") == "A 09:00, B 09:09:30, C 09:20"
    assert whole_run_s(scenario, 0) == 570


def test_no_time_moves_into_the_way_of_an_opposing_train(tmp_path):
    trips = hourly("A h:00, B h:10", range(6, 9)) | {"quick": "A 9:00, B 9:09", "back": "B 9:09:00, A 9:19"}
    assert calls(imported(tmp_path, trips, single_track=True), "quick") == "A 09:00, B 09:09"


def test_a_short_run_that_all_trains_round_down_gets_a_possible_speed(tmp_path):
    scenario = imported(tmp_path, hourly("A h:00, B h:01, C h:10", range(6, 9)), SHORT_THEN_LONG)
    assert 3600 * 2 / scenario.sections[0].run_s["R"] <= 130
    assert check(scenario).passed


def test_a_speed_that_rounding_cannot_explain_is_warned_of(tmp_path):
    assert noted(imported(tmp_path, {"t": "A 8:00, B 8:01"}), "can hardly reach, so a time, a position or the way")


def test_a_working_timetable_is_not_taken_as_rounded(tmp_path):
    rows = (f"T{h},A,,{h}:00,0,\nT{h},B,{h}:0{m},{h}:0{m},5,no\nT{h},C,{h}:10,,10,\n" for h, m in enumerate("5554", 6))
    (tmp_path / "table.csv").write_text("train,station,arrival,departure,km,stop\n" + "".join(rows))
    assert calls(import_timetable(tmp_path / "table.csv").scenario, "T9") == "A 09:00, B 09:04, C 09:10"
