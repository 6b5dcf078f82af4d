"""A plain timetable with one row for each call."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, zip_longest
from typing import NamedTuple

from railsim.io.cells import parse_flag
from railsim.io.importers.names import as_id
from railsim.io.importers.plain.spellings import Spellings
from railsim.io.importers.plain.words import Headings, Row, has_time, kind_of
from railsim.io.importers.published import Stop, Trip, call_times
from railsim.model import DAY_S, InputError

_TIMES = ("arrival", "departure", "time")
_LONGEST_STOP_S = 3600
"""Two rows in a row at one station that are further apart than this belong to two trains."""


class _Call(NamedTuple):
    train: tuple[str, str]
    """Its name, and what tells it from others of that name."""
    kind: str
    sequence: float | None
    stop: Stop
    starts: bool
    ends: bool


def call_columns(row: Row, headings: Headings) -> dict[str, int] | None:
    """Where each column is, if this row heads a list of calls."""
    roles = [headings.role(cell) for cell in row.cells]
    if "station" not in roles:
        roles = ["station" if role == "stop" else role for role in roles]
    if not {"train", "station"} <= set(roles) or set(roles).isdisjoint(_TIMES):
        return None
    for at, role in enumerate(roles):
        if role and (first := roles.index(role)) != at:
            both = f"{row.cells[first]!r} and {row.cells[at]!r}"
            raise row.error(f"{both} could both be the {role} column; choose with --column {role}=HEADING")
    columns = {role: at for at, role in enumerate(roles) if role}
    for role, heading in headings.given.items():
        if role not in columns:
            raise row.error(f"there is no column {heading!r}")
    return columns


def read_calls(header: Row, rows: Sequence[Row], columns: Mapping[str, int], spellings: Spellings) -> Iterator[Trip]:
    _refuse_unread_times(header, rows, columns)
    calls: list[_Call] = []
    for row in rows:
        if row.cells != header.cells:  # printed lists repeat it on each page
            calls.append(_call(row, columns, calls[-1].train if calls else None, spellings))
    blocks: dict[tuple[str, str], list[list[_Call]]] = defaultdict(list)
    for train, block in groupby(calls, key=lambda call: call.train):
        blocks[train].append(list(block))
    for (name, _), own in blocks.items():
        for run in _runs(own):
            yield Trip(name, run[0].kind or kind_of(name), tuple(call.stop for call in run))


def _refuse_unread_times(header: Row, rows: Sequence[Row], columns: Mapping[str, int]) -> None:
    """With only one of arrival and departure recognised, every dwell would be lost without a word."""
    missing = [role for role in _TIMES[:2] if role not in columns]
    for at, heading in enumerate(header.cells):
        if at in columns.values():
            continue
        if not heading and (stray := next((row for row in rows if row.cells[at]), None)):
            raise stray.error(f"{stray.cells[at]!r} is in a column with no name", at)
        if len(missing) == 1 and any(":" in row.cells[at] and has_time(row.cells[at]) for row in rows):
            raise header.error(f"{heading!r} holds times; name it with --column {missing[0]}={heading}, or remove it")


def _call(row: Row, columns: Mapping[str, int], above: tuple[str, str] | None, spellings: Spellings) -> _Call:
    text = defaultdict(str, {role: row.cells[at] for role, at in columns.items()})
    train = (text["train"], text["run"]) if text["train"] else above
    if not train or not text["station"]:
        raise row.error(f"has no {'station' if train else 'train'}")
    read = {role: row.times(columns[role]) for role in _TIMES if role in columns}
    timed = [role for role in _TIMES[:2] if role in read and read[role][0]]
    times = [time_s for role in timed or read for time_s in read[role][0]]
    try:
        passes = any(passes for _, passes in read.values()) or not parse_flag(text["stop"] or "yes")
    except InputError as error:
        raise row.error(error.cause, columns["stop"]) from None
    arrival, departure = call_times(times)
    km, sequence = (row.number(columns.get(role)) for role in ("km", "sequence"))
    stop = Stop(spellings.station(text["station"]), arrival, departure, km, passes=passes and arrival == departure)
    return _Call(train, as_id(text["class"]), sequence, stop, timed == ["departure"], timed == ["arrival"])


def _runs(blocks: Sequence[list[_Call]]) -> list[list[_Call]]:
    """The trains of one name, from its blocks of neighbouring rows."""
    calls = [call for block in blocks for call in block]
    if all(call.sequence is not None for call in calls):
        runs: list[dict[float, _Call]] = [{}]
        for call in calls:
            if runs[-1].setdefault(call.sequence or 0, call) != call:
                runs.append({call.sequence or 0: call})
        return [part for run in runs for part in _split([run[number] for number in sorted(run)], in_sequence=True)]
    if len(blocks) > 1 and any(len(block) == 1 for block in blocks):
        blocks = [_by_time(calls)]  # the list is sorted by station or by time
    return [run for block in blocks for run in _split(block)]


def _by_time(calls: Sequence[_Call]) -> list[_Call]:
    """The run starts after the longest gap in the day, so that it may cross midnight."""
    timed = sorted((call for call in calls if call.stop.departure is not None), key=lambda c: c.stop.departure or 0)
    times = [call.stop.departure or 0 for call in timed]
    gaps = [later - earlier for earlier, later in zip([time_s - DAY_S for time_s in times[-1:]] + times, times)]
    start = gaps.index(max(gaps)) if gaps else 0
    return timed[start:] + timed[:start] or list(calls)


def _split(calls: Sequence[_Call], *, in_sequence: bool = False) -> list[list[_Call]]:
    """Cut the calls where one train ends and another of that name starts.

    Calls that the table numbers `in_sequence` are one train, unless one lacks a departure and the next an arrival.
    """
    runs = [[calls[0]]]
    for call, following in zip_longest(calls[1:], calls[2:]):
        run = runs[-1]
        marked = run[-1].ends and call.starts
        if in_sequence and not marked:
            another = False
        elif call.stop.place == run[-1].stop.place:
            another = following is not None and _starts_at_terminus(run, call.stop, following.stop)
        else:
            another = marked or (following is not None and _starts_at_origin(run, call.stop))
        if another:
            runs.append([])
        runs[-1].append(call)
    return runs


def _starts_at_terminus(run: Sequence[_Call], stop: Stop, following: Stop) -> bool:
    """Whether a second row at one station starts another train: one that goes back, or leaves at quite another time.

    Otherwise the two rows are the arrival and the departure of one stop.
    """
    last = run[-1].stop
    before = next((call.stop for call in reversed(run) if call.stop.place != stop.place), None)
    if before is None or stop == last or last.arrival is None or stop.departure is None:
        return False
    return following.place == before.place or (stop.departure - last.arrival) % DAY_S > _LONGEST_STOP_S


def _starts_at_origin(run: Sequence[_Call], stop: Stop) -> bool:
    """Whether a train is at the run's origin again after a gap far longer than the run."""
    first = run[0].stop
    left_s = run[-1].stop.departure
    if stop.place != first.place or stop.arrival is None or left_s is None:
        return False
    return (stop.arrival - left_s) % DAY_S > 2 * ((left_s - (first.departure or 0)) % DAY_S)
