"""Warnings: what should make a planner doubt a figure, whichever question it answers."""

from collections.abc import Sequence

from railsim.model import Scenario, Timetable


def scenario_warnings(scenario: Scenario, timetable: Timetable | None = None) -> list[str]:
    """Return the warnings that hold for every result on this scenario and timetable."""
    return []


def with_warnings(lines: Sequence[str], warnings: Sequence[str]) -> list[str]:
    """Return a result's lines with its warnings right after the first, which is the answer."""
    return [*lines[:1], *(f"Warning: {warning}" for warning in warnings), *lines[1:]]
