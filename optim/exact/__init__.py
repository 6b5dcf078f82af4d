"""The integer model of a timetable, on OR-Tools CP-SAT. OR-Tools loads only when a model is solved."""

from optim.exact.questions import most_trains, solve
from optim.exact.result import Exact

__all__ = ["Exact", "most_trains", "solve"]
