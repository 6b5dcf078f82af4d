"""Tell a timetable's format from its content."""

from contextlib import suppress
from enum import Enum
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from railsim.io.decoding import PADDING, is_folder, read_head
from railsim.io.grids import OLD_WORKBOOK
from railsim.io.importers.railml import looks_like_railml
from railsim.model import InputError

_HEAD_BYTES = 16_384
_CONTROLS = frozenset(range(1, 9))


class Format(Enum):
    GTFS = "a GTFS feed"
    ETRC = "a pyETRC or qETRC diagram"
    RAILML = "a railML 2 timetable"
    PLAIN = "a CSV or XLSX table"


def recognise(path: Path) -> Format:
    if is_folder(path):
        return Format.GTFS
    head = read_head(path, _HEAD_BYTES)
    start = head.lstrip(PADDING)
    if head.startswith(b"PK") and head[2:4] in (b"\3\4", b"\5\6"):
        return Format.PLAIN if _is_workbook(path) else Format.GTFS
    if start.startswith(b"{"):
        return Format.ETRC
    if looks_like_railml(head):
        return Format.RAILML
    if head.startswith(OLD_WORKBOOK) or _is_table(head, start):
        return Format.PLAIN
    *others, last = (kind.value for kind in Format)
    cause = "is not a timetable that can be imported" if start else "is empty"
    raise InputError(f"{cause}; give {', '.join(others)} or {last}", path)


def _is_workbook(path: Path) -> bool:
    """A damaged zip file is left to the reader that its suffix suggests, which says what is wrong."""
    with suppress(BadZipFile, OSError, ValueError, NotImplementedError), ZipFile(path) as archive:
        return "[Content_Types].xml" in archive.namelist()
    return path.suffix.lower() == ".xlsx"


def _is_table(head: bytes, start: bytes) -> bool:
    text = head.startswith((b"\xff\xfe", b"\xfe\xff")) or _CONTROLS.isdisjoint(head)
    return text and not start.startswith((b"<", b"%PDF")) and any(delimiter in head for delimiter in b",;\t|")
