"""From a file to its text, in the encodings that people save."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from railsim.io.conventions import ENCODING
from railsim.model import InputError, limits, unknown

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
PADDING = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
"""What may come before the first character: byte-order marks, the other half of UTF-16, and white space."""

_FIX = 'save the file as UTF-8 (in Excel, "CSV UTF-8"), or name its encoding, such as --encoding cp1250'

# Leaves out š, ž, ý, ð and þ, whose bytes are more often Central European or Turkish letters.
_WESTERN_LETTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœºª")
_WESTERN_SIGNS = frozenset("\xa0€°§«»·…\u2013\u2014\u2018\u2019\u201c\u201d\u201e\xb4\xd7")


def is_folder(path: str | Path) -> bool:
    # Unlike Path.is_dir, this does not raise on a name that is too long or out of reach.
    return os.path.isdir(path)  # noqa: PTH112


def read_bytes(path: Path, limit: limits.Limit = limits.FILE_MB) -> bytes:
    with _opened(path) as file:
        limit.require(path.stat().st_size / limits.MB, path)
        return file.read()


def read_head(path: Path, size: int) -> bytes:
    """The first bytes of a file of any length."""
    with _opened(path) as file:
        return file.read(size)


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        if path.is_file():
            with path.open("rb") as file:
                yield file
            return
        if path.exists():
            cause = "is a folder, not a file" if path.is_dir() else "is not an ordinary file"
        else:
            alike = (other.name for other in path.parent.glob("*") if other.suffix.lower() == path.suffix.lower())
            cause = "not found: " + unknown("file", path.name, sorted(alike))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = f"cannot be read: {getattr(error, 'strerror', None) or error}"
    raise InputError(cause, path)


def decode(data: bytes, file: Path | str) -> str:
    """UTF-8, -16 or -32; failing those, the user's encoding, or GBK or Windows-1252 if just one makes sense."""
    stated = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    # UTF-8 comes before the user's encoding, because one command may read files of both kinds.
    if not stated and ENCODING.get() and not _is_utf8(data):
        stated = ENCODING.get()
    try:
        text = data.decode(stated or "utf-8")
    except UnicodeDecodeError as error:
        readings = [] if stated else [text for text in (_as_chinese(data), _as_western(data)) if text]
        if len(readings) != 1:
            line = data[: error.start].decode(stated or "utf-8", "replace").count("\n") + 1
            cause = f"is not valid {stated}" if stated else "is not UTF-8, and its encoding cannot be told safely"
            raise InputError(f"the text {cause}; {_FIX}", file, f"line {line}") from None
        text = readings[0]
    if "\0" in text:
        raise InputError(f"is not a text file; {_FIX}", file)
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _is_utf8(data: bytes) -> bool:
    try:
        return "\0" not in data.decode()
    except UnicodeDecodeError:
        return False


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 4 <= len(data[:400]):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _as_chinese(data: bytes) -> str | None:
    """Other code pages often decode as GBK too, but to rare characters, or to single ones inside Latin words."""
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return None
    codes = [character.encode("gb18030") for character in set(text) if not character.isascii()]
    # GB 2312 keeps its punctuation in rows A1 and A3 and its everyday characters in rows B0 to D7.
    common = [code[0] for code in codes if code[1] > 0xA0 and (0xB0 <= code[0] <= 0xD7 or code[0] in (0xA1, 0xA3))]
    # Korean fills the same rows, but only from B0 to C8.
    korean = all(0xB0 <= row <= 0xC8 for row in common)
    in_words = len(re.findall(r"(?<=[A-Za-z])[^\0-\x7f](?=[\0-\x7f])|(?<=[\0-\x7f])[^\0-\x7f](?=[a-z])", text))
    wide = sum(not character.isascii() for character in text)
    return text if len(common) >= 0.7 * len(codes) and in_words * 2 < wide and not korean else None


def _as_western(data: bytes) -> str | None:
    """Western text has few accents in a row, and they stand in words with plain letters."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return None
    used = {character.lower() for character in set(text) if not character.isascii()}
    czech = "ø" in used and not used.isdisjoint("áíìù")
    if czech or not used <= _WESTERN_LETTERS | _WESTERN_SIGNS:
        return None
    for run in re.finditer(r"[^\0-\x7f]{2,}", text):
        letters = sum(character.isalpha() for character in run[0])
        beside = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        if letters > 3 or (letters and not re.search("[A-Za-z]", beside)):
            return None
    return text
