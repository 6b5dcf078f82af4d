"""Whether a day's last trains would clash with the first of the next day, if the same timetable ran again."""

from collections import defaultdict

from railsim.analysis.conflicts import Conflict, lock_conflicts
from railsim.analysis.uic406.periods import HOUR_S, service_days
from railsim.graph import EventGraph, Hold, Resource
from railsim.model import DAY_S, Timetable, format_clock

_NEXT = " of the next day"
_LISTED = 3

_REACH_S = 2 * HOUR_S
"""Trains further apart than this cannot clash, as no lock or headway outlasts its train by so much."""


def next_day_warnings(graph: EventGraph, timetable: Timetable) -> list[str]:
    """Return a warning that names the trains which clash across the night, if any do."""
    clashes: dict[tuple[str, ...], Conflict] = {}
    for conflict in _clashes(graph, timetable) if timetable.calls else ():
        clashes.setdefault(tuple(sorted(conflict.trains, key=lambda train: train.endswith(_NEXT))), conflict)
    if not clashes:
        return []
    listed = [
        f"{' and '.join(trains)} on {conflict.resource} at {format_clock(conflict.time_s)}"
        for trains, conflict in list(clashes.items())[:_LISTED]
    ]
    if len(clashes) > _LISTED:
        listed.append(f"and {len(clashes) - _LISTED:,} more")
    return [f"If this timetable runs every day, its last trains clash with the next day's first: {'; '.join(listed)}."]


def _clashes(graph: EventGraph, timetable: Timetable) -> list[Conflict]:
    repeat_s = service_days(timetable) * DAY_S
    first_s = min(calls[0].arrival for calls in timetable.calls.values())
    last_s = max(calls[-1].departure for calls in timetable.calls.values())
    late = {t: calls for t, calls in timetable.calls.items() if calls[-1].departure + _REACH_S > first_s + repeat_s}
    early = {
        train: [time_s + repeat_s for time_s in timetable.events(train)]
        for train, calls in timetable.calls.items()
        if calls[0].arrival + repeat_s < last_s + _REACH_S
    }
    holds: dict[Resource, list[Hold]] = defaultdict(list)
    for trains, suffix in ((Timetable(late), ""), (timetable.retimed(early), _NEXT)):
        for resource, group in graph.holds(trains).items():
            holds[resource] += [hold._replace(train=hold.train + suffix) for hold in group]
    for own in holds.values():
        own.sort(key=lambda hold: hold.start_s)
    across = (c for c in lock_conflicts(holds) if len({train.endswith(_NEXT) for train in c.trains}) == 2)
    return sorted(across, key=lambda conflict: conflict.time_s)
