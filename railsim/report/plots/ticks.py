"""The scales of a diagram: clock times, kilometres, and station names that keep clear of each other."""

import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.markers import TICKRIGHT, MarkerStyle
from matplotlib.text import Text
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from railsim.model import format_clock
from railsim.report.palette import FAINT, INK
from railsim.report.plots.layout import size_pt
from railsim.report.plots.lettering import Lettering

_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_STEPS_S = (10, 30, *(60 * minutes for minutes in _MINUTES))


class ClockTicks(Locator):
    """Round clock times, at least `apart_pt` apart."""

    def __init__(self, ax: Axes, apart_pt: float) -> None:
        self._ax, self._apart_pt = ax, apart_pt

    def __call__(self) -> Sequence[float]:
        start_s, end_s = sorted(self._ax.get_xlim())
        least_s = (end_s - start_s) * self._apart_pt / max(size_pt(self._ax)[0], 1)
        step_s = next((s for s in _STEPS_S if s >= least_s), math.ceil(least_s / _STEPS_S[-1]) * _STEPS_S[-1])
        return list(range(math.ceil(max(start_s, 0) / step_s) * step_s, math.floor(end_s) + 1, step_s))


class Clock(Formatter):
    """Hours count on past 24, as they do in the timetable."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return format_clock(round(x)).removesuffix(":00")


class DistanceScale(Artist):
    """Kilometres down the right edge. A secondary axis would do, but takes longer than all the trains."""

    def __init__(self) -> None:
        super().__init__()
        self._style = Text(color=INK, fontsize=8, ha="left", va="center_baseline")
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        if not isinstance(ax, Axes):
            return
        low, high = sorted(ax.get_ylim())
        rounded = MaxNLocator(min(max(int(size_pt(ax)[1] / 16), 1), 9), steps=[1, 2, 2.5, 5, 10])
        places = [km for km in rounded.tick_values(low, high) if low <= km <= high]
        marks = Line2D([1] * len(places), places, linestyle="", marker=MarkerStyle(TICKRIGHT), color=FAINT)
        marks.set(markersize=3.5, mew=0.8, transform=ax.get_yaxis_transform(), figure=ax.figure)
        marks.draw(renderer)
        lettering = Lettering(renderer, self._style)
        for km in places:
            x, y = ax.get_yaxis_transform().transform((1, km))
            lettering.write(f"{km:zg}", x + 7 * ax.figure.dpi / 72, y)


class StationNames(Locator):
    """Where names crowd they move a little; if that is not enough, those of least weight are left out."""

    def __init__(self, ax: Axes, stations: Sequence[tuple[float, str, float]], line_pt: float) -> None:
        """`stations` are kilometres, name and weight, in order of distance."""
        self._ax, self._stations, self._line_pt = ax, stations, line_pt
        self._names: dict[float, str] = {}
        self._view: tuple[float, ...] = ()

    def __call__(self) -> Sequence[float]:
        low, high = sorted(self._ax.get_ylim())
        line_km = (high - low) * self._line_pt / max(size_pt(self._ax)[1], 1)
        if self._view != (low, high, line_km):
            self._view, self._names = (low, high, line_km), self._place(low, high, line_km)
        return list(self._names)

    def name_at(self, km: float, _position: int | None = None) -> str:
        return self._names.get(km, f"{km:.1f} km")

    def _place(self, low: float, high: float, line_km: float) -> dict[float, str]:
        visible = [station for station in self._stations if low <= station[0] <= high]
        shown: list[tuple[float, str, float]] = []
        places: list[float] = []
        for station in sorted(visible, key=lambda station: -station[2]):
            more = sorted([*shown, station])
            spread = _spread([km for km, _, _ in more], line_km, low, high)
            if spread[0] >= low and all(abs(at - km) <= 0.65 * line_km for at, (km, _, _) in zip(spread, more)):
                shown, places = more, spread
        return {place: name for place, (_, name, _) in zip(places, shown)}


def _spread(places: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """The nearest places that are `gap` apart: neighbours that collide pool around their mean."""
    pools: list[tuple[float, int]] = []
    for number, place in enumerate(places):
        total, size = place - number * gap, 1
        while pools and pools[-1][0] / pools[-1][1] > total / size:
            total, size = total + pools[-1][0], size + pools.pop()[1]
        pools.append((total, size))
    top = high - (len(places) - 1) * gap
    bases = (min(max(total / size, low), top) for total, size in pools for _ in range(size))
    return [base + number * gap for number, base in enumerate(bases)]
