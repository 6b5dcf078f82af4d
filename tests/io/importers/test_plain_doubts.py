"""Tables that can be read in more than one way. All are invented."""

import unicodedata

import pytest

from railsim.io.importers import import_timetable
from railsim.io.importers.plain import read_plain
from railsim.model import InputError
from tests.io.importers import feeds
from tests.io.importers.test_plain import EXPECTED, HEADER, calls, saved

DECOMPOSED = unicodedata.normalize("NFD", "Méré")


def imported(folder, text, **options):
    return import_timetable(saved(folder, text), **options)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def via(first, second):
    rows = "{0},X,,{1}:00,0\n{0},{2},{1}:10,{1}:11,10\n{0},Z,{1}:21,,20\n"
    return "train,station,arrival,departure,km\n" + rows.format("R1", 6, first) + rows.format("R3", 7, second)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Brook", "BROOK"),
        ("Méré", DECOMPOSED),
        ("Méré", DECOMPOSED.upper()),
        ("Straße", "STRASSE"),
        ("St. Mary's", "St Mary\u2019s"),
        ("Upper-Brook", "Upper Brook"),
        ("Pier 1", "Pier\uff11"),
        ("Brook", "Bro\u00adok"),
    ],
)
def test_spellings_of_a_station_are_merged_and_named(tmp_path, first, second):
    result = imported(tmp_path, via(first, second))
    assert [station.name for station in result.scenario.stations] == ["X", first, "Z"]
    assert [section.length_km for section in result.scenario.sections] == [10, 10]
    assert warned(result, f"one station, under the first: {first}")


@pytest.mark.parametrize(("first", "second"), [("Km 1.2", "Km 12"), ("B", "B'"), ("Münster", "Munster")])
def test_different_names_stay_apart(tmp_path, first, second):
    published = read_plain(saved(tmp_path, via(first, second)), {})
    assert set(published.places) == {"X", first, second, "Z"}
    assert warned(published, "Münster and Munster") == (first == "Münster")


def test_spellings_are_merged_in_a_grid_and_in_options(tmp_path):
    text = "Train,R1\nX,6:00\nMéré,6:10\nZ,6:20\nTrain,R2\nz,7:00\nMÉRÉ,7:10\nx,7:20\n"
    scenario = imported(tmp_path, text, corridor=("X", DECOMPOSED)).scenario
    assert feeds.calls(scenario, "R2") == "Méré 07:10, X 07:20"


@pytest.mark.parametrize(
    "text",
    [
        "Train,X,Y,Z\nR1,6:00,6:10-6:12,6:30\nR2,7:25,|,7:00\n",
        ",X,Y,Z\nR1,6:00,6:10-6:12,6:30\nR2,7:25,,7:00\n",
        "Station,X,Y,Z\nR1,6:00,6:10-6:12,6:30\nR2,7:25,,7:00\n",
        "Winter\nZug,X,Y an,Y ab,Z\nR1,6:00,6:10,6:12,6:30\nR2,7:25,,,7:00\n",
        "Train,X,Y,,Z\n,dep,arr,dep,arr\nR1,6:00,6:10,6:12,6:30\nR2,7:25,,,7:00\n",
        "Type,Train,X,Y,Z\nlocal,R1,6:00,6:10-6:12,6:30\nfast,R2,7:25,,7:00\n",
        "X,Y,Z,Train\n6:00,6:10-6:12,6:30,R1\n7:25,,7:00,R2\n",
        "Train,X,Y,Z\nkm,0,10,25\nR1,6:00,6:10-6:12,6:30\nR2,7:25,,7:00\n",
        "Train,X,Y,Z\nR1,6:00,6:10-6:12,6:30\nUp,,,\nTrain,Z,Y,X\nR2,7:00,,7:25\n",
    ],
)
def test_one_row_a_train(tmp_path, text):
    assert calls(saved(tmp_path, text)) == EXPECTED
    assert warned(imported(tmp_path, text), "one row a train")


def test_one_row_a_train_with_distances_and_lettered_stations(tmp_path):
    scenario = imported(tmp_path, "Train,A,B,C,D\nkm,0,4,9,15\n1,6:00,6:10,6:20,6:30\n").scenario
    assert feeds.calls(scenario, "1") == "A 06:00, B 06:10, C 06:20, D 06:30"
    assert [section.length_km for section in scenario.sections] == [4, 5, 6]


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("Train,X,Y\nLark,6:00,6:10\nOwl,7:00,7:10\n", "station"),
        ("Train,Lark,Owl\nX,6:00,7:00\nY,6:10,7:10\n", "train"),
    ],
)
def test_a_grid_with_no_train_numbers_is_read_with_a_doubt_that_an_option_settles(tmp_path, text, other):
    path = saved(tmp_path, text)
    assert list(calls(path)) == ["Lark", "Owl"]
    assert warned(read_plain(path, {}), f"--column {other}=HEADING")
    assert list(calls(path, **{other: "Train"})) == ["X", "Y"]


