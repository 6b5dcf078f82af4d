"""A timetable with no scenario, as CSV or XLSX: a list of calls, or a printed grid."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from railsim.io.importers.names import numbered
from railsim.io.importers.plain.calls import call_columns, read_calls
from railsim.io.importers.plain.grid import grid_header, read_grid
from railsim.io.importers.plain.words import Headings, Row, has_time
from railsim.io.importers.published import Place, Published, Trip, some
from railsim.io.tables import HEADER_WITHIN, Table, read_headless
from railsim.model import InputError

_SHAPES = (
    "give one row a call, with train, station, arrival and departure, or stations down and trains across. "
    "Name unusual columns with --column, as in --column train=HEADING"
)


def read_plain(path: Path, columns: Mapping[str, str]) -> Published:
    """`columns` gives the file's heading for a role such as "train", where it is not a common one."""
    headings = Headings(columns)
    found = [trips for table in read_headless(path) if (trips := _trips(_rows(table), headings))]
    if not found:
        raise InputError(f"holds no timetable; {_SHAPES}", path)
    trips = [trip for sheet in found for trip in sheet]
    named = numbered(trips)
    notes = ["The table has no calendar, so all its trains are taken to run on one day."]
    if len(found) > 1:
        notes.append(f"The trains of {len(found)} sheets are taken together.")
    if renamed := [new.id for old, new in zip(trips, named) if new.id != old.id]:
        notes.append(f"Trains that share a name are numbered: {some(renamed)}.")
    return Published(
        name=path.stem,
        places={stop.place: Place(stop.place) for trip in trips for stop in trip.stops},
        trips=named,
        notes=tuple(notes),
        files=(path,),
    )


def _rows(table: Table) -> list[Row]:
    """Without the columns that are empty throughout, such as a margin."""
    rows = list(table)
    used = [column for column in table.columns if any(row[column] for _, row in rows)]
    return [Row(table, line, [row[column] for column in used], used) for line, row in rows if used]


def _trips(rows: Sequence[Row], headings: Headings) -> list[Trip]:
    for at, row in enumerate(rows[:HEADER_WITHIN]):
        if columns := call_columns(row, headings):
            for above in rows[:at]:
                if above.cells[columns["station"]] and sum(map(has_time, above.cells)) > 1:
                    raise above.error(f"looks like a call but stands above the header in line {row.line}")
            return list(read_calls(row, rows[at + 1 :], columns))
    start = grid_header(rows[:HEADER_WITHIN], headings)
    if start is None:
        return []
    header = rows[start]
    roles = set(map(headings.role, header.cells))
    if roles & {"arrival", "departure"} and not any(map(str.isdigit, "".join(header.cells))):
        raise header.error(f"needs a train and a station column; {_SHAPES}")
    try:
        return list(read_grid(rows, start, headings))
    except InputError as error:
        raise InputError(f"{error.cause}. The table was read as a grid; {_SHAPES}", error.file, error.place) from None
