"""The command that fills a network with trains."""

from pathlib import Path
from typing import Any

import click

import optim
import railsim
from railsim_cli import inputs, outputs, shared, spellings
from railsim_cli.options import OneOf, option, parsed
from railsim_cli.progress import progress_bar, share_done


@click.command()
@inputs.scenario
@option("--fixed", type=Path, metavar="TIMETABLE", help="The trains to leave as they are.", unset="the scenario's")
@option(
    "--like",
    metavar="TRAIN=N",
    multiple=True,
    callback=parsed(spellings.copies),
    help="Offer N more trains like this one.",
)
@option("--pareto", is_flag=True, help="Find the front over two or three groups of trains.")
@option("--group-by", type=OneOf("group", "route", "stops", "class"), default="group", help="How trains are grouped.")
@option("--step", "step_s", type=int, metavar="SECONDS", default=60, help="The time step of the bound and the prices.")
@inputs.demand
@shared.search_or_exact
@shared.searching(usual_time="30, or 120 for a front, unless --generations ends it")
@inputs.conventions
@outputs.results
def saturate(scenario: Path, fixed: Path | None, demand: Path | None, output: outputs.Output, **options: Any) -> None:
    """Find how many more trains fit, and where.

    Ctrl-C ends it with the best so far.
    """
    line, timetable = inputs.load(scenario, fixed)
    flows = railsim.read_demand(demand, line) if demand else None
    from optim.saturation.search import DEFAULT_TIME_LIMIT_S

    generations = options["generations"]
    by_time = generations is None or options["method"] == "exact"
    expected_s = options["time_limit_s"] or (DEFAULT_TIME_LIMIT_S[options["pareto"]] if by_time else None)
    with progress_bar() as show:

        def progress(seconds: float, done: int, trains: int, bound: int) -> None:
            show(share_done((seconds, expected_s), (done, generations)), f"{trains:,} fit; the bound is {bound:,}")

        result = optim.saturate(line, timetable, demand=flows, progress=progress, **options)
    output.deliver(result)
