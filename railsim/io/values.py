"""The kinds of value that a scenario's keys take, and how each is read and written."""

import datetime
import re
from collections.abc import Callable
from typing import Any

from attrs import frozen

from railsim.io.cells import parse_flag, parse_list, parse_map, parse_time
from railsim.model import Closure, InputError, format_clock

NumberReader = Callable[[str], float]

# Far beyond any railway, and small enough that no later sum or quotient overflows.
_LARGEST, _SMALLEST, _LARGEST_COUNT = 10_000_000, 1e-6, 10_000


@frozen
class Kind:
    read: Callable[[Any], Any]
    """From a TOML value to the model's."""
    parse: Callable[[str, NumberReader], Any] = lambda cell, _: cell
    """From a table's cell to a TOML value."""
    write: Callable[[Any], Any] = lambda value: value
    """From the model's value to a TOML value."""


def wrong(wanted: str, value: object) -> InputError:
    """The error for a value of the wrong kind."""
    if isinstance(value, list | dict):
        shown = "a list" if isinstance(value, list) else "a table"
    elif isinstance(value, str):
        shown = f"the text {value!r}"
    elif isinstance(value, int) and value.bit_length() > 64:
        shown = "a number that large"
    else:
        shown = str(value).lower().removesuffix(".0")
    return InputError(f"must be {wanted}, not {shown}")


def _text(value: object) -> str:
    if isinstance(value, str) or (type(value) is int and value.bit_length() <= 64):
        return str(value)
    raise wrong("text in quotes", value)


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise wrong("true or false", value)
    return value


def _number(value: object, largest: int = _LARGEST) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise wrong("a number", value)
    if not abs(value) <= largest:
        raise wrong(f"a number no larger than {largest}", value)
    if 0 < abs(value) < _SMALLEST:
        raise wrong(f"a number no smaller than {_SMALLEST:f}", value)
    return value


def _whole(value: object, largest: int = _LARGEST) -> int:
    number = _number(value, largest)
    if number != int(number):
        raise wrong("a whole number", value)
    return int(number)


def _clock(value: object) -> int:
    if isinstance(value, datetime.time):
        value = value.isoformat()
    if not isinstance(value, str):
        raise wrong('a time such as "06:30" or "06:30:15"', value)
    return parse_time(value)


def _closure(value: object) -> Closure:
    ends = re.split("[-\u2013]", value) if isinstance(value, str) else value
    if isinstance(ends, dict):
        keys = next((keys for keys in (("from", "to"), ("start", "end")) if set(keys) == set(ends)), None)
        if keys is None:
            raise InputError(f"a window has the keys from and to, not {', '.join(ends) or 'none'}")
        ends = [ends[key] for key in keys]
    if not isinstance(ends, list) or len(ends) != 2:
        raise wrong('a list of windows such as "00:30-04:30"', value)
    return Closure(*map(_clock, ends))


def list_of(item: Kind) -> Kind:
    def read(value: object) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise wrong("a list in square brackets", value)
        return tuple(map(item.read, value))

    return Kind(
        read,
        lambda cell, number: [item.parse(part, number) for part in parse_list(cell)],
        lambda values: list(map(item.write, values)),
    )


def _whole_by_id(wanted: str) -> Kind:
    def read(value: object) -> dict[str, int]:
        if not isinstance(value, dict):
            raise wrong(wanted, value)
        numbers = {}
        for key, item in value.items():
            try:
                numbers[key] = _whole(item)
            except InputError as error:
                raise InputError(f"the value for {key!r} {error.cause}") from None
        return numbers

    return Kind(read, lambda cell, number: {key: number(text) for key, text in parse_map(cell).items()})


def _text_by_id(value: object) -> dict[str, str]:
    if not isinstance(value, dict):
        raise wrong('a table such as { B = "2" }', value)
    return {key: _text(item) for key, item in value.items()}


def _parse_number(cell: str, number: NumberReader) -> float:
    return number(cell)


TEXT = Kind(_text)
FLAG = Kind(_flag, lambda cell, _: parse_flag(cell))
NUMBER = Kind(_number, _parse_number)
WHOLE = Kind(_whole, _parse_number)
COUNT = Kind(lambda value: _whole(value, _LARGEST_COUNT), _parse_number)
CLOCK = Kind(_clock, write=format_clock)
CLOSURE = Kind(_closure, write=lambda window: f"{format_clock(window.start)}-{format_clock(window.end)}")
SECONDS_BY_ID = _whole_by_id("a table of seconds by id, such as { A = 60 }")
TRAINS_BY_ID = _whole_by_id("a table of trains by service, such as { freight = 12 }")
VISIT_BY_ID = _whole_by_id("a table of visits by station, such as { A = 1 }")
TEXT_BY_ID = Kind(_text_by_id, lambda cell, _: parse_map(cell))
