"""The same line with another share of fast trains, or with slow trains of another speed."""

from attrs import evolve, frozen
from numpy.random import Generator

from railsim.model import InputError, Scenario, Section, require_known


@frozen
class Mix:
    """A scenario's fast and slow class. Trains of any other class stay as they are."""

    scenario: Scenario
    fast: str
    slow: str

    @classmethod
    def of(cls, scenario: Scenario, fast: str | None, slow: str | None) -> "Mix":
        """A class that is not named is the fastest, or the slowest, of those that have trains."""
        for place, name in (("fast", fast), ("slow", slow)):
            require_known("class", name, scenario.class_by_id, place)
        used = {train.train_class for train in scenario.all_trains}
        rest = sorted(used - {fast, slow}, key=lambda name: (speed_kmh(scenario, name), name))
        fast = fast or (rest.pop() if rest else None)
        slow = slow or (rest[0] if rest else None)
        if fast is None or slow is None or fast == slow:
            raise InputError("a sweep needs two classes, a fast and a slow one", table="classes")
        if not used & {fast, slow}:
            raise InputError(f"no train is of class {fast!r} or {slow!r}", table="trains")
        return cls(scenario, fast, slow)

    @property
    def share(self) -> float:
        fast, slow = len(self._trains(self.fast)), len(self._trains(self.slow))
        return fast / (fast + slow)

    @property
    def fast_kmh(self) -> float:
        return speed_kmh(self.scenario, self.fast)

    @property
    def difference_kmh(self) -> float:
        return self.fast_kmh - speed_kmh(self.scenario, self.slow)

    def with_share(self, share: float, rng: Generator) -> "Mix":
        """As few trains as possible change class, drawn at random. They keep their stops."""
        if not 0 <= share <= 1:
            raise InputError(f"must be from 0 to 1, such as 0.25, not {share:g}", place="shares")
        groups = self._trains(self.fast), self._trains(self.slow)
        order = [group[i] for group in groups for i in rng.permutation(len(group))]
        classes = {train: self.fast if i < round(share * len(order)) else self.slow for i, train in enumerate(order)}
        trains = tuple(evolve(t, train_class=classes.get(t.id, t.train_class)) for t in self.scenario.all_trains)
        try:
            return evolve(self, scenario=self.scenario.with_trains(trains))
        except InputError as error:
            cause = f"{self.fast!r} and {self.slow!r} cannot take each other's trains: {error.cause}"
            raise InputError(cause, place="shares") from None

    def with_difference(self, difference_kmh: float) -> "Mix":
        """The slow class runs this much slower than the fast one, whose running times it takes in proportion."""
        if not 0 <= difference_kmh < self.fast_kmh:
            cause = f"must be 0 or more and below the {self.fast_kmh:.0f} km/h of class {self.fast!r}"
            raise InputError(f"{cause}, not {difference_kmh:g}", place="speed_differences_kmh")
        slow_kmh = self.fast_kmh - difference_kmh

        def slowed(section: Section) -> Section:
            run_s = {name: seconds for name, seconds in section.run_s.items() if name != self.slow}
            if self.fast in run_s:
                run_s[self.slow] = round(run_s[self.fast] * self.fast_kmh / slow_kmh)
            return evolve(section, run_s=run_s)

        classes = tuple(evolve(c, speed_kmh=slow_kmh) if c.id == self.slow else c for c in self.scenario.classes)
        sections = tuple(map(slowed, self.scenario.sections))
        return evolve(self, scenario=evolve(self.scenario, classes=classes, sections=sections))

    def _trains(self, train_class: str) -> list[str]:
        return [train.id for train in self.scenario.all_trains if train.train_class == train_class]


def speed_kmh(scenario: Scenario, train_class: str) -> float:
    """The class's top speed, or else its mean speed over the sections without a stop."""
    if top := scenario.class_by_id[train_class].speed_kmh:
        return top
    km = hours = 0.0
    for section in scenario.sections:
        if train_class in section.run_s:
            km, hours = km + section.length_km, hours + section.run_s[train_class] / 3600
        elif section.speed_kmh:
            km, hours = km + section.length_km, hours + section.length_km / section.speed_kmh
    if not hours:
        raise InputError(f"class {train_class!r} has neither a speed nor running times", table="classes")
    return km / hours
