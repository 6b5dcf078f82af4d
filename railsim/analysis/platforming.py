"""Giving each call a station track of its own.

The rules only count the trains in a station. Here each gets one track for its whole stay.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from attrs import evolve

from railsim.graph import EventGraph, Hold
from railsim.model import Network, Station, Timetable


def with_tracks(graph: EventGraph, timetable: Timetable) -> Timetable:
    """Tracks are named "2" or "through 1", after "down" or "up" where each direction has its own.

    A train can keep within the counts and yet find no one track free for all of its stay. Its track is left blank.
    """
    network = graph.scenario.network
    names: dict[tuple[str, int], str] = {}
    for resource, holds in graph.holds(timetable).items():
        if resource.kind == "track" and resource.place not in network.layouts:
            names |= name_tracks(network, holds)
    calls = {
        train: tuple(evolve(call, track=names.get((train, i), call.track)) for i, call in enumerate(calls))
        for train, calls in timetable.calls.items()
    }
    return evolve(timetable, calls=calls)


def name_tracks(network: Network, holds: Sequence[Hold]) -> dict[tuple[str, int], str]:
    """By train and call, for the holds of one group of counted tracks, in order of start."""
    names = {}
    for spell in _spells(holds) if holds else ():
        station = spell[0].lock.resource.place
        for hold, track in _assign(network.stations[station], spell):
            side = "" if network.shares_tracks(station) else "down " if hold.lock.use.down else "up "
            names[hold.train, hold.lock.call] = side + track
    return names


def _spells(holds: Sequence[Hold]) -> Iterator[list[Hold]]:
    """The holds between two moments at which the station is empty. No choice reaches beyond its spell."""
    spell, end_s = [holds[0]], holds[0].end_s
    for hold in holds[1:]:
        if hold.start_s >= end_s:
            yield spell
            spell = []
        spell.append(hold)
        end_s = max(end_s, hold.end_s)
    yield spell


def _assign(station: Station, spell: list[Hold]) -> Iterator[tuple[Hold, str]]:
    passing = [hold for hold in spell if not hold.lock.use.stops]
    through = passing
    if most_at_once(_spans(passing)) > station.through_tracks:
        through = _choose_through(station, spell) if station.through_tracks else []
    platform = [hold for hold in spell if hold.lock.use.stops]
    if most_at_once(_spans(platform)) <= station.tracks:
        placed = {(hold.train, hold.lock.call) for hold in through}
        for hold in (hold for hold in passing if (hold.train, hold.lock.call) not in placed):
            beside = [other for other in platform if other.start_s < hold.end_s and hold.start_s < other.end_s]
            if most_at_once(_spans([*beside, hold])) <= station.tracks:
                platform.append(hold)
    yield from _first_free(platform, [f"{number + 1}" for number in range(station.tracks)])
    yield from _first_free(through, [f"through {number + 1}" for number in range(station.through_tracks)])


def _choose_through(station: Station, spell: list[Hold]) -> list[Hold]:
    """The passing trains for the through tracks: first those that the platforms cannot take, then as many as fit.

    Each through track is a unit of flow along the time axis, which either carries a train or lies idle.
    """
    import networkx as nx

    times = sorted({time_s for hold in spell for time_s in (hold.start_s, hold.end_s)})
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.add_node(times[0], demand=-station.through_tracks)
    graph.add_node(times[-1], demand=station.through_tracks)
    starts, ends = sorted(hold.start_s for hold in spell), sorted(hold.end_s for hold in spell)
    for start_s, end_s in pairwise(times):
        present = bisect_right(starts, start_s) - bisect_right(ends, start_s)
        spare = max(0, station.tracks + station.through_tracks - present)
        graph.add_edge(start_s, end_s, "idle", capacity=spare, weight=0)
        graph.add_edge(start_s, end_s, "idle while platforms overflow", weight=len(spell))
    passing = {number: hold for number, hold in enumerate(spell) if not hold.lock.use.stops}
    for number, hold in passing.items():
        graph.add_edge(hold.start_s, hold.end_s, number, capacity=1, weight=-1)
    flow = nx.min_cost_flow(graph)
    return [hold for number, hold in passing.items() if flow[hold.start_s][hold.end_s][number]]


def _first_free(holds: Sequence[Hold], tracks: Sequence[str]) -> Iterator[tuple[Hold, str]]:
    free_s: dict[str, int] = {}
    for hold in sorted(holds, key=lambda hold: hold.start_s):
        if track := next((track for track in tracks if free_s.get(track, hold.start_s) <= hold.start_s), None):
            free_s[track] = hold.end_s
            yield hold, track


def most_at_once(spans: Iterable[tuple[int, int]]) -> int:
    """How many tracks these stays need. One may begin at the moment at which another ends."""
    changes = sorted(change for start_s, end_s in spans for change in ((start_s, 1), (end_s, -1)))
    return max(accumulate((step for _, step in changes), initial=0))


def _spans(holds: Iterable[Hold]) -> Iterator[tuple[int, int]]:
    return ((hold.start_s, hold.end_s) for hold in holds)
