"""Rows and DataFrames as CSV or XLSX."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from railsim.io.cells import csv_bytes
from railsim.model import InputError

if TYPE_CHECKING:
    import pandas as pd


def table_format(name: str) -> str:
    if name.lower() not in ("csv", "xlsx"):
        raise InputError(f"must be csv or xlsx, not {name!r}", place="tables")
    return name.lower()


def table_bytes(rows: Iterable[Iterable[object]], kind: str) -> bytes:
    """Rows as a "csv" or "xlsx" file."""
    if table_format(kind) == "csv":
        return csv_bytes(rows)
    from railsim.io.xlsx import xlsx_bytes

    return xlsx_bytes(rows)


def frame_rows(frame: "pd.DataFrame") -> list[Iterable[object]]:
    """A result table's header and rows, without its index. Missing values are blank."""
    cells = frame.astype(object).where(frame.notna(), None)
    return [list(map(str, frame.columns)), *cells.itertuples(index=False, name=None)]
