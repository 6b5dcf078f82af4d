"""One day of a railML 2.x timetable."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from railsim.io.importers.names import distinct, plain
from railsim.io.importers.published import Dropped, Place, Published, Stop, Trip
from railsim.io.importers.railml_days import Period, choose_day, day_count, read_periods
from railsim.io.importers.railml_ends import time_ends
from railsim.io.importers.railml_xml import attribute, label, looks_like_railml, read_root
from railsim.model import DAY_S, InputError, parse_clock, require_known

__all__ = ["looks_like_railml", "read_railml"]

_SCOPES = ("scheduled", "published", "calculated", "expected", "actual", "earliest", "latest")
"""In order of preference."""
_TIME = re.compile(r"(\d\d?:\d\d(?::\d\d)?)(\.\d+)?(?:Z|[+-]\d\d:\d\d)?", re.ASCII)
_NAMES = ("trainNumber", "name", "code", "id")


class _Part(NamedTuple):
    name: str
    kind: str
    stops: tuple[Stop, ...]
    period: Period
    scope: str
    cancelled: bool

    @property
    def times(self) -> list[int]:
        return [stop.departure for stop in self.stops if stop.departure is not None]


def read_railml(path: Path, date: datetime.date | None) -> Published:
    root = read_root(path)
    try:
        return _read(root, path, date)
    except InputError as error:
        raise InputError(error.cause, path, error.place) from None


def _read(root: Element, path: Path, date: datetime.date | None) -> Published:
    places = {ocp.get("id", ""): _place(ocp) for ocp in root.iter("ocp")}
    parts = _parts(root, places)
    day, chosen = choose_day(Counter(part.period for part in parts.values()), date)
    when = str(chosen or f"a {datetime.date.fromordinal(day):%A}")
    trips: list[Trip] = []
    dropped = []
    for name, sequence in _trains(root, parts):
        if missing := [ref for refs in sequence for ref in refs if ref not in parts]:
            dropped.append(Dropped(name, f"refers to the train part {missing[0]!r}, which is not in the file"))
            continue
        steps = [[parts[ref] for ref in refs] for refs in sequence if refs]
        if running := list(_running(steps, day)):
            trips += (Trip(name, running[0].kind, stops) for stops in _joined(running))
        elif not steps:
            dropped.append(Dropped(name, "has no train parts"))
        else:
            cancelled = all(part.cancelled for step in steps for part in step)
            dropped.append(Dropped(name, "is cancelled" if cancelled else f"does not run on {when}"))
    trips, estimated = time_ends(trips)
    calendar = any(part.period != Period() for part in parts.values())
    notes = [f"The trains are those of {when}{'' if date else ', the busiest day'}."]
    if not calendar:
        notes = ["The file has no operating days, so all its trains are taken to run on one day."]
    if others := sorted({part.scope for part in parts.values()} - {"scheduled", ""}):
        notes.append(f"Train parts with no scheduled times run at their {' or '.join(others)} times.")
    if root.find(".//operatingDayDeviance") is not None:
        notes.append("Holiday rules (operatingDayDeviance) count only where the operating period has a bitMask.")
    return Published(
        name=f"{path.stem} on {when}" if calendar else path.stem,
        places=places,
        all_places=True,
        trips=tuple(trip._replace(id=name) for trip, name in zip(trips, distinct(trip.id for trip in trips))),
        date=chosen if calendar else None,
        dropped=tuple(dropped),
        notes=(*notes, *estimated),
        files=(path,),
    )


def _place(ocp: Element) -> Place:
    # Only WGS 84 is sure to be latitude and longitude, in that order.
    known = (point for point in ocp.findall("geoCoord") if point.get("epsgCode", "").endswith("4326"))
    position = next((attribute(point, "coord", _position) for point in known), None)
    return Place(label(ocp, "name", "description", "code", "abbrevation", "id"), position)


def _position(text: str) -> tuple[float, float] | None:
    lat, lon, *_ = map(float, text.split())
    return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon) else None


def _parts(root: Element, places: dict[str, Place]) -> dict[str, _Part]:
    periods, parts = read_periods(root), {}
    kinds = {kind.get("id"): label(kind, "code", "abbreviation", "name", "id") for kind in root.iter("category")}
    for element in root.iter("trainPart"):
        id_ = element.get("id", "")
        try:
            if id_ in parts:
                raise InputError("is there twice")
            period = _period(element, periods)
            points = _in_order(element.findall("ocpsTT/ocpTT"), "sequence")
            scope = _scope(points)
            stops = tuple(_stops(points, scope, period.day_offset))
        except InputError as error:
            raise InputError(error.cause, place=f"trainPart {id_!r}") from None
        for stop in stops:  # a timetable may come without its infrastructure
            places.setdefault(stop.place, Place(stop.place))
        kind = plain(kinds.get(element.get("categoryRef"), "")) or "train"
        parts[id_] = _Part(label(element, *_NAMES) or "train", kind, stops, period, scope, _cancelled(element))
    if not parts:
        raise InputError("has no timetable: there is no <trainPart> in it")
    return parts


def _cancelled(element: Element) -> bool:
    return element.get("cancellation") in ("true", "1")


def _period(part: Element, periods: Mapping[str, Period]) -> Period:
    reference = part.find("operatingPeriodRef")
    if reference is None:
        return Period()
    require_known("operating period", ref := reference.get("ref", ""), periods)
    return periods[ref]


def _in_order(elements: list[Element], by: str) -> list[Element]:
    numbers = [attribute(element, by, int) for element in elements]
    return elements if None in numbers else sorted(elements, key=lambda element: int(element.attrib[by]))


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
        arrival, departure = (times[0], times[-1]) if times else (None, None)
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


def _trains(root: Element, parts: dict[str, _Part]) -> Iterator[tuple[str, list[list[str]]]]:
    """Each train's name and, step by step, its parts. Commercial trains are a second view of the same parts."""
    used: set[str] = set()
    for train in sorted(root.iter("train"), key=lambda train: train.get("type") == "commercial"):
        sequence = [
            [part.get("ref", "") for part in _in_order(step.findall("trainPartRef"), "position")]
            for step in _in_order(train.findall("trainPartSequence"), "sequence")
        ]
        if train.get("type") == "commercial":
            sequence = [[ref for ref in refs if ref not in used] for refs in sequence]
            if sequence and not any(sequence):
                continue
        own = [ref for refs in sequence for ref in refs]
        used.update(own)
        if _cancelled(train):
            parts.update({ref: parts[ref]._replace(cancelled=True) for ref in own if ref in parts})
        part_name = next((parts[ref].name for ref in own if ref in parts), "")
        yield label(train, *_NAMES[:-1]) or part_name or label(train, "id") or "train", sequence
    yield from ((part.name, [[id_]]) for id_, part in parts.items() if id_ not in used)


