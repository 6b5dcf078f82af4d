import datetime
from itertools import pairwise
from zipfile import ZipFile

import pandas as pd
import partridge
import pytest
from attrs import evolve

from railsim import InputError, export_timetable, import_timetable, write_timetable
from railsim.model import Station
from tests.support import line, timetable, train

TIMES = timetable(
    slow="A 6:00, B 6:11-6:13, C 6:25:30", fast="C 23:50, B 24:01:07, A 24:15", late="A 25:00, B 25:14, C 25:24"
)
SCENARIO = line([2, 2, 2], [train("slow", "ABC", stops="B"), train("fast", "CBA"), train("late", "ABC")])
FORMATS = pytest.mark.parametrize("format_", ["gtfs", "railml"])


@FORMATS
@pytest.mark.parametrize("date", [None, datetime.date(2024, 3, 4)])
def test_imports_back(tmp_path, format_, date):
    back = import_timetable(export_timetable(SCENARIO, TIMES, format=format_, path=tmp_path, date=date).path, date=date)
    assert back.scenario.timetable == TIMES
    assert [section.length_km for section in back.scenario.sections] == [10, 10]


@FORMATS
def test_a_turn_gives_two_trips(tmp_path, format_):
    scenario = line([2, 2], [train("out", "AB", becomes="home"), train("home", "BA")])
    written = export_timetable(scenario, timetable(out="A 6:00, B 6:10-6:30, A 6:40"), format=format_, path=tmp_path)
    back = import_timetable(written.path).scenario
    assert [(t.id, t.origin, t.earliest) for t in back.trains] == [("out", "A", 6 * 3600), ("home", "B", 6.5 * 3600)]
    # Only GTFS says which trips one vehicle makes.
    joined, apart = timetable(out="A 6:00, B 6:10-6:30, A 6:40"), timetable(out="A 6:00, B 6:10", home="B 6:30, A 6:40")
    assert back.timetable == (joined if format_ == "gtfs" else apart)


def test_our_own_timetable_file_imports(tmp_path):
    write_timetable(TIMES, SCENARIO, tmp_path / "timetable.csv")
    assert import_timetable(tmp_path / "timetable.csv").scenario.timetable == TIMES


@pytest.mark.filterwarnings("ignore:::partridge")
def test_an_independent_reader_agrees(tmp_path):
    written = export_timetable(SCENARIO, TIMES, path=tmp_path, date="2024-03-04")
    assert partridge.read_trip_counts_by_date(str(written.path)) == {datetime.date(2024, 3, 4): 3}
    feed = partridge.load_feed(str(written.path))
    fast = feed.stop_times[feed.stop_times.trip_id == "fast"]
    assert list(zip(fast.stop_id, fast.departure_time, fast.pickup_type)) == [
        ("C", 85800, 0),
        ("B", 86467, 1),
        ("A", 87300, 0),
    ]
    assert list(feed.routes.route_type) == [2]
    assert list(feed.agency.agency_name) == ["Placeholder agency"]
    assert len(written.placeholders) == 2


def test_refusals_write_nothing(tmp_path):
    source = tmp_path / "gtfs.zip"
    source.write_bytes(b"input")
    with pytest.raises(InputError, match="is an input"):
        export_timetable(evolve(SCENARIO, sources=(source,)), TIMES, path=tmp_path)
    with pytest.raises(InputError, match="unknown format"):
        export_timetable(SCENARIO, TIMES, format="netex", path=tmp_path)
    with pytest.raises(InputError, match="back in time"):
        export_timetable(SCENARIO, timetable(late="A 6:00, B 5:00, C 7:00"), path=tmp_path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"input"]


def test_a_pass_comes_back_from_gtfs_as_a_pass(tmp_path):
    scenario = import_timetable(export_timetable(SCENARIO, TIMES, path=tmp_path).path).scenario
    assert scenario.routes["fast"].planned_stops == (True, False, True)


@pytest.mark.parametrize("km", [0.1, 120, 900])
def test_placeholders_keep_away_from_the_origin_and_the_poles(tmp_path, km):
    """A star of four arms, each of twelve sections."""
    arms = [["hub", *(f"{arm}{number}" for number in range(12))] for arm in "NESW"]
    stations = [Station(id=id_, tracks=2) for id_ in dict.fromkeys(id_ for arm in arms for id_ in arm)]
    sections = [
        evolve(SCENARIO.sections[0], origin=a, destination=b, length_km=km) for s in arms for a, b in pairwise(s)
    ]
    star = evolve(SCENARIO, stations=tuple(stations), sections=tuple(sections), trains=(train("t", ["hub", "N0"]),))
    with ZipFile(export_timetable(star, timetable(t="hub 6:00, N0 16:00"), path=tmp_path).path) as feed:
        stops = pd.read_csv(feed.open("stops.txt"))
    assert len(stops) == 49
    assert ((stops.stop_lat.abs() > 1) | (stops.stop_lon.abs() > 1)).all()
    assert (stops.stop_lat.abs() < 89).all()
    assert (stops.stop_lon.abs() <= 180).all()


def test_warnings_follow_the_first_line(tmp_path):
    written = evolve(export_timetable(SCENARIO, TIMES, path=tmp_path), warnings=("A doubt.",))
    assert written.summary()["warnings"] == ["A doubt."]
    assert written.describe()[:2] == ["3 trains in gtfs.zip.", "Warning: A doubt."]
