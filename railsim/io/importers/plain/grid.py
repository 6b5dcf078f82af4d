"""A printed timetable: stations down the side and trains across the top."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from railsim.io.importers.names import as_id
from railsim.io.importers.plain.spellings import Spellings
from railsim.io.importers.plain.words import Headings, Row, has_time, is_blank, kind_of
from railsim.io.importers.published import Stop, Trip, call_times
from railsim.model import DAY_S

_EVENTS = ("arrival", "departure")


class _Entry(NamedTuple):
    """One cell that says something of a train."""

    station: str
    km: float | None
    event: str | None
    times: list[int]
    passes: bool


def grid_header(rows: Sequence[Row], headings: Headings) -> int | None:
    """The row with the trains' names: the one that says so, else the fullest above the first time."""
    first = next((at for at, row in enumerate(rows) if any(map(has_time, row.cells[1:]))), 0)
    for role in ("train", "station"):
        for at, row in enumerate(rows[:first]):
            if role in map(headings.role, row.cells[:3]) and len(set(row.cells) - {""}) > 1:
                return at
    filled = [len({cell for cell in row.cells[1:] if not is_blank(cell)}) for row in rows[:first]]
    return filled.index(max(filled)) if any(filled) else None


def read_grid(rows: Sequence[Row], headings: Headings, spellings: Spellings) -> Iterator[Trip]:
    """The first row is the header. It may come again further down, for more trains or the other direction."""
    corner = rows[0].cells[0]
    starts = [at for at, row in enumerate(rows) if at == 0 or (row.cells[0] == corner and _names_trains(row, headings))]
    for first, end in pairwise([*starts, len(rows)]):
        yield from _block(rows[first], rows[first + 1 : end], headings, spellings)


def _names_trains(row: Row, headings: Headings) -> bool:
    numbered = any(character.isdigit() for character in row.cells[-1])
    return (numbered or headings.role(row.cells[0]) is not None) and not any(map(has_time, row.cells))


def _block(header: Row, rows: Sequence[Row], headings: Headings, spellings: Spellings) -> Iterator[Trip]:
    width = len(header.cells)
    roles = [headings.role(cell) for cell in header.cells]
    kinds, events, body = [""] * width, dict[int, str | None](), []
    for row in rows:
        own = [headings.role(cell) for cell in row.cells]
        if any(map(has_time, row.cells)):
            body.append(row)
        elif "class" in own[:3]:
            kinds = row.cells
        elif not body and (set(_EVENTS) <= set(own) or {"station", "km"} & set(own)):
            events = {at: role for at, role in enumerate(own) if role in _EVENTS}
            roles = [role if role in ("station", "km") else above for role, above in zip(own, roles)]
        else:
            body.append(row)
    km_at = roles.index("km") if "km" in roles else None
    station_at = roles.index("station") if "station" in roles else int(km_at == 0)
    if station_at >= width:
        return
    others = [at for at in range(width) if at not in (km_at, station_at)]
    event_at = next((at for at in others if any(headings.role(row.cells[at]) in _EVENTS for row in body)), None)
    labels = list(_labels(body, station_at, km_at, event_at, headings, spellings))
    trains: dict[int, list[int]] = defaultdict(list)
    for at in others:
        paired = at - 1 in trains and {events.get(at - 1), events.get(at)} == set(_EVENTS)
        if paired and header.cells[at] in ("", header.cells[at - 1]):
            trains[at - 1].append(at)
        elif at != event_at and (header.cells[at] or any(row.cells[at] for row in body)):
            if not header.cells[at]:
                raise header.error("has no train name; head a column of distances with km", at)
            trains[at].append(at)
    for first, columns in trains.items():
        entries = []
        for row, (station, km, event) in zip(body, labels):
            for at in columns:
                times, passes = row.times(at)
                if times and not station:
                    raise row.error("has times but no station", station_at)
                if station and (times or passes):
                    entries.append(_Entry(station, km, events.get(at) or event, times, passes))
        name = header.cells[first]
        yield Trip(name, as_id(kinds[first]) or kind_of(name), _either_way(entries))


def _labels(
    body: Sequence[Row],
    station_at: int,
    km_at: int | None,
    event_at: int | None,
    headings: Headings,
    spellings: Spellings,
) -> Iterator[tuple[str, float | None, str | None]]:
    """Each row's station, distance and event. The second row of a station may leave the first two out."""
    station, km = "", None
    for row in body:
        text = row.cells[station_at]
        if has_time(text):
            raise row.error(f"{text!r} is a time, where the station's name should be", station_at)
        event = None if event_at is None else headings.role(row.cells[event_at])
        name, _, last = text.rpartition(" ")
        # A capital, as in "Terminal A", belongs to the name.
        if event_at is None and last not in ("A", "D") and headings.role(last) in _EVENTS:
            text, event = name, headings.role(last)
        if text and spellings.station(text) != station:
            station, km = spellings.station(text), None
        km = row.number(km_at) if km is None else km
        yield station, km, event


def _either_way(entries: Sequence[_Entry]) -> tuple[Stop, ...]:
    """A column is read up if that makes the shorter journey."""
    return min(_stops(entries), _stops(entries[::-1]), key=_journey_s)


def _journey_s(stops: Sequence[Stop]) -> int:
    times = [time_s for stop in stops for time_s in (stop.arrival, stop.departure) if time_s is not None]
    return sum((later - earlier) % DAY_S for earlier, later in pairwise(times))


def _stops(entries: Sequence[_Entry]) -> tuple[Stop, ...]:
    stops = []
    for station, group in groupby(entries, key=lambda entry: entry.station):
        own = sorted(group, key=lambda entry: entry.event == "departure")
        times = [time_s for entry in own for time_s in entry.times]
        arrival, departure = call_times(times)
        passes = all(entry.passes for entry in own if entry.times) and arrival == departure
        km = next((entry.km for entry in own if entry.km is not None), None)
        stops.append(Stop(station, arrival, departure, km, passes=passes))
    # Pass marks beyond the first and last time lead to stations that are not in the table.
    timed = [at for at, stop in enumerate(stops) if stop.departure is not None]
    return tuple(stops[timed[0] : timed[-1] + 1]) if timed else ()
