"""The look that all charts share."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from railsim.report.palette import FAINT, GRID, INK
from railsim.report.plots.fonts import families_for, plain


def new_chart(height_in: float = 4.6) -> Axes:
    """On a figure that pyplot does not know."""
    margins = {"left": 0.075, "right": 0.975, "bottom": 0.75 / height_in, "top": 1 - 0.42 / height_in}
    return Figure(figsize=(12, height_in)).subplots(gridspec_kw=margins)


def frame(ax: Axes, title: str, x_label: str, y_label: str) -> Axes:
    """The title, the axes' names, and quiet ticks and edges."""
    ax.set_title(plain(title), loc="left", fontsize=10.5, fontfamily=families_for([title]), color="#111")
    ax.set_xlabel(x_label, fontsize=9, color=INK)
    ax.set_ylabel(y_label, fontsize=9, color=INK)
    ax.tick_params(labelsize=8, color=FAINT, labelcolor=INK)
    ax.spines[:].set_color(FAINT)
    return ax


def dress(ax: Axes, title: str, x_label: str, y_label: str) -> Axes:
    """As `frame`, for a chart with figures up its side."""
    frame(ax, title, x_label, y_label)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color=GRID, linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def legend(ax: Axes) -> None:
    ax.legend(frameon=False, fontsize=9, labelcolor=INK, loc="upper right")


def legend_above(ax: Axes) -> None:
    """One row, level with the title."""
    ax.legend(frameon=False, fontsize=8, labelcolor=INK, ncols=5, loc="lower right", bbox_to_anchor=(1, 1))


def note(ax: Axes, text: str, at: tuple[float, float], up_pt: float) -> None:
    """Centred above a point, or below it if `up_pt` is negative."""
    side = "bottom" if up_pt > 0 else "top"
    words = ax.annotate(text, at, (0, up_pt), textcoords="offset points", ha="center", va=side, fontsize=8, color=INK)
    words.set_bbox({"facecolor": "white", "edgecolor": "none", "pad": 1})


def named(name: str, subject: str) -> str:
    """A title, after the scenario's name if it has one."""
    return f"{name}: {subject}" if name else subject[0].upper() + subject[1:]
