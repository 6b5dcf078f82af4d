"""A track for every call at its timetabled times, or the reason why there is none."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from attrs import frozen

from railsim.analysis.platforming import name_tracks
from railsim.analysis.track_choice import Choice, Claim, Visit, further_tracks, irreducible_clash, most_trains, spells
from railsim.graph import EventGraph, Hold
from railsim.graph.meets import Passage, instant_meets
from railsim.model import Network, Station, Timetable, as_run


@frozen
class Assignment:
    """One station's trains on its tracks. A train and those that it becomes count as one."""

    tracks: dict[tuple[str, int], str]
    """By train and call, for all the trains but those left out."""
    left_out: tuple[str, ...]
    """The fewest trains to remove so that the rest fit."""
    clash: tuple[str, ...]
    """Trains that cannot all be platformed. The set is irreducible, not always the minimum: without any one of them
    the others fit, but a smaller set may clash elsewhere."""
    tracks_needed: int | None
    """How many tracks would do, with the through tracks, and per direction where each has its own. If all trains fit,
    those that `tracks` uses. Otherwise the station's own and the fewest further ones, each with the routes of one that
    is there. None if that cannot help, because routes cross or a train has no track that it could stand on."""


def assign_tracks(graph: EventGraph, timetable: Timetable) -> dict[str, Assignment]:
    """For each station that the timetable uses. Named tracks stay as they are wherever they can.

    Every train must follow its route, as those of `EventGraph.runnable_plan` do.
    """
    network = graph.scenario.network
    meets = instant_meets(
        graph.scenario.routes_in(timetable), {train: timetable.events(train) for train in timetable.calls}
    )
    groups: dict[str, list[list[Hold]]] = defaultdict(list)
    for resource, holds in graph.holds(timetable).items():
        if resource.kind == "track":
            groups[resource.place].append(holds)
    found = {}
    for station in (station for station in network.stations.values() if station.id in groups):
        if station.id in network.layouts:
            visits = [_named_visit(graph, timetable, hold, meets) for holds in groups[station.id] for hold in holds]
            tracks = _choose(visits)
            used = set(tracks.values())
        else:
            visits = [_counted_visit(station, hold) for holds in groups[station.id] for hold in holds]
            tracks = _counted_tracks(network, groups[station.id], visits)
            used = {track.removeprefix("down ").removeprefix("up ") for track in tracks.values()}
        found[station.id] = _explain(station, visits, tracks, len(used))
    return found


def _named_visit(graph: EventGraph, timetable: Timetable, hold: Hold, meets: Collection[Passage]) -> Visit:
    train, call = hold.train, hold.lock.call
    calls = timetable.calls[train]
    route = as_run(graph.scenario.routes[train], calls)
    options: dict[str, list[Claim]] = {}
    for track in route.usable_tracks(call, standing=hold.lock.use.stops):
        moved = route.on_tracks([track if i == call else "" for i in range(len(calls))], [""] * len(calls))
        holds = (Hold(start_s, end_s, train, lock) for lock, start_s, end_s in graph.course(moved).spans(calls))
        here = [own for own in holds if own.lock.call == call and own.lock.resource.kind in ("berth", "switch")]
        if (train, call) in meets:
            here = [own.outlasting(calls[call].departure) for own in here]
        options[track] = [
            Claim(lock.resource.name, 1, track if lock.resource.kind == "berth" else "", start_s, end_s)
            for start_s, end_s, _, lock in here
        ]
    return Visit(train, call, timetable.calls[train][call].track or route.tracks[call], options)


def _counted_visit(station: Station, hold: Hold) -> Visit:
    """Counted tracks of one kind are all alike, so the only choice is between the kinds."""
    kinds = {"platform": station.tracks} | ({} if hold.lock.use.stops else {"through": station.through_tracks})
    name = hold.lock.resource.name
    options = {kind: [Claim(f"{name} {kind}", n, kind, hold.start_s, hold.end_s)] for kind, n in kinds.items()}
    return Visit(hold.train, hold.lock.call, "through" if kinds.get("through") else "platform", options)


def _choose(visits: Sequence[Visit]) -> Choice:
    return {call: track for spell in spells(visits) for call, track in most_trains(spell).items()}


def _counted_tracks(network: Network, groups: list[list[Hold]], visits: Sequence[Visit]) -> Choice:
    tracks = {call: track for holds in groups for call, track in name_tracks(network, holds).items()}
    if len(tracks) == len(visits):
        return tracks
    fitting = _choose(visits)
    kept = ([hold for hold in holds if (hold.train, hold.lock.call) in fitting] for holds in groups)
    return {call: track for holds in kept for call, track in name_tracks(network, holds).items()}


def _explain(station: Station, visits: Sequence[Visit], tracks: Choice, used: int) -> Assignment:
    left_out = {visit.train for visit in visits if (visit.train, visit.call) not in tracks}
    if not left_out:
        return Assignment(tracks, (), (), used)
    overfull = [spell for spell in spells(visits) if any(visit.train in left_out for visit in spell)]
    clash = min(map(irreducible_clash, overfull), key=len)
    further = further_tracks([visit for spell in overfull for visit in spell])
    needed = None if further is None else station.tracks + station.through_tracks + further
    return Assignment(tracks, tuple(sorted(left_out)), tuple(sorted(clash)), needed)
