"""A timetable before and after compression."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from railsim.analysis.result import count, minutes
from railsim.graph import EventGraph
from railsim.report.geometry.corridors import choose
from railsim.report.geometry.runs import runs_on
from railsim.report.geometry.windows import whole
from railsim.report.plots.fonts import plain
from railsim.report.plots.sheet import Sheet

if TYPE_CHECKING:
    from railsim.analysis.uic406.result import Compression

_FREED = "#DDF0E8"


def plot_compression(result: "Compression", *, corridor: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """The original timetable above the tightest one, on one time scale. The two panels are `ax.child_axes`."""
    scenario, original, tightest = result.scenario, result.original, result.tightest
    graph, line = EventGraph(scenario), choose(scenario, original, corridor)
    before, after = runs_on(graph, original, line), runs_on(graph, tightest, line)
    window, figures = whole([*before, *after]), result.figures
    sheet = Sheet(scenario, line, ax, panels=2)
    upper, lower = sheet.panels
    trains, was = count(len(original.calls), "train"), minutes(original.end_s - original.start_s)
    sheet.rule(upper, window, sheet.heading(line.title), f"Before: {trains} in {was}")
    sheet.trains(upper, before)
    share = f"{figures.occupancy_rate:.1%} of {minutes(figures.period_s)}"
    note = f"{plain(result.fullest.name, 50)}: occupancy {minutes(figures.occupancy_s)}, {share}"
    note += f"; limit {figures.limit:.0%}; consumption {figures.consumption:.0%}"
    # Maintenance plays no part in the tightest timetable, so its trains would seem to break it.
    sheet.rule(lower, window, f"Compressed to {minutes(result.makespan_s)}", note, maintenance=False)
    sheet.trains(lower, after)
    if tightest.end_s < original.end_s:
        lower.axvspan(tightest.end_s, original.end_s, color=_FREED, linewidth=0, zorder=0.2)
        sheet.explain(f"The last train ends {minutes(original.end_s - tightest.end_s)} sooner", Patch(color=_FREED))
    return sheet.finish()
