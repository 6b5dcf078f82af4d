"""What every result can do in a notebook.

The reports import the results, so a result cannot import its report. It states here what it needs, and the top-level
packages, which stand above both, plug that in.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Display(Protocol):
    """A way to show results."""

    def as_text(self, result: Any) -> str: ...

    def as_html(self, result: Any) -> str: ...

    def plot(self, result: Any, ax: "Axes | None") -> "Axes": ...


class Hooks:
    """What the top-level packages plug in. Each hook is a function, so that no report loads before it is needed."""

    display: Callable[[], Display]
    report_loaders: tuple[Callable[[type], None], ...] = ()
    """Each is given a class of result, and loads the report of that class if its package has one."""


class Shown:
    """Shows as its headline and key figures. Subclasses use `repr=False`, so that attrs keeps this `repr`."""

    __slots__ = ()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the main picture on `ax`, or on a new pyplot figure, and return the axes."""
        return hooks.display().plot(self, ax)

    def __repr__(self) -> str:
        return hooks.display().as_text(self)

    def _repr_html_(self) -> str:
        return hooks.display().as_html(self)


hooks = Hooks()
