import datetime
from zipfile import ZipFile

import pytest

from railsim.io.importers import import_timetable
from railsim.io.importers.gtfs import read_gtfs
from railsim.model import InputError
from tests.io.importers.feeds import CALENDAR, calls, imported, noted, train_ids, write_feed

ONE = {"t": "A 8:00, B 8:10"}
THREE = {"t": "A 8:00, B 8:10", "u": "A 9:00, B 9:10", "v": "A 10:00, B 10:10"}
STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
EXCEPTIONS = "service_id,date,exception_type\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"


@pytest.mark.parametrize("inside", ["", "feed/"])
def test_a_zip_reads_like_its_folder(tmp_path, inside):
    folder, archive = write_feed(tmp_path / "feed", ONE), tmp_path / "feed.zip"
    with ZipFile(archive, "w") as zipped:
        zipped.writestr("__MACOSX/stop_times.txt", b"\0\5")
        for file in folder.iterdir():
            zipped.write(file, inside + file.name)
    from_zip, from_folder = import_timetable(archive).scenario, import_timetable(folder).scenario
    assert from_zip == from_folder
    assert from_zip.sources == (archive,)
    assert set(from_folder.sources) == set(folder.iterdir())


def test_only_rail_routes_are_taken(tmp_path):
    types = {"rail": 2, "regional": 106, "bus": 3, "replacement": 714, "metro": 1}
    feed = write_feed(
        tmp_path,
        {name: f"A {hour}:00, B {hour}:10" for hour, name in enumerate(types)},
        routes="route_id,route_type\n" + "".join(f"{name},{code}\n" for name, code in types.items()),
        trips_txt="route_id,service_id,trip_id\n" + "".join(f"{name},s,{name}\n" for name in types),
    )
    assert train_ids(import_timetable(feed)) == ["rail", "regional"]


@pytest.fixture
def week(tmp_path):
    """t runs on weekdays but not on Tuesday; u on Wednesday only; v has no calendar."""
    return write_feed(
        tmp_path,
        THREE,
        trips_txt="route_id,service_id,trip_id\nr,weekdays,t\nr,extra,u\nr,lost,v\n",
        calendar=CALENDAR + "weekdays,1,1,1,1,1,0,0,20240101,20240107\n" * 2,
        calendar_dates=EXCEPTIONS + "weekdays,20240102,2\nextra,20240103,1\n",
    )


def test_the_default_date_is_the_busiest(week):
    result = import_timetable(week)
    assert (result.summary()["date"], train_ids(result)) == ("2024-01-03", ["t", "u"])
    assert [dropped.train for dropped in result.dropped] == ["v"]


@pytest.mark.parametrize("date", ["2024-01-05", "20240105", datetime.date(2024, 1, 5), datetime.datetime(2024, 1, 5)])
def test_a_given_date(week, date):
    result = import_timetable(week, date=date)
    assert (result.summary()["date"], train_ids(result)) == ("2024-01-05", ["t"])


def test_a_date_without_service_names_dates_with_some(week):
    with pytest.raises(InputError, match=r"on 2024-01-02.*2024-01-01, 2024-01-03, 2024-01-04.*busiest on 2024-01-03"):
        import_timetable(week, date="2024-01-02")


@pytest.mark.parametrize("calendar", [None, "", CALENDAR])
def test_calendar_dates_alone(tmp_path, calendar):
    feed = write_feed(tmp_path, ONE, calendar=calendar, calendar_dates=EXCEPTIONS + "s,20240229,1\n")
    assert import_timetable(feed).date == datetime.date(2024, 2, 29)


def test_frequencies_repeat_a_trip_up_to_the_end_of_each_period(tmp_path):
    periods = FREQUENCIES + "t,06:00:00,07:00:00,1800\nt,07:00:00,07:59:00,3600\n"
    result = import_timetable(write_feed(tmp_path, ONE, frequencies=periods))
    assert train_ids(result) == ["t 06:00", "t 06:30", "t 07:00"]
    assert calls(result.scenario, "t 06:30") == "A 06:30, B 06:40"


