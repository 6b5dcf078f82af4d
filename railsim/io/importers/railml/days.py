"""The days on which railML's train parts run."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from railsim.io.importers.dates import parse_date
from railsim.io.importers.published import some
from railsim.io.importers.railml.document import attribute, label
from railsim.model import InputError, require_known

_LAST = datetime.date.max.toordinal()
_SEARCHED_DAYS = 800
"""How far from its start a period is searched for the busiest day. Open-ended ones run to the year 9999."""


class _Span(NamedTuple):
    """Days are ordinals, in which day 1 is a Monday."""

    first: int = 1
    last: int = _LAST

    def covers(self, day: int) -> bool:
        return self.first <= day <= self.last

    def within(self, other: "_Span") -> "_Span":
        return _Span(max(self.first, other.first), min(self.last, other.last))


class Period(NamedTuple):
    span: _Span = _Span()
    mask_from: int = 1
    mask: str = ""
    weeks: tuple[tuple[_Span, str], ...] = ()
    specials: tuple[tuple[_Span, bool], ...] = ()
    day_offset: int = 0
    exceptions: tuple[tuple[_Span, bool], ...] = ()
    """A train part's own special services, which overrule all else."""

    def runs(self, day: int) -> bool:
        for span, included in reversed(self.exceptions):
            if span.covers(day):
                return included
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
        spans = (self.span, *(span for span, _ in (*self.weeks, *self.specials, *self.exceptions)))
        return {day for a, b in spans if a > 1 for day in range(a, min(b + 1, a + _SEARCHED_DAYS))}


class Calendar:
    """A file's timetable periods, which are mostly years, and its operating periods."""

    def __init__(self, root: Element) -> None:
        self._years = {year.get("id", ""): _span(year, _Span()) for year in root.iter("timetablePeriod")}
        self._only_year = next(iter(self._years.values())) if len(self._years) == 1 else _Span()
        self._elements = {element.get("id", ""): element for element in root.iter("operatingPeriod")}
        self._periods: dict[tuple[str, _Span | None], Period] = {}
        self._unknown_years: set[str] = set()
        self._undated_masks: set[str] = set()

    def period_of(self, part: Element) -> Period:
        """Return a train part's days: its operating period, within its timetable period and its own dates."""
        year = self._year(part)
        reference = part.find("operatingPeriodRef")
        if reference is None:
            return Period(year or _Span())
        id_ = reference.get("ref", "")
        require_known("operating period", id_, self._elements)
        if (id_, year) not in self._periods:
            self._periods[id_, year] = self._read(id_, year)
        period = self._periods[id_, year]
        span = period.span.within(year or _Span()).within(_span(reference, _Span()))
        return period._replace(span=span, exceptions=_specials(reference, span))

    def warnings(self) -> Iterator[str]:
        """Name the limits on the days of the parts so far that could not be applied."""
        if self._unknown_years:
            yield (
                f"The file refers to timetable periods that it does not define ({some(sorted(self._unknown_years))}), "
                "so their trains may be taken on a day on which they do not run."
            )
        if self._undated_masks:
            yield (
                f"The bitMask of the operating periods {some(sorted(self._undated_masks))} has no start date and is "
                "not used, so their trains may be taken on a day on which they do not run."
            )

    def _year(self, element: Element) -> _Span | None:
        id_ = label(element, "timetablePeriodRef")
        if id_ and id_ not in self._years:
            self._unknown_years.add(id_)
        return self._years.get(id_) if id_ else None

    def _read(self, id_: str, year_of_part: _Span | None) -> Period:
        element = self._elements[id_]
        year = self._year(element) or year_of_part or self._only_year
        span = _span(element, year)
        mask = attribute(element, "bitMask", _bits) or ""
        # A mask covers the timetable period, but some programs write it for the period's own dates.
        mask_from = span.first if year.first == 1 or len(mask) == span.last - span.first + 1 else year.first
        if mask and mask_from == 1:
            self._undated_masks.add(id_)
            mask = ""
        weeks = tuple(
            (_span(week, span), attribute(week, "operatingCode", _week) or "1111111")
            for week in element.findall("operatingDay")
        )
        day_offset = attribute(element, "dayOffset", day_count) or 0
        return Period(span, mask_from, mask, weeks, _specials(element, span), day_offset)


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
        service = f"from {first} to {last} and is busiest on {busiest}" if dated else f"on a {busiest:%A}"
        raise InputError(f"no train runs on {date}; service runs {service}")
    return busiest.toordinal(), busiest if dated else None


def day_count(text: str) -> int:
    if abs(days := int(text)) > 366:
        raise ValueError(text)
    return days


def _specials(element: Element, within: _Span) -> tuple[tuple[_Span, bool], ...]:
    """The days that are added or taken out, each with whether it is added."""
    return tuple((_span(s, within), s.get("type") != "exclude") for s in element.findall("specialService"))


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
