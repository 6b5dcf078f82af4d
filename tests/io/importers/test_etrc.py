import json
from contextlib import suppress

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from railsim import check
from railsim.io.importers import import_timetable
from railsim.model import InputError
from railsim.model.network import Closure
from tests.io.importers.feeds import calls, noted, sections


def train(number, rows, **fields):
    """Rows are written as "A 8:00, B 8:10-8:12"."""
    timetable = []
    for row in rows.split(","):
        station, times = row.split()
        arrival, _, departure = times.partition("-")
        timetable.append({"zhanming": station, "ddsj": arrival, "cfsj": departure or arrival})
    return {"checi": [number, number, ""], "type": "K", "timetable": timetable, **fields}


def diagram(*trains, names="ABC", marks=None, **line):
    """Stations are 10 km apart."""
    stations = [{"zhanming": s, "licheng": 10 * n, **(marks or {}).get(s, {})} for n, s in enumerate(names)]
    return {"line": {"name": "Line", "stations": stations, **line}, "trains": list(trains)}


def read(folder, document, **options):
    file = folder / "diagram.dat"
    file.write_text(json.dumps(document), encoding="utf-8")
    return import_timetable(file, **options)


def window(ends, begin, end):
    return {"fazhan": ends[0], "daozhan": ends[1], "begin": begin, "end": end}


def ruler(run_s, *spans):
    return {"nodes": [{"fazhan": a, "daozhan": b, "interval": run_s, "start": 120, "stop": 60} for a, b in spans]}


DOWN = train("1", "A 8:00, B 8:07, C 8:20")


def test_the_line_is_the_files_own_even_where_no_train_runs(tmp_path):
    marks = {"B": {"licheng": 7.5}, "C": {"prevSingle": True}, "D": {"direction": 0}}
    scenario = read(tmp_path, diagram(train("2", "C 8:00, B 8:10"), names="ABCDE", marks=marks)).scenario
    assert sections(scenario) == ["AB", "BC", "CE"]
    assert [(s.length_km, s.tracks) for s in scenario.sections] == [(7.5, 2), (12.5, 1), (20, 2)]


def test_equal_times_are_a_pass_and_are_kept(tmp_path):
    scenario = read(tmp_path, diagram(DOWN)).scenario
    assert calls(scenario, "1") == "A 08:00, B 08:07, C 08:20"
    assert (scenario.trains[0].stops, scenario.rules.separation) == (("A", "C"), "headway")


def test_rows_off_the_line_yards_and_midnight(tmp_path):
    through = train("1", "X 23:40, A::east 23:50, post 23:55, B 23:59-0:01, C 0:10", sfz="X", zdz="Z")
    scenario = read(tmp_path, diagram(through)).scenario
    assert calls(scenario, "1") == "A 23:50, B 23:59-24:01, C 24:10"
    assert scenario.trains[0].stops == ("B",)


def test_every_train_is_imported_or_dropped_with_a_reason(tmp_path):
    trains = train("1", "A 8:00, B 8:10"), train("2", "A::west 9:00, B 9:10"), train("3", "A 9h, B 9:10")
    result = read(tmp_path, diagram(*trains, names=["A::east", "B"]))
    assert [t.id for t in result.scenario.trains] == ["1"]
    assert result.dropped[0] == ("2", "has fewer than two stations on this line")
    assert "trains[2].timetable[0].ddsj" in result.dropped[1].reason


def test_a_train_that_goes_another_way_is_not_drawn_along_the_line(tmp_path):
    result = read(tmp_path, diagram(train("1", "A 8:00, B 8:10, X 8:30, G 9:00, H 9:10"), names="ABCDEFGH"))
    assert [t.origin + t.destination for t in result.scenario.trains] == ["AB", "GH"]


def test_a_one_direction_station_is_passed_by_the_other(tmp_path):
    document = diagram(train("1", "A 8:00, C 8:20"), marks={"B": {"direction": 2}}, rulers=[ruler(900, "AC")])
    scenario = read(tmp_path, document).scenario
    assert calls(scenario, "1") == "A 08:00, B 08:10, C 08:20"
    assert [s.run_s["K"] for s in scenario.sections] == [450, 450]


