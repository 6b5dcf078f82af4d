"""Reading and writing timetables."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from railsim.io.cells import csv_bytes, parse_map, parse_time
from railsim.io.output import write_files
from railsim.io.table_writing import table_bytes
from railsim.io.tables import read_table
from railsim.model import Call, InputError, Scenario, Timetable, format_clock, limits
from railsim.model.timetable import split_at_turns

_COLUMNS = ("train", "station", "arrival", "departure")
_OPTIONAL = ("track", "line", "held")


def read_timetable(path: str | Path, scenario: Scenario) -> Timetable:
    """The timetable in a CSV or XLSX file. Whether its rows follow the routes is for `check` to say."""
    table = read_table(Path(path), _COLUMNS, (*_OPTIONAL, "stop"), sheet="timetable")
    calls: dict[str, list[Call]] = {}
    trains, stations = {train.id for train in scenario.all_trains}, scenario.network.stations
    clock = cache(parse_time)
    for count, (line, row) in enumerate(table, start=1):
        limits.CALLS.require(count, path)
        train = table.known(line, row, "train", "train", trains)
        station = table.known(line, row, "station", "station", stations)
        times = [table.cell(line, row, column, clock) for column in ("arrival", "departure") if row[column]]
        if not times:
            raise table.error("needs an arrival or a departure, also where the train passes", line)
        held = table.cell(line, row, "held", _parse_held) if row["held"] else {}
        calls.setdefault(train, []).append(Call(station, times[0], times[-1], row["track"], row["line"], held))
    if not calls:
        raise InputError("has no rows below its header", path)
    _join_at_turns(calls, scenario, path)
    return Timetable({train: tuple(rows) for train, rows in calls.items()}, source=Path(path))


def _parse_held(cell: str) -> dict[str, int]:
    waits = parse_map(cell)
    for signal, seconds in waits.items():
        if not (seconds.isascii() and seconds.isdigit() and len(seconds) < 8):
            raise InputError(f"the wait at {signal!r} must be whole seconds, such as home=40, not {seconds!r}")
    return {signal: int(seconds) for signal, seconds in waits.items()}


def _join_at_turns(calls: dict[str, list[Call]], scenario: Scenario, path: str | Path) -> None:
    """Moves the calls of each train that another becomes to the first train of their working."""
    for train, route in scenario.routes.items():
        for following in route.turns.values():
            if (onward := calls.pop(following.id, None)) and train not in calls:
                raise InputError(f"{following.id} has rows, but {train}, which becomes it, has none", path)
            if onward:
                arriving, leaving = calls[train].pop(), onward[0]
                if arriving.station != leaving.station or len({arriving.track, leaving.track} - {""}) > 1:
                    raise InputError(f"{following.id} must leave from the station and track where it is formed", path)
                track, held = arriving.track or leaving.track, {**arriving.held, **leaving.held}
                turn = Call(arriving.station, arriving.arrival, leaving.departure, track, leaving.line, held)
                calls[train] += [turn, *onward[1:]]


def timetable_csv(timetable: Timetable, scenario: Scenario) -> bytes:
    """The timetable as a CSV file, with the trains in the scenario's order."""
    return csv_bytes(_rows(timetable, scenario))


def _rows(timetable: Timetable, scenario: Scenario) -> list[Sequence[str]]:
    position = {train.id: at for at, train in enumerate(scenario.all_trains)}
    rows = [
        _row(name, call)
        for train in sorted(timetable.calls, key=lambda train: position.get(train, len(position)))
        for name, own in split_at_turns(train, timetable.calls[train], scenario.routes.get(train)).items()
        for call in own
    ]
    header = (*_COLUMNS, *_OPTIONAL)
    kept = [at for at, column in enumerate(header) if column in _COLUMNS or any(row[at] for row in rows)]
    return [[row[at] for at in kept] for row in (header, *rows)]


def _row(train: str, call: Call) -> Sequence[str]:
    held = "; ".join(f"{signal}={seconds}" for signal, seconds in call.held.items())
    return train, call.station, format_clock(call.arrival), format_clock(call.departure), call.track, call.line, held


def write_timetable(timetable: Timetable, scenario: Scenario, path: str | Path) -> None:
    """Writes CSV, or XLSX if so named, but never over a file that the scenario or the timetable was read from."""
    path = Path(path)
    data = table_bytes(_rows(timetable, scenario), "xlsx" if path.suffix.lower() == ".xlsx" else "csv")
    inputs = (*scenario.sources, *filter(None, [timetable.source]))
    write_files(path.parent, {path.name: data}, inputs)
