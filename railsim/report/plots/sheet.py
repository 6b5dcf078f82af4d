"""What all the diagrams share: the ruled sheet, the trains' lines, the conflicts and the legend."""

from collections.abc import Sequence
from typing import Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter, NullFormatter
from matplotlib.transforms import ScaledTranslation

from railsim.analysis.result import count
from railsim.model import Scenario
from railsim.report.geometry.boxes import Mark
from railsim.report.geometry.corridors import Corridor, weighted_stations
from railsim.report.geometry.outlines import Corners, bands, closures, rectangle
from railsim.report.geometry.runs import Run
from railsim.report.geometry.windows import Window, whole, within
from railsim.report.palette import COLOURS, CONFLICT, FAINT, GRID, INK
from railsim.report.plots.fonts import can_show, families_for, plain
from railsim.report.plots.labels import TrainLabels
from railsim.report.plots.layout import new_axes, size_pt, stack
from railsim.report.plots.running_tracks import draw_relief, draw_tags
from railsim.report.plots.ticks import Clock, ClockTicks, DistanceScale, StationNames

_DASHES: tuple[Literal["-", "--", ":", "-."], ...] = ("-", "--", ":", "-.")
_CLOSED = "#C9CDD3"


def tally(runs: Sequence[Run], marks: Sequence[Mark], window: Window) -> str:
    """How many trains and conflicts are in view."""
    trains = count(len({run.train for run in within(runs, window)}), "train")
    conflicts = sum(window[0] <= mark.time_s <= window[1] for mark in marks)
    return f"{trains}, {count(conflicts, 'conflict')}" if conflicts else trains


