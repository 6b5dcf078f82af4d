"""Maintenance windows: no train is on a section, between its departure and its arrival, while it is closed."""

from railsim.model import DAY_S, InputError, Section


def closure_hit(section: Section, departure_s: int, arrival_s: int) -> tuple[int, int] | None:
    """The first maintenance window that a run overlaps."""
    windows = (closure.next_after(departure_s) for closure in section.closed)
    return min((window for window in windows if window[0] < arrival_s), default=None)


def open_from(section: Section, departure_s: int, run_s: int) -> int:
    """The first departure, from this time on, whose run keeps clear of maintenance."""
    time_s = departure_s
    while window := closure_hit(section, time_s, time_s + run_s):
        time_s = window[1]
        if time_s > departure_s + 2 * DAY_S:
            cause = f"{section.origin} - {section.destination} is never open long enough for a run of {run_s} s"
            raise InputError(cause, table="sections", place="closed")
    return time_s
