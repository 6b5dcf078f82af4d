"""Which stations a timetable links, and how full its trains are."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from railsim.analysis.indexes.result import Indexes
from railsim.analysis.indexes.rides import passenger_stations
from railsim.report.palette import COLOURS, INK
from railsim.report.plots.chart import frame, legend_above
from railsim.report.plots.fonts import families_for, plain

_MOST_NAMES, _MOST_FIGURES, _MOST_SECTIONS = 50, 24, 40


def plot_od(result: Indexes, *, left_behind: bool = False, ax: Axes | None = None) -> Axes:
    """A matrix of the direct trains between stations, or of the passengers left behind."""
    ax = ax or Figure(figsize=(12, 7), layout="constrained").subplots()
    journeys = result.assignment.journeys if result.assignment else {}
    values = {pair: own.left_behind for pair, own in journeys.items()} if left_behind else result.direct_trains
    shown = {*passenger_stations(result.scenario), *(station for pair in values for station in pair)}
    stations = [station for station in result.scenario.stations if station.id in shown] or result.scenario.stations
    cells = np.array([[values.get((a.id, b.id), 0) for b in stations] for a in stations])
    colours = colormaps["Oranges" if left_behind else "Blues"]
    most = max(cells.max(), 1)
    # The scale starts below zero, so that a single train stands out from none.
    image = ax.imshow(np.where(cells > 0, cells, np.nan), cmap=colours, vmin=-most / 5, vmax=most, aspect="auto")
    if len(stations) <= _MOST_FIGURES:
        _write_figures(ax, cells, most)
    else:
        scale = ax.figure.colorbar(image, ax=ax, boundaries=np.linspace(0, most, 65), ticks=MaxNLocator(integer=True))
        scale.ax.tick_params(labelsize=8)
    names = [station.label for station in stations]
    _name_ticks(ax, "x", names)
    _name_ticks(ax, "y", names)
    return frame(ax, "Passengers left behind" if left_behind else "Direct trains", "Destination", "Origin")


def plot_loads(result: Indexes, *, ax: Axes | None = None) -> Axes:
    """Passengers against seats on the busiest sections. Seats show only where every train has a limit."""
    ax = ax or Figure(figsize=(12, 5), layout="constrained").subplots()
    sections: dict[tuple[str, str], list[tuple[int, int | None]]] = {}
    for train, loads in result.assignment.loads.items() if result.assignment else ():
        route = result.scenario.routes[train]
        for way, load in zip(pairwise(route.station_ids), loads):
            sections.setdefault(way, []).append((load, route.train_class.seats))
    carried = {way: sum(load for load, _ in runs) for way, runs in sections.items()}
    ways = sorted(carried, key=lambda way: -carried[way])[:_MOST_SECTIONS]
    seats = [sum(np.nan if limit is None else limit for _, limit in sections[way]) for way in ways]
    if not np.isnan(seats).all():
        ax.bar(range(len(ways)), seats, color="#DCE1E8", label="Seats")
    ax.bar(range(len(ways)), [carried[way] for way in ways], 0.55, color=COLOURS[0], label="Passengers")
    stations = result.scenario.network.stations
    _name_ticks(ax, "x", [" \N{RIGHTWARDS ARROW} ".join(plain(stations[s].label, 16) for s in way) for way in ways])
    legend_above(ax)
    return frame(ax, "Load by section, all trains together", "", "Passengers")


def _write_figures(ax: Axes, cells: NDArray[np.int64], most: int) -> None:
    for row, column in np.argwhere(cells):
        colour = "white" if cells[row, column] > most / 2 else INK
        text = ax.text(column, row, f"{cells[row, column]:,}", ha="center", va="center", fontsize=8, color=colour)
        text.set_in_layout(False)


def _name_ticks(ax: Axes, axis: str, names: Sequence[str]) -> None:
    places = range(0, len(names), ceil(len(names) / _MOST_NAMES) or 1)
    labels = [plain(names[place], 36) for place in places]
    if axis == "y":
        ax.set_yticks(places, labels, fontfamily=families_for(labels))
    else:
        ax.set_xticks(places, labels, fontfamily=families_for(labels), rotation=45, ha="right", rotation_mode="anchor")