def test_a_class_takes_the_nearest_running_time_table_unless_a_train_is_faster(tmp_path):
    rulers = [ruler(200, "AB", "BC"), ruler(600, "AB", "BC")]
    scenario = read(tmp_path, diagram(train("1", "A 8:00, B 8:13, C 8:23"), rulers=rulers)).scenario
    assert [s.run_s["K"] for s in scenario.sections] == [600, 540]
    assert (scenario.classes[0].start_s, scenario.classes[0].stop_s) == (120, 60)
    assert check(scenario).passed


def test_maintenance_windows_close_their_sections(tmp_path):
    nodes = [window("AB", "23:00", "02:00"), window("BA", "00:30", "03:00"), window("BC", "00:00", "00:00")]
    second = {"nodes": [window("CB", "23:00", "01:00")]}
    scenario = read(tmp_path, diagram(DOWN, forbid={"different": True, "nodes": nodes}, forbid2=second)).scenario
    assert [s.closed for s in scenario.sections] == [(Closure(1800, 7200),), (Closure(82800, 3600),)]
    assert noted(scenario, "differ by direction on A - B.")


def with_lines(document, *lines):
    """Each further line is its stations, or the fields of a line."""
    others = [diagram(names=line)["line"] if isinstance(line, str | list) else line for line in lines]
    return document | {"lines": [other | {"name": f"Branch {n}"} for n, other in enumerate(others, 1)]}


@pytest.mark.parametrize("branch", ["BDE", "EDB", ["B::north", "D", "E"]])
@pytest.mark.parametrize("rows", ["A 9:00, B 9:10, D 9:20-9:21, E 9:30", "A 9:00, B::north 9:10, D 9:20-9:21, E 9:30"])
def test_a_branch_joins_the_first_line(tmp_path, branch, rows):
    result = read(tmp_path, with_lines(diagram(DOWN, train("3", rows)), branch))
    assert sorted(map(sorted, sections(result.scenario))) == [["A", "B"], ["B", "C"], ["B", "D"], ["D", "E"]]
    assert calls(result.scenario, "3") == "A 09:00, B 09:10, D 09:20-09:21, E 09:30"
    assert "Line, Branch 1" in result.warnings[0]
    assert check(result.scenario).passed


def test_a_branch_keeps_its_own_tracks_tables_and_windows(tmp_path):
    forbid = {"nodes": [window("BD", "1:00", "2:00")]}
    branch = diagram(names="BD", marks={"D": {"prevSingle": True}}, rulers=[ruler(400, "BD")], forbid=forbid)["line"]
    section = read(tmp_path, with_lines(diagram(train("1", "B 8:00, D 8:15")), branch)).scenario.sections[-1]
    assert (section.tracks, section.run_s, section.closed) == (1, {"K": 400}, (Closure(3600, 7200),))


def test_a_train_changes_lines_at_a_junction_for_which_it_has_no_row(tmp_path):
    scenario = read(tmp_path, with_lines(diagram(train("1", "A 8:00, D 8:20")), "BD")).scenario
    assert calls(scenario, "1") == "A 08:00, B 08:10, D 08:20"


def test_a_train_keeps_to_its_line_where_another_is_shorter(tmp_path):
    short_cut = diagram(names="BXC", marks={"X": {"licheng": 2}, "C": {"licheng": 4}})["line"]
    document = diagram(train("1", "A 8:00, D 8:40"), names="ABYCD")
    scenario = read(tmp_path, with_lines(document, short_cut)).scenario
    assert [call.station for call in scenario.timetable.calls["1"]] == list("ABYCD")


def test_a_row_with_no_yard_is_at_the_yard_of_its_own_line(tmp_path):
    document = diagram(train("1", "B 8:00, D 8:10"), names=["A", "B::east"])
    scenario = read(tmp_path, with_lines(document, ["B::west", "D"])).scenario
    assert calls(scenario, "1") == "B west 08:00, D 08:10"


def test_lines_that_overlap_stand_apart_or_cannot_be_read_are_named(tmp_path):
    across = train("3", "A 9:00, B 9:10, X 9:30, Y 9:40")
    result = read(tmp_path, with_lines(diagram(DOWN, across), "CBD", "XY", "Z"))
    assert sections(result.scenario) == ["AB", "BC", "BD", "XY"]
    assert [t.origin + t.destination for t in result.scenario.trains] == ["AC", "AB", "XY"]
    for words in ("from B to C. They share", "stand apart: Branch 2", "'Branch 3' is left out", "each part (1 train)"):
        assert any(words in warning for warning in result.warnings)


