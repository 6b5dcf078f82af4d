"""Dispatching: who goes first. The interlocking keeps trains apart whatever a dispatcher decides."""

from typing import Protocol

from railsim.sim.interlocking import Claim, Wait
from railsim.sim.journey import Journey, Request
from railsim.sim.traffic import Traffic


class Dispatcher(Protocol):
    imposes_order: bool
    """If not, the simulator itself avoids deadlock and keeps the overtaking rules; a hold must then end by itself."""

    def precedence(self, journey: Journey) -> int:
        """Of requests at the same second the lowest number (0 or more) is served first, then the oldest."""

    def hold(self, request: Request, now: int) -> Wait | None:
        """A reason to keep the train from entering or leaving a station, though its way may be clear."""

    def granted(self, request: Request, claims: list[Claim]) -> None:
        """The train has got its signal into or out of a station."""


class FirstComeFirstServed:
    imposes_order = False

    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic

    def precedence(self, journey: Journey) -> int:
        return 0

    def hold(self, request: Request, now: int) -> Wait | None:
        """Do not follow a train onto a reversible line while an opposing one has been waiting longer for it."""
        journey = request.journey
        if not request.leaves or not (leg := journey.route.legs[request.call]).reversible:
            return None
        if not (ahead := self.traffic.at(journey, request.place)):
            return None
        rank = self.precedence(journey), request.asked_s
        for other in self.traffic.waiting.values():
            theirs = other.journey.route.legs[other.call] if other.leaves else None
            opposing = theirs and theirs.line == leg.line and theirs.down != leg.down
            if opposing and (self.precedence(other.journey), other.asked_s) < rank:
                return Wait(leg.line, (ahead[-1].train, other.journey.train))
        return None

    def granted(self, request: Request, claims: list[Claim]) -> None:
        pass
