"""The plots of a front of train groups. Each draws on `ax`, or else on a new figure, and returns the axes."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from optim.saturation.result import Saturation, index_values
from optim.saturation.wording import group_name, mix
from railsim.analysis.result import count
from railsim.model import InputError, require_known
from railsim.report.palette import BLUE, FAINT, GREEN, INK, ORANGE, PINK
from railsim.report.plots.chart import dress, named, new_chart
from railsim.report.plots.fonts import families_for, plain
from railsim.report.plots.layout import size_pt

_COLUMNS = 4
_UNITS = {"_s": (" (min)", 60), "_kmh": (" (km/h)", 1)}


def plot_groups(result: Saturation, *, ax: Axes | None = None) -> Axes:
    """One group's trains against another's. Three groups get a panel for each pair, in `ax.child_axes`."""
    groups = _groups(result)
    ax = ax or new_chart(5.6)
    pairs = list(combinations(groups, 2))
    panels = _panels(ax, len(pairs), len(pairs), top_pt=56)
    for panel, pair in zip(panels, pairs):
        _points(panel, result, pair)
        dress(panel, "", "", "")
        _name_axes([panel.xaxis, panel.yaxis], pair)
    if len(groups) == 2:
        corner = tuple(result.outcome.points[result.largest].counts.values())
        panels[0].axline((corner[0], corner[1]), slope=-1, color=FAINT, linewidth=0.8, label="The same total", zorder=1)
    return _head(ax, result, panels[0])


def plot_groups_3d(result: Saturation, *, ax: Axes | None = None) -> Axes:
    """The front of three groups, on 3D axes in `ax.child_axes`."""
    groups = _groups(result)
    if len(groups) != 3:
        raise InputError("only a front of three groups has three dimensions")
    ax = ax or new_chart(7.5)
    space: Any = ax.inset_axes((0, -0.05, 1, 1), projection="3d")
    _points(space, result, groups)
    for counts in (*(point.counts for point in result.outcome.points), result.utopian):
        x, y, z = counts.values()
        # Without a stem, the eye cannot tell height from depth.
        space.plot([x, x], [y, y], [0, z], color=FAINT, linewidth=0.6, zorder=1)
    _name_axes([space.xaxis, space.yaxis, space.zaxis], groups)
    space.set_zlim(bottom=0)
    space.view_init(elev=24, azim=28)
    space.tick_params(labelsize=8, labelcolor=INK)
    return _head(ax, result, space)


def plot_mix(result: Saturation, group: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Each index against a group's share of the added trains, by default the first's. Panels are in `ax.child_axes`."""
    groups = _groups(result)
    group = groups[0] if group is None else group
    require_known("group", group, groups, "group")
    shares = [point["groups"][group] / (point["trains"] or 1) for point in result.points]
    indexes = index_values(result.points[0])
    ax = ax or new_chart(1.2 + 2.1 * math.ceil(len(indexes) / _COLUMNS))
    for panel, (side, key) in zip(_panels(ax, len(indexes), _COLUMNS, top_pt=22), indexes):
        suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
        unit, scale = _UNITS.get(suffix, ("", 1))
        values = [math.nan if (value := point[side].get(key)) is None else value / scale for point in result.points]
        panel.plot(shares, values, "o", markersize=3.5, color=BLUE if side == "operator" else GREEN)
        words = key.removesuffix(suffix).replace("od_", "OD ").replace("_", " ")
        dress(panel, f"{side.capitalize()}: {words}{unit}", "", "")
        panel.set_title(panel.get_title("left"), loc="left", fontsize=9, fontfamily=families_for([key]))
        panel.xaxis.set(major_locator=MaxNLocator(5), major_formatter=PercentFormatter(1, decimals=0))
    title = named(result.scenario.name, f'indexes against the share of "{group_name(group)}" in the added trains')
    return dress(ax, title, "", "")


def _groups(result: Saturation) -> list[str]:
    if not result.outcome.pareto:
        raise InputError("only a saturation with pareto has a front")
    return list(result.outcome.candidates)


def _panels(ax: Axes, panels: int, columns: int, top_pt: float) -> list[Axes]:
    """Row by row inside the axes, so that a caller's single `ax` can hold them."""
    ax.set_axis_off()
    rows, (width_pt, height_pt) = math.ceil(panels / columns), size_pt(ax)
    across, down, top = min(50 / width_pt, 0.4 / columns), min(46 / height_pt, 0.4 / rows), min(top_pt / height_pt, 0.3)
    width, height = (1 + across) / columns, (1 - top + down) / rows
    places = (divmod(number, columns) for number in range(panels))
    return [
        ax.inset_axes((column * width, (rows - 1 - row) * height, width - across, height - down))
        for row, column in places
    ]


def _points(ax: Axes, result: Saturation, groups: Sequence[str]) -> None:
    counts = [point.counts for point in result.outcome.points]
    ax.plot(*([point[group] for point in counts] for group in groups), "o", color=BLUE, markersize=4, zorder=4)
    for words, point, marker, colour, size in (
        ("Utopian point", result.utopian, "*", PINK, 14),
        (f"Largest total, point {result.largest + 1}", counts[result.largest], "s", GREEN, 12),
        (f"Nearest to the utopian, point {result.nearest + 1}", counts[result.nearest], "D", ORANGE, 8),
    ):
        place, label = ([point[group]] for group in groups), plain(f"{words}: {mix(point)}", 130)
        ax.plot(*place, marker, color=colour, markeredgecolor=INK, markersize=size, label=label, zorder=3)


def _name_axes(axes: Sequence[Any], groups: Sequence[str]) -> None:
    for axis, group in zip(axes, groups):
        name = plain(f"Trains: {group_name(group)}", 44)
        axis.set_label_text(name, fontsize=9, color=INK, fontfamily=families_for([name]))
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))


def _head(ax: Axes, result: Saturation, panel: Axes) -> Axes:
    """The title and the legend, above the panels."""
    ax.set_axis_off()
    samples, labels = panel.get_legend_handles_labels()
    font = {"family": families_for(labels), "size": 8.5}
    ax.legend(
        samples, labels, loc="upper left", frameon=False, prop=font, labelcolor=INK, borderaxespad=0, markerscale=0.7
    )
    title = named(result.scenario.name, f"a front of {count(len(result.outcome.points), 'timetable')}")
    return dress(ax, title, "", "")
