from datetime import datetime, time, timedelta
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

from railsim import reading
from railsim.io.cells import csv_bytes, parse_list, parse_map, parse_time
from railsim.io.tables import parse_table, read_table
from railsim.io.xlsx import xlsx_bytes
from railsim.model import InputError

CLEAN = "id,name\n007,Gjøvik\nNA,Größe\n"
ROWS = [{"id": "007", "name": "Gjøvik"}, {"id": "NA", "name": "Größe"}]


def table(data, **options):
    return parse_table(data.encode() if isinstance(data, str) else data, "t.csv", ["id"], ["name"], **options)


def rows(data, **options):
    return [row for _, row in table(data, **options)]


def workbook(edit=lambda sheet: None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
        edit(sheet)
    book.save(buffer := BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert rows(CLEAN.encode(encoding)) == ROWS


def test_gbk():
    assert rows("id,name\nB,北京南\nT,天津\n".encode("gbk")) == [
        {"id": "B", "name": "北京南"},
        {"id": "T", "name": "天津"},
    ]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Москва", "cp1251"),
        ("Łódź", "cp1250"),
        ("Přerov nádraží", "cp1250"),
        ("Eskişehir", "cp1254"),
        ("Αθήνα", "cp1253"),
        ("서울", "cp949"),
        ("しながわ", "cp932"),
        ("台北車站", "big5"),
    ],
)
def test_other_code_pages_are_refused_not_misread(name, encoding):
    with pytest.raises(InputError, match=r"t\.csv, line 2: .*save the file as UTF-8"):
        rows(f"id,name\nA,{name}\n".encode(encoding))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Stations, by name\n\n" + CLEAN + ",\n\n",
        ' ID , "Name" \n 007 , "Gjøvik" \n\nNA,Größe',
        "name,id\nGjøvik,007\nGröße,NA\n",
    ],
)
def test_layouts(text):
    assert rows(text) == ROWS


def test_line_numbers_count_titles_blanks_and_breaks_in_cells():
    assert [line for line, _ in table('Title\nid,name\n\nA,"two\nlines"\nB,b\n')] == [4, 6]


def test_absent_columns_are_blank_and_others_may_be_ignored():
    assert rows("id,colour\nA,red\n", ignore_others=True) == [{"id": "A", "name": ""}]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "is empty"),
        ("id,nmae\n", "line 1: unknown column 'nmae'; the nearest is 'name'"),
        ("name\nA\n", "line 1: the column 'id' is missing"),
        ("id,name,Name\n", "line 1: the column 'name' is there twice"),
        ("A,a\nB,b\n", "line 1: is not a header"),
        ("id,name\nA,Oslo, S\n", "line 2: 'S' is in a column with no name"),
        ("name,id\na,A\nb", "line 3: has only 1 of the header's 2 cells"),
        ('id,name\nA,"Oslo\nB,"Moss"\n', "line 2: a double quote is not closed"),
        ('id,name\nA,a\nB,"Moss', "line 3: a double quote is not closed"),
        ("A,b,c,d\nid,name\nB,b\n", "line 1: looks like a row of the table"),
        ("id,name\nA,\0\n", "is not a text file"),
        (b"PK\x03\x04cut short", "cannot be read as an XLSX workbook"),
        (b"\xd0\xcf\x11\xe0", "is an old XLS"),
    ],
)
def test_faults(data, message):
    with pytest.raises(InputError, match=message) as caught:
        rows(data)
    assert caught.value.file == "t.csv"


def test_missing_file_names_the_nearest(tmp_path):
    (tmp_path / "trains.csv").touch()
    with pytest.raises(InputError, match=r"not found.*the nearest is 'trains\.csv'"):
        read_table(tmp_path / "train.csv", ["id"])
    with pytest.raises(InputError, match="is a folder"):
        read_table(tmp_path, ["id"])


def numbers(delimiter, cells):
    found = table(f"id{delimiter}name\n" + "".join(f'A{delimiter}"{cell}"\n' for cell in cells))
    return [found.number(row["name"], "name") for _, row in found]


@pytest.mark.parametrize(
    ("delimiter", "cells", "expected"),
    [
        (",", ["1.200", "1,5", "1,200.5", "1e3", "\uff11\uff12"], [1.2, 1.5, 1200.5, 1000, 12]),
        (";", ["12,345", "1.200,5", "1 200"], [12.345, 1200.5, 1200]),
        (";", ["12.345", "2.5"], [12.345, 2.5]),
        ("\t", ["12,345", "0,125"], [12.345, 0.125]),
    ],
)
def test_numbers(delimiter, cells, expected):
    assert numbers(delimiter, cells) == expected


