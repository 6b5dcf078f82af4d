"""What a feed leaves out or gets wrong is mended or reported. All feeds here are invented."""

import json

import pytest

from railsim.io.importers import import_timetable
from railsim.model import InputError
from railsim_cli import main
from tests.io.importers.feeds import CALENDAR, calls, reasons, train_ids, warned, write_feed

TWO = {"t": "A 8:00, B 8:10", "u": "A 9:00, B 9:10"}
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"


def typed(folder, **types):
    """One trip for each route, both named by the keyword."""
    return write_feed(
        folder,
        {name: f"A {hour}:00, B {hour}:10" for hour, name in enumerate(types, 6)},
        routes="route_id,route_type\n" + "".join(f"{name},{code}\n" for name, code in types.items()),
        trips_txt="route_id,service_id,trip_id\n" + "".join(f"{name},s,{name}\n" for name in types),
    )


def test_a_sound_feed_warns_only_of_what_is_assumed(tmp_path):
    result = import_timetable(write_feed(tmp_path, TWO))
    (warning,) = result.warnings
    assert warning.startswith("Signalling and tracks are assumed")
    assert result.summary()["warnings"] == [warning]
    assert result.describe()[1] == f"Warning: {warning}"


def test_other_route_types_are_counted_and_listed(tmp_path):
    result = import_timetable(typed(tmp_path, r=2, m=1, n=1, t=0, x=1700))
    assert train_ids(result) == ["r"]
    assert list(reasons(result)) == ["m", "n", "t", "x"]
    assert warned(result, "1 trip of type 0 (tram), 2 trips of type 1 (metro), 1 trip of type 1700")
    assert warned(result, "--route-type rail --route-type 1")


@pytest.mark.parametrize(
    ("route_types", "taken"),
    [("metro", "ms"), (0, "t"), (["Rail", " 400"], "rs"), (["subway", "tram", 2], "rmst"), ("bus", "b")],
)
def test_route_types_by_number_or_name(tmp_path, route_types, taken):
    result = import_timetable(typed(tmp_path, r=2, m=1, s=400, t=0, b=714), route_types=route_types)
    assert train_ids(result) == list(taken)
    assert set(reasons(result)) == set("rmstb") - set(taken)


def test_a_feed_with_only_metro_says_how_to_take_it_in(tmp_path, capsys):
    feed = typed(tmp_path, b=3, m=1)
    with pytest.raises(InputError, match=r"1 \(metro\), 3 \(bus\).*--route-type 1"):
        import_timetable(feed)
    with pytest.raises(SystemExit):
        main(["import", str(feed), "--route-type", "1", "--route-type", "bus", "--json"])
    assert json.loads(capsys.readouterr().out)["trains"] == 2


def test_an_unknown_route_type_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"^route_types: unknown route type 'metor'; the nearest is 'metro'"):
        import_timetable(typed(tmp_path, r=2), route_types="metor")


def second_route(folder, name, headsign=""):
    return write_feed(
        folder,
        TWO,
        routes=f"route_id,route_short_name,route_long_name,route_type\nr,R,,2\nx,X,{name},2",
        trips_txt=f"route_id,service_id,trip_id,trip_headsign\nr,s,t,\nx,s,u,{headsign}",
    )


@pytest.mark.parametrize(
    ("name", "headsign"),
    [
        ("Rail replacement bus A - B", ""),
        ("Schienenersatzverkehr", ""),
        ("SEV S1", ""),
        ("Bus sostitutivo", ""),
        ("Autocar de substitution", ""),
        ("Vale line", "B (replacement bus)"),
    ],
)
def test_a_replacement_bus_is_no_train(tmp_path, name, headsign):
    feed = second_route(tmp_path, name, headsign)
    result = import_timetable(feed)
    assert train_ids(result) == ["t"]
    assert "replacement bus" in reasons(result)["u"]
    assert warned(result, "1 trip of route 'X'")
    assert train_ids(import_timetable(feed, route_types=["rail", 714])) == ["t", "u"]


@pytest.mark.parametrize(
    ("name", "doubted"),
    [("BUS", True), ("Bus42", True), ("Columbus - Busan", False), ("To the Bus Station", False), ("Sevilla", False)],
)
def test_a_name_that_only_mentions_a_bus_is_kept(tmp_path, name, doubted):
    result = import_timetable(second_route(tmp_path, name))
    assert train_ids(result) == ["t", "u"]
    assert warned(result, "route 'X'") == doubted


def test_a_trip_on_an_unknown_route_is_dropped(tmp_path):
    result = import_timetable(write_feed(tmp_path, TWO, trips_txt="route_id,service_id,trip_id\nr,s,t\ngone,s,u"))
    assert train_ids(result) == ["t"]
    assert reasons(result) == {"u": "its route 'gone' is not in routes.txt"}
    assert warned(result, "'gone' (line 3)")


