"""The size of a figure, and the place of its panels."""

from collections.abc import Sequence
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from railsim.report.plots.lettering import width_pt

_WIDTH_PT, _TOP_PT, _RIGHT_PT, _GAP_PT = 864, 28, 52, 46


def size_pt(ax: Axes) -> tuple[float, float]:
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


def new_axes(stations: Sequence[tuple[float, str]], families: list[str], panels: int, classes: int) -> Axes:
    """With room for these stations and the legend. matplotlib's own layout takes as long as the drawing."""
    font = FontProperties(family=families, size=8)
    left_pt = 18 + max(width_pt(name, font) for _, name in stations)
    bottom_pt = 58 + 13 * (classes // 4)
    # Tall enough, within reason, for all but the closest fifth of the stations to be a line of text apart.
    gaps_km = sorted(b[0] - a[0] for a, b in pairwise(stations))
    wanted_pt = 9 * sum(gaps_km) / gaps_km[len(gaps_km) // 5]
    panel_pt = min(max(wanted_pt, 380), 540) if panels == 1 else min(max(wanted_pt, 250), 420)
    panel_pt = min(panel_pt, max(1000 / panels, 180))
    inner_pt = panels * (panel_pt + _GAP_PT) - _GAP_PT
    height_pt = _TOP_PT + inner_pt + bottom_pt
    figure = Figure(figsize=(_WIDTH_PT / 72, height_pt / 72))
    width = 1 - (left_pt + _RIGHT_PT) / _WIDTH_PT
    return figure.add_axes((left_pt / _WIDTH_PT, bottom_pt / height_pt, width, inner_pt / height_pt))


def stack(ax: Axes, panels: int) -> list[Axes]:
    """Panels inside the axes, from the top down, so that a caller's single `ax` can hold them."""
    ax.set_axis_off()
    gap = min(_GAP_PT / size_pt(ax)[1], 0.25)
    height = (1 - gap * (panels - 1)) / panels
    return [ax.inset_axes((0, 1 - height - row * (height + gap), 1, height)) for row in range(panels)]
