"""Let the simulator rank the placements for itself, on fresh days.

It is far slower than the scheduler, so the placements race: all get a few runs, and the third that waits least goes on
to more. Who goes on is decided by the simulator's own figures.
"""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from optim.sidings.trials import Placement
from railsim.fast.jit import Floats

Simulate = Callable[[Sequence[Placement], range], list[Floats]]
"""The waiting of each placement in these runs. If time ran out: in the first few of them, or an empty list."""

_ROUND_LEGS = 50_000
"""About how many legs the simulator runs in a round."""
_FINAL_LEGS = 12_000
"""The same for each placement that stays to the end."""
_FEWEST_RUNS, _FEWEST_FINAL_RUNS = 2, 10
_FEWEST_GOING_ON = 3


def race(
    field: Sequence[Placement], finalists: Collection[Placement], most_runs: int, legs: int, simulate: Simulate
) -> dict[Placement, Floats]:
    """Return the waiting by run of each placement in the field, for as many runs as it stayed in the race.

    The `finalists` stay to the end whatever they wait. `legs` is the number in one run.
    """
    final_runs = min(most_runs, max(_FEWEST_FINAL_RUNS, _FINAL_LEGS // legs))
    waiting_s = {placement: np.zeros(0) for placement in field}
    done = 0
    while done < final_runs:
        more = max(_FEWEST_RUNS, done, _ROUND_LEGS // (legs * len(field)))
        runs = range(done, min(done + more, final_runs))
        found = simulate(field, runs)
        for placement, own_s in zip(field, found):
            waiting_s[placement] = np.concatenate([waiting_s[placement], own_s])
        if not found or len(found[0]) < len(runs):
            break
        done = runs.stop
        ranked = sorted(field, key=lambda placement: waiting_s[placement].mean())
        leading = ranked[: max(_FEWEST_GOING_ON, len(field) // 3)]
        field = [placement for placement in field if placement in leading or placement in finalists]
    return {placement: own_s for placement, own_s in waiting_s.items() if len(own_s) >= _FEWEST_RUNS}
