"""How full a station's switch groups are."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from railsim.model import require_known
from railsim.report.palette import COLOURS, GRID, INK
from railsim.report.plots.chart import frame, legend_above
from railsim.report.plots.fonts import families_for, plain

if TYPE_CHECKING:
    from railsim.analysis.stations.result import Stations

_MOST_GROUPS = 24


def plot_throats(result: "Stations", station: str, *, ax: Axes | None = None) -> Axes:
    """Bars of the utilisation K over the day and in the peak hour, with a mark at the share in the lock log."""
    require_known("station", station, result.studies, "station")
    studies = result.studies[station]
    day = studies["day"].switches
    groups = sorted(day, key=lambda group: -day[group].utilisation)[:_MOST_GROUPS]
    ax = ax or Figure(figsize=(12, 1.8 + 0.36 * len(groups)), layout="constrained").subplots()
    marks = []
    for (name, study), colour, shift in zip(studies.items(), COLOURS, (-0.2, 0.2)):
        rates = [study.switches[group].utilisation if group in study.switches else 0 for group in groups]
        figures = study.figures()
        label = "K over the day" if name == "day" else f"K in the peak, {figures['start'][:-3]}-{figures['end'][:-3]}"
        ax.barh([row + shift for row in range(len(groups))], rates, 0.38, color=colour, label=label)
        marks += [(rate, row + shift) for row, group in enumerate(groups) if (rate := study.locked_rate(group))]
    if marks:
        ax.plot(*zip(*marks), "D", color=INK, markeredgecolor="white", markersize=6, label="Locked in the simulator")
    ax.axvline(1, color=INK, linewidth=0.8, linestyle="--")
    names = [group.name.removeprefix(f"{station} ") for group in groups]
    ax.set_yticks(range(len(groups)), [plain(name) for name in names], fontfamily=families_for(names))
    ax.set_ylim(max(len(groups), 1) - 0.4, -0.6)
    ax.set_xlim(0, max(1.05, ax.get_xlim()[1]))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="x", color=GRID, linewidth=0.5)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    legend_above(ax)
    return frame(ax, f"Throat utilisation at {result.scenario.network.stations[station].label}", "", "")
