"""What should make a planner doubt a study of sidings."""

from collections.abc import Iterator

from optim.sidings.comparing import has_interval
from optim.sidings.wording import Sidings, loops, seconds
from railsim.analysis.doubts import scenario_warnings

_UNLIKE_TIMES, _UNLIKE_S = 1.5, 60


def doubts(result: Sidings) -> Iterator[str]:
    """Yield the warnings, those about the choice first."""
    compared = len(result.placements) > 1
    if result.agrees is False:
        yield (
            "The best placement depends on how trains are run. The scheduler plans each day for the least waiting, and "
            "the simulator dispatches by priority as trains come."
        )
    if result.agrees is None and compared:
        yield "The simulator did not confirm the choice, as the study ended early."
    yield from _unlike_levels(result)
    if not has_interval(result.placements[0].waiting):
        yield (
            "Every run gave the same waiting, so there is no interval, and the answer holds only for days just like "
            "these. Days differ only through services, and through trains with a window from earliest to latest."
        )
    if not any(train_class.may_wait for train_class in result.scenario.classes):
        yield "No class has may_wait, so a train can use a loop only at a planned stop. Set it for those that give way."
    if result.findings.stopped != "done":
        reason = "Interrupted" if result.findings.stopped == "interrupted" else "Reached the time limit"
        yield f"{reason}: only the finished parts are given, and a better placement may not have been tried."
    yield from scenario_warnings(result.scenario)


def _unlike_levels(result: Sidings) -> Iterator[str]:
    """The saving and the capacities are the scheduler's, so they are in doubt if the simulator's waiting is far off."""
    planned_s = {one.sites: one.waiting.mean for one in result.placements}
    unlike = []
    for one in (one for one in result.confirmation if one.sites in (result.best, ())):
        less_s, more_s = sorted((one.waiting.mean, planned_s[one.sites]))
        if more_s > _UNLIKE_TIMES * less_s and more_s > less_s + _UNLIKE_S:
            unlike.append(f"{seconds(one.waiting.mean)} with {loops(one.sites)}, not {seconds(planned_s[one.sites])}")
    if unlike:
        yield (
            "The figures are for days planned for the least waiting, whichever train waits. Dispatched by priority in "
            f"the simulator, a train waits {'; and '.join(unlike)}."
        )
