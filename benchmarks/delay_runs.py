"""Delay runs a second on one core. Run it as `python -m benchmarks.delay_runs`."""

import time

import optim
from benchmarks.cases import load
from benchmarks.tables import row, table

CASE = "signalled-line"


def runs_a_second(runs: int, dispatch: str) -> float:
    """In processor time, with the compiling of the plan."""
    scenario, start = load(CASE), time.process_time()
    optim.simulate_runs(scenario, runs=runs, dispatch=dispatch, workers=1)
    return runs / (time.process_time() - start)


if __name__ == "__main__":
    # This loads the kernel, and compiles it if it is not in the cache.
    runs_a_second(1, "planned")
    table("Measure", "Result")
    row("Fast path, 50,000 runs on one core", f"{runs_a_second(50_000, 'planned'):,.0f} runs a second")
    row("SimPy with fcfs, 5 runs on one core", f"{runs_a_second(5, 'fcfs'):,.1f} runs a second")
