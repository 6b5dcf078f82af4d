"""The tables of a feed, in a zip file or a folder."""

import lzma
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from railsim.io.decoding import PADDING, is_folder, read_bytes, read_head
from railsim.io.tables import Table, parse_table
from railsim.model import InputError, limits

_KEY_TABLE = "stop_times.txt"


class Feed:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._zipped = not is_folder(path)
        if self._zipped:
            read_head(path, 0)  # a missing file gets the usual error, with the nearest name
        with _reading(path):
            self._members = self._tables_among(self._names())

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.path,) if self._zipped else tuple(self.path / name for name in sorted(self._members.values()))

    def table(self, name: str, required: Collection[str], optional: Collection[str] = ()) -> Table:
        if name not in self._members:
            raise InputError(f"has no {name}, which a GTFS feed needs", self.path)
        return parse_table(self._read(name), self.path / self._members[name], required, optional, ignore_others=True)

    def optional_table(self, name: str, required: Collection[str], optional: Collection[str] = ()) -> Table | None:
        """None if the file is absent or blank."""
        if name not in self._members or not (data := self._read(name)).strip(PADDING):
            return None
        return parse_table(data, self.path / self._members[name], required, optional, ignore_others=True)

    def _names(self) -> list[str]:
        if not self._zipped:
            return [file.relative_to(self.path).as_posix() for depth in ("*", "*/*") for file in self.path.glob(depth)]
        with ZipFile(self.path) as archive:
            return archive.namelist()

    def _tables_among(self, names: list[str]) -> dict[str, str]:
        """The files beside stop_times.txt, by their lower-case names. The feed may be in a folder of its own."""
        paths = {name: PurePosixPath(name.replace("\\", "/")) for name in names if "__MACOSX" not in name}
        homes = sorted({path.parent for path in paths.values() if path.name.lower() == _KEY_TABLE})
        if not homes:
            raise InputError(f"has no {_KEY_TABLE}, so it is not a GTFS feed", self.path)
        if len(homes) > 1 and homes[0].parts:
            raise InputError(f"holds several feeds ({', '.join(map(str, homes))}); give one of them", self.path)
        beside = {path.name.lower(): name for name, path in paths.items() if path.parent == homes[0]}
        return {table: name for table, name in beside.items() if table.endswith(".txt")}

    def _read(self, name: str) -> bytes:
        member = self._members[name]
        if not self._zipped:
            return read_bytes(self.path / member)
        with _reading(self.path / member), ZipFile(self.path) as archive:
            limits.UNPACKED_MB.require(archive.getinfo(member).file_size / limits.MB, self.path / member)
            return archive.read(member)


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (BadZipFile, OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot be read as a GTFS zip file or folder: {error}", file) from None


def number(table: Table, line: int, row: dict[str, str], column: str) -> float | None:
    return table.cell(line, row, column, lambda text: table.number(text, column)) if row[column] else None


def whole(text: str) -> int:
    digits = text.removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 19):
        raise InputError(f"must be a whole number, not {text!r}")
    return int(digits)


def by_id(table: Table, column: str) -> dict[str, tuple[int, dict[str, str]]]:
    """The lines and rows by their id. Feeds repeat rows, which is harmless as long as they agree."""
    rows: dict[str, tuple[int, dict[str, str]]] = {}
    for line, row in table:
        if not row[column]:
            raise table.error("is empty", line, column)
        first_line, first = rows.setdefault(row[column], (line, row))
        if first != row:
            raise table.error(f"{row[column]!r} is also in line {first_line}, with other values", line, column)
    return rows
