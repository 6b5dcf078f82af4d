"""Whether the stations, tracks and signals that a timetable names are those of its trains' routes."""

from collections.abc import Callable, Sequence

from railsim.graph.course import Course, sudden_stops
from railsim.graph.waits import SUDDEN_STOP
from railsim.model import Call, InputError, Route, Scenario, Timetable, as_run, stops_made, unknown


def route_fault(route: Route, calls: Sequence[Call]) -> str | None:
    """Say how a train's calls differ from its route, if they do."""
    wanted, listed = route.station_ids, tuple(call.station for call in calls)
    if listed == wanted:
        return None
    differing = (call for call, (one, other) in enumerate(zip(wanted, listed)) if one != other)
    call = next(differing, min(len(wanted), len(listed)))
    found, due = (repr(ids[call]) if call < len(ids) else "nothing" for ids in (listed, wanted))
    return f"{route.train.id} lists {found} as call {call + 1}, where its route has {due}; every station needs a row"


def require_tracks(scenario: Scenario, timetable: Timetable) -> None:
    """Refuse a running track or a named station track that a train cannot use."""
    for train, calls in timetable.calls.items():
        route = scenario.routes[train]
        for position, call in enumerate(calls):
            layout = route.layouts[position]
            if layout and call.track and call.track not in (usable := route.usable_tracks(position)):
                where = f"{route.train_at(position).id} at {call.station}"
                if call.track not in layout.tracks:
                    raise InputError(
                        f"{where}: {unknown('track', call.track, layout.tracks)}", timetable.source, "track"
                    )
                cause = f"{where} cannot use track {call.track!r}; it can use {', '.join(usable)}"
                raise InputError(cause, timetable.source, "track")
            if call.line and position < route.last and call.line not in (lines := route.running_lines[position]):
                leg = route.legs[position]
                cause = (
                    f"{route.train_at(position + 1).id} cannot use track {call.line!r} from {leg.origin} to "
                    f"{leg.destination}; in the {leg.direction} direction it can use {', '.join(lines)}"
                )
                raise InputError(cause, timetable.source, "column line")


def require_signals(scenario: Scenario, timetable: Timetable, course_of: Callable[[Route], Course]) -> None:
    """Refuse a wait at a signal that the train does not pass."""
    for train, calls in timetable.calls.items():
        if any(call.held for call in calls):
            route = as_run(scenario.routes[train], calls)
            stops = stops_made(route, timetable.events(train))
            sudden = sudden_stops(calls, stops)
            for position, signals in enumerate(course_of(route).signals(stops, sudden)):
                names = [*(signal.name for signal in signals.in_turn), *[SUDDEN_STOP] * (position in sudden)]
                if name := next((name for name in calls[position].held if name not in names), None):
                    cause = f"{train} at {calls[position].station}: {unknown('signal', name, names)}"
                    raise InputError(cause, timetable.source, "held")
