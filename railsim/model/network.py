"""Stations and the sections between them."""

import math
from collections import defaultdict
from functools import cached_property, partial
from heapq import heappop, heappush
from itertools import pairwise

from attrs import field, frozen

from railsim.model.bounds import not_negative, one_of, one_to_eight, positive
from railsim.model.clock import DAY_S
from railsim.model.errors import InputError, require_known
from railsim.model.layouts import Layout
from railsim.model.limits import SECTION_BLOCKS


@frozen(kw_only=True)
class Station:
    id: str
    name: str = ""
    tracks: int = field(validator=not_negative)
    through_tracks: int = field(default=0, validator=not_negative)
    shared: bool | None = None
    boundary: bool = False
    depot: bool = False
    track_length_m: float | None = field(default=None, validator=positive)
    throat_m: float = field(default=200, validator=not_negative)
    parallel_routes: int | None = field(default=None, validator=positive)

    def __attrs_post_init__(self) -> None:
        if self.tracks + self.through_tracks == 0:
            raise InputError("a station needs a track or a through track", place="tracks")

    @property
    def label(self) -> str:
        return self.name or self.id


@frozen
class Closure:
    """A maintenance window. It comes back every day; an end before the start lies after midnight."""

    start: int
    end: int

    def __attrs_post_init__(self) -> None:
        if not 0 < self.length_s < DAY_S:
            raise InputError("a maintenance window must last more than 0 s and less than a day", place="closed")

    @property
    def length_s(self) -> int:
        return self.end - self.start + (DAY_S if self.end < self.start else 0)

    def next_after(self, time_s: int) -> tuple[int, int]:
        """The first repeat of the window that ends after this time."""
        start = self.start + ((time_s - self.start - self.length_s) // DAY_S + 1) * DAY_S
        return start, start + self.length_s


@frozen(kw_only=True)
class Section:
    """The line between two stations. Running from `origin` to `destination` is "down"."""

    origin: str
    destination: str
    length_km: float = field(validator=positive)
    tracks: int = field(default=2, validator=one_to_eight)
    run_s: dict[str, int] = field(factory=dict, validator=positive, hash=False)
    speed_kmh: float | None = field(default=None, validator=positive)
    blocks: int | None = field(default=None, validator=positive)
    blocks_m: tuple[float, ...] = field(default=(), validator=positive)
    closed: tuple[Closure, ...] = ()

    def __attrs_post_init__(self) -> None:
        if self.origin == self.destination:
            raise InputError("a section must join two different stations", place="to")
        SECTION_BLOCKS.require(self.block_count, place="blocks_m" if self.blocks_m else "blocks")
        if self.blocks and self.blocks_m:
            raise InputError("give blocks or blocks_m, not both", place="blocks_m")
        if self.blocks_m and not math.isclose(sum(self.blocks_m), self.length_m, rel_tol=0.01):
            cause = f"the blocks add up to {sum(self.blocks_m):g} m but the section is {self.length_m:g} m long"
            raise InputError(cause, place="blocks_m")

    @property
    def length_m(self) -> float:
        return self.length_km * 1000

    @property
    def single(self) -> bool:
        return self.tracks == 1

    @property
    def block_count(self) -> int:
        return len(self.blocks_m) or self.blocks or 1

    @property
    def block_lengths_m(self) -> tuple[float, ...]:
        """In the down direction, stretched so that they cover the section exactly."""
        lengths = self.blocks_m or (1.0,) * (self.blocks or 1)
        scale = self.length_m / sum(lengths)
        return tuple(length * scale for length in lengths)


@frozen(kw_only=True)
class SectionTrack:
    """One running track of the section between `origin` and `destination`. Its `direction` is as the section counts."""

    origin: str
    destination: str
    id: str
    direction: str = field(default="both", validator=one_of("down", "up", "both"))
    speed_kmh: float | None = field(default=None, validator=positive)


def numbered_tracks(section: Section) -> list[SectionTrack]:
    """Return the tracks of a section that lists none: the down tracks, any odd one for both ways, and the up tracks."""
    each_way, odd = divmod(section.tracks, 2)
    directions = ["down"] * each_way + ["both"] * odd + ["up"] * each_way
    return [
        SectionTrack(origin=section.origin, destination=section.destination, id=str(number), direction=direction)
        for number, direction in enumerate(directions, 1)
    ]


def _preference(section: Section, track: SectionTrack) -> tuple[float, bool]:
    return -(track.speed_kmh or section.speed_kmh or math.inf), track.direction == "both"


@frozen
class Leg:
    """A section taken in one direction. `track` is None on plain single or double track, where there is no choice."""

    section: Section
    down: bool
    track: SectionTrack | None = None

    @property
    def origin(self) -> str:
        return self.section.origin if self.down else self.section.destination

    @property
    def destination(self) -> str:
        return self.section.destination if self.down else self.section.origin

    @property
    def direction(self) -> str:
        return "down" if self.down else "up"

    @property
    def reversible(self) -> bool:
        """Whether opposing trains use its track too."""
        return self.track.direction == "both" if self.track else self.section.single

    @property
    def speed_kmh(self) -> float | None:
        """The line speed: its track's, else its section's."""
        return (self.track.speed_kmh if self.track else None) or self.section.speed_kmh

    @property
    def track_id(self) -> str:
        """What a timetable's column `line` says of it."""
        return self.track.id if self.track else ""

    @cached_property
    def line(self) -> str:
        """The name of the running line: one for both directions if it is reversible."""
        section = self.section
        name = f"{section.origin} - {section.destination}" if self.reversible else f"{self.origin} > {self.destination}"
        return f"{name} track {self.track.id}" if self.track else name


@frozen(eq=False)
class Network:
    stations: dict[str, Station]
    sections: tuple[Section, ...]
    layouts: dict[str, Layout] = field(factory=dict)
    section_tracks: tuple[SectionTrack, ...] = ()
    _paths: dict[tuple[str, str], tuple[str, ...]] = field(factory=dict, init=False, repr=False)

    @cached_property
    def running_lines(self) -> dict[tuple[str, str], dict[str, Leg]]:
        """The legs from one station to the next, by track id. The fastest come first, and of those the one-way."""
        listed = defaultdict(list)
        for track in self.section_tracks:
            listed[frozenset((track.origin, track.destination))].append(track)
        lines = {}
        for section in self.sections:
            ends = section.origin, section.destination
            own = listed.get(frozenset(ends))
            is_plain = not own and section.tracks <= 2
            tracks = sorted(own or numbered_tracks(section), key=partial(_preference, section))
            for way, direction in ((ends, "down"), (ends[::-1], "up")):
                lines[way] = {
                    track.id: Leg(section, direction == "down", None if is_plain else track)
                    for track in tracks
                    if track.direction in (direction, "both")
                }
        return lines

    @cached_property
    def legs(self) -> dict[str, dict[str, Leg]]:
        """The legs out of each station, by the station that they lead to, each on its first track."""
        legs: dict[str, dict[str, Leg]] = {station: {} for station in self.stations}
        for section in self.sections:
            for leg in (Leg(section, down=True), Leg(section, down=False)):
                lines = self.running_lines[leg.origin, leg.destination]
                legs[leg.origin][leg.destination] = next(iter(lines.values()), leg)
        return legs

    def parallel_routes(self, station: str) -> int:
        """Return how many trains may use one of a station's default throats at once: by default, one for each track."""
        ways = (way for neighbour in self.legs[station] for way in ((station, neighbour), (neighbour, station)))
        return self.stations[station].parallel_routes or max(len(self.running_lines[way]) for way in ways)

    def station(self, name: str, place: str | None = None) -> Station:
        """The station with this id, or else with this name."""
        known = {station.label: station for station in self.stations.values()} | self.stations
        require_known("station", name, known, place)
        return known[name]

    def shares_tracks(self, station: str) -> bool:
        """Whether both directions use the same station tracks."""
        stated = station in self.layouts or self.stations[station].shared
        return any(leg.section.single for leg in self.legs[station].values()) if stated is None else stated

    def path(self, *waypoints: str) -> tuple[str, ...]:
        """The stations on the shortest way through the waypoints. Of equal ways, the one whose ids sort first."""
        stations = list(waypoints[:1])
        for pair in pairwise(waypoints):
            if pair not in self._paths:
                self._paths[pair] = self._shortest(*pair)
            stations += self._paths[pair][1:]
        return tuple(stations)

    def locate(self, origin: str, destination: str, km: float) -> tuple[Section, float]:
        """The section that lies this far along the shortest path, and the kilometres into it in the down direction."""
        left_km = km
        for a, b in pairwise(self.path(origin, destination)):
            leg = self.legs[a][b]
            if math.isclose(left_km, leg.section.length_km):
                raise InputError(f"km {km:g} is the station {b!r}", place="km")
            if left_km < leg.section.length_km:
                return leg.section, left_km if leg.down else leg.section.length_km - left_km
            left_km -= leg.section.length_km
        raise InputError(f"{destination!r} is only {km - left_km:g} km from {origin!r}", place="km")

    def _shortest(self, origin: str, goal: str) -> tuple[str, ...]:
        frontier: list[tuple[float, tuple[str, ...]]] = [(0.0, (origin,))]
        settled = set()
        while frontier:
            km, stations = heappop(frontier)
            here = stations[-1]
            if here == goal:
                return stations
            if here not in settled:
                settled.add(here)
                for neighbour, leg in self.legs[here].items():
                    if neighbour not in settled:
                        heappush(frontier, (km + leg.section.length_km, (*stations, neighbour)))
        raise InputError(f"no sections join {origin!r} to {goal!r}")
