"""A result in a notebook or at the prompt."""

from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

from railsim.analysis.doubts import WARNING
from railsim.analysis.result import Result
from railsim.model import InputError
from railsim.report.contents import contents_of
from railsim.report.headlines import headline

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def as_text(result: Result) -> str:
    sentence, figures = headline(result)
    rows = [*figures, *(("Warning", warning) for warning in result.warnings)]
    return "\n".join([f"{type(result).__name__}: {sentence}", *(f"  {label}: {value}" for label, value in rows)])


def as_html(result: Result) -> str:
    sentence, figures = headline(result)
    rows = "".join(f'<tr><th scope="row">{escape(label)}</th><td>{escape(value)}</td></tr>' for label, value in figures)
    warnings = "".join(f"<p>{escape(WARNING + warning)}</p>" for warning in result.warnings)
    return f"<div><p><strong>{escape(sentence)}</strong></p><table>{rows}</table>{warnings}</div>"


def plot(result: Result, ax: "Axes | None") -> "Axes":
    """The main picture is the first that `--out` writes."""
    pictures = contents_of(result).pictures
    if not pictures:
        raise InputError(f"this result has no picture. {headline(result).sentence}")
    if ax is None:
        # A notebook shows only the figures that pyplot knows.
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(12, 7), layout="constrained").add_subplot()
    draw: Callable[..., Axes] = pictures[0].draw
    return draw(ax=ax)
