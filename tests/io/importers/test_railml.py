import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsim.io.importers import import_timetable
from railsim.io.importers.railml import looks_like_railml, read_railml
from railsim.model import InputError
from tests.support import SHARED, needs_shared

H = 3600


def point(ocp, times="", kind="stop", metres=None):
    section = f'<sectionTT distance="{metres}"/>' if metres else ""
    return f'<ocpTT ocpRef="{ocp}" ocpType="{kind}"><times scope="scheduled" {times}/>{section}</ocpTT>'


def part(id_, *points, period=None):
    days = f'<operatingPeriodRef ref="{period}"/>' if period else ""
    return f'<trainPart id="{id_}" categoryRef="k">{days}<ocpsTT>{"".join(points)}</ocpsTT></trainPart>'


def train(number, *refs, kind="operational"):
    steps = [
        f'<trainPartSequence sequence="{n}"><trainPartRef ref="{r}"/></trainPartSequence>' for n, r in enumerate(refs)
    ]
    return f'<train id="t{number}" type="{kind}" trainNumber="{number}">{"".join(reversed(steps))}</train>'


def document(*body, encoding="UTF-8", name="Zürich", year=2013):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?><railml xmlns="http://www.railml.org/schemas/{year}">'
        f'<ocp id="a" name="{name}"/><timetable><category id="k" code="IC"/>{"".join(body)}</timetable></railml>'
    ).encode(encoding)


def read(folder, data, date=None):
    (folder / "t.xml").write_bytes(data)
    return read_railml(folder / "t.xml", date)


AB = point("a", 'departure="07:08:00.0"'), point("b", 'arrival="07:20:00"')
PERIODS = """<timetablePeriod id="y" startDate="2024-03-04" endDate="2024-03-10"/>
<operatingPeriod id="mask" timetablePeriodRef="y" bitMask="0100000"/>
<operatingPeriod id="next" timetablePeriodRef="y" bitMask="0010000"/>
<operatingPeriod id="week"><operatingDay operatingCode="1111100"/>
<specialService type="exclude" singleDate="2024-03-06"/><specialService type="include" singleDate="2024-03-09"/>
</operatingPeriod>"""
NIGHT = document(
    PERIODS,
    part(
        "p",
        point("a", 'departure="23:30:00"', metres=4000),
        point("x", kind="pass", metres=6000),
        point("b", 'arrival="23:58:00"'),
        period="week",
    ),
    part(
        "q",
        point("b", 'departure="00:02:00" departureDay="1"', metres=2500),
        point("c", 'arrival="00:30:00.0" arrivalDay="1"'),
        period="week",
    ),
    train(7, "p", "q"),
    train(70, "p", "q", kind="commercial"),
    train(8, "lost"),
)


@pytest.mark.parametrize(
    ("encoding", "name", "year"), [("ISO-8859-1", "Zürich", 2009), ("GBK", "武清", 2013), ("UTF-16", "서울", 2018)]
)
def test_declared_encodings_and_namespaces(tmp_path, encoding, name, year):
    data = document(part("p", *AB), encoding=encoding, name=name, year=year)
    published = read(tmp_path, data)
    assert looks_like_railml(data[:400])
    assert published.places["a"].name == name
    assert published.trips[0].stops[0].departure == 7 * H + 480


def test_parts_join_into_one_train(tmp_path):
    published = read(tmp_path, NIGHT)
    (trip,) = published.trips
    assert (trip.id, trip.kind) == ("7", "IC")
    assert [tuple(stop) for stop in trip.stops] == [
        ("a", 23.5 * H, 23.5 * H, 0, False),
        ("x", None, None, 4, True),
        ("b", 24 * H - 120, 24 * H + 120, 10, False),
        ("c", 24.5 * H, 24.5 * H, 12.5, False),
    ]
    assert [dropped.train for dropped in published.dropped] == ["8"]


def test_an_end_with_no_time_takes_as_long_as_other_trains(tmp_path):
    leaving = part("q", point("b", 'departure="08:00:00"'), point("a", kind="pass"), point("edge", kind="pass"))
    published = read(tmp_path, document(part("p", *AB), leaving))
    assert published.trips[1].stops[-1].arrival == 8 * H + 12 * 60 + 60
    assert "(q)" in published.warnings[-1]


def test_scheduled_times_are_preferred(tmp_path):
    first = AB[0].replace("<times", '<times scope="actual" departure="07:11:00"/><times')
    assert read(tmp_path, document(part("p", first, AB[1]))).trips[0].stops[0].departure == 7 * H + 480


@pytest.mark.parametrize(("day", "running"), [(None, "mw"), (4, "w"), (5, "mw"), (9, "w")])
def test_operating_periods(tmp_path, day, running):
    data = document(PERIODS, part("m", *AB, period="mask"), part("w", *AB, period="week"))
    published = read(tmp_path, data, day and datetime.date(2024, 3, day))
    assert "".join(trip.id for trip in published.trips) == running
    assert len(published.dropped) == 2 - len(running)
    with pytest.raises(InputError, match="busiest on 2024-03-05"):
        read(tmp_path, data, datetime.date(2024, 3, 6))


def test_a_train_cut_at_midnight_goes_on_under_the_next_days_period(tmp_path):
    before = part("p", point("a", 'departure="23:30:00"'), point("b", 'arrival="23:58:00"'), period="mask")
    after = part("q", point("b", 'departure="00:02:00"'), point("c", 'arrival="00:30:00"'), period="next")
    published = read(tmp_path, document(PERIODS, before, after, train(7, "p", "q")), datetime.date(2024, 3, 5))
    assert [stop.place for stop in published.trips[0].stops] == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE railml [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><railml>&b;</railml>', "entities"),
        ('<!DOCTYPE railml [<!ENTITY a SYSTEM "t.xml">]><railml>&a;</railml>', "entities"),
        ('<railML version="3.1"/>', "only railML 2"),
        ("<railml/>", "no timetable"),
        ("<railml>", "well-formed"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text.encode())


@settings(max_examples=100)
@given(st.data())
def test_any_attribute_values_give_trains_or_our_error(tmp_path_factory, data):
    pieces = NIGHT.split(b'"')
    values = st.sampled_from(["", "-1", "nan", "9" * 30, "9999-12-31", "0001-01-01", "p", "hex", "<", "25:61", "1"])
    for at in data.draw(st.lists(st.integers(0, len(pieces) // 2 - 1), max_size=4)):
        pieces[2 * at + 1] = data.draw(values).encode()
    try:
        published = read(tmp_path_factory.getbasetemp(), b'"'.join(pieces))
    except InputError as error:
        assert error.file
    else:
        assert published.trips or published.dropped


@needs_shared
def test_opentrack_export():
    path = SHARED / "real/railml/opentrack-zurich.railml"
    result = import_timetable(path)
    assert len(read_railml(path, None).places) == 35
    # No ocpTT in the file refers to three of the timing points.
    assert (len(result.scenario.trains), len(result.scenario.stations), result.dropped) == (50, 35, ())
