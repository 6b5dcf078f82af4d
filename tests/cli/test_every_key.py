"""Every command on a scenario that has turns, named tracks, services, sites and closures all at once."""

import json
from pathlib import Path

import pytest

from railsim.report.pictures import Picture

FOLDER = Path(__file__).parents[1] / "promises" / "format1"
HEATH = FOLDER / "inline.toml"
QUICK = "--generations 0 --workers 1"


@pytest.fixture(autouse=True)
def undrawn(monkeypatch):
    monkeypatch.setattr(Picture, "files", lambda picture: {f"{picture.name}.svg": b"<svg/>"})


@pytest.mark.parametrize(
    ("command", "to_check"),
    [
        ("check --partial", None),
        ("simulate", [HEATH, "out/timetable.csv", "--partial"]),
        ("simulate --runs 3 --workers 1", None),
        ("compress", [HEATH, "out/timetable.csv", "--partial"]),
        ("compress --corridor B:C --period peak", ["out/uic406"]),
        ("compress --approach-blocks 1 --speed 100", ["out/uic406"]),
        ("stations", None),
        ("indexes --demand DEMAND", None),
        (f"optimize {QUICK}", [HEATH, "out/timetable.csv"]),
        (f"optimize --objective deviation --objective makespan {QUICK}", [HEATH, "out/timetable.csv"]),
        (f"sweep --share 0.5 --speed-difference 20 {QUICK}", None),
        (f"sidings --budget 2 --runs 2 {QUICK}", None),
        (f"saturate --like P2=2 {QUICK}", ["out/saturated", "--partial"]),
        (f"saturate --like P1=2 --pareto --demand DEMAND {QUICK}", ["out/saturated", "--partial"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_writes_a_report_with_strict_json_and_a_sound_timetable(railsim, command, to_check):
    name, *options = (FOLDER / "csv" / "demand.csv" if word == "DEMAND" else word for word in command.split())
    status, words, errors = railsim(name, HEATH, *options, "--out", "out")
    assert status == 0, words + errors
    assert json.loads(Path("out/summary.json").read_text("utf-8"), parse_constant=pytest.fail)
    if to_check:
        status, words, errors = railsim("check", *to_check)
        assert status == 0, words + errors


@pytest.mark.parametrize(("kind", "file"), [("gtfs", "gtfs.zip"), ("railml", "timetable.railml")])
def test_its_export_is_imported_with_the_turn_as_two_trains(railsim, kind, file):
    assert railsim("export", HEATH, "--format", kind, "--out", "out")[0] == 0
    assert "3 trains, 4 stations and 14.5 km" in railsim("import", f"out/{file}")[1]
