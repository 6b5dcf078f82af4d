"""Placements against one another. A difference is always taken run by run, so that the luck of the days cancels."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optim.intervals import Estimate, estimate
from optim.sidings.findings import Findings
from railsim.fast.jit import Floats

Sites = tuple[str, ...]

_NO_SPREAD_S = 1e-6


class Standing(NamedTuple):
    sites: Sites
    cost: float
    waiting: Estimate
    difference: Estimate
    """The waiting that it has more than the best placement."""


class Simulated(NamedTuple):
    """A placement in the simulator. The `difference` is to the scheduler's best, over this one's runs."""

    sites: Sites
    cost: float
    waiting: Estimate
    difference: Estimate
    runs: int


class Step(NamedTuple):
    sites: Sites
    cost: float
    waiting: Estimate
    gain: Estimate | None
    """The waiting that it has less than the step before."""


class Benefit(NamedTuple):
    """The waiting that a loop saves as the only one, and beside the best placement's others; None if not tried."""

    site: str
    cost: float
    built: bool
    alone: Estimate | None
    in_best: Estimate | None


class Capacity(NamedTuple):
    sites: Sites
    curve: dict[float, Estimate]
    """The waiting by trains an hour."""
    outcome: str
    """What the curve does at the admissible waiting: "crosses", "stays below" or "starts above"."""
    trains_per_hour: float | None


def from_runs(waiting_s: Floats) -> Estimate:
    """Return the mean and its interval. If every run is the same, the interval's ends are NaN.

    Runs that do not differ say nothing of how days do, and an interval of no width would claim certainty.
    """
    found = estimate(waiting_s)
    return found if np.ptp(waiting_s) > _NO_SPREAD_S else Estimate(found.mean, math.nan, math.nan)


def has_interval(value: Estimate) -> bool:
    return not math.isnan(value.low)


def standings(findings: Findings) -> list[Standing]:
    """Return all that were tried, the best first."""
    best_s = next(iter(findings.tried.values()))
    return [
        Standing(sites, _cost(findings, sites), from_runs(own_s), _difference(own_s, best_s))
        for sites, own_s in findings.tried.items()
    ]


def simulated(findings: Findings) -> list[Simulated]:
    """Return the scheduler's best, and then the others in the simulator's order: those with the most runs first."""
    if not findings.confirmed:
        return []
    best_s = next(iter(findings.confirmed.values()))
    best, *others = (
        Simulated(sites, _cost(findings, sites), from_runs(own_s), _difference(own_s, best_s), len(own_s))
        for sites, own_s in findings.confirmed.items()
    )
    return [best, *sorted(others, key=lambda other: (-other.runs, other.difference.mean))]


def steps(findings: Findings) -> list[Step]:
    """From no loops to the best placement: each one that waits less than all that cost no more."""
    tried, front = findings.tried, list[Sites]()
    for sites in tried:
        if not front or _cost(findings, sites) < _cost(findings, front[0]):
            front.insert(0, sites)
    gains = [None, *(_saving(findings, before, after) for before, after in pairwise(front))]
    return [Step(sites, _cost(findings, sites), from_runs(tried[sites]), gain) for sites, gain in zip(front, gains)]


def benefits(findings: Findings) -> list[Benefit]:
    best = next(iter(findings.tried))
    return [
        Benefit(
            site.id,
            site.cost,
            site.id in best,
            _saving(findings, (), (site.id,)),
            _saving(findings, tuple(s for s in best if s != site.id), best) if site.id in best else None,
        )
        for site in findings.sites
    ]


def capacities(findings: Findings, admissible_s: float) -> list[Capacity]:
    """Return where each curve passes the admissible waiting, on the straight line between two of its points.

    A curve may pass it more than once: thin traffic can be spread into a closure, and overload levels off. So the
    search sets out from the scenario's own traffic, up if that is admissible and down if not. Read this way, a curve
    that lies below another never has the lower capacity.
    """
    found = []
    for sites, runs in findings.curves.items():
        if not runs or not findings.trains_per_hour:
            continue
        curve = {density * findings.trains_per_hour: from_runs(runs[density]) for density in sorted(runs)}
        rates = list(curve)
        means = [waiting.mean for waiting in curve.values()]
        own = max(0, sum(density <= 1 for density in runs) - 1)
        rises = [point for point in range(1, len(means)) if means[point - 1] <= admissible_s < means[point]]
        if means[own] <= admissible_s:
            above = min((point for point in rises if point > own), default=None)
        else:
            above = max((point for point in rises if point <= own), default=None)
        if above:
            part = (admissible_s - means[above - 1]) / (means[above] - means[above - 1])
            found.append(Capacity(sites, curve, "crosses", rates[above - 1] + part * (rates[above] - rates[above - 1])))
        else:
            found.append(Capacity(sites, curve, "stays below" if means[own] <= admissible_s else "starts above", None))
    return found


def _difference(own_s: Floats, best_s: Floats) -> Estimate:
    """The best differs from itself by exactly nothing, which is said wherever there are intervals at all."""
    if own_s is best_s and has_interval(from_runs(best_s)):
        return Estimate(0.0, 0.0, 0.0)
    return from_runs(own_s - best_s[: len(own_s)])


def _saving(findings: Findings, before: Sites, after: Sites) -> Estimate | None:
    tried = findings.tried
    return from_runs(tried[before] - tried[after]) if before in tried and after in tried else None


def _cost(findings: Findings, sites: Sites) -> float:
    return round(sum(site.cost for site in findings.sites if site.id in sites), 9)
