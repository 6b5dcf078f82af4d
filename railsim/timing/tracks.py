"""Which named track each train takes, where neither the timetable nor the scenario says."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from attrs import evolve

from railsim.model import InputError, Route, Scenario, Timetable, stops_made, unknown
from railsim.timing.locks import Lock, Resource
from railsim.timing.meets import instant_meets

Locks = Callable[[Route, Sequence[bool]], list[Lock]]


def choose_tracks(scenario: Scenario, timetable: Timetable, locks: Locks) -> dict[str, tuple[str, ...]]:
    """The timetable must have every train. Those with a track keep it; in order of arrival, the others then take the
    track on which their locks overlap least with those before, a through track or the first listed among equals."""
    chosen = {train: list(route.tracks) for train, route in scenario.routes.items()}
    visits = []
    for train, route in scenario.routes.items():
        for call, visit in enumerate(timetable.calls[train]):
            if route.layouts[call]:
                named = visit.track or route.wanted_track(call)
                visits.append((not named, visit.arrival, train, call, named))
    meets = instant_meets(scenario.routes, {train: timetable.events(train) for train in scenario.routes})
    taken: dict[Resource, list[tuple[int, int]]] = defaultdict(list)
    for _, _, train, call, named in sorted(visits):
        route, events = scenario.routes[train], timetable.events(train)
        stops, options = stops_made(route, events), route.usable_tracks(call)
        if named and named not in options:
            raise InputError(_unusable(route, call, named), timetable.source, "track")
        if stops[call]:
            options = route.usable_tracks(call, standing=True) or options
        spans = {}
        for track in [named] if named else options:
            chosen[train][call] = track
            here = [k for k in locks(evolve(route, tracks=tuple(chosen[train])), stops) if k.call == call]
            if (train, call) in meets:
                here = [lock.at_instant_meet() for lock in here]
            spans[track] = [(k.resource, *k.span(events)) for k in here if k.resource.kind in ("berth", "switch")]
        chosen[train][call] = min(spans, key=lambda track: _overlap_s(spans[track], taken))
        for resource, start_s, end_s in spans[chosen[train][call]]:
            taken[resource].append((start_s, end_s))
    return {train: tuple(tracks) for train, tracks in chosen.items()}


def _overlap_s(spans: list[tuple[Resource, int, int]], taken: dict[Resource, list[tuple[int, int]]]) -> int:
    return sum(
        max(0, min(end_s, to_s) - max(start_s, from_s)) for r, start_s, end_s in spans for from_s, to_s in taken[r]
    )


def _unusable(route: Route, call: int, track: str) -> str:
    layout, where = route.layouts[call], f"{route.train_at(call).id} at {route.stations[call].id}"
    if layout and track not in layout.tracks:
        return f"{where}: {unknown('track', track, layout.tracks)}"
    return f"{where} cannot use track {track!r}; it can use {', '.join(route.usable_tracks(call))}"
