"""The bytes of a CSV or XLSX file as rows of cells, before any header is known."""

import csv
from collections.abc import Callable, Collection, Iterator
from functools import partial
from io import StringIO
from pathlib import Path

from attrs import frozen

from railsim.io.decoding import decode
from railsim.model import InputError, limits

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
"""How an XLS file begins, and so does an XLSX file with a password."""

_Record = tuple[int, list[str]]


@frozen
class Grid:
    """One way to see a file as rows of trimmed cells: a sheet, or its text split at one delimiter."""

    records: Callable[[], Iterator[_Record]]
    decimal: str = ""
    """The decimal mark that goes with this kind of file, if one does."""
    sheet: str | None = None
    faults: Collection[tuple[int, str]] = ()


def grids_of(data: bytes, file: Path | str) -> list[Grid]:
    """One for each visible sheet, or for each delimiter that the text might have."""
    if data.startswith(OLD_WORKBOOK):
        raise InputError("is an old XLS or a password-protected workbook; save it as plain XLSX or CSV", file)
    if data.startswith(b"PK\x03\x04"):
        from railsim.io.workbooks import read_sheets

        return [Grid(sheet.rows.__iter__, ".", sheet.title, sheet.faults) for sheet in read_sheets(data, file)]
    limits.ROWS.require(max(data.count(b"\n"), data.count(b"\r")), file)
    # With one more line at the end, a quote left open always spans lines.
    lines = [*StringIO(decode(data, file), newline=""), "\n"]
    decimals = {",": ".", ";": ",", "\t": "", "|": ""}
    grids = [Grid(partial(_csv_records, lines, delimiter, file), decimal) for delimiter, decimal in decimals.items()]
    next(grids[0].records(), None)  # a quote left open in the header is not an empty file
    return grids


def _csv_records(lines: list[str], delimiter: str, file: Path | str) -> Iterator[_Record]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for record in reader:
            # Loose quoting within a line is harmless. Across lines it would swallow rows, so there it must be exact.
            if reader.line_num > done + 1:
                next(csv.reader(lines[done : reader.line_num], reader.dialect, strict=True))
            if any(cells := list(map(str.strip, record))):
                yield done + 1, cells
            done = reader.line_num
    except csv.Error:
        cause = 'a double quote is not closed, or a cell is too long; inside a quoted cell, write " as ""'
        raise InputError(cause, file, f"line {done + 1}") from None
