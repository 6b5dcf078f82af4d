"""Turn a timetable that has conflicts into one that has none, changing as little as its orders allow."""

from railsim.analysis.conflicts import Conflict, find_conflicts
from railsim.analysis.simulation import run_plan
from railsim.analysis.uic406.arrangement import Waits, as_guided, lawful_events, waits_for_others
from railsim.analysis.uic406.fitting import fit_in_turn
from railsim.analysis.uic406.graph import OrderGraph
from railsim.analysis.uic406.packing import timetable_of
from railsim.model import Timetable
from railsim.timing.railway import Railway


def movable_conflicts(railway: Railway, timetable: Timetable) -> list[Conflict]:
    """Those that stay when the whole timetable moves in time."""
    found = find_conflicts(railway, timetable, partial=True)
    return [conflict for conflict in found if conflict.kind not in ("window", "maintenance")]


def resolve(railway: Railway, plan: Timetable, guide: Timetable) -> tuple[Timetable, list[str]]:
    """Return the plan made free of conflict, and notes on how. Its orders are the guide's if those can be kept."""
    if kept := _keeping_orders(railway, plan, guide):
        return kept, []
    replayed = run_plan(railway, plan).timetable
    if kept := _keeping_orders(railway, plan, replayed):
        return kept, ["The orders could not all be kept, so the timetable has those of a replay in the simulator."]
    events = lawful_events(railway, plan, replayed, waits_for_others(railway.scenario, replayed))
    turns = sorted(events, key=lambda train: replayed.calls[train][0].departure)
    fitted = fit_in_turn(railway, {train: events[train] for train in turns})
    note = (
        "The orders need trains to wait where the rules forbid it, so the trains were fitted into the timetable one by "
        "one. That can make it far longer than it need be, and has no bearing on the occupancy."
    )
    return timetable_of(railway.scenario, {train: fitted[train] for train in events}), [note]


def _keeping_orders(railway: Railway, plan: Timetable, guide: Timetable) -> Timetable | None:
    """Try with dwell changed only where trains overtake or meet, and then wherever they stop."""
    choices: tuple[Waits, ...] = (waits_for_others(railway.scenario, guide), lambda train, call: True)
    for waits in choices:
        graph = OrderGraph(*as_guided(railway, plan, guide, waits))
        moves = graph.earliest(graph.bounds([(train, 0, times[0]) for train, times in graph.events.items()]))
        if moves is not None:
            moves = graph.least_waiting(moves, graph.bounds([], upper=True))
            timetable = timetable_of(railway.scenario, graph.moved(moves))
            if not movable_conflicts(railway, timetable):
                return timetable
    return None
