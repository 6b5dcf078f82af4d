"""signalled-line made larger, to see how time and memory grow."""

from itertools import pairwise

from attrs import evolve

from railsim import Scenario
from railsim.model import DAY_S


def more_days(scenario: Scenario, days: int) -> Scenario:
    """The same trains, day after day."""
    return scenario.with_trains(
        evolve(train, id=f"{train.id}-{day}", earliest=(train.earliest or 0) + day * DAY_S)
        for day in range(days)
        for train in scenario.trains
    )


def longer_line(scenario: Scenario, times: int) -> Scenario:
    """The same trains over so many of the line, end to end."""
    first, between, *_, last = scenario.stations
    ids = [first.id, *(f"S{number}" for number in range(1, times * len(scenario.sections))), last.id]
    return scenario.with_trains(
        (evolve(train, stops=tuple(ids[1:-1]), via=()) for train in scenario.trains),
        stations=(first, *(evolve(between, id=name) for name in ids[1:-1]), last),
        sections=tuple(evolve(scenario.sections[0], origin=a, destination=b) for a, b in pairwise(ids)),
    )
