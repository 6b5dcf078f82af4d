"""The track occupation chart of a station."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from railsim.analysis.conflicts import lock_conflicts
from railsim.graph import EventGraph, Hold, Resource
from railsim.model import Scenario, Timetable, require_known
from railsim.report.geometry.outlines import Corners, rectangle
from railsim.report.geometry.tracks import NO_TRACK, track_bars, track_rows
from railsim.report.geometry.windows import HOUR_S, Window, checked
from railsim.report.palette import CONFLICT, GRID, INK, TRACK_FILLS
from railsim.report.plots.chart import frame, legend_above
from railsim.report.plots.fonts import families_for, plain
from railsim.report.plots.layout import size_pt
from railsim.report.plots.ticks import Clock, ClockTicks

_LETTER_PT = 4.2


def plot_tracks(
    scenario: Scenario,
    timetable: Timetable | None,
    station: str,
    *,
    window: Window | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Tracks down and seconds across, with a bar for each lock that is darker while the train stands.

    Trains are on the timetable's tracks, and those without one in a row of their own. If the timetable gives no track
    at this station, they are chosen. A clash is two trains on one track at once; a cross marks a train that needs a
    switch group before it is free.
    """
    require_known("station", station, scenario.network.stations, "station")
    graph = EventGraph(scenario)
    plan = graph.runnable_plan(timetable)
    held = {r: holds for r, holds in graph.holds(plan).items() if r.in_station and r.place == station}
    rows = track_rows(scenario.network, held, timetable or scenario.timetable or plan, plan, station)
    start_s, end_s = _whole(rows) if window is None else checked(window)
    ax = ax or Figure(figsize=(12, min(1.6 + 0.4 * len(rows), 16)), layout="constrained").subplots()
    ax.set(xlim=(start_s, end_s), ylim=(max(len(rows), 1) - 0.5, -0.6), axisbelow=True)
    families = families_for([*rows, *plan.calls])
    bars: dict[str, list[Corners]] = defaultdict(list)
    for row, (track, holds) in enumerate(rows.items()):
        shown = [hold for hold in holds if hold.start_s < end_s and start_s < hold.end_s]
        for kind, from_s, to_s in track_bars(plan, track, shown):
            bars[kind].append(rectangle(from_s, to_s, row - 0.18, row + 0.26))
        _label(ax, row, shown, families)
    for kind in (kind for kind in TRACK_FILLS if kind in bars):
        # The outline keeps a lock of a second visible on a chart of a day.
        ax.add_collection(PolyCollection(bars[kind], color=TRACK_FILLS[kind], linewidth=0.4, label=kind), autolim=False)
    if crossings := [(time_s, row) for time_s, row in _crossings(held, rows) if start_s <= time_s <= end_s]:
        ax.plot(*zip(*crossings), "X", color=CONFLICT, markersize=7, mec="white", mew=0.5, label="Routes cross")
    if bars:
        legend_above(ax)
    ax.set_yticks(range(len(rows)), [plain(track or NO_TRACK, 24) for track in rows], fontfamily=families)
    ax.xaxis.set(major_locator=ClockTicks(ax, 34), major_formatter=Clock())
    ax.grid(axis="x", color=GRID, linewidth=0.5)
    return frame(ax, f"Track occupation at {scenario.network.stations[station].label}", "", "Track")


def _whole(rows: dict[str, list[Hold]]) -> Window:
    times = [time_s for holds in rows.values() for hold in holds for time_s in (hold.start_s, hold.end_s)]
    return (min(times) - 120, max(times) + 120) if times else (0, HOUR_S)


def _crossings(held: dict[Resource, list[Hold]], rows: dict[str, list[Hold]]) -> Iterator[tuple[int, int]]:
    """The time of each conflict on a switch group, and the row of the later train."""
    row_of = {(hold.train, hold.lock.call): row for row, holds in enumerate(rows.values()) for hold in holds}
    for resource, holds in held.items():
        if resource.kind == "switch":
            calls = {(hold.train, hold.start_s): hold.lock.call for hold in holds}
            for conflict in lock_conflicts({resource: holds}):
                train = conflict.trains[-1]
                yield conflict.time_s, row_of[train, calls[train, conflict.time_s]]


def _label(ax: Axes, row: int, holds: Sequence[Hold], families: list[str]) -> None:
    """Names above the bars, leaving out any that would run into the one before or off the chart."""
    free_s, end_s = ax.get_xlim()
    first_s, letter_s = free_s, _LETTER_PT * (end_s - free_s) / size_pt(ax)[0]
    for hold in holds:
        name, at_s = plain(hold.train, 16), max(hold.start_s, first_s)
        until_s = at_s + letter_s * (len(name) + 0.5)
        if free_s <= at_s and until_s <= end_s:
            ax.text(at_s, row - 0.2, name, va="bottom", fontsize=6.5, color=INK, fontfamily=families, in_layout=False)
            free_s = until_s
