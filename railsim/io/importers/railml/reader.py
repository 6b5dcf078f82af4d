"""One day of a railML 2.x timetable."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from railsim.io.importers.midnight import events
from railsim.io.importers.names import numbered
from railsim.io.importers.published import Dropped, Published, Stop, Trip, some
from railsim.io.importers.railml.coordinates import locate
from railsim.io.importers.railml.days import Calendar, Period, choose_day
from railsim.io.importers.railml.document import in_order, label, read_root
from railsim.io.importers.railml.ends import time_ends
from railsim.io.importers.railml.parts import NAMES, Part, is_cancelled, read_parts
from railsim.io.importers.railml.places import Stations, without_inner_passes
from railsim.model import DAY_S, InputError, format_clock


def read_railml(path: Path, date: datetime.date | None) -> Published:
    root = read_root(path)
    try:
        return _read(root, path, date)
    except InputError as error:
        raise InputError(error.cause, path, error.place) from None


def _read(root: Element, path: Path, date: datetime.date | None) -> Published:
    stations = Stations(root)
    calendar = Calendar(root)
    parts = read_parts(root, stations, calendar)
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
            trips += (Trip(name, running[0].kind, without_inner_passes(stops)) for stops in _joined(running))
        elif not steps:
            dropped.append(Dropped(name, "has no train parts"))
        else:
            cancelled = all(part.cancelled for step in steps for part in step)
            dropped.append(Dropped(name, "is cancelled" if cancelled else f"does not run on {when}"))
    trips, moved = _from_midnight(numbered(trips))
    trips, estimated = time_ends(trips)
    places, on_positions = locate(root, stations, trips)
    has_days = any(part.period != Period() for part in parts.values())
    notes = [f"The trains are those of {when}{'' if date else ', the busiest day'}."]
    if not has_days:
        notes = ["The file has no operating days, so all its trains are taken to run on one day."]
    if others := sorted({part.scope for part in parts.values()} - {"scheduled", ""}):
        notes.append(f"Train parts with no scheduled times run at their {' or '.join(others)} times.")
    if root.find(".//operatingDayDeviance") is not None:
        notes.append("Holiday rules (operatingDayDeviance) count only where the operating period has a bitMask.")
    return Published(
        name=f"{path.stem} on {when}" if has_days else path.stem,
        places=places,
        all_places=True,
        trips=tuple(trips),
        date=chosen if has_days else None,
        dropped=tuple(dropped),
        notes=tuple(notes),
        warnings=(*calendar.warnings(), *stations.warnings(), *on_positions, *moved, *estimated),
        files=(path,),
    )


def _from_midnight(trips: Sequence[Trip]) -> tuple[list[Trip], list[str]]:
    """The trips, with those that start before their operating day moved on by whole days, and a warning on these."""
    placed = []
    moved = []
    for trip in trips:
        first_s = min((time_s for _, time_s in events(trip.stops)), default=0)
        if first_s < 0:
            shift_s = first_s % DAY_S - first_s
            trip = trip._replace(stops=tuple(_later(stop, shift_s) for stop in trip.stops))
            moved.append(f"{trip.id} (from {format_clock(first_s + shift_s)})")
        placed.append(trip)
    warning = (
        "Trains that start before their operating day (a negative day offset) are placed whole, from the same time "
        f"of day on the imported day: {some(moved)}."
    )
    return placed, [warning] if moved else []


def _later(stop: Stop, shift_s: int) -> Stop:
    if stop.arrival is None or stop.departure is None:
        return stop
    return stop._replace(arrival=stop.arrival + shift_s, departure=stop.departure + shift_s)


def _trains(root: Element, parts: dict[str, Part]) -> Iterator[tuple[str, list[list[str]]]]:
    """Each train's name and, step by step, its parts. Commercial trains are a second view of the same parts."""
    used: set[str] = set()
    for train in sorted(root.iter("train"), key=lambda train: train.get("type") == "commercial"):
        sequence = [
            [part.get("ref", "") for part in in_order(step.findall("trainPartRef"), "position")]
            for step in in_order(train.findall("trainPartSequence"), "sequence")
        ]
        if train.get("type") == "commercial":
            sequence = [[ref for ref in refs if ref not in used] for refs in sequence]
            if sequence and not any(sequence):
                continue
        own = [ref for refs in sequence for ref in refs]
        used.update(own)
        if is_cancelled(train):
            parts.update({ref: parts[ref]._replace(cancelled=True) for ref in own if ref in parts})
        part_name = next((parts[ref].name for ref in own if ref in parts), "")
        yield label(train, *NAMES[:-1]) or part_name or label(train, "id") or "train", sequence
    yield from ((part.name, [[id_]]) for id_, part in parts.items() if id_ not in used)


def _running(steps: Iterable[Sequence[Part]], day: int) -> Iterator[Part]:
    """One part of each step: the others are coupled to it, or run on other days."""
    before = None
    for step in steps:
        first = step[0]
        # A train that is cut at midnight goes on under a period that is shifted by a day.
        if before and before.period != first.period and before.times and first.times:
            day += before.times[-1] - first.times[0] > DAY_S / 2
        before = first
        yield from [part for part in step if part.period.runs(day) and not part.cancelled][:1]


def _joined(parts: Iterable[Part]) -> list[tuple[Stop, ...]]:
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
