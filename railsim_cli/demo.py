"""The first thing that a new user runs."""

import warnings
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

import optim
import railsim
from railsim_cli import outputs
from railsim_cli.progress import progress_bar

if TYPE_CHECKING:
    from railsim.analysis.result import Result

_EXAMPLE = "valley"
_SEARCH_S = 2


class _Answer(NamedTuple):
    figures: dict[str, Any]
    lines: list[str]


@click.command()
@outputs.out(default="railsim-demo")
@outputs.tables
@outputs.as_json
def demo(out: Path, tables: str, as_json: bool) -> None:
    """Simulate, compress and optimise a bundled example."""
    from optim.processes import Processes

    scenario = railsim.load_example(_EXAMPLE)
    # A second process does the analyses, while this one searches and, the first time, compiles.
    with progress_bar() as show, closing(Processes(1)) as other:
        analyses = other.submit(partial(_analyse, tables=tables), out)
        best = optim.optimize(scenario, "travel-time", time_limit_s=_SEARCH_S)
        show(None, "drawing the reports")
        searched = _written(best, out / "optimize", tables)
        answers: dict[str, _Answer] = {**analyses.result(), "optimize": searched}
    lines = [scenario.name]
    for name, answer in answers.items():
        lines += ["", name, *(f"  {line}" for line in answer.lines)]
    lines += ["", outputs.written(out, f"To edit this scenario: railsim example {_EXAMPLE} my-line")]
    outputs.say({name: answer.figures for name, answer in answers.items()}, lines, as_json)


def _analyse(out: Path, tables: str) -> dict[str, _Answer]:
    # Notes are the first process's business.
    warnings.simplefilter("ignore")
    scenario = railsim.load_example(_EXAMPLE)
    results: dict[str, Result] = {"simulate": railsim.simulate(scenario), "compress": railsim.compress(scenario)}
    return {name: _written(result, out / name, tables) for name, result in results.items()}


def _written(result: "Result", folder: Path, tables: str) -> _Answer:
    railsim.write_results(result, folder, tables=tables)
    return _Answer(result.summary(), [*result.describe(), f"Report: {folder / 'report.html'}"])
