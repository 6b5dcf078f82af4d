"""What import-linter cannot see: an engine could reach the rules through a scenario, with no import at all."""

import ast

from tests.support import ROOT

ENGINES = ["optim", "railsim/analysis", "railsim/sim", "railsim/fast"]
MAKE_SCENARIOS = {"railsim/analysis/uic406/whatif.py", "railsim/analysis/uic406/selection.py", "optim/sidings/days.py"}
"""These write a scenario for the compiler, so they copy or change its rules."""


def reads_rules(path):
    attributes = (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Attribute))
    return any(node.attr == "rules" and ast.unparse(node.value).endswith("scenario") for node in attributes)


def test_no_engine_reads_the_rules():
    files = (path for folder in ENGINES for path in (ROOT / folder).rglob("*.py"))
    assert {path.relative_to(ROOT).as_posix() for path in files if reads_rules(path)} == MAKE_SCENARIOS
