"""The bundled example scenarios."""

import tomllib
from pathlib import Path

from railsim.io.output import write_files
from railsim.io.scenario_file import load_scenario
from railsim.model import InputError, Scenario, require_known

_PACKAGE = Path(__file__).resolve().parents[1]


def examples() -> dict[str, str]:
    """The title of each example, by its name."""
    return {name: tomllib.loads((f / "scenario.toml").read_text("utf-8"))["name"] for name, f in _folders().items()}


def load_example(name: str) -> Scenario:
    return load_scenario(_folder(name))


def copy_example(name: str, folder: str | Path) -> list[Path]:
    """Copy an example to edit it. Files that are already there are never replaced."""
    files = {path.name: path.read_bytes() for path in sorted(_folder(name).iterdir())}
    for path in (Path(folder) / file for file in files):
        if path.exists():
            raise InputError("exists already; copy the example to another folder", path)
    return write_files(Path(folder), files, protect=())


def _folder(name: str) -> Path:
    folders = _folders()
    require_known("example", name, folders)
    return folders[name]


def _folders() -> dict[str, Path]:
    # The wheel carries them inside the package; a checkout has them beside it.
    root = _PACKAGE / "scenarios" if (_PACKAGE / "scenarios").is_dir() else _PACKAGE.parent / "scenarios"
    return {path.parent.name: path.parent for path in sorted(root.glob("*/scenario.toml"))}
