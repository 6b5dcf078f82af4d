"""The options that several commands pass on to the library."""

from railsim_cli import spellings
from railsim_cli.options import Decorator, OneOf, option, parsed, together

corridor = option(
    "--corridor",
    metavar="FROM:TO",
    callback=parsed(spellings.station_pair),
    help="Only the line between two stations.",
    unset="the whole network",
)


def separation(unset: str) -> Decorator:
    return option("--separation", type=OneOf("headway", "blocking"), help="How trains are kept apart.", unset=unset)


def time_limit(unset: str) -> Decorator:
    return option(
        "--time-limit", "time_limit_s", type=float, metavar="SECONDS", help="End after this long.", unset=unset
    )


seed = option("--seed", type=int, metavar="N", default=0, help="The same seed gives the same random draws.")
where_to_run = together(
    option("--workers", type=int, metavar="N", help="The cores to use.", unset="all"),
    option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask cluster with this scheduler. Needs the extra cluster.",
    ),
)
search_or_exact = option(
    "--method",
    type=OneOf("search", "exact"),
    default="search",
    help="exact goes on from the search to solve the integer model. It needs the extra exact.",
)


def searching(usual_time: str) -> Decorator:
    """What every search takes."""
    generations = "End after this many generations. Unlike a time limit, it gives a result that can be repeated."
    return together(
        seed, time_limit(usual_time), option("--generations", type=int, metavar="N", help=generations), where_to_run
    )
