"""A study of sidings in words."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from optim.intervals import Estimate
from optim.sidings.comparing import Capacity, Simulated, Standing, Step, has_interval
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
    def best(self) -> tuple[str, ...]: ...
    @property
    def runs(self) -> int: ...
    @property
    def placements(self) -> list[Standing]: ...
    @property
    def told_apart(self) -> bool | None: ...
    @property
    def confirmation(self) -> list[Simulated]: ...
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


def describe(result: Sidings) -> list[str]:
    """Return the study in sentences. If the simulator ranks another placement first, that is the first."""
    opening = [disagreement(result)] if result.agrees is False else []
    return [*opening, *_answer(result), *_confirmation(result), *_survey(result), *_capacity(result), _effort(result)]


def disagreement(result: Sidings) -> str:
    best, first = result.confirmation[:2]
    less = Estimate(-first.difference.mean, -first.difference.high, -first.difference.low)
    return (
        f"The simulator disagrees{_chance(less)}: it ranks {loops(first.sites)} first, where a train waits "
        f"{_interval(less)} less than with the scheduler's choice, {loops(best.sites)}."
    )


def _answer(result: Sidings) -> Iterator[str]:
    findings, (best, *others) = result.findings, result.placements
    budget = f"a budget of {findings.budget:,.10g}"
    if best.sites:
        saving = next(other.difference for other in others if not other.sites)
        whose = "The scheduler's best" if result.agrees is False else "Best"
        doubt = " No loop clearly helps: its saving may be chance." if saving.low <= 0 else ""
        yield f"{whose} for {budget}: {loops(best.sites)}, at a cost of {best.cost:,.10g}.{doubt}"
        yield f"A train waits {_interval(best.waiting)}, which is {_interval(saving)} less than with no loops."
        yield _runner_up(result)
    else:
        cheapest = min(site.cost for site in findings.sites)
        if others:
            where = " in the scheduler" if result.agrees is False else ""
            yield f"No loop helps{where}: of the placements tried for {budget}, none waits less than building nothing."
        elif cheapest > findings.budget:
            yield f"No loop can be built for {budget}: the cheapest costs {cheapest:,.10g}."
        else:
            yield "No answer: the study ended before a placement with a loop was tried."
        yield f"With no loops a train waits {_interval(best.waiting)}."
    if 2 < len(result.steps) <= _MOST_NAMED + 1:
        gains = (f"{seconds(step.gain.mean)} at a cost of {step.cost:,.10g}" for step in result.steps if step.gain)
        yield f"Each further step saves: {', '.join(gains)}."


def _runner_up(result: Sidings) -> str:
    second = result.placements[1]
    name, more = loops(second.sites), _interval(second.difference)
    if result.told_apart:
        return f"The best two can be told apart: with {name} a train waits {more} more."
    if has_interval(second.difference):
        return f"The best two cannot be told apart: with {name} a train waits {more} more. More runs may settle it."
    if second.difference.mean == 0:
        return f"The best two cannot be told apart: with {name} the waiting is the same in every run."
    return f"With {name} a train waits {more} more in every run, which does not show how sure that is on other days."


def _confirmation(result: Sidings) -> Iterator[str]:
    if result.agrees is None:
        return
    best, rival = result.confirmation[:2]
    ranked = f"{count(len(result.confirmation), 'placement')}, the leading ones in {count(best.runs, 'fresh run')}"
    waits = f"A train waits {seconds(best.waiting.mean)} with {loops(best.sites)}"
    if result.agrees:
        yield (
            f"The simulator agrees{_chance(rival.difference)}: it ranked {ranked}. "
            f"{waits}, and {_interval(rival.difference)} more with {loops(rival.sites)}."
        )
    else:
        yield f"The simulator ranked {ranked}. {waits}, and {seconds(rival.waiting.mean)} with {loops(rival.sites)}."


def _chance(difference: Estimate) -> str:
    return ", though that may be chance" if difference.low <= 0 <= difference.high else ""


def _survey(result: Sidings) -> Iterator[str]:
    survey, sites = result.survey, {site.id for site in result.findings.sites}
    needed = sorted(
        (s for s in survey.stations if s.station in sites and s.needed_share), key=lambda s: -s.needed_share
    )
    shares = ", ".join(f"{usage.station} {usage.needed_share:.0%}" for usage in needed[:_MOST_NAMED])
    use = f"Share of days that use a loop: {shares}." if needed else "No trains overtake or meet at any site."
    yield f"With a loop everywhere a train waits {seconds(survey.waiting.mean)}. {use}"


def _capacity(result: Sidings) -> Iterator[str]:
    if result.capacities:
        each = "; ".join(f"{capacity_words(one)} with {loops(one.sites)}" for one in result.capacities)
        yield f"Practical capacity at {seconds(result.admissible_s)} of waiting: {each}."
    elif result.findings.trains_per_hour is None:
        yield "There is no practical capacity to give, as all trains want to leave at the same time."


def _effort(result: Sidings) -> str:
    findings = result.findings
    how = "by the GA" if findings.method == "search" else "by enumeration"
    mixes = f" of {len(findings.mixes)} mixes" if len(findings.mixes) > 1 else ""
    brackets = " Brackets hold 95% intervals." if any(has_interval(one.waiting) for one in result.placements) else ""
    return (
        f"Tried {count(len(result.placements), 'placement')} {how}, on the same {count(result.runs, 'run')}{mixes}, "
        f"with seed {findings.seed}.{brackets}"
    )


def _interval(value: Estimate) -> str:
    ends = f" ({_number(value.low)} to {_number(value.high)})" if has_interval(value) else ""
    return seconds(value.mean) + ends


def _number(value: float) -> str:
    return f"{value:z,.{1 if abs(value) < 10 else 0}f}".removesuffix(".0")
