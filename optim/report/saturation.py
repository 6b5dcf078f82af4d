"""The report of a saturation."""

from functools import partial

from attrs import evolve

from optim.report.fronts import point_files, point_views
from optim.saturation.result import Saturation, group_column
from railsim.analysis.result import count, minutes
from railsim.io.scenario_saving import scenario_files
from railsim.report.contents import Contents, contents_of
from railsim.report.geometry.corridors import corridors
from railsim.report.headlines import Headline, headline
from railsim.report.pictures import MOST_CORRIDORS, Picture, numbered, plotter, timetable_pictures
from railsim.report.views import Front

_PRICES = "What one more unit of a resource would be worth at each time. The dark stretches are the bottlenecks."
_BOUND = "The most trains found so far, and the number that no timetable can exceed."

_plot = plotter("optim.report.saturation_plots")
_plot_front = plotter("optim.report.saturation_front")


@headline.register(Saturation)
def _headline(result: Saturation) -> Headline:
    outcome = result.outcome
    offered, fixed = sum(outcome.candidates.values()), len(outcome.fixed.calls)
    room = f"{count(result.trains, 'more train')} beside {fixed:,} fixed" if fixed else count(result.trains, "train")
    most = f"no timetable holds more than {outcome.upper_bound:,}" if result.gap else "no timetable holds more"
    figures = [
        ("Candidates that fit", f"{result.trains:,} of {offered:,}"),
        ("Upper bound", f"{outcome.upper_bound:,}"),
        ("Their waiting", minutes(outcome.points[result.largest].waiting_s)),
    ]
    if outcome.pareto:
        figures.append(("Timetables on the front", f"{len(outcome.points):,}"))
    if result.bottlenecks:
        figures.append(("Bottleneck", result.bottlenecks[0].resource))
    return Headline(f"Room for {room}; of these candidates, {most}.", figures)


@contents_of.register(Saturation)
def _contents(result: Saturation) -> Contents:
    timetables, files = {"timetable": result.timetable}, {}
    if result.outcome.pareto:
        timetables |= point_files(result.front)
    if len(result.scenario.trains) > len(result.original.trains):
        saturated = scenario_files(evolve(result.scenario, timetable=result.timetable))
        files = {f"saturated/{name}": data for name, data in saturated.items()}
    return Contents(
        title="Capacity by saturation",
        scenario=result.scenario,
        inputs=(result.outcome.fixed.source, result.demand.source if result.demand else None),
        timetables=timetables,
        pictures=_pictures(result),
        files=files,
        views=point_views(result.scenario, result.front),
        front=Front(tuple(map(group_column, result.outcome.candidates)), result.largest)
        if result.outcome.pareto
        else None,
    )


def _pictures(result: Saturation) -> tuple[Picture, ...]:
    pictures = _front(result) if result.outcome.pareto else []
    if result.outcome.fixed.calls and result.trains:
        for number, corridor in enumerate(corridors(result.scenario, result.added)[:MOST_CORRIDORS]):
            caption = f"Where the extra paths go, {corridor.title}. The fixed trains are grey."
            draw = partial(_plot, "plot_added", result, corridor=corridor.ids)
            pictures.append(Picture(numbered("added", number), caption, draw))
    if result.bottlenecks:
        pictures.append(Picture("prices", _PRICES, partial(_plot, "plot_prices", result)))
    if result.timetable.calls:
        pictures += timetable_pictures(result.scenario, result.timetable)
    return (*pictures, Picture("convergence", _BOUND, partial(_plot, "plot_bound", result)))


def _front(result: Saturation) -> list[Picture]:
    groups = list(result.outcome.candidates)
    caption = "No timetable on the front beats another in every group. The diagrams below are of the largest total."
    pictures = [Picture("front", caption, partial(_plot_front, "plot_groups", result), embedded=False)]
    if len(groups) == 3:
        pictures.append(
            Picture("front-3d", "The front over all three groups.", partial(_plot_front, "plot_groups_3d", result))
        )
    # Of two groups, one's share tells the other's.
    for number, group in enumerate(groups if len(groups) == 3 else groups[:1]):
        caption = "Each index against the traffic mix. A dot is a timetable of the front."
        draw = partial(_plot_front, "plot_mix", result, group)
        pictures.append(Picture(numbered("mix", number), caption, draw))
    return pictures
