import json
import sys
from pathlib import Path

import pytest

from railsim import save_scenario
from railsim_cli.progress import progress_bar, share_done
from tests.support import ROOT, line, needs_shared, referee, train

QUICK = "--generations", 3, "--workers", 1


@pytest.fixture
def pair(tmp_path):
    save_scenario(line([2, 2], [train("X", "AB", ideal=0), train("Y", "AB", ideal=3600)]), tmp_path / "line")
    return "line"


def test_the_best_timetable_is_written_and_passes_the_check(railsim, pair):
    status, out, err = railsim("optimize", pair, "--objective", "makespan", *QUICK, "--json", "--out", "out")
    assert (status, json.loads(out)["makespan_s"], err) == (0, 600 + 120, "")
    assert Path("out/timetable.csv").read_text("utf-8").splitlines()[0].endswith("track")
    assert railsim("check", pair, "out/timetable.csv")[0] == 0


@needs_shared
def test_the_referee_agrees_with_the_ends_of_a_front(railsim):
    scenario = ROOT / "scenarios" / "cross-line" / "scenario.toml"
    objectives = "--objective", "station-occupancy", "--objective", "deviation"
    front = json.loads(railsim("optimize", scenario, *objectives, *QUICK, "--json", "--out", "out")[1])["front"]
    for point in front[0], front[-1]:
        verdict = referee(scenario, Path("out", point["timetable"]))
        assert verdict["violations"] == []
        assert all(verdict[key] == point[key] for key in ("station_occupancy_s", "deviation_s", "travel_time_s"))


def test_with_nothing_feasible_the_clash_is_named(railsim, tmp_path):
    save_scenario(line([2, 2], [train(name, "AB", earliest=0, latest=60) for name in "XY"]), tmp_path / "line")
    status, out, _ = railsim("optimize", "line", *QUICK, "--json", "--out", "out")
    summary = json.loads(out)
    assert (status, summary["feasible"], summary["travel_time_s"]) == (1, False, None)
    # They need 120 s between them and have 60 s, whichever rule gives way.
    assert summary["clashes"][0]["missing_s"] == 60
    assert [(c["kind"], sorted(c["trains"])) for c in summary["clashes"]][1] == ("departure", ["X", "Y"])
    assert sorted(path.name for path in Path("out").iterdir()) == ["clashes.csv", "report.html", "summary.json"]
    assert "No feasible timetable" in railsim("optimize", "line", *QUICK)[1]


def test_a_sweep_writes_its_table_and_picture(railsim):
    railsim("example", "cross-line", "line")
    status, out, _ = railsim("sweep", "line", "--share", 1, "--generations", 1, "--workers", 1, "--out", "out")
    assert status == 0
    assert "100% fast" in out
    assert {"sweep.csv", "sweep-share.png"} <= {path.name for path in Path("out").iterdir()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["optimize", "line", "--objective", "wating"], "the nearest is 'waiting'"), (["sweep", "line"], "two classes")],
)
def test_bad_input_gets_one_message(railsim, pair, arguments, message):
    status, out, err = railsim(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_on_a_terminal_the_bar_goes_to_standard_error(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar() as show:
        show(0.5, "waiting 3 min")
    out, err = capsys.readouterr()
    assert (out, "waiting 3 min" in err) == ("", True)


def test_the_nearest_limit_sets_the_share_done():
    assert share_done((3, 30), (5, 10)) == 0.5
    assert share_done((3, None), (5, None)) is None
