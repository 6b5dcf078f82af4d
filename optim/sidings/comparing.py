"""Placements against one another. A difference is always taken run by run, so that the luck of the days cancels."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from optim.intervals import Estimate, estimate
from optim.sidings.findings import Findings
from railsim.fast.jit import Floats

Sites = tuple[str, ...]


class Standing(NamedTuple):
    sites: Sites
    cost: float
    waiting: Estimate
    difference: Estimate
    """The waiting that it has more than the best placement."""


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


def standings(findings: Findings, waiting_s: Mapping[Sites, Floats]) -> list[Standing]:
    """The best placement is the first one given."""
    runs = list(waiting_s.values())
    return [Standing(s, _cost(findings, s), estimate(own), estimate(own - runs[0])) for s, own in waiting_s.items()]


def steps(findings: Findings) -> list[Step]:
    """From no loops to the best placement: each one that waits less than all that cost no more."""
    tried, front = findings.tried, list[Sites]()
    for sites in tried:
        if not front or _cost(findings, sites) < _cost(findings, front[0]):
            front.insert(0, sites)
    gains = [None, *(_saving(findings, before, after) for before, after in pairwise(front))]
    return [Step(sites, _cost(findings, sites), estimate(tried[sites]), gain) for sites, gain in zip(front, gains)]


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
    """Where each curve first rises above the admissible waiting, on the straight line between two of its points."""
    found = []
    for sites, runs in findings.curves.items():
        if not runs or not findings.trains_per_hour:
            continue
        curve = {density * findings.trains_per_hour: estimate(runs[density]) for density in sorted(runs)}
        rates, means = list(curve), [waiting.mean for waiting in curve.values()]
        # Thinner traffic can wait longer, as when it is spread into a closure. Only a rise marks the capacity.
        rises = (point for point in range(1, len(means)) if means[point - 1] <= admissible_s < means[point])
        if above := next(rises, None):
            part = (admissible_s - means[above - 1]) / (means[above] - means[above - 1])
            found.append(Capacity(sites, curve, "crosses", rates[above - 1] + part * (rates[above] - rates[above - 1])))
        else:
            found.append(Capacity(sites, curve, "stays below" if means[-1] <= admissible_s else "starts above", None))
    return found


def _saving(findings: Findings, before: Sites, after: Sites) -> Estimate | None:
    tried = findings.tried
    return estimate(tried[before] - tried[after]) if before in tried and after in tried else None


def _cost(findings: Findings, sites: Sites) -> float:
    return round(sum(site.cost for site in findings.sites if site.id in sites), 9)
