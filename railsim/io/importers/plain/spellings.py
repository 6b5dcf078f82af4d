"""One name for each station of a table, however its rows spell it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from railsim.io.importers.names import spelling_key
from railsim.io.importers.published import some

_YARD = re.compile(r"(?<=\S)\s*(?:::.*|[(\uff08](?:[城高普速际客专动]+|[^()\uff08\uff09]*[场場])[)\uff09])$")
_LATIN_ACCENTS = re.compile(r"[\u0300-\u036f]")


class Spellings:
    """The spellings of station names that a table has shown so far."""

    def __init__(self) -> None:
        self._seen: dict[str, list[str]] = defaultdict(list)

    def station(self, cell: str) -> str:
        """Return the first spelling of the station that this cell names.

        A yard, as in 杭州东::高速场, is taken off. The brackets of Frankfurt (Oder) tell towns apart, and stay.
        """
        name = _YARD.sub("", " ".join(cell.split()))
        seen = self._seen[spelling_key(name)]
        if name not in seen:
            seen.append(name)
        return _composed(seen[0])

    def warnings(self) -> Iterator[str]:
        """Name the spellings that were merged, and those that are alike but were not."""
        if merged := [_listed(names) for names in self._seen.values() if len(names) > 1]:
            yield f"Different spellings are taken as one station, under the first: {some(merged)}."
        # Münster and Munster are different towns, so only the user can tell.
        unaccented: dict[str, list[str]] = defaultdict(list)
        for key, names in self._seen.items():
            unaccented[_LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", key))].append(_composed(names[0]))
        if alike := [" and ".join(names) for names in unaccented.values() if len(names) > 1]:
            yield (
                f"Names that differ only in their accents are kept as different stations: {some(alike)}. "
                "If they are one station, spell them alike."
            )


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _listed(names: list[str]) -> str:
    """Spellings that look the same on the screen are shown once."""
    visible = list(dict.fromkeys(map(_composed, names)))
    return " = ".join(visible) + (" (composed and decomposed Unicode)" if len(visible) < len(names) else "")
