"""The command that gives a new user something to work on."""

from pathlib import Path

import click

import railsim
from railsim_cli import outputs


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
