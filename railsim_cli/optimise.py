"""The commands that search for a timetable."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import optim
import railsim
from railsim_cli import inputs, outputs, shared
from railsim_cli.options import OneOf, option
from railsim_cli.outputs import Output
from railsim_cli.progress import progress_bar, share_done

if TYPE_CHECKING:
    from optim.timetabling.outcome import Progress


@click.command()
@inputs.scenario
@option(
    "--objective",
    type=OneOf("travel-time", "waiting", "deviation", "makespan", "station-occupancy"),
    multiple=True,
    help="What to make least. Two or more give a front.",
    unset="travel-time",
)
@shared.search_or_exact
@option("--preset", type=OneOf("default", "paper"), default="default", help="paper uses the published operators alone.")
@option("--evaluator", type=OneOf("fast", "simulator"), default="fast", help="What turns a candidate into times.")
@option("--selection", type=OneOf("tournament", "roulette"), help="How parents are chosen.", unset="the preset's")
@option("--checkpoint", type=Path, metavar="FILE", help="Save the search here, and resume from it if it exists.")
@shared.searching(usual_time="30, unless --generations or the preset ends it")
@inputs.conventions
@outputs.results
def optimize(scenario: Path, objective: tuple[str, ...], output: Output, **options: Any) -> None:
    """Search for the best timetable.

    Ctrl-C ends it with the best so far.
    """
    from optim.timetabling.search import DEFAULT_TIME_LIMIT_S

    objectives, generations = list(dict.fromkeys(objective or ["travel-time"])), options["generations"]
    # The paper's preset has a number of generations of its own, so its length is not known here.
    by_time = generations is None and options["preset"] != "paper"
    expected_s = options["time_limit_s"] or (DEFAULT_TIME_LIMIT_S if by_time else None)
    with progress_bar() as show:
        result = optim.optimize(
            railsim.load_scenario(scenario),
            objectives,
            progress=lambda step: show(_done(step, expected_s, generations), _best(objectives, step)),
            **options,
        )
    output.deliver(result, yes=result.passed)


@click.command()
@inputs.scenario
@option("--share", "shares", type=float, metavar="RATE", multiple=True, help="A share of fast trains, such as 0.25.")
@option(
    "--speed-difference",
    "speed_differences_kmh",
    type=float,
    metavar="KMH",
    multiple=True,
    help="How much slower the slow trains run.",
)
@option("--fast", metavar="CLASS", help="The fast class.", unset="the fastest")
@option("--slow", metavar="CLASS", help="The slow class.", unset="the slowest")
@shared.searching(usual_time="3, unless --generations ends it")
@inputs.conventions
@outputs.results
def sweep(
    scenario: Path, shares: Sequence[float], speed_differences_kmh: Sequence[float], output: Output, **options: Any
) -> None:
    """Measure what mixing fast and slow trains costs.

    Each point is one search for the least station occupancy. --time-limit and --generations hold for each point.
    """
    with progress_bar() as show:

        def progress(done: int, points: int, step: "Progress") -> None:
            part = _done(step, options["time_limit_s"], options["generations"]) or 0
            show((done + part) / points, f"point {done + 1} of {points}: {_best(['station-occupancy'], step)}")

        result = optim.sweep(
            railsim.load_scenario(scenario),
            shares=shares or None,
            speed_differences_kmh=speed_differences_kmh or None,
            progress=progress,
            **options,
        )
    output.deliver(result, yes=result.passed)


def _done(step: "Progress", time_limit_s: float | None, generations: int | None) -> float | None:
    return share_done((step.seconds, time_limit_s), (step.generation, generations))


def _best(objectives: Sequence[str], step: "Progress") -> str:
    from optim.timetabling.wording import amounts

    return amounts(objectives, step.best) or "nothing feasible yet"
