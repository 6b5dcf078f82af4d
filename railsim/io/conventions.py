"""What the user says about files that do not say it themselves."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from railsim.model import InputError

ENCODING: ContextVar[str | None] = ContextVar("encoding", default=None)
DECIMAL: ContextVar[str | None] = ContextVar("decimal", default=None)

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@contextmanager
def reading(encoding: str | None = None, decimal: str | None = None) -> Iterator[None]:
    """Settles, for every file read inside it, the encoding of text that is not Unicode and the meaning of 1,200.

    `decimal` is "point" or "comma", or the mark itself. None leaves a setting as it is.
    """
    if decimal is not None and decimal not in _MARKS:
        raise InputError(f"must be point or comma, not {decimal!r}", place="decimal")
    if encoding is not None and not _is_encoding(encoding):
        raise InputError(f"unknown encoding {encoding!r}; give one such as gbk, cp949 or cp1252", place="encoding")
    earlier = ENCODING.set(encoding or ENCODING.get()), DECIMAL.set(_MARKS[decimal] if decimal else DECIMAL.get())
    try:
        yield
    finally:
        ENCODING.reset(earlier[0])
        DECIMAL.reset(earlier[1])


def _is_encoding(name: str) -> bool:
    with suppress(LookupError, ValueError):
        b"text".decode(name, "replace")
        return True
    return False
