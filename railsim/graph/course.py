"""One train's way through the event graph."""

from collections.abc import Collection, Iterator, Sequence

from railsim.dynamics.profile import Profile
from railsim.dynamics.running import Running
from railsim.graph.waits import SUDDEN_STOP, spans_when_held
from railsim.model import Call, Route, stops_made
from railsim.signalling.locks import CallSignals, Lock
from railsim.signalling.system import Run, Signalling


class Course:
    """The steps and locks of the trains of one class, route and stopping plan, on one choice of tracks.

    Whether to stop or pass stays open, as a dispatcher or a search decides it: the methods take `stops`, by call.
    The least and greatest dwells differ from train to train, and are read from each one's own `Route`.
    """

    def __init__(self, route: Route, signalling: Signalling) -> None:
        self._route = route
        self._signalling = signalling
        self._running = Running(route)
        self._signals: dict[tuple[tuple[bool, ...], frozenset[int]], list[CallSignals]] = {}

    def run_s(self, leg: int, starts: bool, stops: bool) -> int:
        """Return the least time from call `leg` to the next, by whether the run starts from and ends in a stop."""
        return self._running.run_s(leg, starts, stops)

    def stop_losses_s(self, leg: int) -> tuple[int, int]:
        """Return what braking to a stand, and starting again, cost on this leg."""
        return self._running.stop_losses_s(leg)

    def profile(self, leg: int, starts: bool, stops: bool) -> Profile:
        return self._running.profile(leg, starts, stops)

    def signals(self, stops: Sequence[bool], sudden: Collection[int] = ()) -> list[CallSignals]:
        """Return the signals, call by call. The train runs up to each of its `sudden` stops as if it were to pass."""
        key = tuple(stops), frozenset(sudden)
        if key not in self._signals:
            profiles = [
                self.profile(leg, stops[leg], stops[leg + 1] and leg + 1 not in sudden)
                for leg in range(self._route.last)
            ]
            self._signals[key] = self._signalling.checked_signals(Run(self._route, key[0], profiles))
        return self._signals[key]

    def locks(self, stops: Sequence[bool]) -> list[Lock]:
        return [lock for call in self.signals(stops) for lock in call.locks]

    def spans(self, calls: Sequence[Call]) -> Iterator[tuple[Lock, int, int]]:
        """Return each lock of a train that makes these calls, with its start and its end."""
        events = [time_s for call in calls for time_s in (call.arrival, call.departure)]
        stops = stops_made(self._route, events)
        if not any(call.held for call in calls):
            return ((lock, *lock.span(events)) for lock in self.locks(stops))
        return spans_when_held(self.signals(stops, sudden_stops(calls, stops)), calls, self.stop_losses_s)


def sudden_stops(calls: Sequence[Call], stops: Sequence[bool]) -> set[int]:
    """Return the calls at which a train was made to stop where it meant to pass."""
    return {call for call in range(1, len(calls)) if stops[call] and SUDDEN_STOP in calls[call].held}
