"""The report of a sweep."""

from functools import partial

from optim.timetabling.sweep import Sweep
from railsim.analysis.result import minutes
from railsim.report.contents import Contents, contents_of
from railsim.report.headlines import Headline, headline
from railsim.report.pictures import Picture, plotter

_SWEEPS = {
    "share": "The least station occupancy found for each share of fast trains.",
    "speed": "The least station occupancy found for each difference in speed between fast and slow trains.",
}

_plot = plotter("optim.report.plots")


@headline.register(Sweep)
def _headline(result: Sweep) -> Headline:
    found = result.summary()
    solved = [point for point in found["points"] if point["station_occupancy_s"] is not None]
    figures = [("Trains", f"{found['trains']:,}"), ("Mixes solved", f"{len(solved)} of {len(result.points)}")]
    if not solved:
        figures.append(("Fast and slow classes", f"{result.mix.fast} and {result.mix.slow}"))
        return Headline("No timetable was found for any mix of fast and slow trains.", figures)
    solved.sort(key=lambda point: point["station_occupancy_s"])
    least, most = (minutes(point["station_occupancy_s"]) for point in (solved[0], solved[-1]))
    figures += [("Least occupancy", least), ("Most occupancy", most)]
    if least == most:
        return Headline(f"The trains take {least} in every mix solved.", figures)
    worst = f"{solved[-1]['fast_share']:.0%} fast trains, {solved[-1]['speed_difference_kmh']:.0f} km/h apart"
    return Headline(f"The trains take {least} in the best mix, and {most} in the worst: {worst}.", figures)


@contents_of.register(Sweep)
def _contents(result: Sweep) -> Contents:
    return Contents(title="Mixing fast and slow trains", scenario=result.mix.scenario, pictures=_pictures(result))


def _pictures(result: Sweep) -> tuple[Picture, ...]:
    return tuple(
        Picture(f"sweep-{varied}", _SWEEPS[varied], partial(_plot, "plot_sweep", result, varied))
        for varied in dict.fromkeys(point.varied for point in result.points)
    )
