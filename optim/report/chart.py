"""The look that the charts of searches share with the diagrams."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from railsim.report.palette import FAINT, INK
from railsim.report.plots.fonts import families_for, plain


def new_chart(height_in: float = 4.6) -> Axes:
    """On a figure that pyplot does not know."""
    margins = {"left": 0.075, "right": 0.975, "bottom": 0.75 / height_in, "top": 1 - 0.42 / height_in}
    return Figure(figsize=(12, height_in)).subplots(gridspec_kw=margins)


def dress(ax: Axes, title: str, x_label: str, y_label: str) -> Axes:
    ax.set_title(plain(title), loc="left", fontsize=10.5, fontfamily=families_for([title]), color="#111")
    ax.set_xlabel(x_label, fontsize=9, color=INK)
    ax.set_ylabel(y_label, fontsize=9, color=INK)
    ax.tick_params(labelsize=8, color=FAINT, labelcolor=INK)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(FAINT)
    ax.grid(axis="y", color="#E4E8ED", linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def legend(ax: Axes) -> None:
    ax.legend(frameon=False, fontsize=9, labelcolor=INK, loc="upper right")


def note(ax: Axes, text: str, at: tuple[float, float], up_pt: float) -> None:
    """Centred above a point, or below it if `up_pt` is negative."""
    side = "bottom" if up_pt > 0 else "top"
    words = ax.annotate(text, at, (0, up_pt), textcoords="offset points", ha="center", va=side, fontsize=8, color=INK)
    words.set_bbox({"facecolor": "white", "edgecolor": "none", "pad": 1})
