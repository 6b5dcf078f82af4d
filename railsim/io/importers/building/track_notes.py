"""What an import infers of tracks, blocks and throats, in words."""

from collections.abc import Iterator, Mapping, Sequence

from railsim.analysis.result import count
from railsim.io.importers.building.running_tracks import Laid
from railsim.io.importers.building.single_track import length_km
from railsim.io.importers.defaults import blocks_in
from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.published import some
from railsim.model import Section, Station

_FEW_TRAINS, _LONG_KM = 6, 10
"""A further track that so few trains need, over so long a section, is more likely to be something else."""


def inferred(
    sections: Sequence[Section], stations: Sequence[Station], laid: Mapping[Pair, Laid], block_m: float
) -> Iterator[str]:
    """State every inference in full, for the scenario's assumptions."""
    for section in _wide(sections):
        yield (
            f"{_name(section)} has {section.tracks} running tracks{', one of them reversible' * (section.tracks % 2)}: "
            f"the fewest that its trains fit on. The further ones carry {count(_beside(section, laid), 'train')} "
            "(sections: tracks; timetable: line)."
        )
    if shortened := _shortened(sections, block_m):
        listed = ", ".join(f"{_name(s)} ({s.length_m / s.block_count:,.0f} m)" for s in shortened)
        yield f"Blocks are shorter where trains follow more closely than that allows (sections: blocks): {listed}."
    if throats := [f"{s.id} ({s.parallel_routes})" for s in stations if s.parallel_routes]:
        yield (
            "Where lines join, a station's throats take as many trains at once as the timetable has there "
            f"(stations: parallel_routes): {', '.join(throats)}."
        )


def in_brief(sections: Sequence[Section], block_m: float) -> Iterator[str]:
    if wide := sorted(_wide(sections), key=lambda section: (-section.tracks, -section.length_km)):
        yield (
            f"Trains pass or run side by side on {count(len(wide), 'section')} ({length_km(wide):,.1f} km), so more "
            f"than two running tracks are inferred there: {some([f'{_name(s)} ({s.tracks})' for s in wide])}."
        )
    if shortened := _shortened(sections, block_m):
        yield (
            f"Trains follow closely on {count(len(shortened), 'section')} ({length_km(shortened):,.1f} km), so blocks "
            f"shorter than {block_m:,g} m are inferred there."
        )


def doubts(sections: Sequence[Section], laid: Mapping[Pair, Laid]) -> Iterator[str]:
    """Name the inferred tracks that would mislead a capacity figure if they were something else."""
    wide = sorted(_wide(sections), key=lambda section: -section.length_km)
    if rare := [s for s in wide if s.length_km >= _LONG_KM and _beside(s, laid) <= _FEW_TRAINS]:
        yield (
            f"On {length_km(rare):,.0f} km a further running track is inferred from a few trains. If they use a loop "
            f"or another line, or run coupled, capacity is overstated: {some([*map(_name, rare)], 3)}."
        )
    if shared := [section for section in wide if section.tracks >= 4 and section not in rare]:
        yield (
            "Four or more running tracks are inferred, and any train may change to any of its direction. If they are "
            "separate railways, or trains stand in stations for part of the published running time, capacity is "
            f"overstated: {some([*map(_name, shared)], 3)}."
        )


def _wide(sections: Sequence[Section]) -> list[Section]:
    return [section for section in sections if section.tracks > 2]


def _shortened(sections: Sequence[Section], block_m: float) -> list[Section]:
    return [section for section in sections if section.block_count > blocks_in(section, block_m)]


def _beside(section: Section, laid: Mapping[Pair, Laid]) -> int:
    """Return how many trains take another track than the two outer ones."""
    on_track = laid[pair(section.origin, section.destination)].passages
    return sum(len(own) for track, own in on_track.items() if track not in ("1", str(section.tracks)))


def _name(section: Section) -> str:
    return f"{section.origin} - {section.destination}"
