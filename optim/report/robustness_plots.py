"""The charts of delay runs. Each draws on the `ax` that it is given, or else on a new figure, and returns the axes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from optim.robustness.calls import Floats
from optim.robustness.result import Robustness
from railsim.analysis.result import count
from railsim.model import InputError
from railsim.report.palette import BLUE, INK, ORANGE
from railsim.report.plots.chart import dress, legend, new_chart, note
from railsim.report.plots.fonts import families_for, plain

_WHISKER = {"ecolor": INK, "elinewidth": 0.8}
_MOST_STATIONS, _MOST_BARS, _LONGEST_NAME = 24, 10, 30


def plot_punctuality(result: Robustness, *, ax: Axes | None = None) -> Axes:
    """The share of trains against the delay that they keep within, with the chosen thresholds marked."""
    curve, marks = _estimates(result)["punctuality"], result.summary()["punctuality"]
    ax = ax or new_chart()
    # The flat end of the curve tells nothing.
    end_s = max([300, *curve.threshold_s[curve.share < 0.998] + 60, *(mark["threshold_s"] + 60 for mark in marks)])
    curve = curve[curve.threshold_s <= end_s]
    ax.fill_between(curve.threshold_s / 60, curve.share_low, curve.share_high, color=BLUE, alpha=0.2, linewidth=0)
    ax.plot(curve.threshold_s / 60, curve.share, color=BLUE)
    for mark in marks:
        if mark["threshold_s"] <= curve.threshold_s.max():
            point = mark["threshold_s"] / 60, mark["share"]
            ax.plot(*point, "o", color=ORANGE)
            note(ax, f"{mark['share']:.1%}", point, 7)
    dress(ax, f"Punctuality over {count(result.runs, 'run')}", "Delay at the destination, at most (min)", "Trains")
    ax.set(xlim=(0, curve.threshold_s.max() / 60), ylim=(0, 1.08))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return ax


def plot_spread(result: Robustness, *, ax: Axes | None = None) -> Axes:
    """Three panels, in `ax.child_axes`: delay by station, and the trains and the resources that cause the most."""
    tables = _estimates(result)
    ax = ax or new_chart(7.6)
    ax.set_axis_off()
    _by_station(ax.inset_axes((0, 0.58, 1, 0.42)), tables["stations"])
    _ranking(ax.inset_axes((0.06, 0, 0.34, 0.4)), tables["trains"], "train")
    _ranking(ax.inset_axes((0.62, 0, 0.38, 0.4)), tables["resources"], "resource")
    return ax


def _by_station(ax: Axes, stations: pd.DataFrame) -> None:
    shown = stations.loc[(stations.primary_s + stations.knock_on_s).nlargest(_MOST_STATIONS).index].sort_index()
    places = np.arange(len(shown))
    for shift, stem, colour, label in ((-0.2, "primary", BLUE, "Primary"), (0.2, "knock_on", ORANGE, "Knock-on")):
        errors = _errors(shown, stem) / 60
        ax.bar(places + shift, shown[f"{stem}_s"] / 60, 0.4, yerr=errors, color=colour, label=label, error_kw=_WHISKER)
    which = "each station" if len(shown) == len(stations) else f"the {len(shown)} worst stations"
    legend(dress(ax, f"Delay that arises at {which}, or on the way there", "", "Minutes a run"))
    names = _names(shown.station)
    slant = {"rotation": 25, "ha": "right"} if len(names) * max(map(len, names)) > 130 else {}
    ax.set_xticks(places, names, fontfamily=families_for(names), **slant)  # type: ignore[arg-type]
    ax.set_ylim(0, 1.25 * ax.get_ylim()[1])


def _ranking(ax: Axes, table: pd.DataFrame, kind: str) -> None:
    worst = table[table.caused_s > 0].nlargest(_MOST_BARS, "caused_s")
    ax.barh(range(len(worst)), worst.caused_s, 0.7, xerr=_errors(worst, "caused"), color=ORANGE, error_kw=_WHISKER)
    title = f"The {kind}s that spread the most" if len(worst) else f"No {kind} spreads delay"
    dress(ax, title, "Knock-on delay caused (s a run)", "").grid(False)
    names = _names(worst[kind])
    ax.set_yticks(range(len(names)), names, fontfamily=families_for(names))
    ax.set(xlim=(0, None if len(worst) else 1), ylim=(_MOST_BARS - 0.4, -0.6))


def _errors(table: pd.DataFrame, stem: str) -> Floats:
    mean = table[f"{stem}_s"]
    return np.asarray(np.nan_to_num([mean - table[f"{stem}_low_s"], table[f"{stem}_high_s"] - mean]), float)


def _names(names: "pd.Series[str]") -> list[str]:
    return [plain(name if len(name) <= _LONGEST_NAME else f"{name[:14]}…{name[-15:]}") for name in names]


def _estimates(result: Robustness) -> dict[str, pd.DataFrame]:
    if not result.has_figures:
        raise InputError("trains got stuck in every run, so there is nothing to plot")
    return result.estimates
