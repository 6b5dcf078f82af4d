"""The one error that bad input raises."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from pathlib import Path


class InputError(ValueError):
    """Bad input. The message names the file, the place in it and the cause, as far as each is known.

    A check on a scenario's table sets `table` and `row` (counted from 0), so that a reader can name the file and line.
    """

    def __init__(
        self,
        cause: str,
        file: Path | str | None = None,
        place: str | None = None,
        table: str | None = None,
        row: int | None = None,
    ) -> None:
        super().__init__(cause, file, place, table, row)
        self.cause, self.file, self.place, self.table, self.row = cause, file, place, table, row

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row + 1}"
        where = ", ".join(str(part) for part in (self.file, self.table, row, self.place) if part)
        return f"{where}: {self.cause}" if where else self.cause


def unknown(what: str, name: str, valid: Iterable[str]) -> str:
    """The cause to give for a name that is not among the valid ones, with the nearest that is."""
    by_folded = {option.casefold(): option for option in valid}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0)
    return f"unknown {what} {name!r}" + (f"; the nearest is {by_folded[nearest[0]]!r}" if nearest else "")


def require_known(what: str, name: str | None, valid: Collection[str], place: str | None = None) -> None:
    """Refuses a name that is not among the valid ones. None stands for a name that was not given."""
    if name is not None and name not in valid:
        raise InputError(unknown(what, name, valid), place=place)
