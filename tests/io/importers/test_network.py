import pytest

from railsim.analysis.checking import check
from railsim.model import InputError
from tests.io.importers.feeds import LINE, calls, imported, noted, sections

LOCAL = "A 8:00, B 8:10, C 8:20, D 8:30"


def joined(scenario):
    return {"".join(sorted(section)) for section in sections(scenario)}


def test_an_express_makes_no_shortcut(tmp_path):
    scenario = imported(tmp_path, {"local": LOCAL, "express": "D 9:00, A 9:22"})
    assert sections(scenario) == ["AB", "BC", "CD"]
    assert scenario.routes["express"].station_ids == ("D", "C", "B", "A")
    assert scenario.routes["express"].planned_stops == (True, False, False, True)


def test_nor_does_it_on_a_line_that_bends_back(tmp_path):
    horseshoe = {"A": (0, 0), "B": (0, 6), "C": (12, 6), "D": (10, 0)}
    scenario = imported(tmp_path, {"local": LOCAL, "express": "A 9:00, D 9:24"}, horseshoe)
    assert sections(scenario) == ["AB", "BC", "CD"]


def test_trains_that_skip_alternate_stations_share_one_line(tmp_path):
    scenario = imported(tmp_path, {"odd": "A 8:00, B 8:10, D 8:28", "even": "A 9:00, C 9:18, D 9:28"})
    assert sections(scenario) == ["AB", "BC", "CD"]
    assert [section.length_km for section in scenario.sections] == [10, 10, 10]


def test_a_far_faster_train_has_a_line_of_its_own(tmp_path):
    scenario = imported(tmp_path, {"local": LOCAL, "fast": "A 9:00, D 9:08"}, {**LINE, "B": (10, 2)})
    assert joined(scenario) == {"AB", "BC", "CD", "AD"}
    assert noted(scenario, "too long or too slow: A - D (30.0 km)") or noted(scenario, "slow: D - A (30.0 km)")


DIAMOND = {"A": (0, 0), "B": (15, 14), "C": (15, -14.1), "D": (30, 0)}
ROUND_THE_DIAMOND = {"ab": "A 6:00, B 6:15", "bd": "B 6:30, D 6:45", "ac": "A 6:10, C 6:25", "cd": "C 6:40, D 6:55"}


def test_an_express_as_slow_as_the_way_round_takes_it(tmp_path):
    scenario = imported(tmp_path, ROUND_THE_DIAMOND | {"x": "A 7:00, D 7:28"}, DIAMOND)
    assert joined(scenario) == {"AB", "BD", "AC", "CD"}
    assert scenario.routes["x"].station_ids == tuple("ABD")
    assert noted(scenario, "A - D by B")
    assert not noted(scenario, "A direct line")


def test_an_express_too_quick_for_the_way_round_gets_a_line_that_is_named(tmp_path):
    scenario = imported(tmp_path, ROUND_THE_DIAMOND | {"x": "A 7:00, D 7:18"}, DIAMOND)
    assert scenario.routes["x"].station_ids == tuple("AD")
    assert noted(scenario, "A direct line is laid for 1 pair")


SPUR = {"A": (0, 0), "B": (20, 0), "C": (20, 4), "D": (39, 0)}
MAIN_AND_SPUR = {"main": "A 6:00, B 6:15-6:16, D 6:31", "spur": "B 6:30, C 6:34"}


def test_a_brief_stop_off_the_main_line_is_no_reversal(tmp_path):
    scenario = imported(tmp_path, MAIN_AND_SPUR | {"x": "A 7:00, C 7:18-7:19, D 7:34"}, SPUR)
    assert scenario.routes["x"].station_ids == tuple("ABCD")
    assert scenario.routes["main"].station_ids == tuple("ABD")
    assert noted(scenario, "1 section which may not exist: C - D")


def test_a_long_stop_there_is_a_reversal_that_is_named(tmp_path):
    scenario = imported(tmp_path, MAIN_AND_SPUR | {"x": "A 7:00, C 7:18-7:24, D 7:42"}, SPUR)
    assert scenario.routes["x"].station_ids == tuple("ABCBD")
    assert noted(scenario, "check that they do: C (x)")


def test_a_station_beside_the_line_is_no_branch(tmp_path):
    trips = {"main": "A 6:00, B 6:15, D 6:30", "short": "B 6:30, C 6:32", "x": "A 7:00, C 7:15, D 7:30"}
    scenario = imported(tmp_path, trips, {**SPUR, "C": (20, 0.8)})
    assert len(scenario.sections) == 3
    assert not any(route.reverses(call) for route in scenario.routes.values() for call in range(route.last))


