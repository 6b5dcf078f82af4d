"""Waits at signals. A signal at which a train is held is a timing point, which its timetable records in `Call.held`.

The times of a run, less its waits, are those of a train that nothing holds. Each wait moves all that comes after it.
The simulator turns a late signal into a wait, and the check turns the wait back into how late the signal may have been.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from railsim.graph.requests import clears
from railsim.model import Call
from railsim.signalling.locks import HOME, STARTER, CallSignals, Lock, Signal

SUDDEN_STOP = "stop"
"""In `Call.held`, the time that braking costs where a train is made to stop in a station that it meant to pass."""


class Approach(NamedTuple):
    """A train that is `approach_s` from a signal when it needs it to be clear.

    Coming to a stand there and starting again cost it `stop_s` and `start_s`. `lead_s` is the signal's.
    """

    approach_s: int
    lead_s: int
    stop_s: int
    start_s: int

    def wait_s(self, late_s: int) -> int:
        """Return what the train loses if the signal clears this much later."""
        standing_s = max(late_s - self.approach_s + self.lead_s, self.stop_s) + self.start_s
        # A signal that clears before the train is at a stand only slows it.
        return min(late_s, standing_s) if late_s <= max(self.approach_s, self.stop_s) else standing_s

    def late_s(self, wait_s: int | None) -> int:
        """Return the most by which the signal can have been late, if the train lost this much or was not held at all.

        A train that stops and starts at no cost can be held for no time: it is then at the signal as that clears.
        """
        if wait_s is None:
            return 0
        if wait_s < self.stop_s + self.start_s:
            return wait_s
        return max(wait_s, wait_s - self.start_s + self.approach_s - self.lead_s)


def is_timing_point(signal: Signal, call: int) -> bool:
    """Whether a wait at this signal falls within a run. One at a starter, or before the origin, delays a departure."""
    return signal.lead_s is not None and signal.name != STARTER and (call > 0 or signal.name != HOME)


def waits_by_run(signals: Sequence[CallSignals], calls: Sequence[Call]) -> list[int]:
    """Return, for each call, the seconds that the train waits at timing points on its run up to it."""
    waits_s = [0] * len(calls)
    for position, call in enumerate(calls):
        for signal in signals[position].in_turn if call.held else ():
            if is_timing_point(signal, position):
                wait_s = call.held.get(signal.name, 0)
                if signal.name == HOME:
                    waits_s[position] += wait_s + call.held.get(SUDDEN_STOP, 0)
                else:
                    waits_s[position + 1] += wait_s
    return waits_s


def without_waits(signals: Sequence[CallSignals], calls: Sequence[Call]) -> list[int]:
    """Return a train's events, each less all its waits at timing points up to there."""
    events: list[int] = []
    waited_s = 0
    for call, wait_s in zip(calls, waits_by_run(signals, calls)):
        waited_s += wait_s
        events += call.arrival - waited_s, call.departure - waited_s
    return events


def spans_when_held(
    signals: Sequence[CallSignals], calls: Sequence[Call], stop_losses_s: Callable[[int], tuple[int, int]]
) -> Iterator[tuple[Lock, int, int]]:
    """Return each lock with its start and its end, for a train that waits at signals."""
    clock = without_waits(signals, calls)
    waited_s = 0
    start_s = signals[0].home.locks[0].start.floor(clock)
    holding: list[tuple[Lock, int]] = []

    def freed(lock: Lock, start_s: int) -> tuple[Lock, int, int]:
        return lock, start_s, max(lock.end.ceil(clock) + waited_s, start_s + lock.least_s)

    for position, call in enumerate(calls):
        for signal in signals[position].in_turn:
            # No signal is cleared before the one ahead of it.
            start_s = max(start_s, signal.locks[0].start.floor(clock) + waited_s)
            if is_timing_point(signal, position):
                assert signal.lead_s is not None
                leg = position - (signal.name == HOME)
                yield from (freed(lock, since_s) for lock, since_s in holding if clears(lock, 2 * leg + 1, signal))
                holding = [(lock, since_s) for lock, since_s in holding if not clears(lock, 2 * leg + 1, signal)]
                approach_s = signal.at.floor(clock) + waited_s - start_s
                braking_s = call.held.get(SUDDEN_STOP, 0) if signal.name == HOME else 0
                wait_s = call.held.get(signal.name)
                start_s += braking_s + Approach(approach_s, signal.lead_s, *stop_losses_s(leg)).late_s(wait_s)
                waited_s += braking_s + (wait_s or 0)
            holding += [(lock, start_s) for lock in signal.locks]
    yield from (freed(lock, since_s) for lock, since_s in holding)
