"""Coordinates and times that cannot be right. All timetables here are invented."""

import pytest

from railsim.io.importers import import_timetable
from tests.io.importers.feeds import KM_PER_DEGREE, LINE, reasons, train_ids, warned, write_feed

STOPPING = {"t": "A 8:00, B 8:10, C 8:20, D 8:30, E 8:40"}
OTHERS = {"u": "A 6:00, B 6:10, C 6:20", "v": "C 9:00, B 9:10, A 9:20"}


def lengths(result):
    return [section.length_km for section in result.scenario.sections]


@pytest.mark.parametrize(
    "wrong",
    [
        {"B": (10, 270)},
        {"C": (5000, -3000)},
        {"A": (0, 400)},
        {"E": (-300, 0)},
        {"C": (20, 50)},
        {"B": (10, 900), "C": (20, 900)},
        {"B": (10, 900), "D": (30, -900)},
    ],
)
def test_a_misplaced_station_is_named_and_the_line_keeps_its_length(tmp_path, wrong):
    result = import_timetable(write_feed(tmp_path, STOPPING, LINE | wrong))
    assert lengths(result) == pytest.approx([10] * 4, abs=0.02)
    (warning,) = (warning for warning in result.warnings if "set aside" in warning)
    assert {station for station in "ABCDE" if f" {station} (" in warning} == set(wrong)


def test_a_misplaced_station_with_no_time_lies_between_its_neighbours(tmp_path):
    result = import_timetable(write_feed(tmp_path, {"t": "A 8:00, B, C 8:20"}, LINE | {"B": (10, 900)}))
    assert lengths(result) == pytest.approx([10, 10], abs=0.02)


def test_stated_distances_outlast_a_misplaced_station(tmp_path):
    trip = {"t": "A 8:00@0, B 8:10@11, C 8:20@23, D 8:30@34"}
    assert lengths(import_timetable(write_feed(tmp_path, trip, LINE | {"B": (10, 900)}))) == [11, 12, 11]


def test_a_misplaced_platform_joins_its_station(tmp_path):
    east = [1 + km / KM_PER_DEGREE for km in (0, 10, 20)]
    stops = f"stop_id,stop_name,stop_lat,stop_lon\nA,A,0,{east[0]}\nB,B,0,{east[1]}\nC,C,0,{east[2]}\nB2,B,20,20"
    trips = {"t": "A 8:00, B 8:10, C 8:20", "u": "C 9:00, B2 9:10, A 9:20"}
    result = import_timetable(write_feed(tmp_path, trips, stops=stops))
    assert [station.id for station in result.scenario.stations] == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("trip", "places"),
    [
        ("A 8:00, B 9:00, C 10:00", {"A": (0, 0), "B": (300, 0), "C": (600, 0)}),
        ("A 8:00, B 8:30-8:40, C 9:10", {"A": (0, 0), "B": (50, 0), "C": (0, 5)}),
        ("A 8:00, B 8:00, C 8:01", {"A": (0, 0), "B": (0.4, 0), "C": (0.8, 0)}),
    ],
    ids=["high speed", "reversal", "rounding"],
)
def test_what_a_train_can_do_is_not_doubted(tmp_path, trip, places):
    result = import_timetable(write_feed(tmp_path, {"t": trip}, places))
    assert not warned(result, "set aside")
    assert not warned(result, "wrong")


def test_one_wrong_time_does_not_move_a_station(tmp_path):
    trips = {"t": "A 8:00, G 8:02", "u": "A 9:00, G 9:40", "v": "A 10:00, G 10:40"}
    result = import_timetable(write_feed(tmp_path, trips))
    assert lengths(result) == [60]
    assert warned(result, "t (takes 2 min for A - G, against the usual 40 min)")


@pytest.mark.parametrize(
    ("trip", "way"),
    [("A 1:00, B 13:10, C 13:20", "A - B"), ("A 7:00, B 7:10, C 19:20", "B - C"), ("A 13:00, B 25:10", "A - B")],
)
def test_a_train_that_is_twelve_hours_out_is_dropped(tmp_path, trip, way):
    result = import_timetable(write_feed(tmp_path, OTHERS | {"t": trip}))
    assert train_ids(result) == ["u", "v"]
    assert reasons(result) == {"t": f"takes 12 h 10 min for {way}, against the usual 10 min"}
    assert warned(result, "t (takes 12 h 10 min")


@pytest.mark.parametrize(
    ("trips", "finding"),
    [
        (OTHERS | {"t": "A 12:00, B 13:10"}, "takes 1 h 10 min for A - B, against the usual 10 min"),
        ({"t": "A 1:00, B 13:10"}, "takes 12 h 10 min for A - B, which is 10 km"),
        ({"t": "A 1:00, B 1:10-13:11, C 13:21"}, "stands for 12 h 1 min at B"),
    ],
)
def test_a_doubtful_time_is_kept_with_a_warning(tmp_path, trips, finding):
    result = import_timetable(write_feed(tmp_path, trips))
    assert "t" in train_ids(result)
    assert warned(result, f"t ({finding})")


@pytest.mark.parametrize("trip", ["A 12:00, B 12:40", "A 23:55, B 0:05", "A 19:00, B 19:10-32:00, C 32:10"])
def test_a_slow_train_or_a_night_train_is_not_doubted(tmp_path, trip):
    assert not warned(import_timetable(write_feed(tmp_path, OTHERS | {"t": trip})), "wrong")


def test_a_table_with_no_distances_is_checked_too(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("train,station,time\nR1,Aston,1:00\nR1,Brook,13:10\nR1,Carr,13:20\n")
    assert warned(import_timetable(table), "takes 12 h 10 min for Aston - Brook, against at most 10 min")