def keeps_direction(scenario, train):
    return len({leg.down for leg in scenario.routes[train].legs}) == 1


@pytest.mark.parametrize("branch_trains", [1, 3])
def test_a_straight_line_keeps_its_direction_where_a_branch_joins_both_ways(tmp_path, branch_trains):
    trips = {"east": "A 7:00, B 7:10, C 7:21-7:22, D 7:32, E 7:43", "west": "E 7:00, D 7:10, C 7:21-7:22, B 7:32"}
    for hour in range(1, 1 + branch_trains):
        branch = f"Z {hour}:00, Y {hour}:10, X {hour}:20, C {hour}:30"
        trips[f"a{hour}"] = f"{branch}, B {hour}:40, A {hour}:50"
        trips[f"e{hour}"] = f"{branch}, D {hour}:40, E {hour}:50".replace(f" {hour}:", f" {hour + 10}:")
    scenario = imported(tmp_path, trips, {**LINE, "X": (20, 10), "Y": (20, 20), "Z": (20, 30)})
    assert keeps_direction(scenario, "east")
    assert check(scenario).passed


def test_a_link_between_two_lines_turns_neither_round(tmp_path):
    places = {**LINE, "P": (0, 20), "Q": (10, 20), "R": (20, 20), "S": (30, 20)}
    trips = {"south": LOCAL, "north": "S 8:00, R 8:10, Q 8:20, P 8:30", "link": "A 9:00, B 9:10, R 9:30, S 9:40"}
    scenario = imported(tmp_path, trips, places)
    assert all(keeps_direction(scenario, train) for train in trips)


@pytest.mark.parametrize(("hours", "looks_single"), [((6, 19), True), (range(6, 20), False), ((6, 7), False)])
def test_a_long_line_with_few_trains_a_day_looks_single(tmp_path, hours, looks_single):
    scenario = imported(tmp_path, {f"t{h}": f"A {h}:00, C {h}:20, G {h}:59" for h in hours})
    assert noted(scenario, "looks single track on 60 km") == looks_single


def test_a_ring_stays_closed(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10, C 8:20, A 8:30"}, {"A": (0, 0), "B": (9, 0), "C": (5, 9)})
    assert joined(scenario) == {"AB", "BC", "AC"}
    assert check(scenario).passed


def test_down_is_one_direction_along_a_line_and_its_branch(tmp_path):
    trips = {"main": LOCAL, "branch": "X 9:00, B 9:10, A 9:20", "beyond": "E 10:00, D 10:10"}
    scenario = imported(tmp_path, trips, {**LINE, "X": (15, 9)})
    assert set(sections(scenario)) == {"AB", "BC", "CD", "DE", "BX"}


def test_a_reversal_keeps_its_route(tmp_path):
    scenario = imported(tmp_path, {"t": "A 8:00, B 8:10-8:11, C 8:20-8:25, A 8:43"})
    assert scenario.routes["t"].station_ids == tuple("ABCBA")
    assert check(scenario).passed


def test_single_track_ranges_and_blocks(tmp_path):
    scenario = imported(tmp_path, {"t": LOCAL}, single_track=[("d", "B")], block_m=2500)
    assert [(section.tracks, section.blocks) for section in scenario.sections] == [(2, 4), (1, 4), (1, 4)]
    assert noted(scenario, "about 2,500 m")


def test_a_corridor_cuts_trains_and_lists_those_outside(tmp_path):
    trips = {"local": LOCAL, "express": "A 9:00, D 9:31", "other": "C 10:00, D 10:10"}
    scenario = imported(tmp_path, trips, corridor=("C", "B"))
    assert sections(scenario) == ["CB"]
    assert [train.id for train in scenario.trains] == ["local", "express"]
    # Of the 31 minutes, one goes on starting and stopping and ten on each section.
    assert calls(scenario, "express") == "B 09:10:30, C 09:20:30"
    assert scenario.routes["express"].planned_stops == (False, False)
    assert scenario.routes["local"].planned_stops == (True, True)
    assert check(scenario).passed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"corridor": ("A", "Dd")}, "^corridor: unknown station 'Dd'; the nearest is 'D'"),
        ({"single_track": [("A", "a")]}, "^single_track: needs two different stations"),
        ({"single_track": [("A", "F")]}, "^single_track: no sections join 'A' to 'F'"),
        ({"block_m": 0}, "^block_m: must be 50 metres or more"),
        ({"block_m": float("nan")}, "^block_m"),
        ({"separation": "blocks"}, "the nearest is 'blocking'"),
        ({"date": "1 May"}, "'1 May' is not a date"),
    ],
)
def test_bad_options(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, {"t": LOCAL, "apart": "F 8:00, G 8:10"}, **options)
