"""Compile trains whose times are not known yet, with every choice of track open."""

from attrs import evolve

from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import DAY_S, Scenario, Timetable


def compile_untimed(scenario: Scenario, fixed: Timetable | None = None, *, every_pool: bool = False) -> Compiled:
    """Return the scenario compiled for the path search, which takes no notice of the tracks in force.

    Those are still chosen. Hundreds of like trains may share one earliest time, and the chooser would take many minutes
    over their clashes, so it is shown them a day apart.
    """
    graph = EventGraph(scenario)
    if not any(route.has_tracks_to_name for route in scenario.routes.values()):
        return Compiled(graph, fixed=fixed, every_pool=every_pool, choosing=True)
    days = enumerate(scenario.routes, 2)
    apart = graph.unhindered_timetable().retimed({train: graph.unhindered(train, day * DAY_S) for day, train in days})
    compiled = Compiled(
        EventGraph(evolve(scenario, timetable=apart)), fixed=fixed, every_pool=every_pool, choosing=True
    )
    compiled.graph = graph
    return compiled
