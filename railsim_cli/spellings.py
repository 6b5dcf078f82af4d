"""Values that take more than one word or number, as they are typed on the command line."""

from collections.abc import Sequence

from click import BadParameter


def station_pair(text: str) -> tuple[str, str]:
    """Names may hold colons themselves, so `..` may part the two instead."""
    ends = [end.strip() for end in text.split(".." if ".." in text else ":")]
    if len(ends) != 2 or not all(ends):
        raise BadParameter(f"give two stations as FROM:TO or FROM..TO, not {text!r}")
    return ends[0], ends[1]


def stretches(texts: Sequence[str]) -> bool | list[tuple[str, str]]:
    return "all" in texts or list(map(station_pair, texts))


def period(text: str) -> tuple[int, int] | str:
    from railsim.model import parse_clock

    if text == "peak":
        return text
    try:
        start_s, end_s = map(parse_clock, text.split("-"))
    except ValueError:
        raise BadParameter(f"give two times as HH:MM-HH:MM, or peak, not {text!r}") from None
    if end_s <= start_s:
        raise BadParameter("must end after it starts; after midnight, count the hours on from 24")
    return start_s, end_s


def headings(texts: Sequence[str]) -> dict[str, str]:
    by_role: dict[str, str] = {}
    for text in texts:
        role, _, heading = (part.strip() for part in text.partition("="))
        if not (role and heading):
            raise BadParameter(f"give a role and a heading as ROLE=HEADING, such as train=Zug, not {text!r}")
        if by_role.setdefault(role, heading) != heading:
            raise BadParameter(f"{role!r} is given twice")
    return by_role


def copies(texts: Sequence[str]) -> dict[str, int]:
    """An id may hold an equals sign itself, so the last one counts."""
    by_train: dict[str, int] = {}
    for text in texts:
        train, _, number = (part.strip() for part in text.rpartition("="))
        if not train or not number.isdecimal():
            raise BadParameter(f"give a train and a number as TRAIN=N, not {text!r}")
        by_train[train] = by_train.get(train, 0) + int(number)
    return by_train
