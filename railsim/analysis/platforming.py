"""Giving each call a station track of its own.

The rules only count the trains in a station. Here each gets one track for its whole stay. Counted tracks of one kind
are all alike, so the chooser picks only between a platform and a through track, and the trains are then numbered.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

from attrs import evolve

from railsim.graph import EventGraph, Hold, Resource
from railsim.graph.choosing import Choice, Option, fewest_clashes
from railsim.model import Network, Station, Timetable

Tracks = dict[tuple[str, int], str]
"""A track, or a kind of track, by train and call."""

_PLATFORM, _THROUGH = "platform", "through"
_NO_TRACK = Option("", [], last_resort=True)


def with_tracks(graph: EventGraph, timetable: Timetable) -> Timetable:
    """Tracks are named "2" or "through 1", after "down" or "up" where each direction has its own.

    A train can keep within the counts and yet find no one track free for all of its stay. Its track is left blank.
    """
    network = graph.scenario.network
    names: Tracks = {}
    for resource, holds in graph.holds(timetable).items():
        if resource.kind == "track" and resource.place not in network.layouts:
            names |= name_tracks(network, holds)
    calls = {
        train: tuple(evolve(call, track=names.get((train, i), call.track)) for i, call in enumerate(calls))
        for train, calls in timetable.calls.items()
    }
    return evolve(timetable, calls=calls)


def name_tracks(network: Network, holds: Sequence[Hold]) -> Tracks:
    """Return the tracks of the holds of one group of counted tracks, which must be in order of start.

    A pass goes without a track rather than take one that a stopping train needs.
    """
    if not holds:
        return {}
    station = network.stations[holds[0].lock.resource.place]
    names = numbered(network, holds, {_call(hold): _kinds(station, hold)[0] for hold in holds})
    if len(names) == len(holds) or all(hold.lock.use.stops for hold in holds):
        return names
    choices = []
    for hold, choice in zip(holds, counted_choices(station, holds)):
        options = [option for option in choice.options if option.holds[0].lock.resource.capacity]
        choices.append(choice._replace(options=options if hold.lock.use.stops and options else [*options, _NO_TRACK]))
    return numbered(network, holds, dict(zip(map(_call, holds), fewest_clashes(choices))))


def counted_choices(station: Station, holds: Sequence[Hold]) -> list[Choice]:
    """Return, for each hold of one group of counted tracks, the choice among the kinds of track that it may take."""
    groups = {
        kind: Resource(f"{station.id} {kind} tracks", kind, station.id, n) for kind, n in _counts(station).items()
    }

    def option(hold: Hold, kind: str) -> Option:
        return Option(kind, [hold._replace(lock=hold.lock._replace(resource=groups[kind]))])

    return [Choice(h.start_s, *_call(h), [option(h, kind) for kind in _kinds(station, h)]) for h in holds]


def numbered(network: Network, holds: Sequence[Hold], kinds: Mapping[tuple[str, int], str]) -> Tracks:
    """Give each hold, in order of start, the first free track of its kind. One that finds none is left out."""
    names = {}
    free_s: dict[str, list[int]] = defaultdict(list)
    for hold in holds:
        station, kind = network.stations[hold.lock.resource.place], kinds.get(_call(hold), "")
        in_use = free_s[kind]
        number = next((n for n, end_s in enumerate(in_use) if end_s <= hold.start_s), len(in_use))
        if kind and number < _counts(station)[kind]:
            in_use[number : number + 1] = [hold.end_s]
            side = "" if network.shares_tracks(station.id) else "down " if hold.lock.use.down else "up "
            names[_call(hold)] = side + (f"through {number + 1}" if kind == _THROUGH else f"{number + 1}")
    return names


def most_at_once(spans: Iterable[tuple[int, int]]) -> int:
    """How many tracks these stays need. One may begin at the moment at which another ends."""
    changes = sorted(change for start_s, end_s in spans for change in ((start_s, 1), (end_s, -1)))
    return max(accumulate((step for _, step in changes), initial=0))


def _counts(station: Station) -> dict[str, int]:
    return {_PLATFORM: station.tracks, _THROUGH: station.through_tracks}


def _kinds(station: Station, hold: Hold) -> tuple[str, ...]:
    return (_THROUGH, _PLATFORM) if station.through_tracks and not hold.lock.use.stops else (_PLATFORM,)


def _call(hold: Hold) -> tuple[str, int]:
    return hold.train, hold.lock.call
