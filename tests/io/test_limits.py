import re
from io import BytesIO
from zipfile import ZipFile

import pytest

from railsim.io.scenario_file import load_scenario
from railsim.io.tables import parse_table, read_table
from railsim.io.xlsx import xlsx_bytes
from railsim.model import InputError, limits
from tests.support import ROOT

TOML = """format = 1
classes = [{ id = "P", speed_kmh = 100 }]
stations = [{ id = "A", tracks = 2 }, { id = "B", tracks = 2 }]
sections = [{ from = "A", to = "B", length_km = 9, blocks = 2000 }]
services = [{ id = "S", class = "P", from = "A", to = "B", via = [], trains = 3, start = "6:00", end = "7:00" }]
mixes = [{ id = "M", trains = { S = 1 } }]
rules = { separation = "blocking", blocking = { approach_blocks = 1 } }
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("S = 1 ", "S = 200001", "mixes row 1 .*200,000 trains"),
        ("blocks = 2000", "blocks = 2001", "sections row 1 .*2,000 blocks in a section"),
        ("via = []", f"via = {['B', 'A'] * 5}", "services row 1 .*20,000 blocks on one"),
        ("speed_kmh = 100", "speed_kmh = 0.0001", "services row 1 .*10,000 hours"),
        ('"7:00"', '"10000:01"', "end: .*10,000 hours"),
        ("approach_blocks = 1", "approach_blocks = 101", "approach_blocks: .*100 approach"),
    ],
)
def test_a_scenario_past_a_limit(tmp_path, old, new, message):
    (tmp_path / "scenario.toml").write_text(TOML.replace(old, new))
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path)


@pytest.mark.parametrize(("name", "size"), [("STATIONS", 2), ("TRAINS", 3), ("CALLS", 6), ("BLOCKS", 2000)])
def test_a_scenario_may_reach_a_limit_but_not_pass_it(tmp_path, monkeypatch, name, size):
    (tmp_path / "scenario.toml").write_text(TOML)
    monkeypatch.setattr(limits, name, limits.Limit(size, "things"))
    load_scenario(tmp_path)
    monkeypatch.setattr(limits, name, limits.Limit(size - 1, "things"))
    with pytest.raises(InputError, match=r"scenario\.toml, s\w+.*: is over the limit of .* things"):
        load_scenario(tmp_path)


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "t.csv").open("wb") as file:
        file.truncate(2**31 + 1)
    with pytest.raises(InputError, match=r"t\.csv: is over the limit of 2,048 MB"):
        read_table(tmp_path / "t.csv", ["id"])


@pytest.mark.parametrize(
    ("name", "data"), [("ROWS", b"id\nA\n"), ("WORKBOOK_MB", None), ("WORKBOOK_CELLS", None)], ids=str
)
def test_a_table_past_a_limit(monkeypatch, name, data):
    monkeypatch.setattr(limits, name, limits.Limit(0, "things"))
    with pytest.raises(InputError, match=r"^t: is over the limit of 0 things"):
        parse_table(data or xlsx_bytes([["id"]]), "t", ["id"])


def test_a_merge_of_the_whole_sheet():
    merge = b'</sheetData><mergeCells><mergeCell ref="A2:XFD1048576"/></mergeCells>'
    with ZipFile(BytesIO(xlsx_bytes([["id"]]))) as sound, ZipFile(buffer := BytesIO(), "w") as merged:
        for name in sound.namelist():
            merged.writestr(name, sound.read(name).replace(b"</sheetData>", merge))
    with pytest.raises(InputError, match="5,000,000 cells"):
        parse_table(buffer.getvalue(), "t", ["id"])


def test_the_manual_states_every_limit():
    stated = re.findall(r"\| ([\d,]+) \| (.*) \|", (ROOT / "docs" / "files.md").read_text(encoding="utf-8"))
    defined = {(f"{limit.most:,}", limit.what) for limit in vars(limits).values() if isinstance(limit, limits.Limit)}
    assert defined <= set(stated)
