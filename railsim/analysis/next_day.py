"""Whether a day's last trains would clash with the first of the next day, if the same timetable ran again."""

from railsim.analysis.conflicts import Conflict, lock_conflicts
from railsim.analysis.result import first_few
from railsim.analysis.uic406.periods import service_days
from railsim.graph import EventGraph, Hold, Resource
from railsim.model import DAY_S, Timetable, format_clock

_NEXT = " of the next day"
_LISTED = 3


def next_day_warnings(graph: EventGraph, timetable: Timetable) -> list[str]:
    """Return a warning that names the trains which clash across the night, if any do."""
    clashes: dict[tuple[str, ...], Conflict] = {}
    for conflict in _clashes(graph, timetable) if timetable.calls else ():
        clashes.setdefault(tuple(sorted(conflict.trains, key=lambda train: train.endswith(_NEXT))), conflict)
    if not clashes:
        return []
    pairs = [
        f"{' and '.join(trains)} on {conflict.resource} at {format_clock(conflict.time_s)}"
        for trains, conflict in clashes.items()
    ]
    listed = first_few(pairs, _LISTED)
    return [f"If this timetable runs every day, its last trains clash with the next day's first: {listed}."]


def _clashes(graph: EventGraph, timetable: Timetable) -> list[Conflict]:
    repeat_s = service_days(timetable) * DAY_S
    holds: dict[Resource, list[Hold]] = {}
    for resource, own in graph.holds(timetable).items():
        taken_s, free_s = own[0].start_s + repeat_s, max(hold.end_s for hold in own) + resource.max_gap_s
        if taken_s < free_s:
            late = [hold for hold in own if hold.end_s + resource.max_gap_s > taken_s]
            early = [
                Hold(start_s + repeat_s, end_s + repeat_s, train + _NEXT, lock)
                for start_s, end_s, train, lock in own
                if start_s + repeat_s < free_s
            ]
            holds[resource] = sorted(late + early, key=lambda hold: hold.start_s)
    across = (c for c in lock_conflicts(holds) if len({train.endswith(_NEXT) for train in c.trains}) == 2)
    return sorted(across, key=lambda conflict: conflict.time_s)
