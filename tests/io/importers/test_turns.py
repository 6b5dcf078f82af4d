"""Trains that reverse, and trips that one vehicle makes in a row. All timetables here are invented."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import railsim
from railsim.analysis.checking import check
from railsim.io.importers import import_timetable
from railsim.io.scenario_file import load_scenario
from railsim.io.scenario_saving import save_scenario
from railsim.model import InputError, format_clock
from tests.io.importers.feeds import calls, imported, noted, write_feed

SHUTTLE = {"t": "A 6:00, B 6:10", "u": "B 6:11, C 6:21", "v": "C 6:40, B 6:50-6:51, A 7:01"}

DOUBLING_BACK = """train,station,arrival,departure,km,stop
G1,A,,6:00,0,
G1,C,6:11,6:13,10,
G1,D,6:18,6:20,15,
G1,E,6:25,6:30,20,
G1,D,6:34,6:34,25,no
G1,C,6:38,6:38,30,no
G1,F,6:43,,35,
"""


def one_block(folder, trips, routes=None, **options):
    rows = "".join(f"{(routes or {}).get(trip, 'r')},s,{trip},unit\n" for trip in trips)
    tables = {
        "trips_txt": f"route_id,service_id,trip_id,block_id\n{rows}",
        "routes": "route_id,route_short_name,route_type\nr,R,2\ns,S,2\n",
    }
    return import_timetable(write_feed(folder, trips, **tables), **options)


def becomes(scenario):
    return {train.id: train.becomes for train in scenario.trains if train.becomes}


def from_table(folder, text):
    (folder / "table.csv").write_text(text)
    return import_timetable(folder / "table.csv").scenario


def test_a_reversal_with_one_time_is_given_a_minute(tmp_path):
    scenario = imported(tmp_path, {"t": "A 6:00, B 6:10, C 6:20, B 6:30, A 6:40"}, single_track=True)
    assert calls(scenario, "t") == "A 06:00, B 06:10, C 06:19-06:20, B 06:30, A 06:40"
    assert noted(scenario, "t at C (-60 s)")
    assert not noted(scenario, "check that they do")
    assert check(scenario).passed


def test_a_train_may_stop_on_its_way_out_and_pass_on_its_way_back(tmp_path):
    scenario = from_table(tmp_path, DOUBLING_BACK)
    assert scenario.routes["G1"].planned_stops == (True, True, True, True, False, False, True)
    assert scenario.network.legs["C"]["D"].section.run_s == {"G": 240}
    assert check(scenario).passed
    save_scenario(scenario, tmp_path / "saved")
    assert load_scenario(tmp_path / "saved") == scenario


def test_a_visit_that_is_not_made_is_refused(tmp_path):
    scenario = from_table(tmp_path, DOUBLING_BACK)
    with pytest.raises(InputError, match="comes to 'D' only 2 times"):
        evolve(scenario, trains=(evolve(scenario.trains[0], stop_on_visit={"D": 3}),))


def test_a_pass_between_two_stops_at_its_station_is_made_a_stop_and_noted(tmp_path):
    scenario = from_table(tmp_path, DOUBLING_BACK.replace("6:43,,35,", "6:43,6:48,35,\nG1,C,6:53,,40,"))
    assert scenario.routes["G1"].planned_stops[5]
    assert noted(scenario, "two other visits: G1 at C")
    assert check(scenario).passed


def test_a_block_is_one_working(tmp_path):
    result = one_block(tmp_path, SHUTTLE)
    scenario = result.scenario
    assert becomes(scenario) == {"t": "u", "u": "v"}
    assert result.summary()["trains"] == 3
    assert calls(scenario, "t") == "A 06:00, B 06:10-06:11, C 06:21-06:40, B 06:50-06:51, A 07:01"
    assert [scenario.routes["t"].min_dwell_s(call) for call in (1, 2)] == [60, 180]
    assert check(scenario).passed


def test_a_working_over_two_routes_has_a_class_of_its_own(tmp_path):
    scenario = one_block(tmp_path, SHUTTLE, routes={"u": "s"}).scenario
    assert becomes(scenario) == {"t": "u", "u": "v"}
    assert [train_class.id for train_class in scenario.classes] == ["R+S"]


@pytest.mark.parametrize(
    ("second", "reason"),
    [
        ("C 6:30, B 6:40", "starts at another station"),
        ("B 6:08, C 6:18", "leaves before the last has arrived"),
        ("B 9:00, C 9:10", "stands for over 120 min"),
    ],
)
def test_trips_that_cannot_be_joined_are_named(tmp_path, second, reason):
    result = one_block(tmp_path, {"t": "A 6:00, B 6:10", "u": second})
    assert not becomes(result.scenario)
    assert any(reason in warning and "t to u" in warning for warning in result.warnings)


def test_a_corridor_breaks_a_working_where_it_leaves(tmp_path):
    result = one_block(tmp_path, SHUTTLE | {"w": "A 7:10, B 7:20"}, corridor=("A", "B"))
    assert becomes(result.scenario) == {"v": "w"}
    assert [dropped.train for dropped in result.dropped] == ["u"]


def test_an_exported_working_reads_back(tmp_path):
    scenario = one_block(tmp_path / "feed", SHUTTLE).scenario
    railsim.export_timetable(scenario, path=tmp_path / "exported.zip")
    assert becomes(import_timetable(tmp_path / "exported.zip").scenario) == {"t": "u", "u": "v"}


@st.composite
def any_block(draw):
    time_s, station, trips = 0, "A", {}
    for number in range(draw(st.integers(1, 4))):
        time_s += 60 * draw(st.integers(0, 5))
        stops = [f"{station} {format_clock(time_s)}"]
        for _ in range(draw(st.integers(1, 4))):
            station = draw(st.sampled_from([other for other in "ABCD" if other != station]))
            arrival_s = time_s + 60 * draw(st.integers(0, 12))
            time_s = arrival_s + 60 * draw(st.integers(0, 1))
            stops.append(f"{station} {format_clock(arrival_s)}-{format_clock(time_s)}")
        trips[f"t{number}"] = ", ".join(stops)
    return trips


@settings(max_examples=60, deadline=None, derandomize=True)
@given(any_block(), st.booleans())
def test_a_vehicle_alone_keeps_its_own_rules(trips, single_track):
    with TemporaryDirectory() as folder:
        scenario = one_block(Path(folder), trips, single_track=single_track).scenario
    assert not [conflict for conflict in check(scenario).conflicts if len(set(conflict.trains)) == 1]
