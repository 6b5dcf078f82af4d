"""How large an input may be. Each limit lies well above a national network."""

from pathlib import Path
from typing import NamedTuple

from railsim.model.errors import InputError


class Limit(NamedTuple):
    most: int
    what: str

    def require(
        self, amount: float, file: Path | str | None = None, *, table: str | None = None, place: str | None = None
    ) -> None:
        if amount > self.most:
            raise InputError(f"is over the limit of {self.most:,} {self.what}", file, place, table)


MB = 1024**2

FILE_MB = Limit(2_048, "MB in a file")
UNPACKED_MB = Limit(2_048, "MB in a file unpacked from a zip")
TOML_MB = Limit(50, "MB in a TOML file")
WORKBOOK_MB = Limit(200, "MB in an unpacked workbook")
WORKBOOK_CELLS = Limit(5_000_000, "cells in a sheet, blank and merged ones included")
ROWS = Limit(20_000_000, "rows in a table")
STATIONS = Limit(50_000, "stations")
TRAINS = Limit(200_000, "trains, with those of services")
DRAWN_TRAINS = Limit(20_000, "generated trains in a day")
CALLS = Limit(5_000_000, "calls of all trains, passes included")
BLOCKS = Limit(1_000_000, "blocks in all")
SECTION_BLOCKS = Limit(2_000, "blocks in a section")
ROUTE_BLOCKS = Limit(20_000, "blocks on one train's route")
APPROACH_BLOCKS = Limit(100, "approach blocks")
HORIZON_H = Limit(10_000, "hours, for a time or for one train's run")
