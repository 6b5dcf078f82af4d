"""Buses that a feed lists under a rail route type, told by their names."""

import re

_BUS = r"(?:(?:auto)?b[uú]s(?:es|ses|se|s)?|coach(?:es)?|autocars?)"
_REPLACEMENT = re.compile(
    "|".join(
        (
            rf"\brail[ -]replacement|\b(?:replacement|substitute) {_BUS}\b|\b{_BUS} (?:replac|substitut|bridge)",
            r"ersatzverkehr|ersatzbus|bahnersatz|\bsev\b",
            rf"\b(?:{_BUS}|cars?) de (?:substitution|remplacement|sustituci|substitui)",
            rf"\b(?:{_BUS}|autoservizio|autocorsa) s[ou]stituti",
            r"vervangend(?:e bus| vervoer)|buss for tog|\btogbus|ersättningsbuss",
            r"komunikacja zastępcza|zastępcza komunikacja|náhradn[íá] autobus|pótlóbusz|代行バス",
        )
    ),
    re.IGNORECASE,
)
# "Bus Station" is a place that a train may well run to.
_MENTION = re.compile(rf"\b{_BUS}(?![^\W\d_])(?! (?:station|terminal|interchange))", re.IGNORECASE)


def replaces_a_train(*names: str) -> bool:
    """Return whether one of a trip's names says that it is a bus in place of a train."""
    return any(_REPLACEMENT.search(name) for name in names)


def mentions_a_bus(*texts: str) -> bool:
    """Return whether one of the texts speaks of a bus. That is only a hint: a train may connect with one."""
    return replaces_a_train(*texts) or any(_MENTION.search(text) for text in texts)
