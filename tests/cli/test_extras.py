import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

EXAMPLE = ROOT / "scenarios" / "hub"
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]


@pytest.mark.parametrize(
    ("extra", "arguments"),
    [
        ("exact", ["optimize", EXAMPLE, "--method", "exact"]),
        ("exact", ["saturate", EXAMPLE, "--method", "exact"]),
        ("cluster", ["simulate", EXAMPLE, "--runs", 2, "--scheduler", "unused"]),
    ],
)
@pytest.mark.parametrize(
    ("has_pip", "installer"),
    [(True, '"my env/python" -m pip install'), (False, 'uv pip install --python "my env/python"')],
)
def test_a_missing_extra_gives_a_command_that_needs_no_clone(
    railsim, monkeypatch, extra, arguments, has_pip, installer
):
    monkeypatch.setattr("optim.extras.find_spec", lambda name: object() if has_pip and name == "pip" else None)
    monkeypatch.setattr(sys, "executable", "my env/python")
    packages = " ".join(Requirement(text).name for text in EXTRAS[extra])
    status, _, errors = railsim(*arguments)
    assert status == 2
    assert errors.endswith(f"needs the extra {extra}; install it with: {installer} {packages}\n")
