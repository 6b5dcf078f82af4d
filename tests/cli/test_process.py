"""How the command starts and ends."""

import os
import subprocess
import sys
import tomllib

import pytest

from railsim_cli.app import app
from tests.support import ROOT

HEAVY = {"numpy", "numba", "pandas", "matplotlib", "scipy", "rich", "jinja2"}
VALLEY = str(ROOT / "scenarios" / "valley")


def loaded_by(*commands):
    """The modules in a new process after it has run these commands."""
    script = f"""
import sys
from railsim_cli import main
for arguments in {commands!r}:
    try:
        main(arguments)
    except SystemExit as end:
        assert end.code == 0, arguments
print(*sys.modules, file=sys.stderr)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=ROOT)
    return set(run.stderr.split())


def test_no_help_page_loads_the_library():
    loaded = loaded_by(["--help"], *([name, "--help"] for name in app.commands))
    assert "railsim_cli.app" in loaded
    assert not loaded & {*HEAVY, "attrs", "attr", "railsim.model"}


def test_check_and_simulate_load_nothing_heavy():
    loaded = loaded_by(["check", VALLEY], ["simulate", VALLEY], ["simulate", VALLEY, "--json"])
    assert "simpy" in loaded
    assert not loaded & HEAVY


def test_the_version_is_the_projects(railsim):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert railsim("--version") == (0, f"railsim {project['version']}\n", "")


def test_with_no_command_the_commands_are_listed(railsim):
    status, _, errors = railsim()
    assert (status, "saturate" in errors) == (2, True)


def test_ctrl_c_is_not_taken_for_the_answer_no(railsim, monkeypatch):
    def press(path):
        raise KeyboardInterrupt

    monkeypatch.setattr("railsim.load_scenario", press)
    assert railsim("check", "line") == (130, "", "Interrupted.\n")


def test_a_bug_is_not_taken_for_bad_input(railsim, monkeypatch):
    monkeypatch.setattr("railsim.load_scenario", lambda path: int("x"))
    with pytest.raises(ValueError, match="invalid literal"):
        railsim("check", "line")


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe in another way")
@pytest.mark.parametrize("argument", ["--help", "example"])
def test_a_closed_pipe_ends_quietly(argument):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        command = [sys.executable, "-m", "railsim_cli", argument]
        run = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, check=False, cwd=ROOT)
    assert (run.returncode, run.stderr) == (141, b"")
