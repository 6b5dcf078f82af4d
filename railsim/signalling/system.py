"""What a signalling system must offer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from railsim.dynamics.profile import Profile
from railsim.model import Route, Scenario
from railsim.signalling.locks import CallSignals, Use
from railsim.signalling.resources import Resources


class Run(NamedTuple):
    """A train on its tracks, with whether it stops at each call and its speed profile on each leg."""

    route: Route
    stops: Sequence[bool]
    profiles: Sequence[Profile]

    def use(self, call: int, leg: int) -> Use:
        """Return how the train uses a resource at this call, on its way from or to this leg."""
        return Use(self.route.train_class.id, self.stops[call], self.route.legs[leg].down)


class Signalling(ABC):
    """Compiles runs to locks. It takes every resource from `resources`, so that all trains share them."""

    def __init__(self, scenario: Scenario) -> None:
        self.rules = scenario.rules
        self.resources = Resources(scenario, self.crossing_s)

    @abstractmethod
    def signals(self, run: Run) -> list[CallSignals]:
        """Return the signals that the train passes, call by call, each with the locks that it needs to pass it.

        Each home signal must take the station's `track_locks`, and each starter onto a reversible line that `line`.
        Where the train passes a station, it asks for the home signal and the starter at once, when the home signal's
        locks start. The starter's should start then too, or the simulator will be stricter than the check.
        """

    def checked_signals(self, run: Run) -> list[CallSignals]:
        """Return `signals`, but refuse a system that has left out a lock on which the safety of the others rests."""
        signals = self.signals(run)
        for call, own in enumerate(signals):
            needed = [(own.home, self.resources.tracks(run.route, call))]
            if own.starter and run.route.legs[call].reversible:
                needed.append((own.starter, self.resources.line(run.route.legs[call])))
            for signal, resource in needed:
                if all(lock.resource is not resource for lock in signal.locks):
                    where = f"the {signal.name} signal at {run.route.station_ids[call]}"
                    raise ValueError(f"{type(self).__name__} must lock {resource.name} at {where}")
        return signals

    def crossing_s(self, station: str, arriving: str, leaving: str) -> int:
        """Return the seconds from one class freeing a reversible line at a station to another taking it."""
        return 0

    def warnings(self, routes: Sequence[Route]) -> Iterable[str]:
        """Return what should make a planner doubt the locks of trains on these routes."""
        return ()
