"""Occupancy over the day."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from railsim.analysis.uic406.periods import HOUR_S, period_name
from railsim.report.palette import COLOURS, CONFLICT, FAINT, INK
from railsim.report.plots.chart import dress, named, new_chart, note
from railsim.report.plots.fonts import families_for, plain
from railsim.report.plots.ticks import Clock, ClockTicks

if TYPE_CHECKING:
    from railsim.analysis.uic406.result import Compression

_MOST_CURVES = 4


def plot_curve(result: "Compression", *, ax: Axes | None = None) -> Axes:
    """Draw the hourly occupancy of the line sections with the highest peaks, each point at the middle of its hour."""
    ax = ax or new_chart(5)
    curves = result.curves
    middles_s = np.array(curves.starts) + HOUR_S // 2
    sections = sorted(curves.occupancy_s, key=lambda section: -max(curves.occupancy_s[section]))
    for section, colour in zip(sections[:_MOST_CURVES], COLOURS):
        rates = np.array(curves.occupancy_s[section]) / HOUR_S
        ax.plot(middles_s, rates, color=colour, linewidth=1.5, label=plain(section.name, 50))
    if rest := sections[_MOST_CURVES:]:
        rates = np.max([curves.occupancy_s[section] for section in rest], axis=0) / HOUR_S
        ax.plot(middles_s, rates, color=FAINT, linewidth=1, zorder=1.9, label=f"The fullest of {len(rest):,} others")
    limit = result.peak_limit
    ax.axhline(limit, color=CONFLICT, linewidth=0.8, linestyle="--", label=f"Limit for a peak, {limit:.0%}")
    highest = result.peak[1].occupancy_rate
    top = curves.peak[0] + HOUR_S // 2, highest
    ax.plot(*top, "o", color=INK, markersize=4)
    note(ax, f"{highest:.0%} in {period_name(curves.peak)}", top, 6)
    dress(ax, named(result.scenario.name, "occupancy over the day"), "The middle of the hour", "Share of the hour")
    ax.set_xlim(curves.starts[0], curves.starts[-1] + HOUR_S)
    ax.set_ylim(0, 1.3 * max(highest, limit))
    ax.xaxis.set_major_locator(ClockTicks(ax, 45))
    ax.xaxis.set_major_formatter(Clock())
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    font = {"family": families_for([section.name for section in sections[:_MOST_CURVES]]), "size": 8}
    ax.legend(frameon=False, prop=font, labelcolor=INK, ncols=3, loc="upper left")
    return ax
