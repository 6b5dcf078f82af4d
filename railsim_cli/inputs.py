"""The files that commands read, and the options that say how."""

from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import railsim
from railsim_cli.options import Command, OneOf, option, together

if TYPE_CHECKING:
    from railsim import Scenario, Timetable

scenario = click.argument("scenario", type=Path, help="A TOML file, or a folder with scenario.toml.")
scenario_and_timetable = together(
    scenario,
    click.argument(
        "timetable",
        type=Path,
        required=False,
        help="A CSV or XLSX file. Default: the scenario's, else each train's unhindered run.",
    ),
)
demand = option(
    "--demand",
    type=Path,
    metavar="FILE",
    help="A CSV or XLSX file with origin, destination, time and passengers, for the passenger indexes.",
)


def conventions(command: Command) -> Command:
    """--encoding and --decimal, which hold for every file that the command reads."""

    @option(
        "--encoding", metavar="NAME", help="The encoding of input files that are not Unicode, such as gbk or cp1250."
    )
    @option(
        "--decimal", type=OneOf("point", "comma"), help="The decimal mark, where a number such as 1,200 is ambiguous."
    )
    @wraps(command)
    def run(encoding: str | None, decimal: str | None, **arguments: Any) -> None:
        from railsim.io.conventions import reading

        with reading(encoding, decimal):
            command(**arguments)

    return run


def load(scenario_path: Path, timetable_path: Path | None) -> tuple["Scenario", "Timetable | None"]:
    loaded = railsim.load_scenario(scenario_path)
    return loaded, railsim.read_timetable(timetable_path, loaded) if timetable_path else None
