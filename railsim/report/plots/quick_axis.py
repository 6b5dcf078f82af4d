"""Drawing a whole axis with one tick. The five artists that matplotlib builds for each take half a diagram's time."""

from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis, Tick, XAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from railsim.report.geometry.runs import Floats
from railsim.report.plots.lettering import Lettering


def quicken(figure: Figure) -> None:
    """For a figure that is only to be saved: its ticks can no longer be styled one by one.

    An axis keeps matplotlib's drawing if anything is placed by the size of its ticks' labels, or if they slant.
    """
    if figure.get_layout_engine():
        return
    for outer in figure.axes:
        for ax in (outer, *outer.child_axes):
            for axis in (ax.xaxis, ax.yaxis) if ax.axison and ax.name == "rectilinear" else ():
                if axis.get_visible() and not axis.get_label_text() and not axis.majorTicks[0].label1.get_rotation():
                    axis.set_visible(False)
                    ax.add_artist(_QuickAxis(axis))


class _QuickAxis(Artist):
    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self._axis, self._across = axis, isinstance(axis, XAxis)
        self.set_zorder(axis.get_zorder())

    def draw(self, renderer: RendererBase) -> None:
        axis = self._axis
        if minor := list(axis.get_minorticklocs()):
            self._draw_ticks(renderer, axis.minorTicks[0], minor, axis.get_minor_formatter().format_ticks)
        major = list(axis.get_majorticklocs())
        self._draw_ticks(renderer, axis.majorTicks[0], major, axis.get_major_formatter().format_ticks)

    def _draw_ticks(
        self, renderer: RendererBase, tick: Tick, places: list[float], names: Callable[[list[float]], list[str]]
    ) -> None:
        low, high = sorted(self._axis.get_view_interval())
        slack = 1e-9 * (high - low)
        shown = {place: name for place, name in zip(places, names(places)) if low - slack <= place <= high + slack}
        along = np.array(list(shown))
        # A gap after each grid line, so that one artist draws them all.
        self._draw_line(renderer, tick.gridline, along.repeat(3), np.tile([0, 1, np.nan], len(along)))
        for side, (marks, label) in enumerate(((tick.tick1line, tick.label1), (tick.tick2line, tick.label2))):
            edge = np.full(len(along), side)
            self._draw_line(renderer, marks, along, edge)
            if label.get_visible() and any(shown.values()):
                lettering = Lettering(renderer, label)
                anchors = label.get_transform().transform(np.column_stack(self._xy(along, edge)))
                for name, (x, y) in zip(shown.values(), anchors):
                    lettering.write(name, x, y)

    def _draw_line(self, renderer: RendererBase, line: Line2D, along: Floats, aside: Floats) -> None:
        if line.get_visible():
            line.set_data(*self._xy(along, aside))
            line.draw(renderer)

    def _xy(self, along: Floats, aside: Floats) -> tuple[Floats, Floats]:
        return (along, aside) if self._across else (aside, along)
