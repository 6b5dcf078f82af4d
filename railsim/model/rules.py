"""The operating rules of a scenario."""

from typing import Literal

from attrs import astuple, field, frozen

from railsim.model.bounds import not_negative, one_of, positive
from railsim.model.errors import InputError
from railsim.model.limits import APPROACH_BLOCKS


@frozen(kw_only=True)
class Headway:
    """Seconds by whether the leader and then the follower stops. An override may leave kinds out."""

    stop_stop: int | None = field(default=None, validator=not_negative)
    stop_pass: int | None = field(default=None, validator=not_negative)
    pass_stop: int | None = field(default=None, validator=not_negative)
    pass_pass: int | None = field(default=None, validator=not_negative)

    @classmethod
    def of(cls, seconds: int) -> "Headway":
        return cls(stop_stop=seconds, stop_pass=seconds, pass_stop=seconds, pass_pass=seconds)

    def between(self, leader_stops: bool, follower_stops: bool) -> int | None:
        if leader_stops:
            return self.stop_stop if follower_stops else self.stop_pass
        return self.pass_stop if follower_stops else self.pass_pass


@frozen(kw_only=True)
class HeadwayOverride:
    """Headways for one station, for a leading or following class, or for any mix of those."""

    station: str | None = None
    leader: str | None = None
    follower: str | None = None
    departure: Headway = Headway()
    arrival: Headway = Headway()
    crossing: int | None = field(default=None, validator=not_negative)


@frozen(kw_only=True)
class Headways:
    departure: Headway
    arrival: Headway
    crossing: int = field(default=0, validator=not_negative)
    overrides: tuple[HeadwayOverride, ...] = ()

    def __attrs_post_init__(self) -> None:
        for event in ("departure", "arrival"):
            if None in astuple(getattr(self, event)):
                raise InputError("give a number, or all of stop_stop, stop_pass, pass_stop and pass_pass", place=event)

    def following_s(
        self, event: Literal["departure", "arrival"], station: str, leader: tuple[str, bool], follower: tuple[str, bool]
    ) -> int:
        """The headway between two trains, each given as its class and whether it stops at the station."""
        sources = (*self._overrides(station, leader[0], follower[0]), self)
        values = (getattr(source, event).between(leader[1], follower[1]) for source in sources)
        return int(next(value for value in values if value is not None))

    def crossing_s(self, station: str, leader: str, follower: str) -> int:
        values = (override.crossing for override in self._overrides(station, leader, follower))
        return next((value for value in values if value is not None), self.crossing)

    def _overrides(self, station: str, leader: str, follower: str) -> list[HeadwayOverride]:
        """Those that apply, strongest first: the more classes named, then a station named, then the later one."""
        matching = [
            o
            for o in self.overrides
            if o.station in (None, station) and o.leader in (None, leader) and o.follower in (None, follower)
        ]
        matching.sort(key=lambda o: ((o.leader is not None) + (o.follower is not None), o.station is not None))
        return matching[::-1]


@frozen(kw_only=True)
class Blocking:
    system: str = "blocks"
    """A name from `railsim.signalling.SYSTEMS`."""
    setup_s: float = field(default=5, validator=not_negative)
    sight_s: float = field(default=3, validator=not_negative)
    release_s: float = field(default=5, validator=not_negative)
    overlap_m: float = field(default=0, validator=not_negative)
    approach_blocks: int = field(default=1, validator=not_negative)

    def __attrs_post_init__(self) -> None:
        APPROACH_BLOCKS.require(self.approach_blocks, place="approach_blocks")


@frozen(kw_only=True)
class Rules:
    separation: str = field(default="headway", validator=one_of("headway", "blocking"))
    open: int | None = field(default=None, validator=not_negative)
    close: int | None = field(default=None, validator=not_negative)
    overtaking: str = field(default="any", validator=one_of("any", "priority", "none"))
    max_overtaken: int | None = field(default=None, validator=not_negative)
    max_overtaking: int | None = field(default=None, validator=not_negative)
    track_clear_s: int = field(default=0, validator=not_negative)
    switch_s: int = field(default=90, validator=positive)
    headway_s: Headways | None = None
    blocking: Blocking = Blocking()

    def __attrs_post_init__(self) -> None:
        if self.separation == "headway" and self.headway_s is None:
            raise InputError('separation "headway" needs departure and arrival headways', place="headway_s")
        if self.close is not None and self.close <= (self.open or 0):
            raise InputError("is not after open; after midnight, count the hours on from 24", place="close")
