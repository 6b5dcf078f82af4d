"""Field validators whose errors name the key."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from attrs import Attribute

from railsim.model.errors import InputError, require_known

Validator = Callable[[Any, "Attribute[Any]", Any], None]


def _numbers(accept: Callable[[float], bool], wanted: str) -> Validator:
    def validate(_: Any, field: "Attribute[Any]", value: Any) -> None:
        many = value.values() if isinstance(value, Mapping) else value if isinstance(value, tuple) else [value]
        for number in many:
            if number is not None and not (math.isfinite(number) and accept(number)):
                raise InputError(f"must be {wanted}, not {number}", place=field.name)

    return validate


positive = _numbers(lambda number: number > 0, "more than 0")
not_negative = _numbers(lambda number: number >= 0, "0 or more")
one_to_eight = _numbers(lambda number: 1 <= number <= 8, "from 1 to 8")


def one_of(*options: str) -> Validator:
    def validate(_: Any, field: "Attribute[Any]", value: Any) -> None:
        require_known("value", str(value), options, field.name)

    return validate
