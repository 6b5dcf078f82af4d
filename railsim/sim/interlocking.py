"""The resources of the SimPy model: who holds each one, and until when."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from attrs import define

from railsim.graph import Lock, Resource


class Wait(NamedTuple):
    """Why a train cannot go yet. It asks again at `until_s`, or as soon as one of `trains` gets a signal."""

    reason: str
    trains: tuple[str, ...] = ()
    until_s: int | None = None
    behind: tuple[str, str] | None = None
    """The train in the way and the resource that it holds, where there is such a pair."""


@define(eq=False)
class Claim:
    """A lock that has been granted. Its end is known once nothing can hold its train back before that point."""

    train: str
    lock: Lock
    start_s: int
    least_end_s: int
    end_s: int | None = None

    def is_spent(self, now: int) -> bool:
        """Whether it ended so long ago that no follower has to wait for it."""
        return self.end_s is not None and self.end_s + self.lock.resource.max_gap_s <= now

    def wait(self, now: int, gap_s: int = 0) -> Wait | None:
        """What a train that must follow this claim has to wait for."""
        if self.end_s is not None and self.end_s + gap_s <= now:
            return None
        name = self.lock.resource.name
        if self.end_s is None:
            return Wait(name, (self.train,), behind=(self.train, name))
        return Wait(name, (), self.end_s + gap_s, (self.train, name))


class Interlocking:
    """Grants a lock only while its resource has room, whatever the dispatcher wants."""

    def __init__(self) -> None:
        self.log: list[Claim] = []
        self._live: dict[Resource, list[Claim]] = defaultdict(list)
        self._last_on_line: dict[tuple[Resource, bool], Claim] = {}

    def last_on_line(self, line: Resource, down: bool) -> Claim | None:
        """The claim of the last train that entered a line in this direction."""
        return self._last_on_line.get((line, down))

    def refusal(self, locks: Iterable[Lock], now: int) -> Wait | None:
        for lock in locks:
            resource = lock.resource
            claims = self._live[resource]
            if resource.exclusive:
                for claim in reversed(claims):
                    if claim.is_spent(now):
                        continue
                    gap_s = resource.gap_between(claim.lock.use, lock.use)
                    if gap_s is not None and (wait := claim.wait(now, gap_s)):
                        return wait
            elif len(claims) >= resource.capacity:
                waits = [wait for claim in claims if (wait := claim.wait(now))]
                if len(waits) >= resource.capacity:
                    trains = tuple(train for wait in waits for train in wait.trains)
                    first = min(waits, key=lambda wait: math.inf if wait.until_s is None else wait.until_s)
                    return first._replace(trains=trains)
        return None

    def grant(self, train: str, locks: Iterable[Lock], now: int) -> list[Claim]:
        granted = []
        for lock in locks:
            claim = Claim(train, lock, now, now + lock.least_s)
            if lock.resource.kind == "line":
                self._last_on_line[lock.resource, lock.use.down] = claim
            live = self._live[lock.resource]
            for old in live[:]:
                if old.is_spent(now):
                    live.remove(old)
            live.append(claim)
            granted.append(claim)
        self.log += granted
        return granted
