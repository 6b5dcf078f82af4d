"""Blocking-time stairways, and their like under fixed headways."""

from collections.abc import Sequence
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from railsim.analysis.conflicts import Conflict, find_conflicts
from railsim.analysis.uic406.selection import runs_by_leg
from railsim.graph import EventGraph, Hold
from railsim.model import Scenario, Timetable, require_known
from railsim.report.geometry import windows
from railsim.report.geometry.boxes import Box, Mark, conflict_marks, lock_boxes
from railsim.report.geometry.corridors import Corridor, choose, corridors, on_route
from railsim.report.geometry.lanes import Lane, lanes_in_use
from railsim.report.geometry.outlines import Corners, rectangle
from railsim.report.geometry.runs import Run, runs_on
from railsim.report.geometry.windows import Window
from railsim.report.palette import CONFLICT, INK
from railsim.report.plots.fonts import plain
from railsim.report.plots.sheet import Sheet, tally

_SAMPLE = 12
_LOCK_LEAD_S = 300
"""A track gets a panel if a train that takes it runs this near to the window."""
_HEADWAYS = ("departure", "arrival")


def plot_stairways(
    scenario: Scenario,
    timetable: Timetable | None = None,
    *,
    conflicts: Sequence[Conflict] | None = None,
    log: Sequence[Hold] | None = None,
    corridor: Sequence[str] | None = None,
    direction: str | None = None,
    window: Window | None = None,
    ax: Axes | None = None,
) -> Axes:
    """What each train locks, and when. The axes count seconds and kilometres.

    The default view is a legible stretch and time around the first conflict, or else at the busiest time. Conflicts
    are found unless given. Each running track in use gets a panel in `ax.child_axes`, if there are several;
    `direction`, "down" or "up", keeps to one way's. `log` is a simulation's `holds`, to draw in place of the locks that
    the times imply.
    """
    require_known("direction", direction, ("down", "up"), "direction")
    graph = EventGraph(scenario)
    timetable = on_route(scenario, graph.plan(timetable))
    conflicts = find_conflicts(graph, timetable, partial=True) if conflicts is None else conflicts
    if window is not None:
        start_s, end_s = windows.checked(window)
        conflicts = [c for c in conflicts if c.time_s <= end_s and start_s <= c.time_s + c.missing_s]
    line = choose(scenario, timetable, corridor) if corridor else _stretch(graph, timetable, conflicts)
    runs = runs_on(graph, timetable, line)
    marks = conflict_marks(graph, timetable, line, runs, conflicts)
    lanes = lanes_in_use(line, runs, direction)
    shown = [mark for mark in marks if any(lane.shows(mark) for lane in lanes)]
    window = window or _window(graph, timetable, line, runs, shown)
    lanes = lanes_in_use(line, windows.within(runs, window, _LOCK_LEAD_S) or runs, direction)
    # A lock can begin well before its train comes onto the corridor.
    near = {run.train for run in windows.within(runs, window, margin_s=windows.HOUR_S)}
    runs = [run for run in runs if run.train in near]
    boxes = lock_boxes(graph, timetable, line, runs, log)
    boxes = [box for box in boxes if box.hold.start_s <= window[1] and window[0] <= box.hold.end_s]
    sheet = Sheet(scenario, line, ax, panels=len(lanes))
    for panel, lane in zip(sheet.panels, lanes):
        own = [piece for run in runs if lane.goes(run.forward) for piece in run.pieces(lane.has)]
        here = [mark for mark in marks if lane.shows(mark)]
        title = sheet.heading(lane.title) if panel is sheet.panels[0] else plain(lane.title)
        sheet.rule(panel, window, title, tally(own, here, window))
        calls = {(piece.train, call) for piece in own for call in range(piece.first, piece.last + 1)}
        locks = [b for b in boxes if (lane.has(b.leg) if b.leg else (b.hold.train, b.hold.lock.call) in calls)]
        solid = _draw_locks(sheet, panel, line, locks)
        _draw_others(sheet, panel, lane, runs, locks)
        sheet.trains(panel, own, most_pt=1, avoid=solid, tracks=False)
        sheet.conflicts(panel, here)
        _draw_overlaps(sheet, panel, line, here)
    return sheet.finish()


def _stretch(graph: EventGraph, timetable: Timetable, conflicts: Sequence[Conflict]) -> Corridor:
    """Around the first conflict, those between trains before the others; or else around the busiest section."""
    scenario = graph.scenario
    blocking = scenario.rules.separation == "blocking"
    lines = corridors(scenario, timetable) or [choose(scenario, timetable, None)]
    placed = (conflict for conflict in conflicts if conflict.resource)
    if first := min(placed, key=lambda conflict: (len(conflict.trains) < 2, conflict.time_s), default=None):
        involved = Timetable({train: timetable.calls[train] for train in first.trains if train in timetable.calls})
        for line in lines:
            if marks := conflict_marks(graph, involved, line, runs_on(graph, involved, line), [first]):
                return windows.legible_stretch(line, marks[0].km, blocking)
    line, used = lines[0], runs_by_leg(scenario, timetable.calls)
    a, b = max(pairwise(line.ids), key=lambda pair: len(used[pair]) + len(used[pair[::-1]]))
    return windows.legible_stretch(line, (line.km[a] + line.km[b]) / 2, blocking)


