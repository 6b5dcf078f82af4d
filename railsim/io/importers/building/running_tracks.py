"""The fewest running tracks that explain a timetable, section by section.

Two trains that are too close for one track are explained, in this order, by times that the source leaves open, by
shorter blocks, and only then by another track. So the tracks are counted with the shortest believable blocks, and with
the times free to move in their leeway. `block_lengths` then gives back the blocks that are not needed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from attrs import evolve

from railsim.graph import Resource
from railsim.graph.choosing import Choice, Option, fewest_clashes
from railsim.io.importers.building.passages import Passage, are_near, missing_s
from railsim.io.importers.building.spacing import Spacing
from railsim.io.importers.hops import Pair, pair
from railsim.model import Section
from railsim.model.network import numbered_tracks
from railsim.signalling.locks import Hold

MOST_TRACKS = 8


class Laid(NamedTuple):
    """A section's number of tracks, and the passages on each by its id."""

    tracks: int
    passages: dict[str, list[Passage]]
    too_close: Sequence[tuple[Passage, Passage]] = ()
    """The pairs that it does not explain, as it is given as single or has the most tracks there can be."""


def lay_tracks(sections: Sequence[Section], spacing: Spacing) -> dict[Pair, Laid]:
    """Return the tracks of each section, and retime the runs to fit them. Single track stays single.

    Every section is tried with two tracks before any is with three, and so on, since they compete for the leeway.
    """
    passages: dict[Pair, list[Passage]] = defaultdict(list)
    for run, own in spacing.passages.items():
        for passage in own:
            passages[pair(*run.stations[passage.leg : passage.leg + 2])].append(passage)

    laid: dict[Pair, Laid] = {}
    # A track costs most on a long section, so those have the first use of the leeway.
    longest_first = sorted(sections, key=lambda section: -section.length_km)
    for tracks in range(1, MOST_TRACKS + 1):
        for section in longest_first:
            ends = pair(section.origin, section.destination)
            if ends in laid or tracks < section.tracks:
                continue
            on_track = _assign(passages[ends], evolve(section, tracks=tracks))
            if section.single or tracks == MOST_TRACKS:
                laid[ends] = Laid(tracks, on_track, spacing.fit_most(list(on_track.values())))
            elif spacing.fit_all(list(on_track.values())):
                laid[ends] = Laid(tracks, on_track)
    return laid


def lines_taken(laid: Mapping[Pair, Laid]) -> dict[tuple[str, int], str]:
    """Return the track of each run and leg that has a choice, for the timetable's column `line`."""
    return {
        (passage.run.id, passage.leg): track
        for own in laid.values()
        if own.tracks > 2
        for track, passages in own.passages.items()
        for passage in passages
    }


def _assign(passages: Sequence[Passage], section: Section) -> dict[str, list[Passage]]:
    """Return the passages by track. Each takes the outermost of its direction, unless another clashes less."""
    tracks = numbered_tracks(section)
    usable = {
        True: [track.id for track in tracks if track.direction != "up"],
        False: [track.id for track in reversed(tracks) if track.direction != "down"],
    }
    crowded = sorted(_crowded(passages), key=lambda passage: passage.departure_s) if section.tracks > 2 else []
    chosen = dict(zip(crowded, fewest_clashes([_choice(passage, usable[passage.down]) for passage in crowded])))
    _on_track.cache_clear()
    on_track = defaultdict(list)
    for passage in passages:
        on_track[chosen.get(passage, usable[passage.down][0])].append(passage)
    return on_track


def _crowded(passages: Iterable[Passage]) -> list[Passage]:
    """Return the passages that are too close to another in their direction. The rest need no choice."""
    crowded: list[Passage] = []
    recent: dict[bool, list[Passage]] = {True: [], False: []}
    for passage in sorted(passages, key=Passage.order):
        near = [other for other in recent[passage.down] if are_near(other, passage)]
        crowded += (own for other in near if missing_s(other, passage) for own in (other, passage))
        recent[passage.down] = [*near, passage]
    return list(dict.fromkeys(crowded))


def _choice(passage: Passage, tracks: Sequence[str]) -> Choice:
    run = passage.run
    spans = [(lock, lock.span(run.events)) for lock in passage.locks]

    def holds(track: str) -> list[Hold]:
        return [Hold(*span, run.id, lock._replace(resource=_on_track(lock.resource, track))) for lock, span in spans]

    return Choice(passage.departure_s, run.id, passage.leg, [Option(track, holds(track)) for track in tracks])


@cache
def _on_track(resource: Resource, track: str) -> Resource:
    return evolve(resource, name=f"{resource.name} track {track}")
