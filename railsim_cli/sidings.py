"""The command that places loops."""

from pathlib import Path
from typing import Any

import click

import optim
import railsim
from railsim_cli import inputs, outputs, shared
from railsim_cli.options import OneOf, option
from railsim_cli.progress import progress_bar


@click.command()
@inputs.scenario
@option(
    "--budget",
    type=float,
    metavar="K",
    required=True,
    help="What may be spent. A loop costs 1 unless its site has a cost.",
)
@option("--runs", type=int, metavar="N", default=100, help="The days to draw of each mix.")
@option(
    "--candidate",
    "candidates",
    metavar="ID",
    multiple=True,
    help="A station or site that may get a loop.",
    unset="the sites and the stations with one track",
)
@option(
    "--scheduling",
    type=OneOf("priority", "ga"),
    default="priority",
    help="priority searches who goes first where trains meet. ga adds a GA over departure times, and is slow.",
)
@option(
    "--admissible-waiting",
    "admissible_s",
    type=float,
    metavar="SECONDS",
    default=300,
    help="The waiting per train at which the practical capacity is read.",
)
@option(
    "--method",
    type=OneOf("auto", "search"),
    default="auto",
    help="auto tries every placement if they are few, else searches.",
)
@shared.searching(usual_time="no limit")
@inputs.conventions
@outputs.results
def sidings(scenario: Path, budget: float, output: outputs.Output, **options: Any) -> None:
    """Find where passing loops save the most waiting.

    Ctrl-C ends it with the best so far.
    """
    with progress_bar() as show:
        line = railsim.load_scenario(scenario)
        result = optim.place_sidings(line, budget, progress=show, **options)
    output.deliver(result)
