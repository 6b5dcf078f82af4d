"""Coupled portions, and trains that only have the same times. The small feeds are invented."""

import pytest

from railsim.io.importers import import_timetable
from tests.io.importers.feeds import write_feed
from tests.support import SHARED, needs_shared

FORK = {"A": (0, 0), "B": (10, 0), "C": (20, 0), "D": (30, 5), "E": (40, 10), "F": (30, -5)}


def origins(result):
    return {train.id: train.origin for train in result.scenario.trains}


def parting(folder, minutes, dwell, platforms=None, agencies="aa"):
    """t and u have the same times from A to B, where u stands for `dwell` minutes. Each has a block of its own."""
    own, other = ("1", "2") if platforms else ("", "")
    stops = "stop_id,stop_name,platform_code\nC,C,\nD,D,\n" + (
        "".join(f"{s}1,{s},{platforms[0]}\n{s}2,{s},{platforms[1]}\n" for s in "AB") if platforms else "A,A,\nB,B,"
    )
    trips = {
        "t": f"A{own} 8:00, B{own} 8:{minutes:02}, C 8:50",
        "u": f"A{other} 8:00, B{other} 8:{minutes:02}-8:{minutes + dwell:02}, D 8:55",
    }
    routes = f"route_id,agency_id,route_type\n1,{agencies[0]},2\n2,{agencies[1]},2"
    blocks = "route_id,service_id,trip_id,block_id\n1,s,t,one\n2,s,u,two"
    return import_timetable(write_feed(folder, trips, stops=stops, routes=routes, trips_txt=blocks))


@pytest.mark.parametrize(
    ("evidence", "coupled"),
    [
        ({"minutes": 30, "dwell": 5, "platforms": ("1", "4")}, False),
        ({"minutes": 30, "dwell": 5, "platforms": ("", "")}, False),
        ({"minutes": 4, "dwell": 1, "platforms": ("7a", "7b")}, True),
        ({"minutes": 4, "dwell": 1, "platforms": ("2", "2"), "agencies": "ab"}, True),
        ({"minutes": 30, "dwell": 5, "platforms": ("1", "")}, True),
        ({"minutes": 30, "dwell": 0, "agencies": "ab"}, True),
        ({"minutes": 10, "dwell": 5, "agencies": "ab"}, False),
        ({"minutes": 10, "dwell": 5}, True),
        ({"minutes": 10, "dwell": 1}, False),
    ],
)
def test_equal_times_are_one_train_or_two(tmp_path, evidence, coupled):
    assert sorted(origins(parting(tmp_path, **evidence)).values()) == ["A", "B" if coupled else "A"]


@pytest.mark.parametrize("onward", ["u,8:38,8:38,F,4,0,0", ""], ids=["cut", "dropped"])
def test_a_coupled_train_makes_the_stops_of_both_portions(tmp_path, onward):
    rows = f"""trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type
        t,8:00,8:00,A,1,0,0
        t,8:10,8:10,B,2,1,1
        t,8:20,8:24,C,3,0,0
        t,8:35,8:35,D,4,1,1
        t,8:46,8:46,E,5,0,0
        u,8:00,8:00,A,1,0,0
        u,8:10,8:10,B,2,0,0
        u,8:20,8:28,C,3,0,0
        {onward}"""
    result = import_timetable(write_feed(tmp_path, dict.fromkeys("tu", "A"), FORK, stop_times=rows))
    assert result.scenario.routes["t"].planned_stops == (True, True, True, False, True)
    assert origins(result) == ({"t": "A", "u": "C"} if onward else {"t": "A"})


@needs_shared
def test_trenord_couples_its_true_portions_only():
    origin = origins(import_timetable(SHARED / "real" / "gtfs" / "trenord-2026.zip", date="2026-06-01"))
    # The first splits from an S50 at Mendrisio. The second leaves Milan beside an RE6, on a parallel track.
    assert origin["S10 - 25159"] == "Mendrisio"
    assert origin["RE_13 - 2383"] == "Milano Centrale"


@pytest.mark.parametrize(("platform", "trains"), [("1", 1), ("4", 2)])
def test_trips_with_the_same_times_on_other_platforms_are_no_duplicates(tmp_path, platform, trains):
    stops = "stop_id,stop_name,platform_code\n" + "".join(f"{s}1,{s},1\n{s}2,{s},{platform}\n" for s in "AB")
    feed = write_feed(tmp_path, {"t": "A1 8:00, B1 8:10", "u": "A2 8:00, B2 8:10"}, stops=stops)
    assert len(import_timetable(feed).scenario.trains) == trains