def test_platforms_merge_by_parent_or_by_name_but_distant_namesakes_do_not(tmp_path):
    stops = """stop_id,stop_name,stop_lat,stop_lon,parent_station
        p,Port: Central,0,1,
        p1,Platform 1,0,1,p
        p2,Platform 2,0,1,p
        m1,Mill,0,1.1,
        m2,MILL,0,1.1001,
        far,Mill,0,1.2,"""
    trips = {"t": "p1 8:00, m1 8:10, far 8:20", "u": "m2 9:00, p2 9:10"}
    scenario = import_timetable(write_feed(tmp_path, trips, stops=stops)).scenario
    assert calls(scenario, "t") == "Port Central 08:00, Mill 08:10, Mill (2) 08:20"
    assert calls(scenario, "u") == "Mill 09:00, Port Central 09:10"


def test_ids_leave_out_what_they_all_share(tmp_path):
    stops = "stop_id,stop_name\nA,Ash Rail Station\nB,Bay Street Rail Station\nC,Cove Rail Station\n"
    scenario = import_timetable(write_feed(tmp_path, {"X:Journey:7": "A 8:00, B 8:10, C 8:20"}, stops=stops)).scenario
    assert calls(scenario, "7") == "Ash 08:00, Bay Street 08:10, Cove 08:20"
    assert scenario.stations[0].name == "Ash Rail Station"


def test_train_numbers_become_distinct_ids(tmp_path):
    trips = "route_id,service_id,trip_id,trip_short_name\nr,s,t,007\nr,s,u,007\nr,s,v,\n"
    assert train_ids(import_timetable(write_feed(tmp_path, THREE, trips_txt=trips))) == ["007", "007 (2)", "v"]


def test_a_block_names_the_vehicle_unless_its_trip_runs_at_a_frequency(tmp_path):
    trips = "route_id,service_id,trip_id,block_id\nr,s,t,unit\nr,s,u,\nr,s,v,unit\n"
    feed = write_feed(tmp_path, THREE, trips_txt=trips, frequencies=FREQUENCIES + "v,10:00,11:00,1800")
    assert [trip.vehicle for trip in read_gtfs(feed, None).trips] == ["unit", "", "", ""]


def test_padded_and_unordered_rows(tmp_path):
    rows = STOP_TIMES.replace("\n", "   \n") + "t, 8:10:00 ,,B,10   \nt,,8:00:00, A,9   \n"
    assert calls(import_timetable(write_feed(tmp_path, ONE, stop_times=rows)).scenario, "t") == "A 08:00, B 08:10"


@pytest.mark.parametrize(
    ("unit", "distance"), [("metres", 12000), ("kilometres", 12), ("miles", 7.45645), ("feet", 39370)]
)
def test_the_unit_of_distance_is_detected(tmp_path, unit, distance):
    scenario = imported(tmp_path, {"t": f"A 8:00@0, B 8:10@{distance}"})
    assert scenario.sections[0].length_km == pytest.approx(12, abs=0.001)
    assert noted(scenario, f"in {unit}")


