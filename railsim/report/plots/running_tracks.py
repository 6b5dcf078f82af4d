"""Showing which running track a train takes. Colours and dashes tell the classes, so neither is used for this."""

from collections.abc import Callable, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import Normal, Stroke

from railsim.report.geometry.outlines import Corners, rectangle
from railsim.report.geometry.runs import Run, track_tags
from railsim.report.palette import FAINT, INK
from railsim.report.plots.fonts import plain
from railsim.report.plots.layout import size_pt

RELIEF = "On a slow or second track"

_MOST_TAGS = 150
_TAG_PT = 6

Key = dict[str, Artist]
"""Entries for the legend."""


def draw_relief(ax: Axes, pieces: Sequence[Run], colours: Sequence[str], width_pt: float) -> Key:
    """Draw these parts of the trains' lines again, hollow."""
    if not pieces:
        return {}
    lines = [piece.points for piece in pieces]
    ax.add_collection(LineCollection(lines, colors=colours, linewidth=2.3 * width_pt, label=RELIEF, zorder=3), False)
    ax.add_collection(LineCollection(lines, colors="white", linewidth=0.9 * width_pt, zorder=3), False)
    casing = [Stroke(linewidth=3, foreground=INK), Normal()]
    return {RELIEF: Line2D([], [], color="white", linewidth=1.2, path_effects=casing)}


def draw_tags(
    ax: Axes, runs: Sequence[Run], colour_of: Callable[[str], str], families: list[str]
) -> tuple[Key, list[Corners]]:
    """Name the tracks on the lines where there is room, unless they are too many to read. Return the outlines too."""
    (start_s, end_s), (bottom_km, top_km), (width_pt, height_pt) = ax.get_xlim(), ax.get_ylim(), size_pt(ax)
    letter_s = 0.7 * _TAG_PT * (end_s - start_s) / width_pt
    half_km = 0.8 * _TAG_PT * (bottom_km - top_km) / height_pt
    tags = [(tag, run.train_class) for run in runs for tag in track_tags(run) if start_s < tag.places[0][0] < end_s]
    if not 0 < len(tags) <= _MOST_TAGS:
        return {}, []
    taken: list[tuple[float, float, float]] = []

    def is_free(time_s: float, half_s: float, km: float) -> bool:
        return all(abs(time_s - at_s) > half_s + own_s or abs(km - at_km) > 2 * half_km for at_s, own_s, at_km in taken)

    for (track, places), train_class in tags:
        half_s = letter_s * (min(len(track), 10) + 1) / 2
        if place := next((place for place in places if is_free(place[0], half_s, place[1])), None):
            time_s, km = place
            taken.append((time_s, half_s, km))
            frame = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": colour_of(train_class), "linewidth": 0.7}
            text = ax.text(time_s, km, plain(track, 10), ha="center", va="center", bbox=frame, zorder=5)
            text.set(fontsize=_TAG_PT, fontfamily=families, color=INK, clip_on=True, in_layout=False)
    sample = Line2D([], [], linestyle="", marker="s", markerfacecolor="white", markeredgecolor=FAINT, markersize=7)
    outlines = [rectangle(at_s - half_s, at_s + half_s, km - half_km, km + half_km) for at_s, half_s, km in taken]
    return {"Running track": sample}, outlines
