import json
import signal
from pathlib import Path

import pytest

import optim
from railsim import load_example, load_scenario
from tests.support import ROOT

EXAMPLE = ROOT / "scenarios" / "sidings"


def test_the_only_candidate_is_built_and_reported(railsim):
    status, out, _ = railsim(
        "sidings", EXAMPLE, "--budget", 1, "--runs", 3, "--candidate", "S3", "--json", "--out", "o"
    )
    summary = json.loads(out)
    assert (status, summary["best"], [one["sites"] for one in summary["placements"]]) == (0, ["S3"], [["S3"], []])
    assert [station.tracks for station in load_scenario("o/built").stations] == [4, 1, 2, 1, 1, 1, 4]
    assert Path("o/placements.csv").read_text("utf-8").splitlines()[1].startswith("S3,1,")
    pictures = {path.stem for path in Path("o").glob("*.png")}
    assert pictures == {"gain", "survey", "waiting", "traffic", "sample-day"}
    assert "Best for a budget of 1: S3" in Path("o/report.html").read_text("utf-8")


def test_a_time_limit_that_leaves_no_answer_says_so(railsim):
    status, out, _ = railsim("sidings", EXAMPLE, "--budget", 1, "--runs", 2, "--time-limit", 1e-6)
    assert status == 0 and out.startswith("No answer") and "Reached the time limit" in out


def test_ctrl_c_keeps_the_finished_runs():
    pressed = []

    def press_once(done, words):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    result = optim.place_sidings(load_example("sidings"), 1, runs=60, workers=1, progress=press_once)
    assert result.summary()["stopped"] == "interrupted" and 2 <= result.runs < 60


@pytest.mark.parametrize(
    ("option", "value", "said"),
    [
        ("--admissible-waiting", "nan", "more than 0"),
        ("--runs", 1, "from 2"),
        ("--candidate", "S9", "S9"),
        ("--scheduling", "fifo", "fifo"),
        ("--method", "exact", "exact"),
        ("--workers", 0, "1 or more"),
    ],
)
def test_bad_input(railsim, option, value, said):
    status, out, errors = railsim("sidings", EXAMPLE, "--budget", 1, option, value)
    assert (status, out) == (2, "") and errors.startswith(f"Error: {option}: ") and said in errors
