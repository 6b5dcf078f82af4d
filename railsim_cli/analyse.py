"""The commands that judge a timetable."""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import optim
import railsim
from railsim_cli import inputs, outputs, shared, spellings
from railsim_cli.options import OneOf, option, parsed
from railsim_cli.outputs import Output
from railsim_cli.progress import progress_bar


@click.command()
@inputs.scenario_and_timetable
@option("--partial", is_flag=True, help="The timetable may leave trains out.")
@inputs.conventions
@outputs.results
def check(scenario: Path, timetable: Path | None, partial: bool, output: Output) -> None:
    """List a timetable's conflicts."""
    result = railsim.check(*inputs.load(scenario, timetable), partial=partial)
    output.deliver(result, yes=result.passed)


@click.command()
@inputs.scenario_and_timetable
@option(
    "--dispatch",
    type=OneOf("auto", "planned", "fcfs", "priority"),
    default="auto",
    help="Which train goes first. auto keeps the planned order if it can, else goes by priority.",
)
@option("--runs", type=int, metavar="N", help="Make this many runs with random primary delays.")
@option(
    "--threshold",
    "thresholds_s",
    type=int,
    metavar="SECONDS",
    multiple=True,
    help="A train is punctual if it is this late at most.",
    unset="60, 180 and 300",
)
@shared.seed
@shared.time_limit(unset="no limit")
@shared.where_to_run
@inputs.conventions
@outputs.results
def simulate(
    scenario: Path, timetable: Path | None, dispatch: str, runs: int | None, output: Output, **for_runs: Any
) -> None:
    """Run the trains and report delay, waiting and occupancy.

    With --runs it reports punctuality under random delays; the options from --threshold to --scheduler are for that.
    Ctrl-C then ends it with the runs so far.
    """
    context = click.get_current_context()
    typed = ParameterSource.COMMANDLINE
    given = {name: value for name, value in for_runs.items() if context.get_parameter_source(name) is typed}
    if runs is None:
        if given:
            raise railsim.InputError("needs --runs; a single run has no random delays", place=next(iter(given)))
        single = railsim.simulate(*inputs.load(scenario, timetable), dispatch=dispatch)
        output.deliver(single, yes=single.passed)
        return
    with progress_bar() as show:
        result = optim.simulate_runs(
            *inputs.load(scenario, timetable),
            runs=runs,
            dispatch=dispatch,
            progress=lambda done: show(done / runs, f"{done:,} of {runs:,} runs"),
            **given,
        )
    output.deliver(result, yes=result.passed)


@click.command()
@inputs.scenario_and_timetable
@shared.corridor
@option("--direction", type=OneOf("down", "up"), help="Only one direction.", unset="both")
@option(
    "--period",
    metavar="HH:MM-HH:MM|peak",
    callback=parsed(spellings.period),
    help="Only what happens in this time; peak is the fullest hour.",
    unset="the day",
)
@option(
    "--line-type", type=OneOf("mixed", "high-speed", "suburban"), default="mixed", help="Sets the recommended limit."
)
@option("--limit", type=float, metavar="RATE", help="Your own limit, such as 0.8.", unset="the recommended one")
@shared.separation(unset="the scenario's")
@option("--approach-blocks", type=int, metavar="N", help="This many approach blocks.", unset="the scenario's")
@option(
    "--speed", "speed_kmh", type=float, metavar="KMH", help="This top speed for every class.", unset="the scenario's"
)
@inputs.conventions
@outputs.results
def compress(scenario: Path, timetable: Path | None, output: Output, **options: Any) -> None:
    """Measure how full the line is, after UIC Code 406.

    --separation, --approach-blocks and --speed ask what would be if the line were different.
    """
    result = railsim.compress(*inputs.load(scenario, timetable), **options)
    output.deliver(result, yes=result.passed)


@click.command()
@inputs.scenario_and_timetable
@option("--rank-by", type=OneOf("day", "peak"), default="day", help="The period that names the bottleneck.")
@option(
    "--set",
    "settings",
    metavar="NAME=NUMBER",
    multiple=True,
    help="A time or share in the formulas, such as pause_s=20.",
)
@inputs.conventions
@outputs.results
def stations(scenario: Path, timetable: Path | None, rank_by: str, settings: tuple[str, ...], output: Output) -> None:
    """Rate station tracks and throats, and name the bottleneck.

    It also gives each train a platform track.
    """
    try:
        options = railsim.StationOptions(rank_by=rank_by).with_settings(settings)
    except railsim.InputError as error:
        raise railsim.InputError(str(error), place="settings") from None
    output.deliver(railsim.stations(*inputs.load(scenario, timetable), options=options))


@click.command()
@inputs.scenario_and_timetable
@inputs.demand
@option(
    "--min-connection",
    "min_connection_s",
    type=int,
    metavar="SECONDS",
    default=600,
    help="The least time to change trains.",
)
@option(
    "--max-wait",
    "max_wait_s",
    type=int,
    metavar="SECONDS",
    help="Nobody waits longer for a first train.",
    unset="no limit",
)
@shared.seed
@inputs.conventions
@outputs.results
def indexes(scenario: Path, timetable: Path | None, demand: Path | None, output: Output, **options: Any) -> None:
    """Rate a timetable for its operator and its passengers."""
    line, plan = inputs.load(scenario, timetable)
    flows = railsim.read_demand(demand, line) if demand else None
    output.deliver(railsim.indexes(line, plan, demand=flows, **options))
