"""What a railML file says by reference or by default: parents, periods, day offsets and coordinates. All invented."""

import datetime
import math

import pytest

from railsim.io.importers import import_timetable
from tests.io.importers.feeds import calls, noted
from tests.io.importers.test_railml import AB, part, point, train


def imported(folder, *body, **options):
    (folder / "t.xml").write_text(f"<railml>{''.join(body)}</railml>", encoding="utf-8")
    return import_timetable(folder / "t.xml", **options)


def at(ocp, arrival, departure=None, **more):
    return point(ocp, f'arrival="{arrival}" departure="{departure or arrival}"', **more)


EVE = point("a", 'departure="23:50:00" departureDay="-1"')


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (part("p", EVE, at("b", "00:11")), "a 23:50, b 24:11"),
        (part("p", EVE, point("b", 'arrival="23:58:00" arrivalDay="-1"')), "a 23:50, b 23:58"),
        (part("p", EVE.replace("-1", "-2"), at("b", "00:11")), "a 23:50, b 48:11"),
        (part("p", point("x"), EVE, at("b", "00:11")), "x 23:49, a 23:50, b 24:11"),
        (
            part("q", EVE, at("b", "00:11")) + part("r", at("b", "00:12"), at("c", "00:30")) + train("p", "q", "r"),
            "a 23:50, b 24:11-24:12, c 24:30",
        ),
        ('<operatingPeriod id="eve" dayOffset="-1"/>' + part("p", *AB, period="eve"), "a 07:08, b 07:20"),
    ],
)
def test_a_train_that_starts_before_its_operating_day_is_placed_whole(tmp_path, body, expected):
    result = imported(tmp_path, body)
    assert calls(result.scenario, "p") == expected
    assert "before their operating day" in result.warnings[0]


BROOK = """<ocp id="b1" name="Platform 1" parentOcpRef="north"/><ocp id="north" name="North" parentOcpRef="b"/>
<ocp id="b" name="Brook"/><ocp id="b2" name="Platform 2" parentOcpRef="b"/>"""


def test_the_parts_of_a_station_are_that_station(tmp_path):
    first = part("p", at("a", "6:00"), at("b1", "6:10", "6:11"), at("c", "6:21"))
    second = part("q", at("a", "7:00"), at("b2", "7:10")) + part("r", at("b1", "7:11"), at("c", "7:21"))
    result = imported(tmp_path, BROOK, first, second, train(7, "q", "r"))
    assert [station.id for station in result.scenario.stations] == ["a", "Brook", "c"]
    assert calls(result.scenario, "7") == "a 07:00, Brook 07:10-07:11, c 07:21"
    assert result.warnings[0].endswith("merged into it: Brook.")


@pytest.mark.parametrize(
    ("platform", "expected"), [(at("b1", "6:10", "6:11"), "06:10-06:11"), (at("b1", "6:10", kind="pass"), "06:10")]
)
def test_running_within_a_station_is_no_dwell(tmp_path, platform, expected):
    inside = at("north", "6:09", kind="pass"), platform, at("b2", "6:12", kind="pass")
    scenario = imported(tmp_path, BROOK, part("p", at("a", "6:00"), *inside, at("c", "6:21"))).scenario
    assert calls(scenario, "p") == f"a 06:00, Brook {expected}, c 06:21"


@pytest.mark.parametrize("parents", [("b2", "b1"), ("absent", "absent")])
def test_parents_in_a_circle_or_not_in_the_file_still_join_their_parts(tmp_path, parents):
    ocps = [f'<ocp id="b{n}" name="Brook" parentOcpRef="{parent}"/>' for n, parent in enumerate(parents, 1)]
    parts = [part(f"p{n}", at("a", f"{n}:00"), at(f"b{n}", f"{n}:10")) for n in (1, 2)]
    assert [station.id for station in imported(tmp_path, *ocps, *parts).scenario.stations] == ["a", "Brook"]


YEARS = """<timetablePeriod id="y30" startDate="2030-01-01" endDate="2030-12-31"/>
<timetablePeriod id="y31" startDate="2031-01-01" endDate="2031-12-31"/>
<operatingPeriod id="daily"><operatingDay operatingCode="1111111"/></operatingPeriod>
<operatingPeriod id="second" bitMask="010"/>
<operatingPeriod id="three" timetablePeriodRef="y30" bitMask="111"/>"""
ALWAYS = part("always", at("a", "5:00"), at("b", "5:10"))


def limited(year, reference):
    attribute = f'timetablePeriodRef="{year}"' if year else ""
    return f'<trainPart id="p" {attribute}>{reference}<ocpsTT>{"".join(AB)}</ocpsTT></trainPart>'