def _running(steps: Iterable[Sequence[_Part]], day: int) -> Iterator[_Part]:
    """One part of each step: the others are coupled to it, or run on other days."""
    before = None
    for step in steps:
        first = step[0]
        # A train that is cut at midnight goes on under a period that is shifted by a day.
        if before and before.period != first.period and before.times and first.times:
            day += before.times[-1] - first.times[0] > DAY_S / 2
        before = first
        yield from [part for part in step if part.period.runs(day) and not part.cancelled][:1]


def _joined(parts: Iterable[_Part]) -> list[tuple[Stop, ...]]:
    """The parts end to end. Where one does not start at the end of the last, another trip begins."""
    trips: list[tuple[Stop, ...]] = []
    for part in parts:
        if not (trips and trips[-1] and part.stops and trips[-1][-1].place == part.stops[0].place):
            trips.append(part.stops)
            continue
        (*behind, end), (start, *ahead) = trips[-1], part.stops
        arrival = start.arrival if end.arrival is None else end.arrival
        departure = end.departure if start.departure is None else start.departure
        zero_km = end.km if end.km is not None or any(stop.km is not None for stop in behind) else 0.0
        passes = end.passes and start.passes and arrival == departure
        joint = end._replace(arrival=arrival, departure=departure, passes=passes)
        onward = (stop._replace(km=None if zero_km is None or stop.km is None else zero_km + stop.km) for stop in ahead)
        trips[-1] = (*behind, joint, *onward)
    return trips
