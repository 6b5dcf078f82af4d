"""Signalling systems: each turns a train's run into the locks that keep other trains away from it.

A new system is a file with a subclass of `Signalling`, and a line in `SYSTEMS`.
"""

from railsim.model import InputError, Scenario, unknown
from railsim.signalling.blocks import FixedBlocks
from railsim.signalling.headways import FixedHeadways
from railsim.signalling.system import Signalling

SYSTEMS: dict[str, type[Signalling]] = {"blocks": FixedBlocks}
"""The systems that work by blocking times, under the names that `rules.blocking.system` takes."""


def signalling_of(scenario: Scenario) -> Signalling:
    rules = scenario.rules
    if rules.blocking.system not in SYSTEMS:
        cause = unknown("signalling system", rules.blocking.system, SYSTEMS)
        raise InputError(cause, next(iter(scenario.sources), None), "rules.blocking.system")
    return FixedHeadways(scenario) if rules.separation == "headway" else SYSTEMS[rules.blocking.system](scenario)
