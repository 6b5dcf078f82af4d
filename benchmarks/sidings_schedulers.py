"""The waiting that the scheduler of `sidings` leaves, beside the other ways of scheduling the same invented days."""

import numpy as np

from benchmarks.sidings_rivals import Day, random_line
from benchmarks.tables import row, table, target
from railsim import check

SEEDS = range(1000, 1020)
TRAINS = (4, 8, 16)
EXACT_EFFORT = 0.5
"""In CP-SAT's units of work, which do not depend on the machine."""


def compared(day: Day) -> list[float]:
    """Return the waiting by scheduler, booking, GA, simulator and exact model, and 1 if the last is the optimum."""
    ours = day.by_default()
    if not check(day.scenario, ours).passed:
        raise AssertionError("the scheduler's timetable has conflicts")
    bred = day.by_ga()
    # The exact model sets out from the best timetable so far, which makes it as hard to beat as can be.
    exact, proven = day.by_exact_model(min(ours, bred, key=day.waiting_s), EXACT_EFFORT)
    simulated = min(day.by_simulator(), key=day.waiting_s)
    return [*map(day.waiting_s, (ours, day.by_booking(), bred, simulated, exact)), proven]


def main() -> None:
    methods = "Scheduler", "Booking", "GA", "Simulator", "Exact (proven)"
    table("Track", "Trains", *methods, "Above the best", "Days over 10%: exact, simulator")
    gaps = []
    for single in (True, False):
        for trains in TRAINS:
            days = np.array([compared(Day(random_line(seed, single, trains))) for seed in SEEDS])
            ours_s, _, bred_s, simulated_s, exact_s, proven = days.T
            gaps.append(ours_s.sum() / np.min([bred_s, simulated_s, exact_s], axis=0).sum() - 1)
            *means, exact = (f"{mean_s:.0f} s" for mean_s in days[:, :-1].mean(axis=0))
            beaten = ", ".join(str((ours_s > 1.1 * rival_s).sum()) for rival_s in (exact_s, simulated_s))
            track = "Single" if single else "Double"
            row(track, trains, *means, f"{exact} ({proven.sum():.0f})", f"{gaps[-1]:.1%}", beaten)
    print("\n" + target("Within 10% of the best", max(gaps) <= 0.1))


if __name__ == "__main__":
    main()