@pytest.mark.parametrize(
    ("delimiter", "cells"), [(",", ["1,200"]), (";", ["1.200"]), ("\t", ["1.200"]), (";", ["1,200", "2.5"])]
)
def test_a_mark_that_may_mean_thousands_is_refused(delimiter, cells):
    with pytest.raises(InputError, match="is ambiguous; write 1200"):
        numbers(delimiter, cells)


@pytest.mark.parametrize(("cell", "seconds"), [("6:05", 21900), ("12:05 AM", 300), ("1:00:30 PM", 46830)])
def test_times(cell, seconds):
    assert parse_time(cell) == seconds


def test_lists_and_maps():
    assert parse_list('A;Oslo, S ; "x;""y""";') == ["A", "Oslo, S", 'x;"y"']
    assert parse_map('A = 60; "a=b"=90') == {"A": "60", "a=b": "90"}
    with pytest.raises(InputError, match="'A' is listed twice"):
        parse_map("A=1; A=2")
    with pytest.raises(InputError, match="not a list of pairs"):
        parse_map("A=1, B=2")


def test_workbook_cells():
    values = [time(6, 5), timedelta(hours=25, seconds=1), datetime(1900, 1, 1, 0, 30), 0.1 * 3, True, "007", 7, None]
    data = workbook(
        lambda sheet: setattr(sheet["B9"], "number_format", "000"),
        Notes=[["Read me"]],
        Data=[["Title"], ["id", "name"], *(["A", value] for value in values)],
    )
    assert [row["name"] for row in rows(data)] == ["06:05:00", "25:00:01", "24:30:00", "0.3", "true", "007", "007", ""]


def test_merged_cells_count_for_each_row():
    def merge(sheet):
        sheet.merge_cells("A1:F1")
        sheet.merge_cells("B3:B4")

    data = workbook(merge, Data=[["Title"], ["id", "name"], ["A", "both"], ["B"]])
    assert rows(data) == [{"id": "A", "name": "both"}, {"id": "B", "name": "both"}]


def test_the_sheet_is_chosen_by_name_where_several_fit():
    data = workbook(Old=[["id"], ["A"]], Stations=[["id"], ["B"]])
    assert rows(data, sheet="stations") == [{"id": "B", "name": ""}]
    with pytest.raises(InputError, match="'Old', 'Stations' all look like this table"):
        rows(data)


@pytest.mark.parametrize(("value", "message"), [("#N/A", "cell B2 holds the error"), ("=1+1", "cell B2 has no value")])
def test_workbook_cells_without_a_value(value, message):
    with pytest.raises(InputError, match=f"sheet 'Data', row 2: .*{message}"):
        rows(workbook(Data=[["id", "name"], ["A", value]]))


def test_formulas_are_written_as_text():
    written = csv_bytes([["=1+1", "+A", "-A", "@A", -1, "'s-Hertogenbosch"]])
    assert written == b"'=1+1,'+A,'-A,'@A,-1,'s-Hertogenbosch\n"


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.text("'\"=+-@,;| \t\r\n\xa0aé北"))
def test_any_text_reads_back(text):
    assert rows(csv_bytes([["id", "name"], ["A", text]])) == [{"id": "A", "name": text}]


def test_a_stated_encoding_settles_only_what_is_not_unicode():
    text = "id,name\nA,Łódź\n"
    with reading(encoding="cp1250"):
        for encoding in ("cp1250", "utf-8", "utf-16"):
            assert rows(text.encode(encoding)) == [{"id": "A", "name": "Łódź"}]
    with pytest.raises(InputError, match="--encoding"):
        rows(text.encode("cp1250"))


@pytest.mark.parametrize(
    ("delimiter", "cell", "point", "comma"),
    [("\t", "1.200", 1.2, 1200), (";", "1,200", 1200, 1.2), (",", "-1,200", -1200, -1.2), (",", "1.200", 1.2, 1.2)],
)
def test_a_stated_decimal_mark(delimiter, cell, point, comma):
    for decimal, expected in (("point", point), (",", comma)):
        with reading(decimal=decimal):
            assert numbers(delimiter, [cell]) == [expected]


def test_a_written_workbook_holds_text_as_text():
    names = ["=1+1", "#N/A", "007", "'=A", " A ", "'s-Hertogenbosch", "北京"]
    data = xlsx_bytes([["id", "name"], *([1.5, name] for name in names)])
    assert [row["name"] for row in rows(data)] == names
    first = load_workbook(BytesIO(data)).active[2]
    assert [(cell.value, cell.data_type) for cell in first] == [(1.5, "n"), ("=1+1", "s")]
    with pytest.raises(InputError, match="control code; write CSV"):
        xlsx_bytes([["\x01"]])
