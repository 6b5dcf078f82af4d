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
