"""The time to assign 200,000 invented passengers. Run it as `python -m benchmarks.passengers`."""

import tempfile
import time
from pathlib import Path

import numpy as np

import railsim
from benchmarks.cases import SHARED, load
from benchmarks.tables import row, table
from railsim.model import format_clock

CASE, PASSENGERS = "hub-300", 200_000


def invented_demand(scenario: railsim.Scenario) -> str:
    """A row for each passenger, the slowest form to read: any two stations, at any time from 06:00 to 11:00."""
    rng, ids = np.random.default_rng(0), list(scenario.network.stations)
    origins = rng.integers(len(ids), size=PASSENGERS)
    destinations = (origins + rng.integers(1, len(ids), PASSENGERS)) % len(ids)
    times = rng.integers(6 * 3600, 11 * 3600, PASSENGERS).tolist()
    rows = (f"{ids[a]},{ids[b]},{format_clock(at)}\n" for a, b, at in zip(origins, destinations, times))
    return "origin,destination,time\n" + "".join(rows)


if __name__ == "__main__":
    scenario = load(CASE)
    timetable = railsim.read_timetable(SHARED / "cases" / f"{CASE}.best.csv", scenario)
    # This loads the kernel, and compiles it if it is not in the cache.
    railsim.indexes(scenario, timetable, demand=railsim.Demand(()))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "demand.csv"
        path.write_text(invented_demand(scenario), "utf-8")
        start = time.process_time()
        demand = railsim.read_demand(path, scenario)
    read = time.process_time()
    result = railsim.indexes(scenario, timetable, demand=demand)
    lines, done = result.describe(), time.process_time()
    print(*lines, "", sep="\n")
    table("Step", "Processor time")
    row(f"Read {PASSENGERS:,} rows", f"{read - start:.2f} s")
    row("Assign them and work out the indexes", f"{done - read:.2f} s")
