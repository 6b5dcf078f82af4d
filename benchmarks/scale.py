"""signalled-line made larger, to see how time and memory grow."""

import math
from itertools import pairwise
from pathlib import Path

from attrs import evolve

from benchmarks.cases import load, path_of
from benchmarks.processes import railsim_command, seconds_and_megabytes
from benchmarks.tables import row, table, target
from railsim import Scenario, save_scenario
from railsim.model import DAY_S

_CASE = "signalled-line"
_SIZES = 10, 100
_MOST_MB, _MOST_EXPONENT = 2000, 1.15


def growth(folder: Path) -> None:
    """Time goes as the size to the power of the exponent, between 10 and 100 times. Linear is 1."""
    table("Command", "Grown by", "1 time", "10 times", "100 times", "Exponent", "Memory", "Target")
    ways = {"more days": more_days, "a longer line": longer_line}
    for way, grow in ways.items():
        for size in _SIZES:
            save_scenario(grow(load(_CASE), size), folder / f"{way} {size}")
    for command in ("check", "simulate", "compress"):
        base_s = min(seconds_and_megabytes(railsim_command(command, path_of(_CASE)))[0] for _ in range(2))
        for way in ways:
            runs = (seconds_and_megabytes(railsim_command(command, folder / f"{way} {size}")) for size in _SIZES)
            (ten_s, _), (hundred_s, most_mb) = runs
            exponent = math.log10(hundred_s / ten_s)
            verdict = target(f"{_MOST_EXPONENT}; 2 GB", exponent <= _MOST_EXPONENT and most_mb < _MOST_MB)
            times = (f"{time_s:.1f} s" for time_s in (base_s, ten_s, hundred_s))
            row(f"`{command}`", way, *times, f"{exponent:.2f}", f"{most_mb:,.0f} MB", verdict)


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
