"""What every command's result offers."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import pandas as pd


class Result(Protocol):
    @property
    def warnings(self) -> Sequence[str]:
        """Whatever should make a planner doubt the figures, a sentence or two for each."""

    def summary(self) -> dict[str, Any]:
        """The figures, as plain data for JSON."""

    def describe(self) -> list[str]:
        """The answer in a few lines of words."""

    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The tables, by the names that their files get."""


def frame(rows: Iterable[Sequence[object]], columns: str) -> "pd.DataFrame":
    # pandas takes longer to load than most commands take to run, so only a table brings it in.
    import pandas as pd

    return pd.DataFrame(list(rows), columns=columns.split())


def minutes(seconds: float) -> str:
    return f"{seconds / 60:,.1f}".removesuffix(".0") + " min"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def first_few(items: Sequence[str], limit: int) -> str:
    """Join the first `limit` items with semicolons, and count the rest."""
    rest = [f"and {len(items) - limit:,} more"] if len(items) > limit else []
    return "; ".join([*items[:limit], *rest])
