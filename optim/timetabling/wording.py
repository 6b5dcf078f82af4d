"""A search's figures in words, for summaries, pictures and progress bars."""

from collections.abc import Iterator, Sequence

from optim.timetabling.outcome import OBJECTIVES, Outcome
from railsim.analysis.result import count, minutes
from railsim.model import Timetable

REASONS = {
    "bound": "Reached the bound",
    "time limit": "Reached the time limit",
    "generations": "Ran its generations",
    "interrupted": "Interrupted",
}


def label(objective: str) -> str:
    return objective.replace("-", " ")


def amount(objective: str, value: float) -> str:
    """A user's own fitness has no unit."""
    return minutes(value) if objective in OBJECTIVES else f"{value:,.10g}"


def amounts(objectives: Sequence[str], values: Sequence[float]) -> str:
    return ", ".join(f"{label(name)} {amount(name, value)}" for name, value in zip(objectives, values))


def trackless(timetable: Timetable) -> Iterator[str]:
    if blank := sum(not call.track for calls in timetable.calls.values() for call in calls):
        yield f"No track is given for {count(blank, 'call')}: the counts hold, but no one track stays free."


def ending(outcome: Outcome) -> str:
    impossible = outcome.stopped == "bound" and not outcome.timetables
    reason = "Proved that none exists" if impossible else REASONS[outcome.stopped]
    return f"{reason} after {count(outcome.evaluations, 'evaluation')}, with seed {outcome.seed}."