def _window(graph: EventGraph, timetable: Timetable, line: Corridor, runs: list[Run], marks: list[Mark]) -> Window:
    sample = runs[:: len(runs) // _SAMPLE + 1]
    length_s = windows.legible_s(lock_boxes(graph, timetable, line, sample), runs)
    if not marks:
        return windows.busiest(runs, length_s)
    first = min(marks, key=lambda mark: (len(mark.conflict.trains) < 2, mark.time_s))
    return windows.around(runs, first.time_s, length_s)


def _draw_locks(sheet: Sheet, ax: Axes, line: Corridor, boxes: Sequence[Box]) -> list[Corners]:
    """Gives the outlines that a name could not be read over.

    Throats lie within blocks and platforms among tracks, so only their conflicts are drawn.
    """
    lines = [box for box in boxes if box.kind == "line" and box.reversible]
    headways = [box for box in boxes if box.kind in _HEADWAYS and box.hold.end_s > box.hold.start_s]
    for words, alpha, group in (
        ("Single line taken", 0.12, [box for box in lines if box.leg and box.leg.section.single]),
        ("Reversible line taken", 0.12, [box for box in lines if box.leg and not box.leg.section.single]),
        ("Block locked", 0.3, [box for box in boxes if box.kind == "block"]),
        ("Least headway behind a train", 0.4, headways),
    ):
        if group:
            colours = [sheet.colour(box.hold.lock.use.train_class) for box in group]
            outlines = [_outline(line, box, box.hold.start_s, box.hold.end_s) for box in group]
            steps = PolyCollection(outlines, linewidth=0.35, label=words, zorder=2)
            steps.set(facecolor=[to_rgba(c, alpha) for c in colours], edgecolor=[to_rgba(c, 0.8) for c in colours])
            ax.add_collection(steps, autolim=False)
            sheet.explain(words, Patch(facecolor=to_rgba(INK, alpha), edgecolor=INK, linewidth=0.35))
    if tracks := [box for box in boxes if box.kind == "track"]:
        bars = [[(box.hold.start_s, box.from_km), (box.hold.end_s, box.from_km)] for box in tracks]
        words = "Station track taken"
        taken = LineCollection(bars, color=INK, alpha=0.45, linewidth=2.6, label=words, zorder=2.5)
        ax.add_collection(taken, autolim=False)
        sheet.explain(words, Line2D([], [], color=INK, alpha=0.45, linewidth=2.6))
    return [_outline(line, box, box.hold.start_s, box.hold.end_s) for box in (*headways, *tracks)]


def _draw_others(sheet: Sheet, ax: Axes, lane: Lane, runs: Sequence[Run], locks: Sequence[Box]) -> None:
    """Draw faintly the opposing trains that share a line of this lane, and where its own trains are off it."""
    trains = {(box.hold.train, box.forward) for box in locks}
    runs = [run for run in runs if (run.train, run.forward) in trains]
    if opposing := [run for run in runs if not lane.goes(run.forward)]:
        sheet.faint_trains(ax, opposing, "Other way")
    if off := [piece for run in runs if lane.goes(run.forward) for piece in run.pieces(lambda leg: not lane.has(leg))]:
        sheet.faint_trains(ax, off, "On another track")


def _draw_overlaps(sheet: Sheet, ax: Axes, line: Corridor, marks: Sequence[Mark]) -> None:
    outlines = [
        _outline(line, box, mark.conflict.time_s, mark.conflict.time_s + mark.conflict.missing_s)
        for mark in marks
        if (box := mark.box)
    ]
    if outlines:
        words = "Time missing"
        fill = to_rgba(CONFLICT, 0.45)
        overlaps = PolyCollection(outlines, facecolor=fill, edgecolor=CONFLICT, linewidth=0.6, label=words, zorder=4.5)
        ax.add_collection(overlaps, autolim=False)
        sheet.explain(words, Patch(facecolor=fill, edgecolor=CONFLICT, linewidth=0.6))


def _outline(line: Corridor, box: Box, start_s: float, end_s: float) -> Corners:
    """A headway gets a token depth, on the side of the station where its section lies."""
    if box.kind not in _HEADWAYS:
        return rectangle(start_s, end_s, box.from_km, box.to_km)
    side = 1 if box.forward == (box.kind == "departure") else -1
    section_km = min(apart for km in line.km.values() if (apart := side * (km - box.from_km)) > 0)
    return rectangle(start_s, end_s, box.from_km, box.from_km + side * min(line.length_km / 55, 0.45 * section_km))
