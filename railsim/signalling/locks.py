"""Locks: the one compiled form that `check`, the simulator and the fast path all read."""

from collections.abc import Callable, Sequence
from math import ceil, floor
from typing import NamedTuple

from attrs import frozen

from railsim.dynamics.running import TOLERANCE_S

HOME = "home"
STARTER = "starter"


class Use(NamedTuple):
    """What a headway depends on: the train's class, whether it stops, and its direction."""

    train_class: str
    stops: bool
    down: bool


@frozen(eq=False)
class Resource:
    """Something that at most `capacity` trains hold at a time.

    `kind` is line, block, throat, switch (a group of them), track or platform (counted), berth (one named track);
    or, under fixed headways, departure or arrival.
    `place` is the id of its station, or the name of its running line.
    `gap_s(leader, follower)` is the further time to leave after a lock ends, or None if the two may hold it together.
    `extent_m` is where a block begins and ends, from its section's origin.
    """

    name: str
    kind: str
    place: str
    capacity: int = 1
    gap_s: Callable[[Use, Use], int | None] | None = None
    max_gap_s: int = 0
    extent_m: tuple[float, float] | None = None

    @property
    def in_station(self) -> bool:
        return self.kind in ("throat", "switch", "track", "platform", "berth")

    @property
    def exclusive(self) -> bool:
        """Whether its rule holds between pairs of trains rather than as a count of them."""
        return self.capacity == 1 or self.gap_s is not None

    def gap_between(self, leader: Use, follower: Use) -> int | None:
        return self.gap_s(leader, follower) if self.gap_s else 0


class Moment(NamedTuple):
    """An event of a train, plus a share of the time to its next event, plus seconds.

    Event `2 * call` is an arrival and the next one its departure. Moments sort in the order of the run.
    """

    event: int
    share: float = 0.0
    offset_s: float = 0.0

    # These two are the simulator's innermost loop, where a shared helper would cost time.
    def floor(self, events: Sequence[int]) -> int:
        event, share, offset_s = self
        time_s = events[event] + share * (events[event + 1] - events[event]) if share else events[event]
        return floor(time_s + offset_s + TOLERANCE_S)

    def ceil(self, events: Sequence[int]) -> int:
        event, share, offset_s = self
        time_s = events[event] + share * (events[event + 1] - events[event]) if share else events[event]
        return ceil(time_s + offset_s - TOLERANCE_S)


class Lock(NamedTuple):
    """A resource held between two moments, for `least_s` at least.

    `call` is the call it belongs to: for the open line, the call that the leg leads on from.
    `meet_s` is how much longer a station track is held if the train leaves it just as an opposing one comes off the
    single track ahead. See `railsim.graph.meets`.
    """

    resource: Resource
    call: int
    start: Moment
    end: Moment
    use: Use
    least_s: int = 0
    meet_s: int = 0

    def at_instant_meet(self) -> "Lock":
        """The lock as it is held if an opposing train comes off the line ahead in the second of the departure."""
        if not self.meet_s:
            return self
        return self._replace(end=self.end._replace(offset_s=self.end.offset_s + self.meet_s), meet_s=0)

    def span(self, events: Sequence[int]) -> tuple[int, int]:
        start, end = self.start.floor(events), self.end.ceil(events)
        return start, end if end > start + self.least_s else start + self.least_s


class Signal(NamedTuple):
    """The locks that a train needs, all at once, to pass the place `at`. They share one start.

    `lead_s` is how long before a standing train can pass it that its locks must be free. It is None where there is no
    real signal for a train to stand at, so that one which is held back just runs more slowly.
    """

    name: str
    """HOME, STARTER, or for one on the open line any name that no other of its leg has."""
    at: Moment
    locks: tuple[Lock, ...]
    lead_s: int | None = None


class CallSignals(NamedTuple):
    """The signals into a station, out of it, and along the line to the next one. The last call has only the first."""

    home: Signal
    starter: Signal | None = None
    blocks: tuple[Signal, ...] = ()

    @property
    def in_turn(self) -> list[Signal]:
        return [self.home, self.starter, *self.blocks] if self.starter else [self.home]

    @property
    def locks(self) -> list[Lock]:
        return [lock for signal in self.in_turn for lock in signal.locks]


class Hold(NamedTuple):
    """A lock with its times: one row of a lock log."""

    start_s: int
    end_s: int
    train: str
    lock: Lock

    def outlasting(self, departure_s: int) -> "Hold":
        """Return the hold as it is if an opposing train comes off the line ahead in the second of this departure."""
        return self._replace(end_s=max(self.end_s, departure_s + self.lock.meet_s)) if self.lock.meet_s else self
