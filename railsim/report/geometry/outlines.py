"""Rectangles in time and distance."""

from collections.abc import Iterator

from railsim.report.geometry.corridors import Corridor
from railsim.report.geometry.windows import Window
from railsim.report.palette import SECTION_FILLS

Corners = list[tuple[float, float]]


def rectangle(start_s: float, end_s: float, from_km: float, to_km: float) -> Corners:
    return [(start_s, from_km), (end_s, from_km), (end_s, to_km), (start_s, to_km)]


def bands(corridor: Corridor) -> Iterator[tuple[str, str, list[tuple[float, float]]]]:
    """Yield the name, the colour and the kilometres of the sections of each number of tracks but two."""
    km = corridor.km
    sections = [leg.section for leg in corridor.legs]
    for tracks in sorted({section.tracks for section in sections} - {2}):
        places = [(km[s.origin], km[s.destination]) for s in sections if s.tracks == tracks]
        yield "Single track" if tracks == 1 else f"{tracks} tracks", SECTION_FILLS[tracks], places


def closures(corridor: Corridor, window: Window) -> Iterator[Corners]:
    km = corridor.km
    for section in (leg.section for leg in corridor.legs):
        for closure in section.closed:
            start_s, end_s = closure.next_after(int(window[0]))
            while start_s < window[1]:
                yield rectangle(start_s, end_s, km[section.origin], km[section.destination])
                start_s, end_s = closure.next_after(end_s)
