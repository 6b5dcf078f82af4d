"""The one reader of tables: CSV and XLSX files as people save them."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TypeVar

from attrs import Factory, define

from railsim.io.cells import decimal_marks, doubtful_mark, is_total, parse_number, unguard
from railsim.io.conventions import DECIMAL
from railsim.io.decoding import read_bytes
from railsim.io.grids import Grid, grids_of
from railsim.model import InputError, unknown

T = TypeVar("T")

HEADER_WITHIN = 30
"""How many rows from the top a header may stand, below titles and remarks."""


@define
class Table:
    """Iterating gives each row's line number and its cells by column name, as trimmed text.

    Every column that was asked for is in every row; it is "" where the cell is blank or the file lacks the column.
    """

    file: Path | str
    columns: tuple[str, ...]
    """The header, in lower case."""
    _grid: Grid
    _header_line: int
    _required: Collection[str]
    _wanted: Collection[str]
    _marks: dict[str, set[str]] = Factory(dict)

    def __iter__(self) -> Iterator[tuple[int, dict[str, str]]]:
        width = len(self.columns)
        kept = [(name, at) for at, name in enumerate(self.columns) if name in self._wanted]
        unnamed = [at for at, name in enumerate(self.columns) if not name]
        shortest = max((at + 1 for name, at in kept if name in self._required), default=0)
        blank = dict.fromkeys(self._wanted, "")
        for line, cells in self._grid.records():
            if line <= self._header_line:
                continue
            if len(cells) != width or unnamed:
                if len(cells) < shortest and self._grid.sheet is None:
                    raise self.error(f"has only {len(cells)} of the header's {width} cells", line)
                cells = cells + [""] * (width - len(cells))
                if stray := next(filter(None, [cells[at] for at in unnamed] + cells[width:]), None):
                    cause = f"{stray!r} is in a column with no name; name it, or quote a cell that holds the delimiter"
                    raise self.error(cause, line)
            row = blank.copy()
            for name, at in kept:
                cell = cells[at]
                row[name] = unguard(cell) if "'" in cell else cell
            yield line, row

    def refuse_total_row(self) -> None:
        """For a table in which a spreadsheet's row of sums would pass for data."""
        for line, cells in self._grid.records():
            if line > self._header_line and is_total(cells[0]):
                raise self.error(f"{cells[0]!r} looks like a row of sums; delete the row", line)

    def error(self, cause: str, line: int, column: str | None = None) -> InputError:
        """The error to raise for a row or one of its cells."""
        place = f"line {line}" if self._grid.sheet is None else f"sheet {self._grid.sheet!r}, row {line}"
        return InputError(cause, self.file, f"{place}, {column}" if column else place)

    def located(self, error: InputError, line: int, column: str | None = None) -> InputError:
        """The error at this row and at the column that it or the caller names, unless it names a file already."""
        return error if error.file else self.error(error.cause, line, column or error.place)

    def cell(self, line: int, row: Mapping[str, str], column: str, parse: Callable[[str], T]) -> T:
        """A cell's value, or an error that names its file, line and column."""
        try:
            return parse(row[column])
        except InputError as error:
            raise self.located(error, line, column) from None

    def known(self, line: int, row: Mapping[str, str], column: str, what: str, valid: Collection[str]) -> str:
        """A cell that must hold one of the valid names."""
        if (name := row[column]) not in valid:
            raise self.error(unknown(what, name, valid) if name else "is empty", line, column)
        return name

    def number(self, cell: str, column: str) -> float:
        """A number with either decimal mark. 1,200 needs its column, the user or the kind of file to settle it."""
        mark = doubtful_mark(cell)
        if not mark or mark == self._grid.decimal == ".":
            return parse_number(cell)
        if column not in self._marks:
            self._marks[column] = {found for _, row in self for found in decimal_marks(row[column])}
        shown, stated = self._marks[column], DECIMAL.get()
        if shown == {mark} or mark == (stated or (None if shown else self._grid.decimal)):
            return parse_number(cell)
        whole = round(parse_number(cell) * 1000)
        if not stated:
            fix = f"write {whole} for thousands or {cell}0 for decimals, or give --decimal point or --decimal comma"
            raise InputError(f"{cell!r} is ambiguous; {fix}")
        return whole


