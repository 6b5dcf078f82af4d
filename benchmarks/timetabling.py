"""The rate of the decoder, the published operators alone and the front of cross-line, as medians of five seeds."""

import time
from statistics import median

import numpy as np

from benchmarks.cases import SEEDS, load, refereed
from benchmarks.tables import row, table
from optim import optimize
from optim.timetabling.flighting import Flighting
from optim.timetabling.goals import goal_of
from railsim.analysis.simulation import run_plan
from railsim.fast.compiling import Compiled
from railsim.fast.decode import FAULTS, decode_population, genes_of
from railsim.graph import EventGraph


def paper_preset() -> None:
    table("Case", "Travel time with `--preset paper`")
    for case in ("shanghai-hangzhou", "shanghai-hangzhou-peak", "single-track"):
        runs = (optimize(load(case), ["travel-time"], seed=seed, preset="paper") for seed in SEEDS)
        totals_s = (refereed(case, run.front[0])["travel_time_s"] if run.front else np.inf for run in runs)
        row(case, f"{median(totals_s) / 60:,g} min")


def cross_line_front() -> None:
    table("Front of cross-line", "Points", "Least occupancy", "Least deviation")
    objectives = ["station-occupancy", "deviation"]
    for preset, limit_s in (("default", 60), ("paper", None)):
        runs = [optimize(load("cross-line"), objectives, seed=s, preset=preset, time_limit_s=limit_s) for s in SEEDS]
        fronts = [[refereed("cross-line", timetable) for timetable in run.front] for run in runs]
        ends_s = (
            median(min((point[key] for point in front), default=np.inf) for front in fronts)
            for key in ("station_occupancy_s", "deviation_s")
        )
        row(f"`--preset {preset}`", median(map(len, fronts)), *(f"{end_s / 60:,g} min" for end_s in ends_s))


def decode_rate() -> None:
    """On one core, for 200 different orders of the same day."""
    compiled = Compiled(EventGraph(load("shanghai-hangzhou")))
    flighting, rng = Flighting(compiled.problem), np.random.default_rng(0)
    population = np.stack([genes_of(compiled.problem, flighting.times(goal_of({}), 300, rng)) for _ in range(200)])
    rates = []
    for goal in (None, goal_of({0: 1})):
        laps = []
        for _ in range(30):
            began = time.perf_counter()
            values, times = decode_population(compiled.problem, population, goal, workers=1)
            laps.append(time.perf_counter() - began)
        assert not values[:, FAULTS].any()
        rates.append(len(population) / median(laps))
    plans, began = [compiled.timetable(events) for events in times[:10]], time.perf_counter()
    for plan in plans:
        run_plan(compiled.graph, plan, "planned")
    simulator = len(plans) / (time.perf_counter() - began)
    print(f"Decodes a second: {rates[0]:,.0f} to earliest times, {rates[1]:,.0f} with placing.")
    ratios = " and ".join(f"{rate / simulator:,.0f}" for rate in rates)
    print(f"The simulator runs {simulator:.1f} a second: ratios of {ratios}.")


if __name__ == "__main__":
    decode_rate()
    paper_preset()
    cross_line_front()
