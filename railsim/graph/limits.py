"""The rules that are no locks, as data for the engines."""

from typing import NamedTuple

from railsim.model import Scenario, TrainClass


class Limits(NamedTuple):
    """None stands for no limit. The overtaking limits hold in a station, among trains on one `Route.way`."""

    open_s: int | None
    close_s: int | None
    overtaking: str
    """Who may overtake: "any", only a higher "priority", or "none"."""
    max_overtaken: int | None
    max_overtaking: int | None

    @classmethod
    def of(cls, scenario: Scenario) -> "Limits":
        rules = scenario.rules
        return cls(rules.open, rules.close, rules.overtaking, rules.max_overtaken, rules.max_overtaking)

    def may_overtake(self, overtaker: TrainClass, overtaken: TrainClass) -> bool:
        return self.overtaking == "any" or (self.overtaking == "priority" and overtaker.priority > overtaken.priority)
