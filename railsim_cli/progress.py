"""The progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Show = Callable[[float | None, str], None]
"""Takes the share of the work that is done, if that is known, and the best so far in words."""


@contextmanager
def progress_bar() -> Iterator[Show]:
    """On standard error, and only on a terminal. Notes appear above it, and it leaves nothing behind."""
    if not sys.stderr.isatty():
        yield lambda done, words: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(bar_width=20), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("preparing", total=None)
        yield lambda done, words: bar.update(task, description=words, completed=done, total=None if done is None else 1)


def share_done(*limits: tuple[float, float | None]) -> float | None:
    """From pairs of an amount used and its limit, if it has one. The first limit to be reached ends a search."""
    return max((min(used / limit, 1) for used, limit in limits if limit), default=None)
