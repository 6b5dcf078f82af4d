"""How an answer is handed over: as words or JSON, as files, and as the exit status."""

import json
from collections.abc import Iterable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

import railsim
from railsim_cli.options import Command, Decorator, OneOf, option

if TYPE_CHECKING:
    from railsim.analysis.result import Result

as_json = option("--json", "as_json", is_flag=True, help="Print one JSON object instead of the summary.")
tables = option("--tables", type=OneOf("csv", "xlsx"), default="csv", help="The format of the tables in --out.")


def out(what: str = "the tables, pictures and report.html", **settings: Any) -> Decorator:
    return option("--out", type=Path, metavar="DIR", help=f"Write {what} here.", **settings)


def written(path: Path, next_step: str | None = None) -> str:
    """The closing line of every command that writes."""
    return f"Written to {path}." + (f" {next_step}" if next_step else "")


def say(figures: dict[str, Any], lines: Iterable[str], as_json: bool) -> None:
    print(json.dumps(figures) if as_json else "\n".join(lines))


class Output(NamedTuple):
    """What the user asked for with --out, --tables and --json."""

    folder: Path | None
    tables: str
    as_json: bool

    def deliver(self, result: "Result", *, yes: bool = True) -> None:
        """Writes first, so that nothing is announced which then fails to be saved."""
        if self.folder:
            railsim.write_results(result, self.folder, tables=self.tables)
        if self.as_json:
            print(json.dumps(result.summary()))
        else:
            closing = [written(self.folder, "Open report.html there.")] if self.folder else []
            print(*result.describe(), *closing, sep="\n")
        raise click.exceptions.Exit(0 if yes else 1)


def results(command: Command) -> Command:
    """--out, --tables and --json. The command gets them as one `output`."""

    @out()
    @tables
    @as_json
    @wraps(command)
    def run(out: Path | None, tables: str, as_json: bool, **arguments: Any) -> None:
        command(output=Output(out, tables, as_json), **arguments)

    return run
