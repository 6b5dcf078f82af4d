"""The report of a study of sidings."""

from functools import partial

from optim.intervals import Estimate
from optim.sidings import comparing
from optim.sidings.result import Sidings
from optim.sidings.wording import disagreement, loops, seconds
from railsim.io.scenario_saving import scenario_files
from railsim.report.contents import Contents, contents_of
from railsim.report.headlines import Headline, headline
from railsim.report.pictures import Picture, plotter, timetable_pictures
from railsim.report.views import Site, View

_CHARTS = {
    "gain": "The least waiting found for each cost. Whiskers are 95% intervals; grey dots are the other placements.",
    "survey": "With a loop at every site: the share of days on which trains overtake or meet at each station.",
    "waiting": "With a loop at every site: how the waiting varies from day to day.",
    "traffic": "The same trains in a shorter or longer time. Bands are 95% intervals.",
}

_plot = plotter("optim.report.sidings_plots")


@headline.register(Sidings)
def _headline(result: Sidings) -> Headline:
    best, *others = result.placements
    figures = [
        ("Waiting a train", seconds(best.waiting.mean)),
        ("Cost", f"{best.cost:,.10g} of {result.findings.budget:,.10g}"),
        ("Placements tried", f"{len(result.placements):,}"),
    ]
    if result.agrees is not None:
        figures.append(("The simulator ranks first", loops(result.confirmation[not result.agrees].sites)))
    if not best.sites:
        return Headline(result.describe()[0], figures)
    bare = next(other for other in others if not other.sites)
    figures.insert(1, ("With no loops", seconds(bare.waiting.mean)))
    # Five figures are shown at most, and the number tried matters least.
    figures[3] = ("Clear of the runner-up", "yes" if result.told_apart else "no")
    if result.agrees is False:
        return Headline(disagreement(result), figures)
    if not comparing.has_interval(bare.difference):
        doubt = ", on days that are all alike"
    else:
        doubt = "" if bare.difference.low > 0 else ", though that may be chance"
    saving = f"a train waits {seconds(bare.difference.mean)} less than with no loops"
    return Headline(f"Build at {loops(best.sites)}: {saving}{doubt}.", figures)


@contents_of.register(Sidings)
def _contents(result: Sidings) -> Contents:
    files = {f"built/{name}": data for name, data in scenario_files(result.built).items()}
    sample = result.findings.sample
    benefits = comparing.benefits(result.findings)
    return Contents(
        title="Placement of loops",
        scenario=result.scenario,
        pictures=_pictures(result),
        files=files,
        views=(View("One drawn day with the best placement", *sample),) if sample else (),
        sites=tuple(Site(b.site, b.built, _saving(b.alone), _saving(b.in_best)) for b in benefits),
    )


def _saving(saving: Estimate | None) -> tuple[float, ...] | None:
    """The mean alone where there is no interval."""
    return saving if saving is None or comparing.has_interval(saving) else (saving.mean,)


def _pictures(result: Sidings) -> tuple[Picture, ...]:
    names = [name for name in _CHARTS if name != "traffic" or result.capacities]
    pictures = [Picture(name, _CHARTS[name], partial(_plot, f"plot_{name}", result)) for name in names]
    for day in timetable_pictures(*result.findings.sample)[:1] if result.findings.sample else ():
        pictures.append(
            Picture("sample-day", f"One drawn day with the best placement. {day.caption}", day.draw, embedded=False)
        )
    return tuple(pictures)
