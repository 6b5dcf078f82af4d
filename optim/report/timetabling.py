"""The report of a search for timetables."""

from functools import partial

from optim.report.fronts import point_files, point_views
from optim.timetabling.outcome import OBJECTIVES
from optim.timetabling.result import Optimization
from optim.timetabling.wording import amount, amounts, label
from railsim.analysis.result import count
from railsim.report.contents import Contents, contents_of
from railsim.report.headlines import Headline, headline
from railsim.report.pictures import Picture, plotter, timetable_pictures
from railsim.report.views import Front

_plot = plotter("optim.report.plots")


@headline.register(Optimization)
def _headline(result: Optimization) -> Headline:
    outcome, found = result.outcome, result.summary()
    figures, tried = [("Trains", f"{found['trains']:,}")], ("Timetables tried", f"{outcome.evaluations:,}")
    if result.knee is None:
        return Headline(result.describe()[0], [*figures, ("Conflicts left", f"{len(outcome.clashes):,}"), tried])
    values = outcome.values[result.knee]
    best = amounts(outcome.objectives, values)
    if result.has_front:
        lowest = zip(outcome.objectives, map(min, zip(*outcome.values)))
        figures += [(f"Least {label(name)}", amount(name, value)) for name, value in lowest][:3]
        front = count(len(outcome.values), "timetable")
        return Headline(f"A front of {front}; the best compromise has {best}.", [*figures, tried])
    name, gap = outcome.objectives[0], found["gap"]
    figures.append((label(name).capitalize(), amount(name, values[0])))
    if name not in OBJECTIVES or gap is None:
        return Headline(f"The best timetable found has {best}.", [*figures, tried])
    verdict = f"at most {gap:.1%} from the optimum" if gap else "the optimum"
    figures.append(("Gap to the bound", f"{gap:.1%}"))
    return Headline(f"The best timetable found has {best}: {verdict}.", [*figures, tried])


@contents_of.register(Optimization)
def _contents(result: Optimization) -> Contents:
    timetables = {} if result.timetable is None else {"timetable": result.timetable}
    if result.has_front:
        timetables |= point_files(result.front)
    pictures = _pictures(result)
    axes = tuple(OBJECTIVES.get(name, name) for name in result.outcome.objectives)
    return Contents(
        title="Timetable optimisation",
        scenario=result.scenario,
        timetables=timetables,
        pictures=pictures,
        views=point_views(result.scenario, result.front),
        front=Front(axes, result.knee) if result.has_front and result.knee is not None else None,
    )


def _pictures(result: Optimization) -> tuple[Picture, ...]:
    if result.timetable is None:
        return ()
    pictures = list(timetable_pictures(result.scenario, result.timetable))
    if result.has_front:
        caption = "No timetable on the front beats another in every objective. The diagrams below are of the knee."
        pictures.insert(0, Picture("front", caption, partial(_plot, "plot_front", result), embedded=False))
    if result.scenario.ideal_timetable or any(train.ideal is not None for train in result.scenario.all_trains):
        caption = "How far each train is from its ideal run, summed over its departure and its arrivals."
        pictures.append(Picture("deviation", caption, partial(_plot, "plot_deviation", result)))
    caption = "The lowest value found so far, after each generation."
    return (*pictures, Picture("convergence", caption, partial(_plot, "plot_convergence", result)))
