"""A search's state between generations, kept in a file so that it can go on later."""

import io
import json
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railsim.io.output import write_files
from railsim.io.scenario_file import load_scenario
from railsim.io.scenario_saving import scenario_files
from railsim.model import InputError, Scenario

_FORMAT = 1
_SCENARIO = "scenario "
"""Begins the name of each array that holds one of the scenario's files."""

State = dict[str, NDArray[Any]]


class Checkpoint:
    """Plain arrays in an .npz file, never pickles. It belongs to one scenario and one set of options.

    It holds the scenario's own files, as a digest of them would differ under a version that writes them differently.
    """

    def __init__(self, path: Path, scenario: Scenario, options: Sequence[object]) -> None:
        self._path, self._files, self._options = path, scenario_files(scenario), json.dumps(options)

    def load(self) -> State | None:
        if not self._path.exists():
            return None
        try:
            with np.load(self._path, allow_pickle=False) as file:
                state = dict(file)
            version = int(state["format"])
            ours = version <= _FORMAT and str(state["options"]) == self._options and self._has_scenario(state)
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            raise InputError("is not a railsim checkpoint; name a file that does not exist yet", self._path) from None
        if version > _FORMAT:
            raise InputError(f"is a checkpoint of format {version}; this railsim reads up to {_FORMAT}", self._path)
        if not ours:
            raise InputError("is the checkpoint of another scenario, objective, preset or seed", self._path)
        return state

    def save(self, state: Mapping[str, Any]) -> None:
        data = io.BytesIO()
        files: dict[str, Any] = {_SCENARIO + name: np.frombuffer(text, np.uint8) for name, text in self._files.items()}
        np.savez_compressed(data, format=_FORMAT, options=self._options, **files, **state)
        write_files(self._path.parent, {self._path.name: data.getvalue()})

    def _has_scenario(self, state: State) -> bool:
        files = {name.removeprefix(_SCENARIO): state[name].tobytes() for name in state if name.startswith(_SCENARIO)}
        if files == self._files:
            return True
        with tempfile.TemporaryDirectory() as folder:
            write_files(Path(folder), files)
            return scenario_files(load_scenario(folder)) == self._files
