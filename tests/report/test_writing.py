import json
import re
import subprocess
import sys

import pandas as pd
import pytest
from attrs import evolve

from railsim import write_results
from railsim.analysis.checking import check
from railsim.analysis.compression import compress
from railsim.analysis.simulation import simulate
from railsim.io.importers import Import
from railsim.io.scenario_file import load_scenario
from railsim.io.scenario_saving import save_scenario
from railsim.io.timetable_file import read_timetable, write_timetable
from railsim.model import InputError
from railsim.report.contents import Contents, contents_of
from railsim.report.pictures import Picture
from tests.support import ROOT, line, timetable, train

SCENARIO = line([2, 2], [train("P", "AB"), train("Q", "AB")])
PLAN = timetable(P="A 1:00, B 1:10", Q="A 2:00, B 2:10")


@pytest.fixture
def undrawn(monkeypatch):
    """Drawing is what takes the time."""
    monkeypatch.setattr(Picture, "files", lambda picture: {f"{picture.name}.svg": b"<svg/>"})


def names(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def page(folder):
    """Without the code, which is not made from the user's text."""
    text = (folder / "report.html").read_text(encoding="utf-8")
    return re.sub(r'(?s)<script id="(plotly|page)">.*?</script>', "", text)


def test_a_compression_writes_its_timetables_and_pictures(tmp_path):
    written = write_results(compress(SCENARIO, PLAN), tmp_path)
    pictures = {f"{name}.{suffix}" for name in ("compression", "stairways") for suffix in ("png", "svg")}
    assert names(tmp_path) >= {"summary.json", "sections.csv", "critical.csv", "report.html", *pictures}
    assert {path.relative_to(tmp_path).as_posix() for path in written} == names(tmp_path)
    assert (tmp_path / "stairways.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads((tmp_path / "summary.json").read_text())["makespan_s"] == 720
    tight = timetable(P="A 1:00, B 1:10", Q="A 1:02, B 1:12")
    assert read_timetable(tmp_path / "timetable.csv", SCENARIO) == tight
    assert load_scenario(tmp_path / "uic406").timetable == tight
    assert set(re.findall(r'(?:src|href)="([^:"]*)', page(tmp_path))) == {"data"}


def test_an_import_writes_a_scenario_at_the_top(tmp_path, undrawn):
    scenario = evolve(SCENARIO, timetable=PLAN, assumptions=("Blocks are 2 km long.",))
    write_results(Import(scenario, None, (), ()), tmp_path)
    assert load_scenario(tmp_path) == scenario
    assert "<li>Blocks are 2 km long.</li>" in page(tmp_path)


def test_a_check_with_no_train_on_its_route_still_writes(tmp_path):
    write_results(check(SCENARIO, timetable(P="B 1:00, A 1:10")), tmp_path)
    assert sorted(pd.read_csv(tmp_path / "conflicts.csv").kind) == ["missing", "route"]
    assert "1 train off route" in page(tmp_path)


def test_a_simulation_with_every_train_stuck_still_writes(tmp_path):
    scenario = line([1, 1, 1], [train("P", "AC"), train("Q", "CA")], single=True)
    meet = timetable(P="A 1:00, B 1:10-1:15, C 1:25", Q="C 1:00, B 1:10-1:15, A 1:25")
    write_results(simulate(scenario, meet, dispatch="planned"), tmp_path)
    assert json.loads((tmp_path / "summary.json").read_text())["arrived"] == 0
    assert {"timetable.csv", "locks.csv", "time-distance.png"} <= names(tmp_path)
    assert "2 trains did not arrive" in page(tmp_path)


@pytest.mark.parametrize(
    "run", [simulate, compress, lambda *given: compress(*given, direction="down", period=(0, 4000))]
)
def test_the_input_timetable_is_never_replaced(tmp_path, undrawn, run):
    write_timetable(PLAN, SCENARIO, tmp_path / "timetable.csv")
    with pytest.raises(InputError, match="is an input"):
        write_results(run(SCENARIO, read_timetable(tmp_path / "timetable.csv", SCENARIO)), tmp_path)
    assert names(tmp_path) == {"timetable.csv"}


def test_the_scenario_is_never_replaced_and_is_named_without_its_path(tmp_path, undrawn):
    save_scenario(SCENARIO, tmp_path)
    result = simulate(load_scenario(tmp_path), PLAN)
    with pytest.raises(InputError, match="is an input"):
        write_results(result, tmp_path)
    write_results(result, tmp_path / "out")
    assert "Inputs: scenario.toml" in page(tmp_path / "out")
    assert str(tmp_path) not in page(tmp_path / "out")


def test_the_page_escapes_names_and_cuts_long_tables(tmp_path, undrawn):
    evil = "</script><b>"
    trains = [train(f"{evil}{n}", "AB", latest=0) for n in range(30)]
    scenario = evolve(line([2, 2], trains), name=evil, assumptions=(evil,))
    write_results(check(scenario, timetable(**{f"{evil}0": "A 0:00, B 0:10"})), tmp_path)
    assert "<b>" not in page(tmp_path)
    assert "&lt;/script&gt;&lt;b&gt;" in page(tmp_path)
    assert "The first 20 of 29 rows" in page(tmp_path)


class Search:
    warnings = ()

    def summary(self):
        return {"evaluations": 3}

    def describe(self):
        return ["Found it."]

    def tables(self):
        return {"front": pd.DataFrame({"waiting_s": [1200, None]})}


def test_another_package_plugs_in_its_result(tmp_path):
    with pytest.raises(TypeError, match="no report for Search"):
        write_results(Search(), tmp_path)

    class Known(Search):
        pass

    contents_of.register(Known)(lambda _: Contents(title="Search", scenario=SCENARIO, timetables={"front/1": PLAN}))
    write_results(Known(), tmp_path)
    assert names(tmp_path) == {"summary.json", "front.csv", "front/1.csv", "report.html"}
    assert all(words in page(tmp_path) for words in ("Found it.", "Waiting (s)", "1,200"))


def test_shares_show_as_percentages_and_headings_have_their_units(tmp_path):
    class Rated(Search):
        def tables(self):
            return {"rates": pd.DataFrame({"within_60_low": [0.996], "fast_share": [0.25], "top_kmh": [120]})}

    contents_of.register(Rated)(lambda _: Contents(title="Rates", scenario=SCENARIO))
    write_results(Rated(), tmp_path)
    assert all(words in page(tmp_path) for words in (">99.6%<", ">25.0%<", "Top (km/h)"))


def test_matplotlib_loads_only_for_a_picture_and_pyplot_never():
    code = (
        "import sys, railsim.report.contents as report; from tests.support import line, train;"
        "scenario = line([1, 1], [train('R', 'AB')]); from railsim.analysis.checking import check;"
        "pictures = report.contents_of(check(scenario)).pictures; print('matplotlib' in sys.modules);"
        "pictures[0].files(); print('matplotlib' in sys.modules, 'matplotlib.pyplot' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "True", "False"]
