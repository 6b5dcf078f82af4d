"""The plot functions. Each draws on the `ax` that it is given, or else on a new figure, and returns the axes."""

import math

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from optim.knee import scaled
from optim.timetabling.outcome import OBJECTIVES
from optim.timetabling.result import Optimization
from optim.timetabling.sweep import Sweep
from optim.timetabling.wording import amount, amounts, label
from railsim.analysis.result import count, minutes
from railsim.model import InputError, require_known
from railsim.report.palette import BLUE, INK, ORANGE
from railsim.report.plots.chart import dress, legend, named, new_chart, note
from railsim.report.plots.fonts import families_for, plain
from railsim.report.plots.layout import stack

_MOST_NAMES = 60
_SWEPT = {
    "share": ("fast_share", "Share of fast trains"),
    "speed": ("speed_difference_kmh", "Speed difference (km/h)"),
}


def plot_convergence(result: Optimization, *, ax: Axes | None = None) -> Axes:
    """The best value after each generation. Several objectives get a panel each, in `ax.child_axes`."""
    outcome, many = result.outcome, len(result.outcome.objectives)
    ax = ax or new_chart(max(4.6, 2.4 * many))
    steps = [step for step in outcome.history if step.best]
    generations = [step.generation for step in steps]
    for i, (name, panel) in enumerate(zip(outcome.objectives, stack(ax, many) if many > 1 else [ax])):
        values = [_shown(name, step.best[i]) for step in steps]
        best = f"Best, {amount(name, steps[-1].best[i])}" if steps else "Nothing feasible"
        panel.step(generations, values, "o-", where="post", markevery=[-1] if steps else [], color=BLUE, label=best)
        if (bound := outcome.bounds[i]) is not None:
            words = f"Bound, {amount(name, bound)}"
            panel.axhline(_shown(name, bound), color=INK, linestyle="--", linewidth=0.8, label=words)
        # Room at the top, so that the legend clears a line that never falls. It takes more of a low panel.
        low, high = panel.get_ylim()
        panel.set_ylim(low, high + (0.3 if many == 1 else 0.7) * (high - low))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        title = "" if i else _title(result, "convergence")
        legend(dress(panel, title, "Generation" if i == many - 1 else "", _axis(name)))
    return ax


def plot_front(result: Optimization, *, ax: Axes | None = None) -> Axes:
    """Two objectives against each other. For more, each has an upright axis and each timetable is a line."""
    if not result.has_front or result.knee is None:
        raise InputError("only a feasible result with two or more objectives has a front")
    ax = ax or new_chart(5.6)
    names, points = result.outcome.objectives, result.outcome.values
    title = _title(result, f"a front of {count(len(points), 'timetable')}")
    knee = f"Knee, point {result.knee + 1}: {amounts(names, points[result.knee])}"
    if len(names) == 2:
        x, y = ([_shown(name, value) for value in values] for name, values in zip(names, zip(*points)))
        ax.step(x, y, "o-", where="post", color=BLUE, linewidth=0.7, markersize=4)
        ax.plot(x[result.knee], y[result.knee], "D", color=ORANGE, markeredgecolor=INK, markersize=9, label=knee)
        legend(dress(ax, title, _axis(names[0]), _axis(names[1])))
        return ax
    places, lines = range(len(names)), scaled(points)
    for line in lines:
        ax.plot(places, line, color=BLUE, linewidth=0.8, alpha=0.45)
    ax.plot(places, lines[result.knee], "D-", color=ORANGE, markeredgecolor=INK, linewidth=2.5, label=knee)
    ax.vlines(places, 0, 1, color=INK, linewidth=0.8)
    for place, name, values in zip(places, names, zip(*points)):
        note(ax, amount(name, min(values)), (place, 0), -7)
        note(ax, amount(name, max(values)), (place, 1), 7)
    legend(dress(ax, title, "", "Lower is better"))
    ax.set_xticks(places, [label(name).capitalize() for name in names])
    ax.set(yticks=[], ylim=(-0.1, 1.2), xlim=(-0.2, len(names) - 0.8))
    return ax


def plot_deviation(result: Optimization, *, ax: Axes | None = None) -> Axes:
    """A bar for each train that has an `ideal`, in the best timetable or the knee."""
    if not result.passed:
        raise InputError("there is no feasible timetable to plot")
    ax = ax or new_chart()
    table = result.tables()["trains"].dropna(subset="deviation_s")
    trains, deviations_s = list(table["train"]), list(table["deviation_s"])
    bars = ax.bar(range(len(trains)), [seconds / 60 for seconds in deviations_s], color=BLUE, width=0.7)
    few = len(trains) <= _MOST_NAMES // 3
    if few:
        ax.bar_label(bars, fmt="{:,.0f}", fontsize=8, color=INK, padding=2)
    places = range(0, len(trains), math.ceil(len(trains) / _MOST_NAMES) or 1)
    names = [plain(trains[i], 9) for i in places]
    ax.set_xticks(places, names, rotation=0 if few else 90, fontfamily=families_for(names))
    ax.set_ylim(0, max(1, 1.05 * ax.get_ylim()[1]))
    title = _title(result, f"{minutes(sum(deviations_s))} of deviation" + (" at the knee" if result.has_front else ""))
    return dress(ax, title, "Train" if few else "", _axis("deviation"))


def plot_sweep(result: Sweep, varied: str = "share", *, ax: Axes | None = None) -> Axes:
    """Station occupancy against the "share" of fast trains or the "speed" difference, with each point's capacity."""
    require_known("sweep", varied, _SWEPT, "varied")
    ax = ax or new_chart()
    key, x_label = _SWEPT[varied]
    points = [p for p in result.summary()["points"] if p["varied"] == varied and p["station_occupancy_s"] is not None]
    x, y = [point[key] for point in points], [point["station_occupancy_s"] / 60 for point in points]
    ax.plot(x, y, "o-", color=BLUE)
    for point, at in zip(points, zip(x, y)):
        if point["capacity"]:
            note(ax, f"{point['capacity']:,} trains a day", at, 9)
    if varied == "share":
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.margins(x=0.07, y=0.18)
    mix = result.mix
    held = f"{mix.difference_kmh:.0f} km/h apart" if varied == "share" else f"{mix.share:.0%} fast"
    title = named(mix.scenario.name, f"classes {mix.fast} and {mix.slow}, {held}")
    return dress(ax, title, x_label, _axis("station-occupancy"))


def _title(result: Optimization, subject: str) -> str:
    return named(result.scenario.name, subject)


def _axis(objective: str) -> str:
    return label(objective).capitalize() + (" (min)" if objective in OBJECTIVES else "")


def _shown(objective: str, value: float) -> float:
    return value / 60 if objective in OBJECTIVES else value
