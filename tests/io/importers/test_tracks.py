"""What an import infers from trains that are too close for double track. All timetables here are invented."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsim.analysis.checking import check
from railsim.analysis.simulation import simulate
from railsim.io.exporters import export_timetable
from railsim.io.importers import import_timetable
from railsim.io.scenario_file import load_scenario
from railsim.io.scenario_saving import save_scenario
from railsim.model import format_clock
from tests.io.importers.feeds import calls, imported, noted, warned, write_feed

OVERTAKING = {"slow": "A 8:00, B 8:10, C 8:30, D 8:40", "fast": "B 8:15, C 8:25"}


def tracks(scenario):
    return [section.tracks for section in scenario.sections]


def line(scenario, train, station):
    return next(call.line for call in scenario.timetable.calls[train] if call.station == station)


def test_an_overtaking_between_stations_gets_a_third_track_there_and_no_time_moves(tmp_path):
    scenario = imported(tmp_path, OVERTAKING)
    assert tracks(scenario) == [2, 3, 2]
    assert calls(scenario, "slow") == "A 08:00, B 08:10, C 08:30, D 08:40"
    assert {line(scenario, "slow", "B"), line(scenario, "fast", "B")} == {"1", "2"}
    assert line(scenario, "slow", "A") == ""
    assert noted(scenario, "B - C has 3 running tracks, one of them reversible")
    assert check(scenario).passed


@pytest.mark.parametrize(("hour", "needed"), [(8, 4), (9, 3)])
def test_a_reversible_track_serves_both_directions_unless_they_need_it_at_once(tmp_path, hour, needed):
    back = {"slow back": f"C {hour}:10, B {hour}:30", "fast back": f"C {hour}:15, B {hour}:25"}
    scenario = imported(tmp_path, OVERTAKING | back)
    assert tracks(scenario) == [2, needed, 2]
    assert check(scenario).passed


@pytest.mark.parametrize(("abreast", "needed", "passes"), [(3, 5, True), (4, 7, True), (5, 8, False)])
def test_each_train_abreast_needs_a_track_up_to_eight(tmp_path, abreast, needed, passes):
    trips = {f"t{n}": f"A 8:{3 * n:02}, B 8:{50 - 3 * n}" for n in range(abreast)}
    scenario = imported(tmp_path, trips)
    assert (tracks(scenario), check(scenario).passed) == ([needed], passes)
    assert noted(scenario, "show as conflicts") != passes
    assert any("separate railways" in doubt or "a few trains" in doubt for doubt in scenario.warnings)


def test_single_track_stays_single(tmp_path):
    assert tracks(imported(tmp_path, OVERTAKING, single_track=[("B", "C")])) == [2, 1, 2]


def test_a_gap_that_rounding_explains_needs_nothing_built(tmp_path):
    # At 67 km/h, two blocks and a train take 119 s, with 13 s for the signals and up to 30 s for a start or a stop.
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10", "u": "A 8:02, B 8:12"}, block_m=1000)
    assert [(section.tracks, section.blocks) for section in scenario.sections] == [(2, 10)]
    assert 0 < scenario.timetable.calls["u"][0].departure - (8 * 3600 + 120) < 60
    assert check(scenario).passed


@pytest.mark.parametrize(("block_m", "built"), [(None, (2, 20)), (1000, (3, 10))])
def test_close_following_gets_shorter_blocks_unless_their_length_is_given(tmp_path, block_m, built):
    # At 43 km/h, the 2,200 m of two blocks and a train take 185 s. With blocks of 500 m it is 101 s.
    trips = {"t": "A 8:00:01, B 8:15:01, C 8:30:01", "u": "A 8:02:41, B 8:17:41"}
    scenario = imported(tmp_path, trips, block_m=block_m)
    assert [(section.tracks, section.blocks) for section in scenario.sections] == [built, (2, 10)]
    assert noted(scenario, "A - B (500 m)") == (block_m is None)
    assert check(scenario).passed


def test_blocks_are_never_shorter_than_the_braking_distance(tmp_path):
    # At 150 km/h a train needs 1.7 km to stop, so 40 s behind another it is on a track of its own.
    scenario = imported(tmp_path, {"t": "A 8:00:01, B 8:05:01", "u": "A 8:00:41, B 8:05:41"})
    assert [(section.tracks, section.blocks) for section in scenario.sections] == [(3, 10)]


def test_trains_that_reach_a_junction_together_need_routes_and_no_running_track(tmp_path):
    places = {"A": (0, 5), "B": (0, -5), "J": (10, 0), "C": (20, 0)}
    scenario = imported(tmp_path, {"t": "A 8:00, J 8:10, C 8:20", "u": "B 8:00, J 8:10-8:15, C 8:25"}, places)
    assert tracks(scenario) == [2, 2, 2]
    assert {s.id: s.parallel_routes for s in scenario.stations if s.parallel_routes} == {"J": 2}
    assert check(scenario).passed


def test_a_crossing_in_the_same_minute_is_given_the_time_to_set_the_route(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10, C 8:20", "u": "C 8:00, B 8:10, A 8:20"}, single_track=True)
    at_b = [scenario.timetable.calls[train][1] for train in "tu"]
    assert [call.departure - call.arrival for call in at_b] == [5 + 5 + 3] * 2
    assert check(scenario).passed


def test_nearly_the_same_times_for_an_hour_are_coupled_portions(tmp_path):
    trips = {"t": "A 8:00, B 8:30-8:33, C 9:05-9:08, D 9:40", "u": "A 8:00, B 8:31-8:33, C 9:04-9:20, D 9:55"}
    scenario = imported(tmp_path, trips)
    assert sorted(train.origin for train in scenario.trains) == ["A", "C"]
    assert tracks(scenario) == [2, 2, 2]


def test_a_train_that_follows_for_an_hour_is_not_a_portion(tmp_path):
    trips = {"t": "A 8:00, B 8:30-8:33, C 9:05-9:08, D 9:40", "u": "A 8:00, B 8:32-8:35, C 9:07-9:10, D 9:42"}
    assert [train.origin for train in imported(tmp_path, trips).trains] == ["A", "A"]


def test_a_day_with_further_tracks_is_saved_and_exported(tmp_path):
    scenario = imported(tmp_path / "feed", OVERTAKING)
    save_scenario(scenario, tmp_path / "saved")
    assert load_scenario(tmp_path / "saved") == scenario
    export_timetable(scenario, path=tmp_path / "day.railml", format="railml")
    again = import_timetable(tmp_path / "day.railml").scenario
    assert (tracks(again), calls(again, "fast")) == ([2, 3, 2], "B 08:15, C 08:25")


def test_a_short_run_is_given_the_time_to_start_and_to_brake(tmp_path):
    # At 1 m/s², 1.6 km from stop to stop take 80 s.
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:01, C 8:10"}, {"A": (0, 0), "B": (1.6, 0), "C": (10, 0)})
    assert 80 <= scenario.timetable.calls["t"][1].arrival - 8 * 3600 < 120


def test_lengths_from_running_times_are_warned_of(tmp_path):
    table = tmp_path / "day.csv"
    table.write_text("train,station,arrival,departure\n1,A,,08:00\n1,B,08:10,\n")
    result = import_timetable(table)
    assert warned(result, "lengths are guessed")
    assert any("lengths are guessed" in doubt for doubt in check(result.scenario).warnings)


def test_the_import_says_how_many_trains_other_commands_count(tmp_path):
    blocks = "route_id,service_id,trip_id,block_id\nr,s,t,1\nr,s,u,1\n"
    result = import_timetable(write_feed(tmp_path, {"t": "A 8:00, B 8:10", "u": "B 8:20, A 8:30"}, trips_txt=blocks))
    assert any("other commands count 1 train" in words for words in result.describe())


@st.composite
def busy_trip(draw):
    stations = sorted(draw(st.sets(st.sampled_from("ABCDE"), min_size=2)), reverse=draw(st.booleans()))
    time_s, stops = 60 * draw(st.integers(0, 12)), []
    for station in stations:
        arrival_s = time_s + 60 * draw(st.integers(2, 8))
        time_s = arrival_s + 60 * draw(st.integers(0, 2))
        stops.append(f"{station} {format_clock(arrival_s)}-{format_clock(time_s)}")
    return ", ".join(stops)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(busy_trip(), min_size=2, max_size=4))
def test_any_busy_day_is_explained_within_its_rounding(trips):
    trips = {f"t{n}": trip for n, trip in enumerate(trips)} | {"all": "A 5:00, B 5:03, C 5:06, D 5:09, E 5:12"}
    with TemporaryDirectory() as folder:
        scenario = imported(Path(folder), trips, {name: (2 * n, 0) for n, name in enumerate("ABCDE")})
    assert check(scenario).passed
    assert simulate(scenario).delay_s == 0
    for train, own in scenario.timetable.calls.items():
        departures = {call.station: format_clock(call.departure // 60 * 60) for call in own[:-1]}
        published = {stop[0]: stop[-8:] for stop in trips[train].split(", ") if train != "all"}
        assert all(departures[station] == published[station] for station in departures.keys() & published.keys())
