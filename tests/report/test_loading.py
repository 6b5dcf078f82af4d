"""What is slow to load comes in only when it is used."""

import subprocess
import sys

from tests.support import ROOT

SETUP = """
import sys
import attrs, optim, railsim
from railsim.model import Site
from tests.support import line, train

pair = line([2, 1, 2], [train("T1", "ABC", earliest=0), train("T2", "CBA", earliest=0)], single=True)
quick = {"generations": 1, "workers": 1}
"""


def loaded(code, *modules):
    script = f"{SETUP}\n{code}\nprint(*(name for name in {modules} if name in sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=False)
    assert not done.returncode, done.stderr
    return done.stdout.split()


def test_a_search_that_writes_nothing_loads_none_of_the_report():
    code = """
for result in (
    optim.simulate_runs(pair, runs=3, workers=1),
    optim.optimize(pair, **quick),
    optim.saturate(pair, **quick),
    optim.place_sidings(attrs.evolve(pair, sites=(Site(id="B"),)), 1, runs=3, workers=1),
):
    result.summary(), result.describe()
"""
    slow = "pandas", "matplotlib", "plotly", "networkx", "scipy.stats", "railsim.io.importers"
    assert loaded(code, "railsim.report", "optim.report", *slow) == []


def test_a_report_loads_no_other_kind_of_result(tmp_path):
    code = f"railsim.write_results(railsim.simulate(pair), {str(tmp_path)!r})"
    assert loaded(code, "matplotlib", "numba", "networkx", "plotly", "railsim.io.importers") == ["matplotlib"]
