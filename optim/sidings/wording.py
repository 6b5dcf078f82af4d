"""A study of sidings in words."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from optim.intervals import Estimate
from optim.sidings.comparing import Capacity, Standing, Step
from optim.sidings.findings import Findings
from optim.sidings.tally import Tally
from railsim.analysis.result import count
from railsim.model import Scenario

_MOST_NAMED = 5


class Sidings(Protocol):
    """What the words need of the result, which imports them."""

    @property
    def scenario(self) -> Scenario: ...
    @property
    def findings(self) -> Findings: ...
    @property
    def admissible_s(self) -> float: ...
    @property
    def runs(self) -> int: ...
    @property
    def placements(self) -> list[Standing]: ...
    @property
    def told_apart(self) -> bool | None: ...
    @property
    def confirmation(self) -> list[Standing]: ...
    @property
    def agrees(self) -> bool | None: ...
    @property
    def steps(self) -> list[Step]: ...
    @property
    def capacities(self) -> list[Capacity]: ...
    @property
    def survey(self) -> Tally: ...


def loops(sites: Sequence[str]) -> str:
    return " + ".join(sites) or "no loops"


def seconds(value: float) -> str:
    return f"{_number(value)} s"


def capacity_words(capacity: Capacity) -> str:
    if capacity.outcome == "crosses":
        return f"{capacity.trains_per_hour:.1f} trains an hour"
    if capacity.outcome == "stays below":
        return f"more than {max(capacity.curve):.1f} trains an hour (the curve never reaches that waiting)"
    return f"fewer than {min(capacity.curve):.1f} trains an hour (the curve starts above that waiting)"


def describe(result: "Sidings") -> list[str]:
    return [*_answer(result), *_confirmation(result), *_survey(result), *_capacity(result), *_ending(result)]


def _answer(result: "Sidings") -> Iterator[str]:
    findings, (best, *others) = result.findings, result.placements
    budget = f"a budget of {findings.budget:,.10g}"
    if best.sites:
        saving = next(other.difference for other in others if not other.sites)
        yield f"Best for {budget}: {loops(best.sites)}, at a cost of {best.cost:,.10g}."
        yield f"A train waits {_interval(best.waiting)}, which is {_interval(saving)} less than with no loops."
        if saving.low <= 0:
            yield "No loop clearly helps: that saving may be chance."
        yield _runner_up(result)
    else:
        cheapest = min(site.cost for site in findings.sites)
        if others:
            yield f"No loop helps: of the placements tried for {budget}, none waits less than building nothing."
        elif cheapest > findings.budget:
            yield f"No loop can be built for {budget}: the cheapest costs {cheapest:,.10g}."
        else:
            yield "No answer: the study ended before a placement with a loop was tried."
        yield f"With no loops a train waits {_interval(best.waiting)}."
    if not any(train_class.may_wait for train_class in result.scenario.classes):
        yield "No class has may_wait, so a train can use a loop only at a planned stop. Set it for those that give way."
    if 2 < len(result.steps) <= _MOST_NAMED + 1:
        gains = (f"{seconds(step.gain.mean)} at a cost of {step.cost:,.10g}" for step in result.steps if step.gain)
        yield f"Each further step saves: {', '.join(gains)}."


def _runner_up(result: "Sidings") -> str:
    second = result.placements[1]
    name, more = loops(second.sites), _interval(second.difference)
    if result.told_apart:
        return f"The best two can be told apart: with {name} a train waits {more} more."
    if not any(second.difference):
        return f"The best two cannot be told apart: with {name} the waiting is the same in every run."
    return f"The best two cannot be told apart: with {name} a train waits {more} more. More runs may settle it."


def _confirmation(result: "Sidings") -> Iterator[str]:
    if result.agrees is None:
        if len(result.placements) > 1:
            yield "It was not confirmed in the SimPy model, as the study ended early."
        return
    best, *others = result.confirmation
    rival = min(others, key=lambda other: other.difference.mean)
    more, runs = rival.difference, count(len(result.findings.confirmed[best.sites]), "fresh run")
    verdict = "agrees" if result.agrees else "does not agree"
    if any(more) and more.low <= 0 <= more.high:
        verdict += ", though that may be chance"
    gap = (
        f"{_interval(more)} more" if result.agrees else f"{_interval(Estimate(-more.mean, -more.high, -more.low))} less"
    )
    yield (
        f"The SimPy model {verdict}: in {runs} a train waits {seconds(best.waiting.mean)} with {loops(best.sites)}, "
        f"and {gap} with {loops(rival.sites)}."
    )


def _survey(result: "Sidings") -> Iterator[str]:
    survey, sites = result.survey, {site.id for site in result.findings.sites}
    needed = sorted(
        (s for s in survey.stations if s.station in sites and s.needed_share), key=lambda s: -s.needed_share
    )
    shares = ", ".join(f"{usage.station} {usage.needed_share:.0%}" for usage in needed[:_MOST_NAMED])
    use = f"Share of days that use a loop: {shares}." if needed else "No trains overtake or meet at any site."
    yield f"With a loop everywhere a train waits {seconds(survey.waiting.mean)}. {use}"


def _capacity(result: "Sidings") -> Iterator[str]:
    if result.capacities:
        each = "; ".join(f"{capacity_words(one)} with {loops(one.sites)}" for one in result.capacities)
        yield f"Practical capacity at {seconds(result.admissible_s)} of waiting: {each}."
    elif result.findings.trains_per_hour is None:
        yield "There is no practical capacity to give, as all trains want to leave at the same time."


def _ending(result: "Sidings") -> Iterator[str]:
    findings = result.findings
    how = "by the GA" if findings.method == "search" else "by enumeration"
    mixes = f" of {len(findings.mixes)} mixes" if len(findings.mixes) > 1 else ""
    yield (
        f"Tried {count(len(result.placements), 'placement')} {how}, on the same {count(result.runs, 'run')}{mixes}, "
        f"with seed {findings.seed}. Brackets hold 95% intervals."
    )
    if findings.stopped != "done":
        reason = "Interrupted" if findings.stopped == "interrupted" else "Reached the time limit"
        yield f"{reason}: only the finished parts are given, and a better placement may not have been tried."


def _interval(value: Estimate) -> str:
    return f"{seconds(value.mean)} ({_number(value.low)} to {_number(value.high)})"


def _number(value: float) -> str:
    return f"{value:z,.{1 if abs(value) < 10 else 0}f}".removesuffix(".0")
