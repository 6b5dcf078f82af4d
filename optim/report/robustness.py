"""The report of delay runs."""

from functools import partial

from attrs import evolve

from optim.robustness.result import Robustness
from railsim.analysis.result import count, minutes
from railsim.report.contents import Contents, contents_of
from railsim.report.headlines import Headline, headline
from railsim.report.pictures import Picture, plotter, timetable_pictures
from railsim.report.views import View

_CAPTIONS = {
    "punctuality": "The share of trains that reach their destinations at most this late, with its 95% interval.",
    "spread": "Where delay arises, and the trains and resources that pass the most on. Whiskers are 95% intervals.",
}

_plot = plotter("optim.report.robustness_plots")


@headline.register(Robustness)
def _headline(result: Robustness) -> Headline:
    found, runs = result.summary(), count(result.runs, "run")
    figures = [("Runs", f"{result.runs:,}"), ("Trains", f"{found['trains']:,}")]
    stuck = f"Trains got stuck in {found['stuck_runs']:,} of {runs}."
    if not result.has_figures:
        return Headline(stuck, [*figures, ("Runs stuck", f"{found['stuck_runs']:,}")])
    names = {"delay_s": "Delay a run", "primary_s": "Primary delay", "knock_on_s": "Knock-on delay"}
    figures += [(words, minutes(found[key])) for key, words in names.items()]
    if found["punctuality"]:
        widest = max(found["punctuality"], key=lambda row: row["threshold_s"])
        answer = f"{widest['share']:.1%} of trains arrive at most {minutes(widest['threshold_s'])} late"
    else:
        answer = f"The trains are {minutes(found['delay_s'])} late in all, on average"
    return Headline(f"{answer}, over {runs}." if result.passed else f"{stuck} In the others: {answer}.", figures)


@contents_of.register(Robustness)
def _contents(result: Robustness) -> Contents:
    run = result.sample
    return Contents(
        title="Delay runs",
        scenario=result.scenario,
        inputs=(result.plan.source,),
        timetables={"timetable": run.timetable},
        pictures=_pictures(result),
        pictures_first=True,
        views=(View("One of the runs", result.scenario, run.timetable, ("Planned", result.plan), log=run.holds),),
    )


def _pictures(result: Robustness) -> tuple[Picture, ...]:
    charts = (Picture(name, words, partial(_plot, f"plot_{name}", result)) for name, words in _CAPTIONS.items())
    run = result.sample
    diagrams = timetable_pictures(result.scenario, run.timetable, planned=result.plan, log=run.holds)
    one_run = (evolve(picture, caption=f"One of the runs. {picture.caption}") for picture in diagrams)
    return *(charts if result.has_figures else ()), *one_run