def ref(period, dates="", special=""):
    return f'<operatingPeriodRef ref="{period}" {dates}>{special}</operatingPeriodRef>'


def special(kind, date):
    return f'<specialService type="{kind}" singleDate="{date}"/>'


@pytest.mark.parametrize(
    ("year", "reference", "runs", "rests"),
    [
        ("", ref("daily", 'startDate="2030-07-01" endDate="2030-08-31"'), "2030-08-31", "2030-03-04"),
        ("", ref("daily", 'startDate="2030-07-01"'), "2030-07-01", "2030-06-30"),
        ("", ref("daily", 'endDate="2030-07-01"'), "2030-07-01", "2030-07-02"),
        ("", ref("three", 'startDate="2030-01-02"'), "2030-01-03", "2030-01-01"),
        ("", ref("three", 'startDate="2030-01-02"'), "2030-01-02", "2030-01-04"),
        ("", ref("three", special=special("exclude", "2030-01-02")), "2030-01-03", "2030-01-02"),
        ("", ref("three", special=special("include", "2030-01-09")), "2030-01-09", "2030-01-08"),
        ("y31", ref("daily"), "2031-03-04", "2030-03-04"),
        ("y31", "", "2031-03-04", "2030-03-04"),
        ("y31", ref("second"), "2031-01-02", "2030-01-02"),
        ("y30", ref("daily", 'endDate="2031-06-30"'), "2030-12-31", "2031-01-01"),
    ],
)
def test_a_part_narrows_its_operating_period(tmp_path, year, reference, runs, rests):
    body = YEARS, ALWAYS, limited(year, reference)
    assert imported(tmp_path, *body, date=runs).dropped == ()
    assert imported(tmp_path, *body, date=rests).dropped == (("p", f"does not run on {rests}"),)


def test_the_busiest_day_is_in_one_timetable_period(tmp_path):
    next_year = limited("y31", ref("daily")).replace('"p"', '"q"').replace("07:", "09:")
    result = imported(tmp_path, YEARS, limited("y30", ref("daily")), next_year)
    assert (result.date, result.dropped) == (datetime.date(2030, 1, 1), (("q", "does not run on 2030-01-01"),))


@pytest.mark.parametrize(
    ("year", "period", "words"), [("y99", "daily", "does not define (y99)"), ("", "second", "has no start date")]
)
def test_days_that_cannot_be_placed_get_a_warning(tmp_path, year, period, words):
    assert words in imported(tmp_path, YEARS, limited(year, ref(period))).warnings[0]


DEGREE_KM = 6371 * math.pi / 180


def located(folder, a, b, code="", metres=None, default=""):
    """The train takes 12 minutes, which gives 12 km where there is nothing else to go by."""
    system = f'epsgCode="{code}"' if code else ""
    ocps = [f'<ocp id="{id_}"><geoCoord coord="{coord}" {system}/></ocp>' for id_, coord in (("a", a), ("b", b))]
    defaults = f'<infraAttributes><epsgCode default="{default}"/></infraAttributes>' if default else ""
    return imported(folder, defaults, *ocps, part("p", at("a", "6:00", metres=metres), at("b", "6:12"))).scenario


@pytest.mark.parametrize(
    ("a", "b", "options", "km", "words"),
    [
        ("50 10", "50.2 10 312", {}, 0.2 * DEGREE_KM, "latitude, then longitude"),
        ("50 10", "50.2 10", {"code": "urn:ogc:def:crs:EPSG::4258"}, 0.2 * DEGREE_KM, "straight lines"),
        ("10 50", "10 50.2", {"code": "urn:ogc:def:crs:OGC:1.3:CRS84"}, 0.2 * DEGREE_KM, "straight lines"),
        ("116 39", "116 39.2", {}, 0.2 * DEGREE_KM, "longitude, then latitude"),
        ("10 60", "10.2 60", {"metres": 12500}, 12.5, "longitude, then latitude"),
        ("1 1", "11 1", {"metres": 10000}, 10, "coordinates are not used"),
        ("1 1", "11 1", {}, 12, "coordinates are not used"),
        ("305000 6703000", "305000 6723000", {}, 12, "coordinates are not used"),
        ("305000 6703000", "305000 6723000", {"code": "25832"}, 12, "EPSG:25832"),
        ("50 10", "50.2 10", {"default": "EPSG:25832"}, 12, "EPSG:25832"),
        ("50 10", "north", {}, 12, "coordinates of b are not used"),
    ],
)
def test_coordinates_are_used_or_a_warning_says_why_not(tmp_path, a, b, options, km, words):
    scenario = located(tmp_path, a, b, **options)
    assert scenario.sections[0].length_km == pytest.approx(km, abs=0.001)
    assert noted(scenario, words)
