"""A track for every call at its timetabled times, or the reason why there is none.

The track chooser places the trains. Only where it leaves a clash does an integer programme find how many can fit.
"""

from collections import defaultdict
from collections.abc import Sequence

from attrs import frozen

from railsim.analysis.platforming import Tracks, counted_choices, name_tracks, numbered
from railsim.analysis.track_proofs import clashing, further_tracks, irreducible_clash, most_trains, spells
from railsim.graph import EventGraph, Hold
from railsim.graph.choosing import Choice, fewest_clashes, named_choices
from railsim.model import Network, Route, Station, Timetable


@frozen
class Assignment:
    """One station's trains on its tracks. A train and those that it becomes count as one."""

    tracks: Tracks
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
    groups: dict[str, list[list[Hold]]] = defaultdict(list)
    for resource, holds in graph.holds(timetable).items():
        if resource.kind == "track":
            groups[resource.place].append(holds)
    named: dict[str, list[Choice]] = defaultdict(list)
    for choice in named_choices(graph.scenario, timetable, graph.course, _own_first) if network.layouts else ():
        named[timetable.calls[choice.train][choice.call].station].append(choice)
    return {
        name: _on_named(station, named[name]) if name in named else _on_counted(network, station, groups[name])
        for name, station in network.stations.items()
        if name in groups
    }


def _own_first(route: Route, call: int, own: str, stops: bool) -> list[str]:
    return sorted(route.usable_tracks(call, standing=stops), key=lambda track: track != own)


def _on_named(station: Station, choices: Sequence[Choice]) -> Assignment:
    tracks: Tracks = {}
    for spell in spells(choices):
        tracks |= _moved_apart(spell) or most_trains(spell)
    return _explain(station, choices, tracks) or Assignment(tracks, (), (), len(set(tracks.values())))


def _moved_apart(spell: Sequence[Choice]) -> Tracks | None:
    """Return tracks for a whole spell, if moving only calls that clash on their own tracks is enough."""
    if not all(choice.options for choice in spell):
        return None
    spell = sorted(spell, key=lambda choice: choice[:3])
    movable = clashing([choice.options[0] for choice in spell])
    offered = []
    for position, choice in enumerate(spell):
        own, *others = choice.options
        moves = [other._replace(last_resort=True) for other in others if position in movable]
        offered.append(choice._replace(options=[own, *moves]))
    chosen = list(zip(spell, fewest_clashes(offered)))
    if clashing([option for choice, track in chosen for option in choice.options if option.track == track]):
        return None
    return {(choice.train, choice.call): track for choice, track in chosen}


def _on_counted(network: Network, station: Station, groups: Sequence[Sequence[Hold]]) -> Assignment:
    tracks = {call: track for holds in groups for call, track in name_tracks(network, holds).items()}
    if len(tracks) < sum(map(len, groups)):
        choices = [choice for holds in groups for choice in counted_choices(station, holds)]
        for spell in spells(choices):
            if any((choice.train, choice.call) not in tracks for choice in spell):
                kinds = most_trains(spell)
                for choice in spell:
                    tracks.pop((choice.train, choice.call), None)
                for holds in groups:
                    tracks |= numbered(network, [h for h in holds if (h.train, h.lock.call) in kinds], kinds)
        if overfull := _explain(station, choices, tracks):
            return overfull
    used = {track.removeprefix("down ").removeprefix("up ") for track in tracks.values()}
    return Assignment(tracks, (), (), len(used))


def _explain(station: Station, choices: Sequence[Choice], tracks: Tracks) -> Assignment | None:
    """Return why some trains have no track, if any has none."""
    left_out = {choice.train for choice in choices if (choice.train, choice.call) not in tracks}
    if not left_out:
        return None
    overfull = [spell for spell in spells(choices) if any(choice.train in left_out for choice in spell)]
    clash = min(map(irreducible_clash, overfull), key=len)
    further = further_tracks([choice for spell in overfull for choice in spell])
    needed = None if further is None else station.tracks + station.through_tracks + further
    return Assignment(tracks, tuple(sorted(left_out)), tuple(sorted(clash)), needed)
