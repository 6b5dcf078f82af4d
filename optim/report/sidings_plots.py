"""The plots of a study of sidings. Each draws on the `ax` that it is given, or else on a new figure."""

import math
from textwrap import wrap

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from optim.sidings.result import Sidings
from optim.sidings.tally import Tally
from optim.sidings.wording import capacity_words, loops, seconds
from railsim.model import InputError, require_known
from railsim.report.palette import BLUE, COLOURS, FAINT, INK, ORANGE
from railsim.report.plots.chart import dress, named, new_chart
from railsim.report.plots.fonts import families_for, plain

_WAITING = "Waiting (s a train)"
_MOST_NAMES, _MOST_LABELS, _MOST_MIXES = 60, 12, 6
_MARKERS = "osD^vP"


def plot_gain(result: Sidings, *, ax: Axes | None = None) -> Axes:
    """What each further loop buys: the least waiting found at each cost."""
    ax = ax or new_chart()
    steps, tried = result.steps, result.placements
    costs, means = [step.cost for step in steps], [step.waiting.mean for step in steps]
    dearest = max(one.cost for one in tried)
    ax.plot([one.cost for one in tried], [one.waiting.mean for one in tried], ".", color=FAINT, label="Placement tried")
    ax.step([*costs, dearest], [*means, means[-1]], where="post", color=BLUE, linewidth=0.8)
    whiskers = [step.waiting.high - step.waiting.mean for step in steps]
    ax.errorbar(costs, means, whiskers, fmt="o", color=BLUE, capsize=3, label="Least waiting for the cost")
    ax.axhline(result.survey.waiting.mean, color=INK, linestyle="--", linewidth=0.8, label="A loop everywhere")
    for step in steps if len(steps) <= _MOST_LABELS else steps[-1:]:
        width = 120 // max(len(steps), 3)
        words = "\n".join(map(plain, wrap(loops(step.sites), width, max_lines=4, placeholder=" ...")))
        words += f"\nsaves {seconds(step.gain.mean)}" if step.gain else ""
        at, families = (step.cost, step.waiting.mean), families_for([words])
        ax.annotate(words, at, (7, 4), textcoords="offset points", fontsize=8, fontfamily=families, color=INK)
    ax.set_xlim(-0.04 * (dearest or 1), 1.2 * (dearest or 1))
    ax.xaxis.set_major_locator(MaxNLocator(integer=all(one.cost % 1 == 0 for one in tried)))
    return _finish(ax, result, "what each further loop buys", "Cost", _WAITING)


def plot_survey(result: Sidings, mix: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The share of days that need each station's loop, in one mix or in all of them."""
    stations = _survey(result, mix).stations
    upright = len(stations) > _MOST_LABELS // 2 and max(len(usage.station) for usage in stations) > 4
    if ax is None:
        ax = new_chart()
        box = ax.get_position()
        raised = 0.13 * upright
        ax.set_position((box.x0, box.y0 + raised, box.width, box.height - raised))
    groups = (("In the best placement", ORANGE, True), ("Other stations", BLUE, False))
    for label, colour, built in groups:
        if bars := {i: s.needed_share for i, s in enumerate(stations) if (s.station in result.best) == built}:
            ax.bar(list(bars), list(bars.values()), color=colour, alpha=0.6, width=0.7, label=label)
    mixes = result.survey_by_mix
    for number, (name, one) in enumerate(mixes.items() if mix is None and 1 < len(mixes) <= _MOST_MIXES else ()):
        places = [i + 0.6 * ((number + 0.5) / len(mixes) - 0.5) for i in range(len(stations))]
        shares = [usage.needed_share for usage in one.stations]
        ax.plot(places, shares, _MARKERS[number], color=INK, markersize=3.5, clip_on=False, label=plain(name, 14))
    ticks = range(0, len(stations), math.ceil(len(stations) / _MOST_NAMES))
    names = [plain(stations[i].station, 18) for i in ticks]
    ax.set_xticks(
        ticks,
        names,
        rotation=90 if upright or len(names) > _MOST_NAMES // 2 else 0,
        fontfamily=families_for(names),
    )
    ax.set_ylim(0, 1)
    _finish(ax, result, f"where trains overtake or meet, {_which(result, mix)}", "", "Share of days")
    ax.set_yticks([0, 0.25, 0.5, 0.75, 1])
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return ax


def plot_waiting(result: Sidings, mix: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The histogram of a day's waiting with a loop everywhere, in one mix or in all of them."""
    survey, ax = _survey(result, mix), ax or new_chart()
    starts_s, ends_s, shares = zip(*survey.histogram)
    ax.bar(starts_s, shares, ends_s[0] - starts_s[0], align="edge", color=BLUE, edgecolor="white", linewidth=0.6)
    ax.axvline(survey.waiting.mean, color=ORANGE, label=f"Mean, {seconds(survey.waiting.mean)}")
    if len(shares) == 1:
        ax.set_xlim(0, 2 * ends_s[0])
    _finish(ax, result, f"waiting, {_which(result, mix)}", _WAITING, "Share of days")
    ax.yaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return ax


def plot_traffic(result: Sidings, *, ax: Axes | None = None) -> Axes:
    """Waiting against traffic, for the best placement and for no loops, with their practical capacities."""
    if not result.capacities:
        raise InputError("this study has no curve of waiting against traffic")
    ax = ax or new_chart()
    for capacity, colour in zip(result.capacities, COLOURS):
        rates, (means, lows, highs) = list(capacity.curve), zip(*capacity.curve.values())
        label = f"{plain(loops(capacity.sites), 40)}: {capacity_words(capacity).partition(' (')[0]}"
        ax.plot(rates, means, "o-", color=colour, markersize=4, label=label)
        ax.fill_between(rates, lows, highs, color=colour, alpha=0.2, linewidth=0)
        if capacity.trains_per_hour is not None:
            ax.vlines(capacity.trains_per_hour, 0, result.admissible_s, color=colour, linewidth=0.8)
    admissible = f"Admissible, {seconds(result.admissible_s)}"
    ax.axhline(result.admissible_s, color=INK, linestyle="--", linewidth=0.8, label=admissible)
    ax.axvline(result.findings.trains_per_hour or 0, color=FAINT, linestyle=":", label="The scenario's traffic")
    ax.set_xlim(left=0)
    return _finish(ax, result, "waiting against traffic", "Trains an hour", _WAITING)


def _survey(result: Sidings, mix: str | None) -> Tally:
    require_known("mix", mix, result.survey_by_mix, "mix")
    return result.survey if mix is None else result.survey_by_mix[mix]


def _which(result: Sidings, mix: str | None) -> str:
    return "a loop everywhere" + (f", {mix}" if mix else ", mixes weighted" if result.findings.mixes[1:] else "")


def _finish(ax: Axes, result: Sidings, subject: str, x_label: str, y_label: str) -> Axes:
    """The legend is one row, in room that is left for it above the data."""
    ax.set_ylim(0, 1.14 * max(ax.get_ylim()[1], 1 if y_label == _WAITING else 0))
    labels = ax.get_legend_handles_labels()[1]
    font = {"family": families_for(labels), "size": 8.5}
    ax.legend(prop=font, labelcolor=INK, loc="upper right", ncols=len(labels), edgecolor="none", columnspacing=1.2)
    return dress(ax, named(result.scenario.name, subject), x_label, y_label)
