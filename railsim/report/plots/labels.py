"""Train names along their lines, wherever there is room."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from numpy.typing import NDArray

from railsim.report.geometry.runs import Floats, Run
from railsim.report.plots.fonts import plain
from railsim.report.plots.layout import size_pt
from railsim.report.plots.lettering import Lettering

_SIZE_PT = 6.5
_TRIES = 24


class TrainLabels(Artist):
    """Room is found when the figure is drawn, so more names appear as a reader zooms in."""

    def __init__(
        self, runs: Sequence[Run], families: list[str], avoid: Sequence[Sequence[tuple[float, float]]]
    ) -> None:
        super().__init__()
        self._runs = runs
        self._view: tuple[float, ...] = ()
        self._places: list[tuple[str, Floats, float]] = []
        self._style = Text(color="#222", fontfamily=families, fontsize=_SIZE_PT, ha="center", va="center")
        self._avoid = np.array([(*np.min(shape, axis=0), *np.max(shape, axis=0)) for shape in avoid]).reshape(-1, 2)
        self.set_in_layout(False)
        self.set_zorder(5)

    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        if not isinstance(ax, Axes) or not self.get_visible():
            return
        view = (*ax.viewLim.extents, *np.round(size_pt(ax)))
        if view != self._view:
            self._view, self._places = view, list(self._find_places(ax))
        lettering = Lettering(renderer, self._style)
        for name, centre_pt, angle in self._places:
            x, y = centre_pt * ax.figure.dpi / 72 + ax.bbox.min
            lettering.write(name, x, y, angle)

    def _find_places(self, ax: Axes) -> Iterator[tuple[str, Floats, float]]:
        """Each name that has room, its centre in points from the corner of the axes, and its angle."""
        scale, corner = 72 / ax.figure.dpi, ax.bbox.min
        # One cell a point: whether a line or a name is there.
        grid = np.zeros([max(int(side * scale), 1) for side in ax.bbox.size], dtype=np.bool_)
        grid[[0, -1]] = grid[:, [0, -1]] = True
        lines = [_dots((ax.transData.transform(run.points) - corner) * scale, grid.shape) for run in self._runs]
        for line in lines:
            grid[tuple(line.astype(int).T)] = True
        boxes = np.sort(((ax.transData.transform(self._avoid) - corner) * scale).reshape(-1, 2, 2), axis=1)
        for (left, low), (right, high) in (boxes + np.array([[-1], [2]])).clip(0).astype(int):
            grid[left:right, low:high] = True
        for run, line in zip(self._runs, lines):
            name = run.train[:24]
            length_pt = _SIZE_PT * sum(1 if ord(letter) > 0x2E7F else 0.68 for letter in name) + 2
            if room := _take_room(grid, line, length_pt):
                yield plain(run.train, 24), *room


def _dots(points: Floats, size: tuple[int, ...]) -> Floats:
    """The visible part of a line, as dots a point apart."""
    along = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
    first, last = np.interp([0, size[0]], points[:, 0], along)
    steps = np.linspace(first, last, int(np.clip(last - first, 1, 20 * sum(size))) + 1)
    dots = np.column_stack([np.interp(steps, along, points[:, 0]), np.interp(steps, along, points[:, 1])])
    return dots[((dots >= 0) & (dots < size)).all(axis=1)]


def _take_room(grid: NDArray[np.bool_], line: Floats, length_pt: float) -> tuple[Floats, float] | None:
    """The centre and angle of the first free strip beside the line, which is then marked as taken."""
    span = math.ceil(length_pt)
    if len(line) <= span + 4:
        return None
    starts = np.arange(4, len(line) - span, max(6, len(line) // _TRIES))
    chords = line[starts + span] - line[starts]
    ahead = chords / np.maximum(np.hypot(*chords.T), 1e-9)[:, None]
    aside = ahead[:, ::-1] * (-1, 1)
    along, across = np.arange(span)[:, None], np.arange(2, _SIZE_PT + 3)
    x, y = (
        (line[starts, k, None, None] + along * ahead[:, k, None, None] + across * aside[:, k, None, None]).astype(int)
        for k in (0, 1)
    )
    # The grid's border is taken, so a strip that leaves it is not free.
    free = ~grid[x.clip(0, grid.shape[0] - 1), y.clip(0, grid.shape[1] - 1)].any(axis=(1, 2))
    if not free.any():
        return None
    first = free.argmax()
    grid[x[first], y[first]] = True
    centre = line[starts[first]] + ahead[first] * span / 2 + aside[first] * (_SIZE_PT / 2 + 1.2)
    return centre, math.degrees(math.atan2(ahead[first, 1], ahead[first, 0]))