@pytest.mark.parametrize(
    ("trip", "lengths"),
    [("A 8:00@0, B 8:10@0, C 8:20@0", [10, 10]), ("A 8:00@0, B 8:10@11, C 8:20@22, D 8:30@23", [11, 11, 10])],
)
def test_distances_that_defy_the_coordinates_are_not_used(tmp_path, trip, lengths):
    assert [section.length_km for section in imported(tmp_path, {"t": trip}).sections] == lengths


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"stop_times": None}, "has no stop_times.txt"),
        ({"stops": None}, "has no stops.txt"),
        ({"calendar": None}, "calendar.txt or calendar_dates.txt"),
        ({"calendar": CALENDAR + "s,0,0,0,0,0,0,0,20240101,20240107"}, "no date on which a rail trip runs"),
        ({"calendar": CALENDAR + "s,1,1,1,1,1,1,1,01/02/2024,20240107"}, "calendar.txt, line 2, start_date: '01/02"),
        ({"calendar_dates": EXCEPTIONS + "s,20240101,3"}, "calendar_dates.txt, line 2, exception_type: must be 1"),
        ({"routes": "route_id,route_type\nr,3"}, "no rail trips.*its route types are 3"),
        ({"routes": "route_id,route_type\nr,rail"}, "routes.txt, line 2, route_type: must be a whole number"),
        ({"routes": "route_id,route_type\nq,2"}, "trips.txt, line 2, route_id: unknown route 'r'"),
        ({"stops": "stop_id,stop_name\nA,A\nB,B\nA,Z"}, "stops.txt, line 4, stop_id: 'A' is also in line 2"),
        ({"stops": "stop_id,stop_name,stop_lat,stop_lon\nA,A,91,0\nB,B,0,0"}, "line 2, stop_lat: must be between"),
        ({"stop_times": STOP_TIMES + "t,8h00,,A,1"}, "stop_times.txt, line 2, arrival_time: '8h00' is not a time"),
        ({"stop_times": STOP_TIMES + "t,8:00,,AA,1"}, "line 2, stop_id: unknown stop 'AA'; the nearest is 'A'"),
        ({"stop_times": STOP_TIMES + "t,8:00,,A,1\nt,8:10,,B,1"}, "line 3, stop_sequence: .* two different calls"),
        ({"stop_times": STOP_TIMES}, "no train can be imported; t calls at fewer than two stations"),
        ({"frequencies": FREQUENCIES + "t,6:00,7:00,0"}, "frequencies.txt, line 2, headway_secs: must be more than 0"),
        ({"trips_txt": "route_id,service_id,trip_id"}, "trips.txt: has no rows"),
        ({"frequencies": FREQUENCIES + "t,7:00,6:00,60"}, "line 2, end_time: is before start_time"),
        ({"frequencies": FREQUENCIES + "t,0:00,999:00,1"}, "line 2: the frequencies make more than"),
    ],
)
def test_a_bad_table_is_named_with_its_line_and_cause(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        import_timetable(write_feed(tmp_path, ONE, **tables))


@pytest.mark.parametrize(("name", "message"), [("feed.zip", "cannot be read as a GTFS"), ("fed.zip", "'feed.zip'")])
def test_a_file_that_is_no_feed(tmp_path, name, message):
    (tmp_path / "feed.zip").write_bytes(b"PK\3\4 cut short")
    with pytest.raises(InputError, match=message):
        import_timetable(tmp_path / name)


@pytest.fixture
def two_agencies(tmp_path):
    return write_feed(
        tmp_path,
        {"t": "A 8:00, B 8:10", "u": "A 9:00, B 9:10"},
        agency="agency_id,agency_name\nn,North Rail\ns,South Rail",
        routes="route_id,agency_id,route_short_name,route_type\n1,n,IC,2\n2,s,RE,2",
        trips_txt="route_id,service_id,trip_id\n1,s,t\n2,s,u",
    )


@pytest.mark.parametrize("options", [{"routes": "ic"}, {"routes": ["1"]}, {"agencies": ["north rail"]}])
def test_filters_drop_the_other_trips(two_agencies, options):
    result = import_timetable(two_agencies, **options)
    assert (train_ids(result), [dropped.train for dropped in result.dropped]) == (["t"], ["u"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"routes": "ICE"}, "^routes: unknown route 'ICE'; the nearest is 'IC'"),
        ({"routes": "IC", "agencies": "s"}, "no rail trip is on the routes and agencies given"),
    ],
)
def test_a_filter_that_leaves_nothing(two_agencies, options, message):
    with pytest.raises(InputError, match=message):
        import_timetable(two_agencies, **options)
