"""Turn a timetable that has conflicts into one that has none, changing as little as its orders allow."""

from railsim.analysis.conflicts import Conflict, find_conflicts
from railsim.analysis.simulation import run_plan
from railsim.analysis.uic406.arrangement import Waits, as_guided, lawful, waits_for_others
from railsim.analysis.uic406.fitting import fit_in_turn
from railsim.analysis.uic406.precedences import Precedences
from railsim.graph import EventGraph
from railsim.model import Timetable


def movable_conflicts(graph: EventGraph, timetable: Timetable) -> list[Conflict]:
    """Those that stay when the whole timetable moves in time."""
    found = find_conflicts(graph, timetable, partial=True)
    return [conflict for conflict in found if conflict.kind not in ("window", "maintenance")]


def resolve(graph: EventGraph, plan: Timetable, guide: Timetable) -> tuple[Timetable, list[str]]:
    """Return the plan made free of conflict, and notes on how. Its orders are the guide's if those can be kept."""
    if kept := _keeping_orders(graph, plan, guide):
        return kept, []
    replayed = run_plan(graph, plan).timetable
    if kept := _keeping_orders(graph, plan, replayed):
        return kept, ["The orders could not all be kept, so the timetable has those of a replay in the simulator."]
    wanted = lawful(graph, plan, replayed, waits_for_others(graph.scenario, replayed))
    turns = sorted(wanted.calls, key=lambda train: replayed.calls[train][0].departure)
    fitted = fit_in_turn(graph, Timetable({train: wanted.calls[train] for train in turns}))
    note = (
        "The orders need trains to wait where the rules forbid it, so the trains were fitted into the timetable one by "
        "one. That can make it far longer than it need be, and has no bearing on the occupancy."
    )
    return wanted.retimed({train: fitted[train] for train in wanted.calls}), [note]


def _keeping_orders(graph: EventGraph, plan: Timetable, guide: Timetable) -> Timetable | None:
    """Try with dwell changed only where trains overtake or meet, and then wherever they stop."""
    choices: tuple[Waits, ...] = (waits_for_others(graph.scenario, guide), lambda train, call: True)
    for waits in choices:
        arrangement = as_guided(graph, plan, guide, waits)
        precedences = Precedences(arrangement.events, arrangement.orders, arrangement.give)
        moves = precedences.earliest(
            precedences.bounds([(train, 0, times[0]) for train, times in precedences.events.items()])
        )
        if moves is not None:
            moves = precedences.least_waiting(moves, precedences.bounds([], upper=True))
            timetable = arrangement.timetable.retimed(precedences.moved(moves))
            if not movable_conflicts(graph, timetable):
                return timetable
    return None
