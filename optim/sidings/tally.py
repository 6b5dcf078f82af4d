"""The survey in figures: where trains overtake and meet, and how long they wait, with a loop at every site."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from optim.intervals import Estimate
from optim.sidings.comparing import from_runs
from optim.sidings.findings import Findings
from railsim.fast.jit import Floats

_MOST_BINS = 25
_BIN_WIDTHS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800)


class Usage(NamedTuple):
    """A day's mean numbers at a station, and the share of days that have either."""

    station: str
    overtakings: float
    meets: float
    needed_share: float


class Bin(NamedTuple):
    from_s: int
    to_s: int
    share: float


class Tally(NamedTuple):
    waiting: Estimate
    stations: list[Usage]
    loop_sets: list[tuple[tuple[str, ...], float]]
    """The sites that a day needs, with the share of such days; the most frequent first."""
    histogram: list[Bin]


def tally(findings: Findings, mix: str | None = None) -> Tally:
    """Of one mix, or of all by their weights. Every tally of a study has the same stations and bins."""
    survey, sites = findings.survey, [site.id for site in findings.sites]
    weights = np.array([one.weight * (mix in (None, one.id)) for one in findings.mixes], float)
    weights /= weights.sum()
    day_shares = weights / len(survey.encounters)
    others = {station for run in survey.encounters for day in run for _, station in day} - set(sites)
    amounts: dict[tuple[str, str], float] = defaultdict(float)
    sets: dict[tuple[str, ...], float] = defaultdict(float)
    for column in np.flatnonzero(weights).tolist():
        share = float(day_shares[column])
        for day in (run[column] for run in survey.encounters):
            used = {station for _, station in day}
            sets[tuple(site for site in sites if site in used)] += share
            for key, number in Counter([*day, *(("needed", station) for station in used)]).items():
                amounts[key] += number * share
    edges_s = _edges_s(survey.waiting_s)
    shares = np.histogram(survey.waiting_s, edges_s, weights=np.broadcast_to(day_shares, survey.waiting_s.shape))[0]
    return Tally(
        waiting=from_runs(survey.waiting_s @ weights),
        stations=[
            Usage(station, *(round(amounts[kind, station], 6) for kind in ("overtaking", "meet", "needed")))
            for station in (*sites, *sorted(others))
        ],
        loop_sets=sorted(((loops, round(share, 6)) for loops, share in sets.items()), key=lambda s: (-s[1], s[0])),
        histogram=list(map(Bin, edges_s, edges_s[1:], shares.round(6).tolist())),
    )


def _edges_s(waiting_s: Floats) -> list[int]:
    least_s = float(np.ptp(waiting_s)) / _MOST_BINS
    width_s = next((width for width in _BIN_WIDTHS_S if width >= least_s), 3600 * math.ceil(least_s / 3600))
    first, last = int(waiting_s.min() // width_s), int(waiting_s.max() // width_s)
    return [number * width_s for number in range(first, last + 2)]
