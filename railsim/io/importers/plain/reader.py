"""A timetable with no scenario, as CSV or XLSX: a list of calls, or a printed grid."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from railsim.io.importers.names import numbered
from railsim.io.importers.plain.calls import call_columns, read_calls
from railsim.io.importers.plain.grid import grid_header, read_grid
from railsim.io.importers.plain.nights import run_overnight
from railsim.io.importers.plain.spellings import Spellings
from railsim.io.importers.plain.turning import layout_of, turned_blocks
from railsim.io.importers.plain.words import Headings, Row, has_time
from railsim.io.importers.published import Place, Published, Trip, some
from railsim.io.tables import HEADER_WITHIN, Table, read_headless
from railsim.model import InputError

_SHAPES = (
    "give one row a call, with train, station, arrival and departure, or a grid of stations and trains. "
    "Name unusual columns with --column, as in --column train=HEADING"
)


class _Sheet(NamedTuple):
    trips: Sequence[Trip] = ()
    warnings: Sequence[str] = ()


def read_plain(path: Path, columns: Mapping[str, str]) -> Published:
    """`columns` gives the file's heading for a role such as "train", where it is not a common one."""
    headings = Headings(columns)
    spellings = Spellings()
    sheets = (_read_sheet(_rows(table), headings, spellings) for table in read_headless(path))
    found = [sheet for sheet in sheets if sheet.trips]
    if not found:
        raise InputError(f"holds no timetable; {_SHAPES}", path)
    trips = [trip for sheet in found for trip in sheet.trips]
    named, overnight = run_overnight(numbered(trips))
    warnings = list(dict.fromkeys(warning for sheet in found for warning in sheet.warnings))
    notes = ["The table has no calendar, so all its trains are taken to run on one day."]
    if len(found) > 1:
        notes.append(f"The trains of {len(found)} sheets are taken together.")
    if renamed := [new.id for old, new in zip(trips, named) if new.id != old.id]:
        warnings.append(f"Trains that share a name are numbered: {some(renamed)}.")
    return Published(
        name=path.stem,
        places={stop.place: Place(stop.place) for trip in trips for stop in trip.stops},
        trips=tuple(named),
        notes=tuple(notes),
        warnings=(*warnings, *spellings.warnings(), *overnight),
        files=(path,),
    )


def _rows(table: Table) -> list[Row]:
    """Without the columns that are empty throughout, such as a margin."""
    rows = list(table)
    used = [column for column in table.columns if any(row[column] for _, row in rows)]
    return [
        Row(table, line, [row[column] for column in used], [(line, column) for column in used])
        for line, row in rows
        if used
    ]


def _read_sheet(rows: Sequence[Row], headings: Headings, spellings: Spellings) -> _Sheet:
    for at, row in enumerate(rows[:HEADER_WITHIN]):
        if columns := call_columns(row, headings):
            for above in rows[:at]:
                if above.cells[columns["station"]] and sum(map(has_time, above.cells)) > 1:
                    raise above.error(f"looks like a call but stands above the header in line {row.line}")
            return _Sheet(list(read_calls(row, rows[at + 1 :], columns, spellings)))
    start = grid_header(rows[:HEADER_WITHIN], headings)
    return _Sheet() if start is None else _read_either_grid(rows[start:], headings, spellings)


def _read_either_grid(rows: Sequence[Row], headings: Headings, spellings: Spellings) -> _Sheet:
    """Read the grid whose header is the first row, with its trains across the top or down the side."""
    header = rows[0]
    # A capital letter alone is more likely a station than short for arrival or departure.
    roles = {headings.role(cell) for cell in header.cells if cell not in ("A", "D")}
    if roles & {"arrival", "departure"} and not any(map(str.isdigit, "".join(header.cells))):
        raise header.error(f"needs a train and a station column; {_SHAPES}")
    layout = layout_of(rows, headings)
    blocks = turned_blocks(rows, headings) if layout.trains_down else [rows]
    try:
        trips = [trip for block in blocks for trip in read_grid(block, headings, spellings)]
    except InputError as error:
        raise InputError(f"{error.cause}. The table was read as a grid; {_SHAPES}", error.file, error.place) from None
    return _Sheet(trips, list(layout.warnings()))
