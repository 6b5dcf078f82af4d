"""Maintenance windows: no train is on a section, between its departure and its arrival, while it is closed."""

from collections.abc import Sequence
from itertools import pairwise

from railsim.model import DAY_S, InputError, Route, Section


def closure_hit(section: Section, departure_s: int, arrival_s: int) -> tuple[int, int] | None:
    """The first maintenance window that a run overlaps."""
    windows = (closure.next_after(departure_s) for closure in section.closed)
    return min((window for window in windows if window[0] < arrival_s), default=None)


def passes_into_closure(route: Route, events: Sequence[int]) -> bool:
    """Whether a train is to pass a station onto a closed section, while the one behind it closes too.

    It then needs a stop that its plan does not have.
    """
    for call, (behind, ahead) in enumerate(pairwise(route.legs), 1):
        arrival_s, departure_s, next_s = events[2 * call : 2 * call + 3]
        window = ahead.section.closed and arrival_s == departure_s and closure_hit(ahead.section, departure_s, next_s)
        if window and closure_hit(behind.section, arrival_s, window[1]):
            return True
    return False


def open_from(section: Section, departure_s: int, run_s: int) -> int:
    """The first departure, from this time on, whose run keeps clear of maintenance."""
    time_s = departure_s
    while window := closure_hit(section, time_s, time_s + run_s):
        time_s = window[1]
        if time_s > departure_s + 2 * DAY_S:
            cause = f"{section.origin} - {section.destination} is never open long enough for a run of {run_s} s"
            raise InputError(cause, table="sections", place="closed")
    return time_s
