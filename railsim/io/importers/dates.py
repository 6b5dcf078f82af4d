"""Dates, in the spellings that cannot be misread."""

import datetime
import re
from contextlib import suppress

from railsim.model import InputError

_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0)?|(\d{4})[-/.](\d\d?)[-/.](\d\d?)", re.ASCII)


def parse_date(text: str) -> datetime.date:
    if match := _DATE.fullmatch(text.strip()):
        with suppress(ValueError):
            return datetime.date(*(int(part) for part in match.groups() if part))
    raise InputError(f"{text!r} is not a date; write YYYY-MM-DD or YYYYMMDD")


def date_argument(date: datetime.date | str | None) -> datetime.date | None:
    """A caller's `date` as a plain date, also if it is text, a datetime or a pandas Timestamp."""
    if not isinstance(date, str):
        return date and datetime.date(date.year, date.month, date.day)
    try:
        return parse_date(date)
    except InputError as error:
        raise InputError(error.cause, place="date") from None
