"""The plots of a saturation. Each draws on the `ax` that it is given, or else on a new figure, and returns the axes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.ticker import MaxNLocator

from optim.saturation.result import Saturation
from railsim.analysis.result import count
from railsim.graph import EventGraph
from railsim.model import InputError
from railsim.report.geometry.corridors import choose
from railsim.report.geometry.runs import runs_on
from railsim.report.geometry.windows import whole
from railsim.report.palette import COLOURS, FAINT, INK
from railsim.report.plots.chart import dress, legend, named, new_chart
from railsim.report.plots.fonts import families_for, plain
from railsim.report.plots.sheet import Sheet, tally
from railsim.report.plots.ticks import Clock, ClockTicks

_MOST_RESOURCES = 25
_MOST_COLUMNS = 150


def plot_added(result: Saturation, *, corridor: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """The added trains in colour, over the fixed ones in grey. `corridor` is as in `plot_time_distance`."""
    graph = EventGraph(result.scenario)
    line = choose(result.scenario, result.added if result.trains else result.timetable, corridor)
    added, fixed = runs_on(graph, result.added, line), runs_on(graph, result.outcome.fixed, line)
    window = whole([*added, *fixed])
    sheet = Sheet(result.scenario, line, ax)
    sheet.rule(sheet.ax, window, sheet.heading(line.title), f"{tally(added, (), window)} added")
    if fixed:
        sheet.faint_trains(sheet.ax, fixed, "Fixed")
    sheet.trains(sheet.ax, added)
    return sheet.finish()


def plot_prices(result: Saturation, *, ax: Axes | None = None) -> Axes:
    """A row for each of the dearest resources, with time across."""
    prices, dearest = result.outcome.prices, result.bottlenecks[:_MOST_RESOURCES]
    if not dearest:
        raise InputError("no resource has a price, so there is no bottleneck to plot")
    rows = prices.values[[prices.resources.index(dear.resource) for dear in dearest]]
    first, last = np.flatnonzero(rows.any(axis=0))[[0, -1]]
    # A step can be narrower than a pixel, and would then be lost.
    steps = int(last - first) // _MOST_COLUMNS + 1
    cells = np.add.reduceat(rows[:, first : last + 1], np.arange(0, last + 1 - first, steps), axis=1)
    start_s, cell_s = prices.start_s + prices.step_s * int(first), prices.step_s * steps
    names = [f"{plain(dear.resource, 44)}  ({dear.price:,.2f})" for dear in dearest]
    if ax is None:
        ax = new_chart(max(3, 1.3 + 0.22 * len(names)))
        left, box = 0.02 + 0.0055 * max(map(len, names)), ax.get_position()
        ax.set_position((left, box.y0, 0.91 - left, box.height))
    extent = start_s, start_s + cell_s * cells.shape[1], len(names) - 0.5, -0.5
    # The root keeps a broad, low price visible beside a sharp peak.
    image = ax.imshow(cells, "YlOrRd", PowerNorm(0.5, vmin=0), aspect="auto", interpolation="none", extent=extent)
    dress(ax, named(result.scenario.name, "prices, with each resource's total"), "", "").grid(False)
    ax.set_yticks(range(len(names)), names, fontfamily=families_for(names))
    ax.xaxis.set(major_locator=ClockTicks(ax, 34), major_formatter=Clock())
    key = ax.figure.colorbar(image, cax=ax.inset_axes((1.015, 0, 0.015, 1)))
    key.set_label(f"Trains in {cell_s / 60:,.3g} min", fontsize=9, color=INK)
    key.ax.tick_params(labelsize=8, color=FAINT, labelcolor=INK)
    key.ax.spines[:].set_visible(False)
    return ax


def plot_bound(result: Saturation, *, ax: Axes | None = None) -> Axes:
    """The most trains so far and the upper bound, against the time searched."""
    ax = ax or new_chart()
    seconds, trains, bounds = zip(*result.outcome.history)
    for values, words, colour, style in ((bounds, "Bound", INK, "o--"), (trains, "Best", COLOURS[0], "o-")):
        label = f"{words}, {count(values[-1], 'train')}"
        ax.step(seconds, values, style, where="post", markevery=[-1], color=colour, linewidth=1.2, label=label)
    # Room at the top, so that the legend clears a bound that never falls.
    low, high = min(trains), max(bounds)
    ax.set_ylim(max(low - 0.05 * (high - low) - 1, 0), high + 0.2 * (high - low) + 1)
    if seconds[0] == seconds[-1]:
        # A lone point would sit in the middle, with negative times to its left.
        span_s = max(seconds[-1], 1)
        ax.set_xlim(-0.02 * span_s, 1.05 * span_s)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    legend(dress(ax, named(result.scenario.name, "convergence"), "Time searched (s)", "Candidates scheduled"))
    return ax