def read_table(
    path: Path,
    required: Collection[str],
    optional: Collection[str] = (),
    *,
    ignore_others: bool = False,
    sheet: str = "",
) -> Table:
    """`parse_table` on a file."""
    return parse_table(read_bytes(path), path, required, optional, ignore_others=ignore_others, sheet=sheet)


def parse_table(
    data: bytes,
    file: Path | str,
    required: Collection[str],
    optional: Collection[str] = (),
    *,
    ignore_others: bool = False,
    sheet: str = "",
) -> Table:
    """The table with these columns (in lower case). `file` names it in messages.

    Any other column is an error unless `ignore_others`. `sheet` says which to take if several sheets have the columns.
    """
    wanted = dict.fromkeys((*required, *optional))
    found = [(*header, grid) for grid in grids_of(data, file) if (header := _header(grid, wanted))]
    if not found:
        raise InputError(f"is empty; it needs a header with {', '.join(required or optional)}", file)
    fitting = [entry for entry in found if entry[3].sheet is not None and set(required) <= set(entry[2])]
    if len(fitting) > 1:
        titles = ", ".join(repr(entry[3].sheet) for entry in fitting)
        fitting = [entry for entry in fitting if _column_name(entry[3].sheet or "") == sheet]
        if len(fitting) != 1:
            fix = f"name the right one {sheet!r}" if sheet else "keep one"
            raise InputError(f"the sheets {titles} all look like this table; {fix}", file)
    known, line, columns, grid = max(fitting or found, key=lambda entry: (entry[0], len(entry[2])))
    table = Table(file, columns, grid, line, required, wanted)
    if not known:
        raise table.error(f"is not a header; the table needs the columns {', '.join(required or optional)}", line)
    _check_header(table, line, required, wanted, ignore_others)
    for above, cells in islice(grid.records(), HEADER_WITHIN):
        if above < line and len(set(cells) - {""}) >= max(len(set(columns) - {""}), 4):
            raise table.error(f"looks like a row of the table but stands above the header in line {line}", above)
    for row, cause in grid.faults:
        if row >= line:
            raise table.error(cause, row)
    return table


def _check_header(
    table: Table, line: int, required: Collection[str], wanted: Collection[str], ignore_others: bool
) -> None:
    for name in filter(None, table.columns):
        if name not in wanted and not ignore_others:
            raise table.error(unknown("column", name, wanted), line)
        if name in wanted and table.columns.count(name) > 1:
            raise table.error(f"the column {name!r} is there twice", line)
    for name in required:
        if name not in table.columns:
            raise table.error(f"the column {name!r} is missing", line)


def _header(grid: Grid, wanted: Collection[str]) -> tuple[int, int, tuple[str, ...]] | None:
    """The first of the top rows that names the most wanted columns: how many, its line and its names."""
    best = None
    with suppress(InputError):  # this may be the wrong delimiter; with the right one, reading the rows raises again
        for line, cells in islice(grid.records(), HEADER_WITHIN):
            names = tuple(map(_column_name, cells))
            known = len(set(names).intersection(wanted))
            if best is None or known > best[0]:
                best = known, line, names
    return best


def _column_name(cell: str) -> str:
    return re.sub(r"[\s_-]+", "_", cell.strip().casefold())


def read_headless(path: Path) -> list[Table]:
    """Each sheet, or the text at the delimiter that gives the most cells, with no header: columns go by number."""
    views = []
    for grid in grids_of(read_bytes(path), path):
        widths: list[int] = []
        with suppress(InputError):  # as in `_header`
            widths.extend(len(cells) for _, cells in islice(grid.records(), None if grid.sheet else HEADER_WITHIN))
        columns = tuple(f"column {number + 1}" for number in range(max(widths, default=0)))
        table = Table(path, columns, grid, 0, (), dict.fromkeys(columns))
        for row, cause in grid.faults:
            raise table.error(cause, row)
        views.append((sum(widths), grid.sheet, table))
    sheets = [table for _, sheet, table in views if sheet is not None]
    return sheets or [table for *_, table in sorted(views, key=lambda view: -view[0])[:1]]