def test_a_call_at_an_unknown_stop_is_left_out(tmp_path):
    result = import_timetable(write_feed(tmp_path, {"t": "A 8:00, Q 8:05, B 8:10", "u": "A 9:00, Q 9:05"}))
    assert calls(result.scenario, "t") == "A 08:00, B 08:10"
    assert reasons(result) == {"u": "its stop 'Q' is not in stops.txt"}
    assert warned(result, "'Q' (line 3). The calls there are left out. That concerns t, u.")


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"trips_txt": "route_id,service_id,trip_id\nr,s,t"}, "stop_times.txt names 1 unknown trip: 'u' (line 4)"),
        ({"trips_txt": "route_id,service_id,trip_id\nr,s,t\nr,x,u"}, "want of a calendar"),
        ({"frequencies": FREQUENCIES + "t.0,6:00,7:00,60"}, "frequencies.txt names 1 unknown trip: 't.0' (line 2)"),
        ({"stops": "stop_id,stop_name,parent_station\nA,A,P\nB,B,"}, "stops.txt names 1 unknown station: 'P'"),
        ({"stops": "stop_id,stop_name,stop_lat,stop_lon\nA,A,35,139\nB,Bay,139,35"}, "Bay (line 3, stop_lat)"),
    ],
)
def test_one_faulty_row_is_reported_and_the_rest_imported(tmp_path, tables, warning):
    result = import_timetable(write_feed(tmp_path, TWO, **tables))
    assert calls(result.scenario, "t").startswith("A 08:00")
    assert warned(result, warning)


@pytest.mark.parametrize(
    ("night", "date", "trains", "until"),
    [
        ("A 23:55, B 24:16", "2024-01-02", "1 train", "00:16"),
        ("A 23:55, B 00:16", "2024-01-02", "1 train", "00:16"),
        ("A 20:00, B 50:00", "2024-01-03", "2 trains", "26:00"),
    ],
)
def test_trains_of_earlier_days_are_counted(tmp_path, night, date, trains, until):
    result = import_timetable(write_feed(tmp_path, {"night": night}), date=date)
    assert warned(result, f"{trains} of the day before or earlier, still running after midnight (night). Until {until}")


@pytest.mark.parametrize(("night", "date"), [("A 23:55, B 24:16", "2024-01-01"), ("A 23:50, B 24:00", "2024-01-02")])
def test_no_train_runs_into_the_day(tmp_path, night, date):
    assert not warned(import_timetable(write_feed(tmp_path, {"night": night}), date=date), "day before")


def test_repeats_of_another_service_run_into_the_day(tmp_path):
    feed = write_feed(
        tmp_path,
        TWO,
        trips_txt="route_id,service_id,trip_id\nr,s,t\nr,monday,u",
        calendar=CALENDAR + "s,1,1,1,1,1,1,1,20240101,20240107\nmonday,1,0,0,0,0,0,0,20240101,20240107",
        frequencies=FREQUENCIES + "u,23:45,24:10,600",
    )
    # Of the departures at 23:45, 23:55 and 24:05, the last two arrive after midnight.
    assert warned(import_timetable(feed, date="2024-01-02"), "2 trains of the day before")
    assert not warned(import_timetable(feed, date="2024-01-03"), "day before")


def two_zones(folder, zone, second="A 9:00, B 9:10"):
    feed = write_feed(
        folder,
        {"t": "A 6:00, B 6:10", "u": second},
        agency=f"agency_id,agency_name,agency_timezone\nw,West,Europe/Berlin\ne,East,{zone}",
        routes="route_id,agency_id,route_type\n1,w,2\n2,e,2",
        trips_txt="route_id,service_id,trip_id\n1,s,t\n2,s,u",
    )
    return import_timetable(feed)


@pytest.mark.parametrize(
    ("zone", "times", "warns"),
    [
        ("Europe/Helsinki", "A 08:00, B 08:10", True),
        ("Europe/London", "A 10:00, B 10:10", True),
        ("Europe/Paris", "A 09:00, B 09:10", False),
        ("Europe/Nowhere", "A 09:00, B 09:10", True),
    ],
)
def test_agencies_are_brought_to_one_clock(tmp_path, zone, times, warns):
    result = two_zones(tmp_path, zone)
    assert calls(result.scenario, "t") == "A 06:00, B 06:10"
    assert calls(result.scenario, "u") == times
    assert warned(result, f"Europe/Berlin, {zone}") == warns


def test_no_train_is_moved_to_before_midnight(tmp_path):
    scenario = two_zones(tmp_path, "Europe/Helsinki", "A 0:30, B 0:40").scenario
    assert [calls(scenario, train) for train in "tu"] == ["A 07:00, B 07:10", "A 00:30, B 00:40"]
