import json
from contextlib import suppress

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from railsim.io.importers import import_timetable
from railsim.io.importers.formats import Format, recognise
from railsim.model import InputError
from railsim.report import contents
from railsim_cli import main
from tests.io.importers.feeds import write_feed

TABLE = "Fahrt7,station,arrival,departure,km\n1,A,8:00,8:00,0\n1,B,8:10,8:10,10\n"
ONE = {"t": "A 8:00@0, B 8:10@11, C 8:20@22"}


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b'\xef\xbb\xbf {"line": {}}', Format.ETRC),
        (b'<?xml version="1.0"?>\n<railml version="2.2">', Format.RAILML),
        (TABLE.encode(), Format.PLAIN),
        ("车次\t丁\n".encode("utf-16"), Format.PLAIN),
        (b"PK\5\6" + bytes(18), Format.GTFS),
    ],
)
def test_the_format_is_told_from_the_content(tmp_path, data, kind):
    (tmp_path / "file.dat").write_bytes(data)
    assert recognise(tmp_path / "file.dat") is kind


def test_a_workbook_is_not_taken_for_a_feed(tmp_path):
    Workbook().save(tmp_path / "file.zip")
    assert recognise(tmp_path / "file.zip") is Format.PLAIN


@pytest.mark.parametrize("data", [b"", b"%PDF-1.4 a,b", b"<html>a,b</html>", b"\x89PNG\r\n\x1a\n\0\1,", b"hello"])
def test_anything_else_is_refused_with_the_formats_that_are_read(tmp_path, data):
    (tmp_path / "file.csv").write_bytes(data)
    with pytest.raises(InputError, match=r"give a GTFS feed, .* or a CSV or XLSX table"):
        import_timetable(tmp_path / "file.csv")


@pytest.mark.parametrize(
    ("options", "name"),
    [({"date": "2024-01-01"}, "date"), ({"routes": "R"}, "routes"), ({"columns": {"train": "Zug"}}, "columns")],
)
def test_an_option_of_another_format_is_refused(tmp_path, options, name):
    (tmp_path / "file").write_text("{}")
    with pytest.raises(InputError, match=f"^{name}: applies to .*file is a pyETRC"):
        import_timetable(tmp_path / "file", **options)


def test_the_command_maps_columns(tmp_path, capsys):
    (tmp_path / "table").write_text(TABLE)
    with pytest.raises(SystemExit, match="0"):
        main(["import", str(tmp_path / "table"), "--column", "train=Fahrt7", "--json"])
    assert json.loads(capsys.readouterr().out)["trains"] == 1
    for column, message in (("Fahrt7", "ROLE=HEADING"), ("trian=Fahrt7", "--column: unknown column 'trian'")):
        with pytest.raises(SystemExit, match="2"):
            main(["import", str(tmp_path / "table"), "--column", column])
        assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [({"date": "1/2/2024"}, "^date: '1/2/2024' is not a date"), ({"agencies": "Other"}, "^agencies: unknown agency")],
)
def test_a_bad_argument_is_named_as_python_spells_it(tmp_path, options, message):
    feed = write_feed(tmp_path, ONE)
    (feed / "agency.txt").write_text("agency_name\nRail\n")
    with pytest.raises(InputError, match=message):
        import_timetable(feed, **options)


def test_a_large_import_is_written_without_being_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "_MOST_BLOCKS_CHECKED", 10)
    (picture,) = contents.contents_of(import_timetable(write_feed(tmp_path, ONE))).pictures
    assert "Conflicts are not marked" in picture.caption
    monkeypatch.setattr(contents, "_MOST_STATIONS_DRAWN", 2)
    assert contents.contents_of(import_timetable(tmp_path)).pictures == ()


@seed(1)
@settings(max_examples=50, deadline=None, database=None)
@given(st.data())
def test_a_damaged_feed_gives_a_result_or_our_error(tmp_path_factory, data):
    feed = write_feed(tmp_path_factory.getbasetemp() / "damaged", ONE | {"u": "A 8:00, B 8:10, D 8:30"})
    file = data.draw(st.sampled_from(sorted(feed.iterdir())))
    text = file.read_bytes()
    at = data.draw(st.integers(0, len(text)))
    junk = data.draw(st.binary(max_size=3) | st.text('0129:,.-e"\nAB', max_size=4).map(str.encode))
    file.write_bytes(text[:at] + junk + text[at + data.draw(st.integers(0, 4)) :])
    with suppress(InputError):
        assert import_timetable(feed).scenario.trains
