"""Ids that a planner can read and type."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

from railsim.io.importers.published import Place, Trip
from railsim.model import InputError, unknown

# These separate the items of a list in a table cell, and the ends of a range in an option.
_SEPARATORS = re.compile(r"[\s;,:=|]+")
# Between two digits these signs matter, as in "Km 1.2". So does an apostrophe at the end, as in B'.
_LOOSE_SIGNS = re.compile(r"(?<!\d)[-\u2010-\u2015\s.,]+|[-\u2010-\u2015\s.,]+(?!\d)|['`\u2018\u2019\u02bc](?=\w)")


def as_id(name: str) -> str:
    """The name without the signs that would split it in a list or a range."""
    return _SEPARATORS.sub(" ", name).strip()


def spelling_key(name: str) -> str:
    """Return what the spellings of one name share: no letter case, Unicode form, spaces, hyphens or full stops."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    visible = "".join(character for character in folded if unicodedata.category(character) != "Cf")
    return _LOOSE_SIGNS.sub("", visible) or visible


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after any that came before."""
    wanted = list(names)
    taken, seen, result = set(wanted), Counter[str](), []
    for name in wanted:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return result


def numbered(trips: Sequence[Trip]) -> tuple[Trip, ...]:
    """The trips, each under an id of its own."""
    return tuple(trip._replace(id=id_) for trip, id_ in zip(trips, distinct(trip.id for trip in trips)))


def station_ids(places: Mapping[str, Place]) -> dict[str, str]:
    """An id for each place: its name, less an ending such as "Rail Station" that tells none from another."""
    names = [as_id(place.name) or as_id(key) or "station" for key, place in places.items()]
    for word, times in Counter(name.rpartition(" ")[2] for name in names if " " in name).most_common(1):
        if times > 2 and (times > len(names) / 2 or word.casefold() == "station"):
            backwards = [name.split()[:0:-1] for name in names if name.endswith(f" {word}")]
            shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, zip(*backwards))]
            names = [name.removesuffix(" " + " ".join(reversed(shared))) for name in names]
    return dict(zip(places, distinct(names)))


def find_station(text: str, places: Mapping[str, Place], argument: str) -> str:
    """The id of the station that the user means by an id or a name, in any letter case or else any spelling."""
    if text in places:
        return text
    for key in (str.casefold, spelling_key):
        wanted = key(as_id(text))
        if matches := [id_ for id_, place in places.items() if wanted in (key(id_), key(as_id(place.name)))]:
            break
    if len(matches) > 1:
        raise InputError(f"{text!r} could be {' or '.join(map(repr, matches))}; give one of these ids", place=argument)
    if not matches:
        raise InputError(unknown("station", text, places), place=argument)
    return matches[0]
