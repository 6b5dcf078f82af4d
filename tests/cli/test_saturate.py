import json
from pathlib import Path

import pytest
from attrs import evolve

from railsim import save_scenario, write_timetable
from tests.support import headways, line, timetable, train

QUICK = "--generations", 4, "--workers", 1
MIDDLE = timetable(F="A 0:03, B 0:13")


@pytest.fixture(autouse=True)
def blank_pictures(monkeypatch):
    """Drawing takes most of the time, and has tests of its own."""
    monkeypatch.setattr("railsim.report.plots.saving.rendered", lambda draw: {"png": b"", "svg": b""})


@pytest.fixture
def short_day():
    """Open for 16 min. Runs take 10 min and follow at 2, so trains leave from 0:00 to 0:06: four at most."""
    return line([4, 4], [train("F", "AB")], headways(open=0, close=16 * 60))


def test_extra_paths_go_around_the_scenarios_timetable(railsim, short_day):
    save_scenario(evolve(short_day, timetable=MIDDLE), "line")
    status, out, err = railsim("saturate", "line", "--like", "F=2", "--like", "F=3", *QUICK, "--json", "--out", "out")
    summary = json.loads(out)
    assert (status, err) == (0, "")
    assert [summary[key] for key in ("trains", "fixed", "candidates", "groups")] == [2, 1, 5, {"like F": 2}]
    assert len(summary["left_out"]) == 3
    assert "F,A,00:03:00,00:03:00" in Path("out/timetable.csv").read_text("utf-8")
    assert Path("out/added.png").exists()
    assert railsim("check", "out/saturated", "--partial")[0] == 0


def test_a_fixed_timetable_is_never_written_over(railsim, short_day):
    save_scenario(short_day, "line")
    write_timetable(MIDDLE, short_day, "timetable.csv")
    arguments = "saturate", "line", "--fixed", "timetable.csv", "--like", "F=5", *QUICK
    assert railsim(*arguments)[1].startswith("Room for 2 of 5 candidates beside 1 fixed train.")
    status, _, err = railsim(*arguments, "--out", ".")
    assert (status, "timetable.csv" in err) == (2, True)


def test_each_point_of_a_front_has_its_timetable(railsim, short_day):
    trains = [train(f"{group}{number}", "AB", group=group) for group in "xy" for number in range(3)]
    save_scenario(short_day.with_trains(trains), "line")
    summary = json.loads(railsim("saturate", "line", "--pareto", *QUICK, "--json", "--out", "out")[1])
    assert [point["groups"] for point in summary["front"]] == [{"x": x, "y": 4 - x} for x in (1, 2, 3)]
    assert (summary["utopian"], summary["nearest"]) == ({"x": 3, "y": 3}, 1)
    for point in summary["front"]:
        assert railsim("check", "line", Path("out", point["timetable"]), "--partial")[0] == 0
    assert not Path("out/saturated").exists()


@pytest.mark.parametrize("text", ["F", "F=", "=3", "F=many", "F=-1"])
def test_like_needs_a_train_and_a_number(railsim, text):
    status, _, err = railsim("saturate", "line", "--like", text)
    assert (status, "TRAIN=N" in err) == (2, True)
