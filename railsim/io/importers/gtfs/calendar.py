"""The days on which each service runs."""

import datetime
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from railsim.io.cells import parse_flag
from railsim.io.importers.dates import parse_date
from railsim.io.importers.gtfs.feed import Feed, by_id, whole
from railsim.model import InputError

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SUGGESTED = 3


class _Weekly(NamedTuple):
    """Days are ordinals, in which day 1 is a Monday."""

    first: int
    last: int
    weekdays: tuple[bool, ...]

    def covers(self, day: int) -> bool:
        return self.first <= day <= self.last and self.weekdays[(day - 1) % 7]


_NEVER = _Weekly(1, 0, ())


class Calendar:
    def __init__(self, feed: Feed) -> None:
        self._path = feed.path
        self._weekly = _read_weekly(feed)
        self._exceptions = _read_exceptions(feed)
        if not self._weekly and not self._exceptions:
            raise InputError("has no dates: it needs rows in calendar.txt or calendar_dates.txt", feed.path)

    def __contains__(self, service: str) -> bool:
        return service in self._weekly or service in self._exceptions

    def runs(self, service: str, date: datetime.date) -> bool:
        day = date.toordinal()
        return self._exceptions.get(service, {}).get(day, self._weekly.get(service, _NEVER).covers(day))

    def choose(self, trains: Mapping[str, int], date: datetime.date | None) -> datetime.date:
        """The given date if trains run on it; with none given, the first of the busiest. `trains` is by service."""
        days, counts = self._service_days(trains)
        if not days:
            raise InputError("its calendar has no date on which a rail trip runs", self._path)
        busiest = datetime.date.fromordinal(days[counts.index(max(counts))])
        if date is None or date.toordinal() in days:
            return date or busiest
        nearest = sorted(sorted(days, key=lambda day: abs(day - date.toordinal()))[:_SUGGESTED])
        first, last, *near = (str(datetime.date.fromordinal(day)) for day in (days[0], days[-1], *nearest))
        cause = (
            f"no rail trip runs on {date}. The nearest dates with some are {', '.join(near)}; "
            f"service runs from {first} to {last} and is busiest on {busiest}"
        )
        raise InputError(cause, self._path)

    def _service_days(self, trains: Mapping[str, int]) -> tuple[list[int], list[int]]:
        """The days that have trains, and how many each has."""
        counts = np.zeros(datetime.date.max.toordinal() + 1, dtype=np.int64)
        patterns: dict[_Weekly, int] = defaultdict(int)
        for service, number in trains.items():
            weekly = self._weekly.get(service, _NEVER)
            patterns[weekly] += number
            for day, added in self._exceptions.get(service, {}).items():
                counts[day] += number * (added - weekly.covers(day))
        for weekly, number in patterns.items():
            for day in filter(weekly.covers, range(weekly.first, weekly.first + 7)):
                counts[day : weekly.last + 1 : 7] += number
        days = np.flatnonzero(counts)
        return days.tolist(), counts[days].tolist()


@lru_cache(maxsize=4096)
def _day(text: str) -> int:
    return parse_date(text).toordinal()


def _read_weekly(feed: Feed) -> dict[str, _Weekly]:
    table = feed.optional_table("calendar.txt", ("service_id", *_WEEKDAYS, "start_date", "end_date"))
    if table is None:
        return {}
    weekly = {}
    for service, (line, row) in by_id(table, "service_id").items():
        first, last = (table.cell(line, row, column, _day) for column in ("start_date", "end_date"))
        weekly[service] = _Weekly(first, last, tuple(table.cell(line, row, day, parse_flag) for day in _WEEKDAYS))
    return weekly


def _read_exceptions(feed: Feed) -> dict[str, dict[int, bool]]:
    """Whether each listed day is added to its service or taken from it."""
    table = feed.optional_table("calendar_dates.txt", ("service_id", "date", "exception_type"))
    if table is None:
        return {}
    exceptions: dict[str, dict[int, bool]] = defaultdict(dict)
    for line, row in table:
        added = table.cell(line, row, "exception_type", _adds)
        exceptions[row["service_id"]][table.cell(line, row, "date", _day)] = added
    return dict(exceptions)


@lru_cache
def _adds(text: str) -> bool:
    if whole(text) not in (1, 2):
        raise InputError(f"must be 1 (added) or 2 (removed), not {text!r}")
    return whole(text) == 1
