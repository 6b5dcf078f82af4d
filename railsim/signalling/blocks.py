"""Fixed blocks with counted approach blocks: each train locks a stairway of blocking times.

A station is a point: its starter signal, where a train's head comes to rest. Its tracks and entry throat lie within the
last block before that point, and its exit throat within the first block after it.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate

from railsim.dynamics.braking import longest_approach
from railsim.model import Blocking, Route
from railsim.signalling.locks import HOME, STARTER, CallSignals, Lock, Moment, Signal
from railsim.signalling.resources import Resources
from railsim.signalling.system import Run, Signalling

_SAME_PLACE_M = 1e-6


class FixedBlocks(Signalling):
    def signals(self, run: Run) -> list[CallSignals]:
        return Stairway(run, self.rules.blocking, self.resources).signals()

    def warnings(self, routes: Sequence[Route]) -> Iterator[str]:
        """Warn if some train could not stop within the approach blocks, and name the number that would do."""
        if not routes:
            return
        approaches = ((longest_approach(route), route.train_class) for route in routes)
        approach, train_class = max(approaches, key=lambda pair: pair[0][:2])
        given = self.rules.blocking.approach_blocks
        if approach.blocks > given:
            rate = "" if train_class.brake_ms2 else ", at an assumed braking rate,"
            yield (
                f"The approach of {given} block{'s' * (given != 1)} is shorter than the braking distance, so trains "
                f"follow more closely than they could. Class {train_class.id} needs{rate} "
                f"{approach.braking_m / 1000:.1f} km to stop from {approach.speed_ms * 3.6:.0f} km/h "
                f"on {approach.leg.line}; approach_blocks = {approach.blocks} covers that."
            )


class Stairway:
    """The locks of one run."""

    def __init__(self, run: Run, rules: Blocking, resources: Resources) -> None:
        route = run.route
        self._route, self._stops, self._profiles = run
        self._use = run.use
        self._rules = rules
        self._resources = resources
        self._lead_s = math.ceil(rules.setup_s + rules.sight_s)
        lengths = [leg.section.block_lengths_m[:: 1 if leg.down else -1] for leg in route.legs]
        # Metres from the origin to the start of each block, and to the end of the last.
        self._signals_m = [0.0, *accumulate(length for leg in lengths for length in leg)]
        self._first_block = [0, *accumulate(map(len, lengths))]
        self._stations_m = [self._signals_m[block] for block in self._first_block]
        self._tail_m = route.train_class.length_m

    def signals(self) -> list[CallSignals]:
        calls = [self._leaving(call) for call in range(self._route.last)]
        return [*calls, CallSignals(self._home(self._route.last))]

    def _home(self, call: int) -> Signal:
        route, station, here_m = self._route, self._route.stations[call], self._stations_m[call]
        use = self._use(call, max(call - 1, 0))
        if call == route.last and self._stops[call]:
            freed = Moment(2 * call + 1, 0, self._rules.release_s)
        else:
            freed = self._freed(here_m + self._tail_m + self._rules.overlap_m, min(call, route.last - 1))
        if call == 0:
            locked = self._before(Moment(0)) if self._stops[0] else self._locked(0, 0)
            return Signal(
                HOME, Moment(0), tuple(self._resources.track_locks(route, 0, locked, freed, use)), self._lead_s
            )
        block = self._first_block[call]
        layout = route.layouts[call]
        named_m = layout.tracks[route.tracks[call]].length_m if layout and route.tracks[call] else None
        track_m = named_m or station.track_length_m or self._tail_m
        home_m = max(self._signals_m[block - 1], here_m - track_m - station.throat_m)
        if not self._rules.approach_blocks:
            home_m = here_m
        # The way in is set together with the first block beyond, so that a through route is a single request.
        locked = self._locked(block, call - 1)
        throat_m = max(0.0, here_m - track_m - home_m)
        throat = [
            Lock(group, call, locked, self._freed(home_m + share * throat_m + self._tail_m, call - 1), use, 1)
            for group, share in self._resources.throat_groups(self._route, call, "in")
        ]
        tracks = self._resources.track_locks(route, call, locked, freed, use)
        return Signal(HOME, self._head_at(home_m, call - 1), (*throat, *tracks), self._lead_s)

    def _leaving(self, call: int) -> CallSignals:
        leg, station, use = self._route.legs[call], self._route.stations[call], self._use(call, call)
        first, end = self._first_block[call : call + 2]
        signals: list[Signal] = []
        for block in range(first, end):
            number = block - first + 1 if leg.down else end - block
            resource = self._resources.block(leg, number)
            freed = self._freed(self._signals_m[block + 1] + self._tail_m + self._rules.overlap_m, call)
            lock = Lock(resource, call, self._locked(block, call), freed, use, 1)
            if signals and signals[-1].locks[0].start == lock.start:
                signals[-1] = signals[-1]._replace(locks=(*signals[-1].locks, lock))
            else:
                name = f"block {number}" if signals else STARTER
                signals.append(Signal(name, self._head_at(self._signals_m[block], call), (lock,), self._lead_s))
        starter, *blocks = signals
        here_m, locks, locked = self._stations_m[call], list(starter.locks), starter.locks[0].start
        throat_m = min(station.throat_m, self._signals_m[first + 1] - here_m)
        for group, share in self._resources.throat_groups(self._route, call, "out"):
            locks.append(Lock(group, call, locked, self._freed(here_m + share * throat_m + self._tail_m, call), use, 1))
        if leg.reversible:
            # The direction is locked for the whole section, or two trains could each take a block from either end.
            locks.append(Lock(self._resources.line(leg), call, locked, signals[-1].locks[-1].end, use))
        return CallSignals(self._home(call), starter._replace(locks=tuple(locks)), tuple(blocks))

    def _locked(self, block: int, leg: int) -> Moment:
        """When a block is locked. Beyond a boundary the blocks are taken to be as long as the first one."""
        approach = block - self._rules.approach_blocks
        return self._route_set(self._signals_m[approach] if approach >= 0 else approach * self._signals_m[1], leg)

    def _route_set(self, x_m: float, leg: int) -> Moment:
        """Set-up and sighting time before the head is here, or before it leaves its last stop if that is later."""
        while x_m < self._stations_m[leg] - _SAME_PLACE_M and leg > 0 and not self._stops[leg]:
            leg -= 1
        if self._stops[leg]:
            x_m = max(x_m, self._stations_m[leg])
        return self._before(self._head_at(x_m, leg))

    def _freed(self, x_m: float, leg: int) -> Moment:
        """Release time after the head is here, or after its next stop if that comes first: it is then all inside."""
        beyond = min(bisect_left(self._stations_m, x_m - _SAME_PLACE_M), self._route.last)
        while leg + 1 < beyond and not self._stops[leg + 1]:
            leg += 1
        if self._stops[leg + 1]:
            x_m = min(x_m, self._stations_m[leg + 1])
        return self._head_at(x_m, leg)._replace(offset_s=self._rules.release_s)

    def _head_at(self, x_m: float, leg: int) -> Moment:
        into_m = x_m - self._stations_m[leg]
        if abs(into_m) <= _SAME_PLACE_M:
            return Moment(2 * leg + 1)
        if abs(x_m - self._stations_m[leg + 1]) <= _SAME_PLACE_M:
            return Moment(2 * leg + 2)
        return Moment(2 * leg + 1, self._profiles[leg].share_at(into_m))

    def _before(self, moment: Moment) -> Moment:
        return moment._replace(offset_s=-self._rules.setup_s - self._rules.sight_s)
