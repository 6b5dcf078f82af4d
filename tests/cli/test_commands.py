import json
from pathlib import Path

import pytest

from railsim import examples, save_scenario
from tests.support import SHARED, line, needs_shared, train


@pytest.fixture
def head_on(tmp_path):
    save_scenario(line([2, 1, 2], [train("X", "AC"), train("Y", "CA")], single=True), tmp_path / "line")
    return "line"


def test_demo_writes_its_reports(railsim):
    status, out, _ = railsim("demo", "--tables", "xlsx")
    assert status == 0
    for step in ("simulate", "compress", "optimize"):
        assert f"railsim-demo/{step}/report.html" in out.replace("\\", "/")
        assert Path("railsim-demo", step, "report.html").is_file()
    assert Path("railsim-demo/compress/sections.xlsx").is_file()


@pytest.mark.parametrize("name", examples())
def test_every_example_can_be_copied_and_run(railsim, name):
    assert name in railsim("example")[1]
    assert railsim("example", name, "mine")[0] == 0
    status, out, _ = railsim("simulate", "mine", "--json")
    assert (status, json.loads(out)["arrived"]) == (0, json.loads(out)["trains"])
    assert railsim("example", name, "mine")[0] == 2


def test_the_answer_no_is_exit_status_one_and_nothing_is_written(railsim, head_on, tmp_path):
    status, out, _ = railsim("check", head_on, "--json")
    assert (status, json.loads(out)["conflicts"][0]["kind"]) == (1, "track")
    status, out, _ = railsim("simulate", head_on, "--dispatch", "planned")
    assert status == 1
    assert "X waits for Y" in out
    assert [path.name for path in tmp_path.iterdir()] == ["line"]


def test_what_compress_writes_passes_the_check(railsim, head_on):
    status, out, _ = railsim("compress", head_on, "--json", "--out", "out")
    assert (status, json.loads(out)["occupancy_s"]) == (0, 2400)
    assert json.loads(Path("out/summary.json").read_text("utf-8")) == json.loads(out)
    assert railsim("check", head_on, "out/timetable.csv")[0] == 0
    assert railsim("check", "out/uic406")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "nowhere.toml"], "nowhere.toml"),
        (["simulate", "line", "--dispatch", "priorty"], "the nearest is 'priority'"),
        (["compress", "line", "--corridor", "A:c"], "unknown station 'c'; the nearest is 'C'"),
        (["compress", "line", "--period", "7-9"], "--period: give two times"),
        (["compress", "line", "--period", "07:00-09:00"], "no train sets off"),
        (["compress", "line", "--limit", "75"], "such as 0.75"),
        (["compress", "line", "--speed", "0"], "--speed: must be more than 0"),
        (["stations", "line", "--set", "track_use=2"], "--set: track_use: must be a share"),
        (["indexes", "line", "--max-wait", "-1"], "--max-wait: must be 0 or more"),
        (["simulate", "line", "--runs", "2", "--time-limit", "0"], "--time-limit: must be more than 0"),
        (["simulate", "line", "--runs", "many"], "--runs: 'many' is not a valid integer"),
        (["simulate", "line", "--rums", "2"], "See: railsim simulate --help"),
        (["simulate", "line", "--runs"], "requires an argument"),
        (["simulate"], "SCENARIO"),
        (["sidings", "line"], "--budget"),
        (["simulat"], "'simulate'"),
        (["example", "valey"], "the nearest is 'valley'"),
    ],
)
def test_bad_input_gets_one_message(railsim, head_on, arguments, message):
    status, out, err = railsim(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_an_input_is_never_overwritten(railsim):
    railsim("example", "valley", "mine")
    before = {path: path.read_bytes() for path in Path("mine").iterdir()}
    assert railsim("compress", "mine", "--out", "mine")[0] == 2
    assert {path: path.read_bytes() for path in Path("mine").iterdir()} == before


@needs_shared
@pytest.mark.parametrize(
    ("feed", "options", "trains", "stations"),
    [
        ("caltrain-2023.zip", ["--date", "2023-09-25"], 104, 29),
        ("gjovikbanen-2018.zip", ["--date", "2018-10-01", "--single-track", "all"], 59, 22),
    ],
)
def test_a_real_day_runs_with_no_editing(railsim, feed, options, trains, stations):
    summary = json.loads(railsim("import", SHARED / "real" / "gtfs" / feed, *options, "--out", "day", "--json")[1])
    assert (summary["trains"], summary["stations"]) == (trains, stations)
    assert json.loads(railsim("simulate", "day", "--json")[1])["arrived"] == trains
    assert railsim("compress", "day", "--out", "tight")[0] == 0
    assert railsim("check", "day", "tight/timetable.csv")[0] == 0
