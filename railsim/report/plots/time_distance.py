"""The time-distance diagram."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from railsim.analysis.conflicts import Conflict
from railsim.graph import EventGraph
from railsim.model import Scenario, Timetable
from railsim.report.geometry.boxes import conflict_marks
from railsim.report.geometry.corridors import choose, on_route
from railsim.report.geometry.runs import runs_on
from railsim.report.geometry.windows import Window, checked, whole
from railsim.report.plots.sheet import Sheet, tally


def plot_time_distance(
    scenario: Scenario,
    timetable: Timetable | None = None,
    *,
    planned: Timetable | None = None,
    conflicts: Sequence[Conflict] = (),
    corridor: Sequence[str] | None = None,
    window: Window | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Each train's line along a corridor, coloured by class. The axes count seconds and kilometres.

    Where a section has several tracks to choose from, a tag names the one taken, and a line is hollow off the first
    choice. Tracks that the timetable leaves open are chosen.

    `planned` is drawn faintly behind. `corridor` names its two ends and any stations to go by; the default is the
    busiest. `window` is a start and an end in seconds. Trains whose rows do not follow their routes are left out.
    """
    graph = EventGraph(scenario)
    timetable = on_route(scenario, graph.plan(timetable))
    planned = planned and graph.plan(on_route(scenario, planned))
    line = choose(scenario, planned or timetable, corridor)
    runs = runs_on(graph, timetable, line)
    behind = runs_on(graph, planned, line) if planned else []
    window = whole([*runs, *behind]) if window is None else checked(window)
    marks = conflict_marks(graph, timetable, line, runs, conflicts)
    sheet = Sheet(scenario, line, ax)
    sheet.rule(sheet.ax, window, sheet.heading(line.title), tally(runs, marks, window))
    if behind:
        sheet.faint_trains(sheet.ax, behind, "Planned")
    sheet.trains(sheet.ax, runs)
    sheet.conflicts(sheet.ax, marks)
    return sheet.finish()
