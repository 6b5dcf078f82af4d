"""Turn a timetable that has conflicts into one that has none, changing as little as its orders allow."""

from railsim.analysis.conflicts import Conflict, find_conflicts
from railsim.analysis.simulation import run_plan
from railsim.analysis.uic406.arrangement import Waits, as_guided, lawful, waits_for_others
from railsim.analysis.uic406.precedences import Precedences
from railsim.fast.inserting import insert_in_turn
from railsim.graph import EventGraph
from railsim.model import Timetable

_NEW_ORDERS = "The orders could not all be kept, so"
_NO_BEARING = "That can make it longer than it need be, and has no bearing on the occupancy."


def movable_conflicts(graph: EventGraph, timetable: Timetable) -> list[Conflict]:
    """Those that stay when the whole timetable moves in time."""
    found = find_conflicts(graph, timetable, partial=True)
    return [conflict for conflict in found if conflict.kind not in ("window", "maintenance")]


def resolve(graph: EventGraph, plan: Timetable, guide: Timetable) -> tuple[Timetable, list[str]]:
    """Return the plan made free of conflict, and notes on how. Its orders are the guide's if those can be kept."""
    if kept := _keeping_orders(graph, plan, guide):
        return kept, []
    inserted = insert_in_turn(graph, lawful(graph, plan, guide, waits_for_others(graph.scenario, guide)))
    if inserted and not movable_conflicts(graph, inserted):
        return inserted, [f"{_NEW_ORDERS} the trains were fitted in one by one. {_NO_BEARING}"]
    # The path search cannot see every way in which a train that comes back is in its own way. Signals can.
    return run_plan(graph, plan).timetable, [f"{_NEW_ORDERS} the timetable is a replay in the simulator. {_NO_BEARING}"]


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
