"""How many approach blocks a train needs in order to stop from its speed."""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

from railsim.dynamics.running import ASSUMED_RATE_MS2, Running
from railsim.model import Leg, Route

_TOLERANCE = 0.99
"""A braking distance that is within 1% of the approach counts as covered: neither is known more closely."""


class BrakingDistance(NamedTuple):
    """A train that passes a signal on `leg` at `speed_ms` needs `braking_m`, or this many `blocks`, to stop."""

    blocks: int
    braking_m: float
    speed_ms: float
    leg: Leg


def longest_approach(route: Route) -> BrakingDistance:
    """Return the signal on a route from which braking to a stand takes the most blocks.

    The count ends at the next planned stop, for which the train brakes anyway. A class that gives no braking rate is
    taken to brake at the assumed one.
    """
    running, stops = Running(route), route.planned_stops
    brake = route.train_class.brake_ms2 or ASSUMED_RATE_MS2
    lengths = [leg.section.block_lengths_m[:: 1 if leg.down else -1] for leg in route.legs]
    signals_m = [0.0, *accumulate(length for blocks in lengths for length in blocks)]
    first_signal = [0, *accumulate(map(len, lengths))]
    longest = BrakingDistance(0, 0, 0, route.legs[0])
    next_stop = route.last
    for call in reversed(range(route.last)):
        next_stop = call + 1 if stops[call + 1] else next_stop
        profile = running.profile(call, stops[call], stops[call + 1])
        for signal in range(first_signal[call], first_signal[call + 1]):
            speed = profile.speed_at(signals_m[signal] - signals_m[first_signal[call]])
            braking_m = speed**2 / (2 * brake)
            at_rest = bisect_left(signals_m, signals_m[signal] + _TOLERANCE * braking_m)
            blocks = min(at_rest, first_signal[next_stop]) - signal
            if (blocks, braking_m) > longest[:2]:
                longest = BrakingDistance(blocks, braking_m, speed, route.legs[call])
    return longest
