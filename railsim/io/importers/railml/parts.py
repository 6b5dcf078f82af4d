"""Train parts: the calls of a train, or of a stretch of its run, with the days on which they are made."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from railsim.io.importers.names import as_id
from railsim.io.importers.published import Stop, call_times
from railsim.io.importers.railml.days import Calendar, Period, day_count
from railsim.io.importers.railml.document import attribute, in_order, label
from railsim.io.importers.railml.places import Stations
from railsim.model import DAY_S, InputError, parse_clock

_SCOPES = ("scheduled", "published", "calculated", "expected", "actual", "earliest", "latest")
"""In order of preference."""
_TIME = re.compile(r"(\d\d?:\d\d(?::\d\d)?)(\.\d+)?(?:Z|[+-]\d\d:\d\d)?", re.ASCII)
NAMES = ("trainNumber", "name", "code", "id")


class Part(NamedTuple):
    name: str
    kind: str
    stops: tuple[Stop, ...]
    period: Period
    scope: str
    cancelled: bool

    @property
    def times(self) -> list[int]:
        return [stop.departure for stop in self.stops if stop.departure is not None]


def read_parts(root: Element, stations: Stations, calendar: Calendar) -> dict[str, Part]:
    parts = {}
    kinds = {kind.get("id"): label(kind, "code", "abbreviation", "name", "id") for kind in root.iter("category")}
    for element in root.iter("trainPart"):
        id_ = element.get("id", "")
        try:
            if id_ in parts:
                raise InputError("is there twice")
            period = calendar.period_of(element)
            points = in_order(element.findall("ocpsTT/ocpTT"), "sequence")
            scope = _scope(points)
            stops = tuple(
                stop._replace(place=stations.of(stop.place)) for stop in _stops(points, scope, period.day_offset)
            )
        except InputError as error:
            raise InputError(error.cause, place=f"trainPart {id_!r}") from None
        kind = as_id(kinds.get(element.get("categoryRef"), "")) or "train"
        parts[id_] = Part(label(element, *NAMES) or "train", kind, stops, period, scope, is_cancelled(element))
    if not parts:
        raise InputError("has no timetable: there is no <trainPart> in it")
    return parts


def is_cancelled(element: Element) -> bool:
    return element.get("cancellation") in ("true", "1")


def _scope(points: Sequence[Element]) -> str:
    """One scope for a whole part, since times of different scopes need not fit together."""
    timed = (times for point in points for times in point.findall("times") if label(times, "arrival", "departure"))
    found = [times.get("scope", "") for times in timed]
    return next((scope for scope in (*_SCOPES, *found) if scope in found), "")


def _stops(points: Sequence[Element], scope: str, day_offset: int) -> Iterator[Stop]:
    km: float | None = 0.0
    lengths_m = [next((attribute(s, "distance", _metres) for s in p.findall("sectionTT")), None) for p in points]
    for point, behind_m, ahead_m in zip(points, [None, *lengths_m], lengths_m):
        if not (place := point.get("ocpRef")):
            raise InputError("an <ocpTT> has no ocpRef")
        times = [
            time_s + ((attribute(entry, f"{event}Day", day_count) or 0) + day_offset) * DAY_S
            for entry in point.findall("times")
            for event in ("arrival", "departure")
            if entry.get("scope", "") == scope and (time_s := attribute(entry, event, _time)) is not None
        ]
        if point is points[0]:
            times = times[-1:]  # the arrival may lie on the day before
        arrival, departure = call_times(times)
        passes = point.get("ocpType") == "pass" if point.get("ocpType") else not times
        # After a section of unknown length, the count cannot go on.
        km = km if point is points[0] else km + behind_m / 1000 if km is not None and behind_m else None
        known = km if behind_m or ahead_m else None
        yield Stop(place, arrival, departure, known, passes=passes and arrival == departure)


def _time(text: str) -> int:
    if not (match := _TIME.fullmatch(text)):
        raise ValueError(text)
    return parse_clock(match[1]) + (float(match[2] or 0) >= 0.5)


def _metres(text: str) -> float | None:
    if not math.isfinite(length_m := float(text)) or length_m > 1e8:
        raise ValueError(text)
    return length_m if length_m > 0 else None  # -99999 stands for unknown
