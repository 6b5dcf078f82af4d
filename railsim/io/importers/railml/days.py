"""The days on which railML's train parts run."""

import datetime
import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from railsim.io.importers.dates import parse_date
from railsim.io.importers.railml.document import attribute
from railsim.model import InputError

_LAST = datetime.date.max.toordinal()
_SEARCHED_DAYS = 800
"""How far from its start a period is searched for the busiest day. Open-ended ones run to the year 9999."""


class _Span(NamedTuple):
    """Days are ordinals, in which day 1 is a Monday."""

    first: int = 1
    last: int = _LAST

    def covers(self, day: int) -> bool:
        return self.first <= day <= self.last


class Period(NamedTuple):
    span: _Span = _Span()
    mask_from: int = 1
    mask: str = ""
    weeks: tuple[tuple[_Span, str], ...] = ()
    specials: tuple[tuple[_Span, bool], ...] = ()
    day_offset: int = 0

    def runs(self, day: int) -> bool:
        if not self.span.covers(day):
            return False
        if self.mask:
            return day >= self.mask_from and self.mask[day - self.mask_from : day - self.mask_from + 1] == "1"
        for span, included in reversed(self.specials):
            if span.covers(day):
                return included
        if self.weeks:
            return any(span.covers(day) and code[(day - 1) % 7] == "1" for span, code in self.weeks)
        return not any(included for _, included in self.specials)

    @property
    def searched(self) -> set[int]:
        """The days worth trying; none if the period has no dates."""
        spans = (self.span, *(span for span, _ in (*self.weeks, *self.specials)))
        return {day for a, b in spans if a > 1 for day in range(a, min(b + 1, a + _SEARCHED_DAYS))}


def read_periods(root: Element) -> dict[str, Period]:
    years = {year.get("id"): _span(year, _Span()) for year in root.iter("timetablePeriod")}
    only = next(iter(years.values())) if len(years) == 1 else _Span()
    periods = {}
    for element in root.iter("operatingPeriod"):
        year = years.get(element.get("timetablePeriodRef"), only)
        span, mask = _span(element, year), attribute(element, "bitMask", _bits) or ""
        # A mask covers the timetable period, but some programs write it for the period's own dates.
        mask_from = span.first if year.first == 1 or len(mask) == span.last - span.first + 1 else year.first
        periods[element.get("id", "")] = Period(
            span,
            mask_from,
            mask if mask_from > 1 else "",
            tuple(
                (_span(week, span), attribute(week, "operatingCode", _week) or "1111111")
                for week in element.findall("operatingDay")
            ),
            tuple((_span(s, span), s.get("type") != "exclude") for s in element.findall("specialService")),
            attribute(element, "dayOffset", day_count) or 0,
        )
    return periods


def choose_day(parts: Mapping[Period, int], date: datetime.date | None) -> tuple[int, datetime.date | None]:
    """The given day, else the first of the busiest, and its date unless the file knows only days of the week."""
    if date and any(period.runs(date.toordinal()) for period in parts):
        return date.toordinal(), date
    dated = sorted({day for period in parts for day in period.searched})
    counts = +Counter({day: sum(n for period, n in parts.items() if period.runs(day)) for day in dated or range(1, 8)})
    if not counts:
        raise InputError("its operating periods have no day on which a train runs")
    busiest = datetime.date.fromordinal(counts.most_common(1)[0][0])
    if date:
        first, last = map(datetime.date.fromordinal, (min(counts), max(counts)))
        some = f"from {first} to {last} and is busiest on {busiest}" if dated else f"on a {busiest:%A}"
        raise InputError(f"no train runs on {date}; service runs {some}")
    return busiest.toordinal(), busiest if dated else None


def day_count(text: str) -> int:
    if abs(days := int(text)) > 366:
        raise ValueError(text)
    return days


def _span(element: Element, within: _Span) -> _Span:
    single, first, last = (attribute(element, name, _day) for name in ("singleDate", "startDate", "endDate"))
    return _Span(single or first or within.first, single or last or within.last)


def _day(text: str) -> int:
    return parse_date(text[:10]).toordinal()  # a time zone may follow


def _bits(text: str) -> str:
    if not re.fullmatch("[01]+", text):
        raise ValueError(text)
    return text


def _week(text: str) -> str:
    if len(text) != 7:
        raise ValueError(text)
    return _bits(text)
