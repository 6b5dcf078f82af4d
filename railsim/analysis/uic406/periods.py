"""Periods: the service day, the peak hour, and the time for which the line is open in them."""

from collections.abc import Iterable

from railsim.graph import Limits
from railsim.model import DAY_S, Scenario, Section, Timetable, format_clock

HOUR_S = 3600
LONGEST_PEAK_S = 4 * HOUR_S

_OVERHANG_S = 6 * HOUR_S
"""How far the last departures of a service day may run on beyond the time of its first."""


def whole_day(scenario: Scenario, timetable: Timetable) -> tuple[int, int]:
    """Return the time from opening to closing or, with no closing time, the service days from opening."""
    limits = Limits.of(scenario)
    start_s = limits.open_s or 0
    return start_s, limits.close_s or start_s + service_days(timetable) * DAY_S


def service_days(timetable: Timetable) -> int:
    """Count the days that a timetable is for. Trains that set off in the night after a day belong to that day."""
    span_s = max(calls[0].departure for calls in timetable.calls.values()) - timetable.start_s
    return max(1, (span_s - _OVERHANG_S) // DAY_S + 1)


def is_peak(period: tuple[int, int]) -> bool:
    return period[1] - period[0] <= LONGEST_PEAK_S


def period_name(period: tuple[int, int]) -> str:
    return "-".join(format_clock(time_s)[:-3] for time_s in period)


def open_s(sections: Iterable[Section], period: tuple[int, int]) -> int:
    """Return the period, less the maintenance of the section that has most."""
    return period[1] - period[0] - max(closed_within_s(section, *period) for section in sections)


def closed_within_s(section: Section, start_s: int, end_s: int) -> int:
    closed_s, time_s = 0, start_s
    while section.closed and time_s < end_s:
        opening, closing = min(closure.next_after(time_s) for closure in section.closed)
        closed_s += max(0, min(closing, end_s) - max(opening, time_s))
        time_s = closing
    return closed_s
