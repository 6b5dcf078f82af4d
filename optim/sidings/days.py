"""Drawing days of traffic. A day depends on the seed and its own number alone."""

import numpy as np
from attrs import evolve

from optim.sidings.booking import ABSENT
from railsim.fast.jit import Floats, Ints
from railsim.graph import Limits
from railsim.model import InputError, Mix, Scenario
from railsim.model.limits import DRAWN_TRAINS

SEARCH, FRESH = range(2)
"""Two independent streams of days: placements are chosen on the one and confirmed on the other."""


class Traffic:
    """`pool` lists every train that any mix can have, with no windows: a late start is waiting, not a fault."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self._scenario, self._seed = scenario, seed
        self._listed = [train for train in scenario.trains if train.id in scenario.routes]
        self.mixes = scenario.mixes or (Mix(id="all"),)
        self._most = [max(mix.trains.get(s.id, s.trains) for mix in self.mixes) for s in scenario.services]
        DRAWN_TRAINS.require(sum(self._most), table="mixes" if scenario.mixes else "services", place="trains")
        drawn = [s.train(number, s.start) for s, most in zip(scenario.services, self._most) for number in range(most)]
        trains = [*(evolve(train, latest=None) for train in scenario.trains), *drawn]
        self.pool = scenario.with_trains(trains, rules=evolve(scenario.rules, close=None), timetable=None)
        self.weights: Floats = np.array([route.train_class.weight for route in self.pool.routes.values()], float)
        self.shares: Floats = np.array([mix.weight for mix in self.mixes]) / sum(mix.weight for mix in self.mixes)
        for row, mix in enumerate(self.mixes):
            if not scenario.trains and not any(mix.trains.get(s.id, s.trains) for s in scenario.services):
                raise InputError("has no trains", table="mixes" if scenario.mixes else "services", row=row)

    def days(self, runs: range, stream: int = SEARCH, density: float = 1.0) -> Ints:
        """The wanted departures by run, mix and train. At a higher `density` the same trains come in a shorter time."""
        days = np.array([[self._day(stream, run, mix) for mix in range(len(self.mixes))] for run in runs], np.int64)
        if density == 1:
            return days
        start_s = self.period_s[0]
        return np.where(days == ABSENT, ABSENT, start_s + np.round((days - start_s) / density).astype(np.int64))

    @property
    def period_s(self) -> tuple[int, int]:
        """The first and last time at which a train may want to leave."""
        spans = [(service.start, service.end) for service in self._scenario.services]
        spans += [(train.earliest or 0, train.latest or train.earliest or 0) for train in self._listed]
        opening_s = Limits.of(self._scenario).open_s or 0
        return max(opening_s, min(start for start, _ in spans)), max(opening_s, *(end for _, end in spans))

    def _day(self, stream: int, run: int, mix: int) -> Ints:
        scenario, rng = self._scenario, np.random.default_rng([self._seed, stream, run, mix])
        opening_s = Limits.of(scenario).open_s or 0
        earliest = np.array([max(train.earliest or 0, opening_s) for train in self._listed], np.int64)
        latest = np.maximum(earliest, np.array([train.latest or 0 for train in self._listed], np.int64))
        parts = [rng.integers(earliest, latest + 1)]
        for service, most in zip(scenario.services, self._most):
            count = self.mixes[mix].trains.get(service.id, service.trains)
            even = service.spacing == "even"
            shares = (np.arange(count) + rng.random()) / max(count, 1) if even else np.sort(rng.random(count))
            wanted = service.start + (shares * (service.end - service.start)).astype(np.int64)
            parts += [np.maximum(wanted, opening_s), np.full(most - count, ABSENT)]
        return np.concatenate(parts)
