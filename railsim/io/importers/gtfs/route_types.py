"""Route types: which are taken as trains, and what they are called."""

from collections import Counter
from collections.abc import Iterable, Sequence

from railsim.analysis.result import count
from railsim.model import InputError, unknown

REPLACEMENT_BUS = 714

_NAMED = {
    "rail": {2, *range(100, 118), 300},
    "metro": {1, *range(400, 405), 500, 600},
    "tram": {0, 5, *range(900, 907)},
    "monorail": {12, 405},
    "funicular": {7, 1400},
    "bus": {3, *range(200, 210), *range(700, 717)},
    "trolleybus": {11, 800},
    "ferry": {4, *range(1000, 1022), 1200},
}
"""The basic and the extended route types that each plain name stands for."""

_SYNONYMS = {"train": "rail", "subway": "metro", "underground": "metro", "light-rail": "tram", "coach": "bus"}


class RouteTypes:
    """The route types to import, from the user's numbers and names. With none given, they are those of rail."""

    def __init__(self, given: Sequence[int | str] = ()) -> None:
        self._words = [str(word).strip().casefold() for word in given] or ["rail"]
        self._numbers = {number for word in self._words for number in _numbers(word)}

    def __contains__(self, route_type: int) -> bool:
        return route_type in self._numbers

    def __str__(self) -> str:
        return " or ".join(self._words)

    def warning(self, left_out: Iterable[int]) -> list[str]:
        """Count the trips that are left out, of which `left_out` has the types, and say how to take them in."""
        trips = Counter(left_out)
        if not trips:
            return []
        counted = ", ".join(
            f"{count(number, 'trip')} of type {label(type_)}" for type_, number in sorted(trips.items())
        )
        wanted: list[int | str] = [*self._words, likeliest(trips)]
        return [
            f"Left out for their route type: {counted}. "
            f"If some are trains, name every type that you want, as in {option(wanted)}."
        ]


def is_rail(route_type: int) -> bool:
    return route_type in _NAMED["rail"]


def label(route_type: int) -> str:
    """Return the number, followed by its plain name if it has one."""
    return next((f"{route_type} ({name})" for name, own in _NAMED.items() if route_type in own), str(route_type))


def likeliest(route_types: Iterable[int]) -> int:
    """Return the one of these types that is most likely to be a railway."""
    found = sorted(route_types)
    return next((route_type for own in _NAMED.values() for route_type in found if route_type in own), found[0])


def option(route_types: Iterable[int | str]) -> str:
    """Return the command's options that select these types."""
    return " ".join(f"--route-type {route_type}" for route_type in route_types)


def _numbers(word: str) -> set[int]:
    if word.isascii() and word.isdigit() and len(word) < 10:
        return {int(word)}
    name = _SYNONYMS.get(word, word)
    if name not in _NAMED:
        cause = f"{unknown('route type', word, _NAMED)}. Give a number or one of {', '.join(_NAMED)}"
        raise InputError(cause, place="route_types")
    return _NAMED[name]
