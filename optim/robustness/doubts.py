"""What should make a planner doubt the figures of delay runs."""

from collections.abc import Iterator

from optim.robustness.drawing import DEFAULT_DELAYS
from optim.robustness.study import Study
from optim.robustness.tally import Estimates, Tally
from railsim.analysis.conflicts import find_conflicts
from railsim.analysis.doubts import scenario_warnings
from railsim.analysis.result import count
from railsim.graph import EventGraph

_FEWEST_RUNS = 30
"""Delays are so skewed that with fewer runs the intervals themselves cannot be trusted."""
_WIDEST_PUNCTUALITY = 0.05
_WIDEST_DELAY_SHARE = 0.2
"""These two are half an interval: as a share of the trains, and as a share of the mean delay."""


def doubts(study: Study, tally: Tally) -> Iterator[str]:
    """Yield the warnings, those common to all commands first."""
    yield from scenario_warnings(study.scenario)
    if not study.scenario.delays:
        yield assumed_delays()
    if conflicts := find_conflicts(EventGraph(study.scenario), study.plan, partial=True):
        found = f"The plan has {count(len(conflicts), 'conflict')} before any delay is drawn"
        yield f"{found}, and the figures include whatever delay that causes; `check` lists them."
    if doubt := _too_few_runs(study, tally):
        yield doubt


def assumed_delays() -> str:
    rows = (f"{delay.event} {delay.share:.0%} with a mean of {delay.mean_s} s" for delay in DEFAULT_DELAYS)
    return f"There is no `delays` table, so these exponential delays were assumed: {', '.join(rows)}."


def _too_few_runs(study: Study, tally: Tally) -> str | None:
    runs = tally.runs - tally.stuck
    if runs == 0:
        return None
    basis = f"The figures rest on only {count(runs, 'run')}"
    if runs < _FEWEST_RUNS:
        return f"{basis}; make {_FEWEST_RUNS} at the very least."
    shares = (tally.shares(f"within_{threshold_s}", len(study.plan.calls)) for threshold_s in study.thresholds_s)
    if (margin := max(map(_margin, shares), default=0)) > _WIDEST_PUNCTUALITY:
        return f"{basis}, which leaves punctuality uncertain by {100 * margin:.1f} points either way; make more."
    delay = tally.estimates("delay_s")
    if _margin(delay) > _WIDEST_DELAY_SHARE * delay.mean[0]:
        return (
            f"{basis}, which leaves the delay uncertain by {_margin(delay) / delay.mean[0]:.0%} either way; make more."
        )
    return None


def _margin(estimates: Estimates) -> float:
    """Half the width of a single figure's interval."""
    return float(estimates.high[0] - estimates.low[0]) / 2
