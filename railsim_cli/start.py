"""The commands that give a new user something to work on."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

import optim
import railsim
from railsim_cli import outputs
from railsim_cli.progress import progress_bar

if TYPE_CHECKING:
    from railsim.analysis.result import Result

_DEMO = "valley"
_DEMO_SEARCH_S = 2


@click.command()
@outputs.out(default="railsim-demo")
@outputs.tables
@outputs.as_json
def demo(out: Path, tables: str, as_json: bool) -> None:
    """Simulate, compress and optimise a bundled example."""
    scenario = railsim.load_example(_DEMO)
    with progress_bar() as show:
        results: dict[str, Result] = {
            "simulate": railsim.simulate(scenario),
            "compress": railsim.compress(scenario),
            "optimize": optim.optimize(scenario, "travel-time", time_limit_s=_DEMO_SEARCH_S),
        }
        show(None, "drawing the reports")
        for name, result in results.items():
            railsim.write_results(result, out / name, tables=tables)
    lines = [scenario.name]
    for name, result in results.items():
        lines += ["", name, *(f"  {line}" for line in (*result.describe(), f"Report: {out / name / 'report.html'}"))]
    lines += ["", outputs.written(out, f"To edit this scenario: railsim example {_DEMO} my-line")]
    outputs.say({name: result.summary() for name, result in results.items()}, lines, as_json)


@click.command()
@click.argument("name", required=False, help="The example to copy. Without it, all are listed.")
@click.argument("folder", metavar="[DIR]", type=Path, required=False, help="Where the copy goes. Default: NAME.")
@outputs.as_json
def example(name: str | None, folder: Path | None, as_json: bool) -> None:
    """List the bundled examples, or copy one to edit."""
    if name is None:
        titles = railsim.examples()
        outputs.say({"examples": titles}, (f"{name:20}{title}" for name, title in titles.items()), as_json)
        return
    folder = folder or Path(name)
    files = railsim.copy_example(name, folder)
    typed = f'"{folder}"' if " " in str(folder) else folder
    outputs.say({"files": list(map(str, files))}, [outputs.written(folder, f"Try: railsim simulate {typed}")], as_json)
