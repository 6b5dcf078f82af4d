"""The acceptance cases in ../shared, and their independent referee."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import railsim

SHARED = Path(__file__).resolve().parents[2] / "shared"
SEEDS = range(5)


def path_of(case: str) -> Path:
    if not SHARED.is_dir():
        sys.exit("This benchmark needs the acceptance cases in ../shared.")
    return SHARED / "cases" / f"{case}.toml"


def load(case: str) -> railsim.Scenario:
    return railsim.load_scenario(path_of(case))


def refereed(case: str, timetable: railsim.Timetable, *flags: str) -> dict[str, Any]:
    """The referee's totals. A timetable that it refuses ends the benchmark."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "timetable.csv"
        railsim.write_timetable(timetable, load(case), path)
        command = [sys.executable, SHARED / "tools" / "referee.py", path_of(case), path, *flags]
        verdict: dict[str, Any] = json.loads(
            subprocess.run(list(map(str, command)), capture_output=True, check=False).stdout
        )
    if verdict["violations"]:
        sys.exit(f"The referee refuses a timetable for {case}: {verdict['violations'][0]}")
    return verdict