def every(hours, document):
    return document | {"options": {"period_hours": hours}}


@pytest.mark.parametrize(
    ("hours", "rows", "expected"),
    [
        (48, "A 32:00, B 32:07, C 32:20", "A 32:00, B 32:07, C 32:20"),
        (48, "A 47:50, B 0:00-0:01, C 0:11", "A 47:50, B 48:00-48:01, C 48:11"),
        (2, "A 1:50, B 0:00-0:01, C 0:11", "A 01:50, B 02:00-02:01, C 02:11"),
        (1, "A 0:50, B 0:30-0:31, C 0:11", "A 00:50, B 01:30-01:31, C 02:11"),
    ],
)
def test_times_start_again_at_the_diagrams_period(tmp_path, hours, rows, expected):
    result = read(tmp_path, every(hours, diagram(train("1", rows))))
    assert calls(result.scenario, "1") == expected
    assert f"every {hours} h (period_hours)" in result.warnings[0]


def test_a_long_period_does_not_start_again_at_midnight(tmp_path):
    result = read(tmp_path, every(48, diagram(DOWN, train("3", "A 30:00, B 6:10"))))
    assert result.dropped == (("3", "goes back in time at B, from 30:00:00 to 06:10:00"),)


def test_maintenance_windows_repeat_with_the_period_or_are_left_out(tmp_path):
    document = diagram(DOWN, forbid={"nodes": [window("AB", "11:00", "1:00")]})
    closed = read(tmp_path, every(12, document)).scenario.sections[0].closed
    assert closed == (Closure(11 * 3600, 13 * 3600), Closure(23 * 3600, 3600))
    scenario = read(tmp_path, every(48, document)).scenario
    assert not scenario.sections[0].closed
    assert noted(scenario, "Maintenance windows are left out")


def test_published_times_stay_and_trains_that_pass_get_a_track(tmp_path):
    scenario = read(tmp_path, diagram(DOWN, train("3", "B 8:10, C 8:18"))).scenario
    assert (calls(scenario, "1"), calls(scenario, "3")) == ("A 08:00, B 08:07, C 08:20", "B 08:10, C 08:18")
    assert [section.tracks for section in scenario.sections] == [2, 3]


def test_trains_that_are_only_close_get_no_track(tmp_path):
    scenario = read(tmp_path, diagram(DOWN, train("3", "B 8:07, C 8:21"))).scenario
    assert [section.tracks for section in scenario.sections] == [2, 2]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"a": 1}, "not a pyETRC or qETRC diagram"),
        (every(0, diagram(DOWN)), "options.period_hours: must be a number"),
        (diagram(DOWN, names="A"), "at least two stations"),
        (diagram(DOWN, names="ABA"), "'A' is there twice"),
        (diagram(DOWN, marks={"B": {"licheng": float("nan")}}), r"line.stations\[1\].licheng: must be a number"),
        (diagram(DOWN, names="XY"), "no train can be imported; 1 has fewer"),
    ],
)
def test_a_bad_diagram_is_refused_with_its_cause(tmp_path, document, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, document)


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from slots(value[key])


JUNK = st.sampled_from([None, True, "", "A", "C", "\ud800", "0:00", "8:07", [], {}, [[1]], 0, 10**30]) | st.floats()


@seed(1)
@settings(max_examples=120, deadline=None, database=None)
@given(st.data())
def test_a_damaged_diagram_gives_a_result_or_our_error(tmp_path_factory, data):
    up = train("2", "C 9:00, B 9:10-9:12, A 9:30", sfz="C")
    forbid = {"nodes": [window("AB", "1:00", "2:00")]}
    document = json.loads(json.dumps(diagram(DOWN, up, rulers=[ruler(300, "AB")], forbid=forbid)))
    for parent, key in data.draw(st.lists(st.sampled_from(list(slots(document))), min_size=1, max_size=2)):
        parent[key] = data.draw(JUNK)
    with suppress(InputError):
        assert read(tmp_path_factory.getbasetemp(), document).scenario.trains