def test_an_error_in_a_turned_grid_names_the_cell_in_the_file(tmp_path):
    with pytest.raises(InputError, match="line 3, column 2"):
        imported(tmp_path, "Train,X,Y,Z\nR1,6:00,6:10,6:20\nR3,soon,7:10,7:20\n")


@pytest.mark.parametrize(
    ("rows", "second"),
    [
        ("1,Y,9:10,\n1,Y,,7:00\n1,X,7:10,\n", "Y 07:00, X 07:10"),
        ("1,Y,9:10,\n1,Y,,9:30\n1,X,9:40,\n", "Y 09:30, X 09:40"),
        ("1,Y,9:10,\n1,Y,,15:00\n1,Z,15:10,\n", "Y 15:00, Z 15:10"),
        ("1,Y,9:10,9:10\n1,Y,7:00,7:00\n1,X,7:10,7:10\n", "Y 07:00, X 07:10"),
    ],
)
def test_a_namesake_starts_where_a_train_ends(tmp_path, rows, second):
    result = imported(tmp_path, f"{HEADER}1,X,,9:00\n{rows}")
    assert [feeds.calls(result.scenario, train) for train in ("1", "1 (2)")] == ["X 09:00, Y 09:10", second]
    assert warned(result, "1 (2)")


@pytest.mark.parametrize("rows", ["1,Y,9:10,\n1,Y,,9:12\n", "1,Y,9:10,9:12\n1,Y,9:10,9:12\n"])
def test_two_rows_may_be_one_stop(tmp_path, rows):
    scenario = imported(tmp_path, f"{HEADER}1,X,,9:00\n{rows}1,Z,9:20,\n").scenario
    assert feeds.calls(scenario, "1") == "X 09:00, Y 09:10-09:12, Z 09:20"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (HEADER + "N,X,,18:20\nN,Y,18:30,18:32\nN,Z,8:15,\n", "X 18:20, Y 18:30-18:32, Z 32:15"),
        (HEADER + "N,X,,19:00\nN,Y,7:00,7:05\nN,Z,7:30,\n", "X 19:00, Y 31:00-31:05, Z 31:30"),
        (HEADER + "N,X,,17:00\nN,Y,18:00,7:00\nN,Z,8:00,\n", "X 17:00, Y 18:00-31:00, Z 32:00"),
        (HEADER + "N,X,,16:00\nN,Y,9:00,9:10\nN,Z,1:00,\n", "X 16:00, Y 33:00-33:10, Z 49:00"),
        (",N1\nX,18:20\nY,18:30\nZ,8:15\n", "X 18:20, Y 18:30, Z 32:15"),
    ],
)
def test_a_night_train_may_run_for_over_half_a_day(tmp_path, text, expected):
    result = imported(tmp_path, text)
    assert feeds.calls(result.scenario, result.scenario.trains[0].id) == expected
    assert warned(result, "read as the next day's")


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param("N,Y,,9:00\nN,Z,8:50,\n", id="a little earlier"),
        pytest.param("N,Y,,12:50\nN,Z,1:10,\n", id="a 12-hour clock"),
        pytest.param("N,Y,,18:30\nN,Z,8:40,8:41\nN,W,18:50,\n", id="the next time carries on"),
        pytest.param("N,X,,18:30\nN,Y,8:40,\n", id="another train takes ten minutes"),
        pytest.param("N,Y,,18:30,0\nN,Z,8:40,,10\n", id="ten kilometres"),
    ],
)
def test_a_wrong_time_makes_no_night_train(tmp_path, rows):
    result = imported(tmp_path, f"train,station,arrival,departure,km\n1,X,,6:00\n1,Y,6:10,\n{rows}")
    assert [(train, reason[:17]) for train, reason in result.dropped] == [("N", "goes back in time")]


@pytest.mark.parametrize("trip", ["A 18:32, B 08:15", "A 13:00, B 13:10-01:10, C 01:20"])
def test_a_feed_has_no_such_night_trains_as_gtfs_counts_on_past_midnight(tmp_path, trip):
    result = import_timetable(feeds.write_feed(tmp_path, {"good": "A 8:00, B 8:10", "back": trip}))
    assert [(train, reason[:17]) for train, reason in result.dropped] == [("back", "goes back in time")]
