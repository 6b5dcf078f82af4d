"""The commands that take a timetable from other tools, and hand one to them."""

from pathlib import Path
from typing import Any

import click

import railsim
from railsim_cli import inputs, outputs, shared, spellings
from railsim_cli.options import OneOf, option, parsed


@click.command("import")
@click.argument("file", type=Path, help="A GTFS feed, pyETRC diagram, railML file, or CSV or XLSX table.")
@option("--date", metavar="YYYY-MM-DD", help="The day on which the trains run.", unset="the busiest")
@shared.corridor
@option("--route", "routes", metavar="NAME", multiple=True, help="Only this GTFS route.", unset="all")
@option("--agency", "agencies", metavar="NAME", multiple=True, help="Only this GTFS agency.", unset="all")
@option(
    "--route-type",
    "route_types",
    metavar="TYPE",
    multiple=True,
    help="Take GTFS trips of this route type: a number, or a name such as rail, metro, tram or bus.",
    unset="rail",
)
@option(
    "--column",
    "columns",
    metavar="ROLE=HEADING",
    multiple=True,
    callback=parsed(spellings.headings),
    help="A table's own heading, such as train=Zug.",
)
@option(
    "--single-track",
    metavar="FROM:TO|all",
    multiple=True,
    callback=parsed(spellings.stretches),
    help="A stretch of single track.",
)
@option("--block-length", "block_m", type=float, metavar="METRES", help="The block length to assume.", unset=1000)
@shared.separation(unset="headway for a pyETRC diagram, else blocking")
@inputs.conventions
@outputs.results
def import_(file: Path, output: outputs.Output, **options: Any) -> None:
    """Make a scenario from a published timetable."""
    output.deliver(railsim.import_timetable(file, **options))


@click.command()
@inputs.scenario_and_timetable
@option("--format", type=OneOf("gtfs", "railml"), default="gtfs", help="The format to write.")
@option("--date", metavar="YYYY-MM-DD", help="The day on which the trains run.")
@inputs.conventions
@outputs.out("gtfs.zip or timetable.railml", required=True)
@outputs.as_json
def export(scenario: Path, timetable: Path | None, out: Path, as_json: bool, **options: Any) -> None:
    """Write a timetable as a GTFS feed or as railML."""
    result = railsim.export_timetable(*inputs.load(scenario, timetable), path=out, **options)
    outputs.say(result.summary(), [*result.describe(), outputs.written(out)], as_json)
