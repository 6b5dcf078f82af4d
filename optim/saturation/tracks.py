"""Station tracks for added trains, around those that the fixed trains already have."""

from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from railsim.analysis.platforming import with_tracks
from railsim.graph import EventGraph, Hold
from railsim.model import Timetable


def with_tracks_kept(graph: EventGraph, timetable: Timetable, fixed: Timetable) -> Timetable:
    """As `with_tracks`, but a call of `fixed` keeps any track that it has, and no other call is put on top of it.

    Where the scenario names a station's tracks, the search has chosen among them already.
    """
    fresh = with_tracks(graph, timetable)
    layouts = graph.scenario.network.layouts
    given = {
        (train, i): call.track
        for train, calls in fixed.calls.items()
        for i, call in enumerate(calls)
        if call.track and call.station not in layouts
    }
    if not given:
        return fresh
    names = dict(given)
    for resource, holds in graph.holds(timetable).items():
        if resource.kind == "track" and resource.place not in layouts:
            kept = {hold: given[_call(hold)] for hold in holds if _call(hold) in given}
            usual = {hold: fresh.calls[hold.train][hold.lock.call].track for hold in holds}
            names |= {_call(hold): track for hold, track in _around(holds, kept, usual, resource.capacity)}
    calls = {
        train: tuple(evolve(call, track=names.get((train, i), call.track)) for i, call in enumerate(calls))
        for train, calls in timetable.calls.items()
    }
    return evolve(timetable, calls=calls)


def _call(hold: Hold) -> tuple[str, int]:
    return hold.train, hold.lock.call


def _around(
    holds: Sequence[Hold], kept: Mapping[Hold, str], usual: Mapping[Hold, str], capacity: int
) -> Iterator[tuple[Hold, str]]:
    """The station's tracks are those that fixed trains name, made up to its count with the usual names."""
    tracks = list(dict.fromkeys(kept.values()))
    tracks += sorted(set(usual.values()) - {"", *tracks})[: max(0, capacity - len(tracks))]
    platforms = {track for named in (kept, usual) for hold, track in named.items() if hold.lock.use.stops}
    taken = {track: [hold for hold in kept if kept[hold] == track] for track in tracks}
    for hold in holds:
        if hold in kept:
            continue
        for track in sorted(tracks, key=lambda track: track != usual[hold]):
            free = all(other.end_s <= hold.start_s or hold.end_s <= other.start_s for other in taken[track])
            if free and (track in platforms or not hold.lock.use.stops):
                taken[track].append(hold)
                yield hold, track
                break
