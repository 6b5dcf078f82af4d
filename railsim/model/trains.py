"""Train classes, trains and their routes."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from attrs import evolve, field, frozen

from railsim.model.bounds import not_negative, positive
from railsim.model.errors import InputError
from railsim.model.layouts import Layout
from railsim.model.network import Leg, Network, Station


@frozen(kw_only=True, cache_hash=True)
class TrainClass:
    id: str
    priority: int = 0
    weight: float = field(default=1, validator=positive)
    start_s: int = field(default=0, validator=not_negative)
    stop_s: int = field(default=0, validator=not_negative)
    min_dwell_s: int = field(default=0, validator=not_negative)
    max_dwell_s: int | None = field(default=None, validator=not_negative)
    may_wait: bool = False
    seats: int | None = field(default=None, validator=not_negative)
    speed_kmh: float | None = field(default=None, validator=positive)
    length_m: float = field(default=0, validator=not_negative)
    accel_ms2: float | None = field(default=None, validator=positive)
    brake_ms2: float | None = field(default=None, validator=positive)

    def can_stand_at(self, station: Station) -> bool:
        return station.tracks > 0 and self.length_m <= (station.track_length_m or self.length_m)


@frozen(kw_only=True)
class Train:
    id: str
    train_class: str
    origin: str
    destination: str
    via: tuple[str, ...] = ()
    stops: tuple[str, ...] = ()
    dwell_s: dict[str, int] = field(factory=dict, validator=not_negative, hash=False)
    earliest: int | None = field(default=None, validator=not_negative)
    latest: int | None = field(default=None, validator=not_negative)
    ideal: int | None = field(default=None, validator=not_negative)
    group: str = ""
    tracks: dict[str, str] = field(factory=dict, hash=False)
    becomes: str | None = None
    stop_on_visit: dict[str, int] = field(factory=dict, validator=positive, hash=False)
    """For a stop that the route comes to more than once, the only visit on which the train stops, counted from 1."""

    def __attrs_post_init__(self) -> None:
        if self.latest is not None and self.latest < (self.earliest or 0):
            raise InputError("is before earliest; after midnight, count the hours on from 24", place="latest")


@frozen(eq=False)
class Route:
    """A train's way through the network. Call `i` is at `stations[i]`, and `legs[i]` leads on from it.

    A train that becomes another is one route with it: the turn is a stop, and the whole goes by the first one's id.
    """

    train: Train
    train_class: TrainClass
    stations: tuple[Station, ...]
    legs: tuple[Leg, ...]
    planned_stops: tuple[bool, ...]
    layouts: tuple[Layout | None, ...]
    tracks: tuple[str, ...]
    """The track at each station that has named ones."""
    running_lines: tuple[Mapping[str, Leg], ...]
    """For each leg, the same leg on each track that it could take, by the track's id."""
    turns: dict[int, Train] = field(factory=dict)
    """The trains that it becomes, by the call from which each leaves."""

    @classmethod
    def of(cls, train: Train, train_class: TrainClass, network: Network, *, stop_to_reverse: bool) -> "Route":
        ids = network.path(train.origin, *train.via, train.destination)
        stops = {end for end in (ids[0], ids[-1]) if not network.stations[end].boundary}.union(train.stops)
        passes = _other_visits(ids, train.stop_on_visit)
        reversals = {call for call in range(1, len(ids) - 1) if stop_to_reverse and ids[call - 1] == ids[call + 1]}
        planned = tuple(
            call in reversals or (station in stops and call not in passes) for call, station in enumerate(ids)
        )
        stations = tuple(network.stations[station] for station in ids)
        legs, layouts = tuple(network.legs[a][b] for a, b in pairwise(ids)), tuple(map(network.layouts.get, ids))
        lines = tuple(network.running_lines[way] for way in pairwise(ids))
        return cls(train, train_class, stations, legs, planned, layouts, ("",) * len(ids), lines)

    def then(self, other: "Route") -> "Route":
        """This route, and after a turn the other."""
        return evolve(
            self,
            stations=self.stations + other.stations[1:],
            legs=self.legs + other.legs,
            planned_stops=(*self.planned_stops[:-1], True, *other.planned_stops[1:]),
            layouts=self.layouts + other.layouts[1:],
            tracks=self.tracks + other.tracks[1:],
            running_lines=self.running_lines + other.running_lines,
            turns={**self.turns, self.last: other.train},
        )

    @cached_property
    def has_tracks_to_name(self) -> bool:
        return any(self.layouts) or any(leg.track for leg in self.legs)

    def on_tracks(self, tracks: Sequence[str], lines: Sequence[str]) -> "Route":
        """Return the route on these station tracks, by call, and running tracks, by leg. A blank keeps its own."""
        return evolve(
            self,
            tracks=tuple(new if layout and new else old for layout, new, old in zip(self.layouts, tracks, self.tracks)),
            legs=tuple(legs[new] if new else old for legs, new, old in zip(self.running_lines, lines, self.legs)),
        )

    @property
    def parts(self) -> dict[int, Train]:
        """The train and those that it becomes, by the call from which each leaves."""
        return {0: self.train, **self.turns}

    def train_at(self, call: int) -> Train:
        """The train that arrives at this call."""
        return next((self.turns[first] for first in sorted(self.turns, reverse=True) if first < call), self.train)

    def wanted_track(self, call: int) -> str:
        trains = (self.train_at(call), self.turns.get(call))
        return next((t.tracks[self.stations[call].id] for t in trains if t and self.stations[call].id in t.tracks), "")

    def usable_tracks(self, call: int, *, standing: bool = False) -> list[str]:
        """The named tracks that its routes reach and on which it can make any planned stop; through tracks first."""
        if not (layout := self.layouts[call]):
            return []
        before, after = (self.stations[at].id if 0 <= at <= self.last else None for at in (call - 1, call + 1))
        tracks = layout.reachable(before, after)
        if standing or self.planned_stops[call] or self.reverses(call):
            tracks = [track for track in tracks if track.holds(self.train_class.length_m)]
        return [track.id for track in sorted(tracks, key=lambda track: not track.through)]

    @cached_property
    def station_ids(self) -> tuple[str, ...]:
        return tuple(station.id for station in self.stations)

    @property
    def last(self) -> int:
        """The position of the last call."""
        return len(self.legs)

    def way(self, call: int) -> tuple[str, str, str] | None:
        """The running line before a call, its station and the line after. The overtaking limits hold within a way."""
        if not 0 < call < self.last or call in self.turns:
            return None
        return self.legs[call - 1].line, self.stations[call].id, self.legs[call].line

    def reverses(self, call: int) -> bool:
        return 0 < call < self.last and self.stations[call - 1] is self.stations[call + 1]

    def through_leg(self, call: int, leg: int) -> Leg:
        """Return the leg whose direction a train has in a station, on its way from or to `leg`.

        That is `leg` itself, unless the train runs through between two sections that are counted against each other.
        It then keeps one direction all the way through, and the opposite one to a train on the way back.
        """
        if not 0 < call < self.last or self.reverses(call) or self.legs[call - 1].down == self.legs[call].down:
            return self.legs[leg]
        return self.legs[call - 1] if self.stations[call - 1].id < self.stations[call + 1].id else self.legs[call]

    def min_dwell_s(self, call: int) -> int:
        if not (self.planned_stops[call] and 0 < call < self.last):
            return 0
        return self.train_at(call).dwell_s.get(self.stations[call].id, self.train_class.min_dwell_s)

    def min_stop_s(self, call: int) -> int:
        """The shortest dwell if the train stops here. An unplanned stop shows only as a dwell, so it lasts a second."""
        return self.min_dwell_s(call) if self.planned_stops[call] else 1

    def max_dwell_s(self, call: int) -> int | None:
        if not 0 < call < self.last or call in self.turns:
            return None
        return self.train_class.max_dwell_s if self.planned_stops[call] or self.train_class.may_wait else 0

    def can_stand(self, call: int) -> bool:
        layout, track = self.layouts[call], self.tracks[call]
        on_track = not (layout and track) or layout.tracks[track].holds(self.train_class.length_m)
        return on_track and self.train_class.can_stand_at(self.stations[call])

    def may_be_held(self, call: int) -> bool:
        """Whether a timetable may have the train wait at this call."""
        return self.can_stand(call) and self.max_dwell_s(call) != 0


def _other_visits(stations: tuple[str, ...], stop_on_visit: dict[str, int]) -> set[int]:
    """Return the calls at which a train passes a station because it stops there on another visit."""
    passes: set[int] = set()
    for name, visit in stop_on_visit.items():
        calls = [call for call, station in enumerate(stations) if station == name]
        if len(calls) > 1:
            if visit > len(calls):
                raise InputError(f"the route comes to {name!r} only {len(calls)} times", place="stop_on_visit")
            passes.update(calls[: visit - 1], calls[visit:])
    return passes