class Sheet:
    """One corridor on one axes, or on panels stacked inside it. Seconds run across and kilometres down."""

    def __init__(self, scenario: Scenario, corridor: Corridor, ax: Axes | None, panels: int = 1) -> None:
        self._scenario, self._corridor = scenario, corridor
        names = [scenario.name, *scenario.class_by_id, *scenario.routes, *corridor.lines]
        self._families = families_for([*names, *(scenario.network.stations[s].label for s in corridor.ids)])
        self._key: dict[str, Artist] = {}
        self._classes: set[str] = set()
        self._stations = _stations(scenario, corridor, self._families)
        # By the list of classes, so that a class has one colour in the pictures of any part of the scenario.
        self._ranks = {name: rank for rank, name in enumerate(scenario.class_by_id)}
        used = len({train.train_class for train in scenario.all_trains})
        self.ax = ax = ax or new_axes([station[:2] for station in self._stations], self._families, panels, used)
        self.panels = [ax] if panels == 1 else stack(ax, panels)

    def colour(self, train_class: str) -> str:
        return COLOURS[self._ranks[train_class] % len(COLOURS)]

    def rule(self, ax: Axes, window: Window, title: str, note: str, *, maintenance: bool = True) -> None:
        """Axes, grid, numbers of tracks and maintenance. `title` must be `plain` already."""
        length_km = self._corridor.length_km
        ax.set(xlim=window, ylim=(length_km * 1.025, -length_km * 0.025), axisbelow=True)
        ax.set_title(title, loc="left", y=1, fontsize=10.5, fontfamily=self._families, color="#111")
        ax.set_title(note, loc="right", y=1, fontsize=9, fontfamily=self._families, color=INK)
        ax.xaxis.set(major_locator=ClockTicks(ax, 34), major_formatter=Clock())
        ax.grid(axis="x", color=GRID, linewidth=0.5)
        self._name_stations(ax)
        ax.add_artist(DistanceScale())
        beside = ax.transAxes + ScaledTranslation((16 + 5 * len(f"{length_km:.0f}")) / 72, 0, ax.figure.dpi_scale_trans)
        ax.text(1, 0.5, "km", transform=beside, rotation=90, ha="center", va="center", fontsize=8, color=INK)
        ax.tick_params(which="both", labelsize=8, color=FAINT, labelcolor=INK)
        ax.spines[:].set(color=FAINT, linewidth=0.6)
        self._shade(ax, list(closures(self._corridor, window)) if maintenance else [])

    def trains(
        self, ax: Axes, runs: Sequence[Run], most_pt: float = 1.3, avoid: Sequence[Corners] = (), *, tracks: bool = True
    ) -> None:
        """Lines and names, and with `tracks` the running tracks taken. The names keep off the outlines in `avoid`."""
        shown = within(runs, ax.get_xlim())
        width_pt = min(most_pt, _line_width(ax, shown))
        for name in self._ranks:
            if lines := [run.points for run in runs if run.train_class == name]:
                drawn = LineCollection(lines, color=self.colour(name), linewidth=width_pt, label=name, zorder=3)
                drawn.set_linestyle(self._dashes(name))
                ax.add_collection(drawn, autolim=False)
        self._classes.update(run.train_class for run in shown)
        if tracks:
            relief = [piece for run in runs for piece in run.pieces(self._corridor.is_relief)]
            self._key |= draw_relief(ax, relief, [self.colour(piece.train_class) for piece in relief], width_pt)
            key, outlines = draw_tags(ax, shown, self.colour, self._families)
            self._key |= key
            avoid = [*avoid, *outlines]
        ax.add_artist(TrainLabels(runs, self._families, avoid))

    def faint_trains(self, ax: Axes, runs: Sequence[Run], label: str) -> None:
        width_pt = 0.8 * _line_width(ax, within(runs, ax.get_xlim()))
        lines = LineCollection([run.points for run in runs], color=FAINT, linewidth=width_pt, label=label, zorder=2)
        ax.add_collection(lines, autolim=False)
        self.explain(label, Line2D([], [], color=FAINT, linewidth=1))

    def conflicts(self, ax: Axes, marks: Sequence[Mark]) -> None:
        start_s, end_s = ax.get_xlim()
        if shown := sum(start_s <= mark.time_s <= end_s for mark in marks):
            cross_pt = 7 if shown <= 60 else 5 if shown <= 400 else 3
            crosses = Line2D([m.time_s for m in marks], [m.km for m in marks], label="Conflict", zorder=6)
            key = Line2D([], [])
            for line, size in ((crosses, cross_pt), (key, 7)):
                line.set(linestyle="", marker="X", color=CONFLICT, markersize=size, mec="white", mew=size / 14)
            ax.add_line(crosses)
            self.explain("Conflict", key)

    def explain(self, words: str, sample: Artist) -> None:
        self._key.setdefault(words, sample)

    def finish(self) -> Axes:
        """Adds the legend, and gives back the axes that hold it all."""
        entries: list[tuple[str, Artist]] = [
            (plain(name, 30), Line2D([], [], color=self.colour(name), linestyle=self._dashes(name), linewidth=2))
            for name in self._scenario.class_by_id
            if name in self._classes
        ]
        entries += self._key.items()
        if entries:
            ax = self.panels[-1]
            below = ax.transAxes + ScaledTranslation(0, -0.28, ax.figure.dpi_scale_trans)
            widest_pt = 35 + 4.6 * max(len(words) for words, _ in entries)
            one_row = sum(35 + 4.6 * len(words) for words, _ in entries) < size_pt(ax)[0]
            legend = ax.legend(
                [sample for _, sample in entries],
                # Filled in afterwards, because matplotlib drops a label that begins with an underscore.
                ["-"] * len(entries),
                loc="upper left",
                bbox_to_anchor=(0, 0),
                bbox_transform=below,
                ncols=len(entries) if one_row else max(1, int(size_pt(ax)[0] / widest_pt)),
                prop={"family": self._families, "size": 8},
                labelcolor=INK,
                frameon=False,
                borderaxespad=0,
                columnspacing=1.4,
            )
            for text, (words, _) in zip(legend.get_texts(), entries):
                text.set_text(words)
        return self.ax

    def heading(self, place: str) -> str:
        """The scenario's name, unless it only repeats the place."""
        name = self._scenario.name
        if not name or all(end in name for end in self._corridor.ends):
            return plain(place, 88)
        # The place tells one panel from another, so a long name gives way to it.
        name = plain(name, max(86 - len(place), 30))
        return f"{name}: {plain(place, 86 - min(len(name), 30))}"

    def _dashes(self, train_class: str) -> Literal["-", "--", ":", "-."]:
        return _DASHES[self._ranks[train_class] // len(COLOURS) % len(_DASHES)]

    def _name_stations(self, ax: Axes) -> None:
        corridor = self._corridor
        names = StationNames(ax, self._stations, line_pt=9)
        ax.yaxis.set(major_locator=names, major_formatter=FuncFormatter(names.name_at), remove_overlapping_locs=False)
        ax.yaxis.set(minor_locator=FixedLocator(list(corridor.km.values())), minor_formatter=NullFormatter())
        ax.tick_params(axis="y", which="major", length=0, pad=6, labelfontfamily=self._families)
        ax.tick_params(axis="y", which="minor", length=3.5, width=0.6)
        ax.grid(False, axis="y", which="major")
        ax.grid(axis="y", which="minor", color="#C9CED6", linewidth=0.5)

    def _shade(self, ax: Axes, closed: list[Corners]) -> None:
        for words, colour, places in bands(self._corridor):
            outlines = [rectangle(0, 1, *ends) for ends in places]
            paper = PolyCollection(outlines, color=colour, linewidth=0, label=words, zorder=0)
            paper.set(transform=ax.get_yaxis_transform(), antialiased=False)
            ax.add_collection(paper, autolim=False)
            self.explain(words, Patch(facecolor=colour, edgecolor=FAINT, linewidth=0.5))
        if closed:
            boxes = PolyCollection(closed, color=_CLOSED, alpha=0.6, linewidth=0, label="Maintenance", zorder=1)
            ax.add_collection(boxes, autolim=False)
            self.explain("Maintenance", Patch(color=_CLOSED, alpha=0.6, linewidth=0))


def _stations(scenario: Scenario, corridor: Corridor, families: list[str]) -> list[tuple[float, str, float]]:
    """Kilometres, name and weight."""
    stations = []
    for station, weight in weighted_stations(scenario, corridor):
        legible = station.label == station.id or can_show(station.label, families)
        name = station.label if legible else f"{station.label} {station.id}"
        stations.append((corridor.km[station.id], plain(name, 36), weight))
    return stations


def _line_width(ax: Axes, runs: Sequence[Run]) -> float:
    """Thinner as the lines crowd, so that paper shows between them."""
    (start_s, end_s), (first_s, last_s) = ax.get_xlim(), whole(runs)
    filled_pt = size_pt(ax)[0] * min(1, (last_s - first_s) / (end_s - start_s))
    return min(1.3, max(0.35, 0.2 * filled_pt / max(len(runs), 1)))
