"""Delay runs against theory and worked examples."""

import json
import math
import signal

import numpy as np
import pytest
from attrs import evolve
from scipy import stats

from optim.report.robustness_plots import plot_spread
from optim.robustness.result import simulate_runs
from optim.robustness.tally import Tally
from railsim import InputError, write_results
from railsim.model import Closure, PrimaryDelay, TrainClass
from tests.support import headways, line, overfull, timetable, train

ENGINES = pytest.mark.parametrize(("dispatch", "engine"), [("planned", "fast"), ("fcfs", "simpy")])


def always(event, seconds, **where):
    return PrimaryDelay(event=event, distribution="observed", observed_s=(seconds,), **where)


def alone(*delays):
    return evolve(line([1, 1], [train("T", "AB")]), delays=delays)


def pair(*delays, **section):
    """Only the leader is of class T. The follower has 60 s more than the headway of 120 s."""
    classes = TrainClass(id="T"), TrainClass(id="F")
    trains = train("lead", "AB", earliest=3600), train("follow", "AB", "F", earliest=3780)
    return evolve(line([2, 2], trains, classes=classes, run_s={"T": 600, "F": 600}, **section), delays=delays)


def near(figure, interval, expected):
    """Within four standard errors."""
    return abs(figure - expected) <= interval[1] - interval[0]


@pytest.mark.parametrize(
    ("shape", "law"),
    [
        ({"mean_s": 200}, stats.expon(scale=200)),
        # A coefficient of variation of 1 makes the variance of the logarithm ln 2.
        ({"distribution": "lognormal", "mean_s": 200, "sd_s": 200}, stats.lognorm(math.log(2) ** 0.5, 0, 200 / 2**0.5)),
        ({"distribution": "observed", "observed_s": (-50, 400)}, stats.rv_discrete(values=([0, 400], [0.5, 0.5]))),
    ],
)
def test_one_train_has_the_delay_and_punctuality_of_the_distribution(shape, law):
    result = simulate_runs(alone(PrimaryDelay(event="entry", share=0.6, **shape)), runs=8000, thresholds_s=[180])
    figures, curve = result.summary(), result.estimates["punctuality"].set_index("threshold_s")
    (punctual,) = figures["punctuality"]
    assert near(figures["delay_s"], figures["intervals"]["delay_s"], 0.6 * 200)
    assert near(punctual["share"], punctual["interval"], 0.4 + 0.6 * law.cdf(180.5))
    assert curve.share[180] == pytest.approx(punctual["share"])
    assert (figures["primary_s"], figures["knock_on_s"]) == (figures["delay_s"], 0)


def test_knock_on_is_what_an_exponential_delay_has_beyond_the_buffer():
    figures = simulate_runs(pair(PrimaryDelay(event="entry", train_class="T", mean_s=100)), runs=8000).summary()
    assert near(figures["knock_on_s"], figures["intervals"]["knock_on_s"], 100 * math.exp(-60 / 100))


@ENGINES
def test_knock_on_is_charged_to_the_leader_and_the_place(dispatch, engine):
    result = simulate_runs(pair(always("run", 100, train_class="T")), runs=2, dispatch=dispatch, thresholds_s=[40])
    figures, tables = result.summary(), result.estimates
    assert (figures["engine"], figures["delay_s"], figures["punctuality"][0]["share"]) == (engine, 140, 0.5)
    assert figures["spreading_trains"] == [{"train": "lead", "caused_s": 40, "interval": [40, 40]}]
    assert figures["spreading_resources"] == [{"resource": "A > B arrival", "caused_s": 40, "interval": [40, 40]}]
    columns = ["delay_s", "primary_s", "knock_on_s", "within_40"]
    assert tables["trains"][columns].to_numpy().tolist() == [[100, 100, 0, 0], [40, 0, 40, 1]]
    assert tables["stations"][columns].to_numpy().tolist() == [[0, 0, 0, 1], [70, 100, 40, 0.5]]


@ENGINES
def test_supplements_and_spare_dwell_absorb_delay(dispatch, engine):
    delays = always("entry", 200), always("dwell", 30), always("run", 10, station="C")
    scenario = evolve(line([1, 1, 1], [train("T", "AC", stops="B", dwell_s={"B": 60})]), delays=delays)
    plan = timetable(T="A 1:00, B 1:11-1:13, C 1:24")
    result = simulate_runs(scenario, plan, runs=1, dispatch=dispatch)
    # Each of the two runs and the dwell has 60 s to spare.
    assert result.sample.timetable == timetable(T="A 1:03:20, B 1:13:20-1:14:50, C 1:25")
    figures = result.summary()
    assert (figures["engine"], figures["primary_s"], figures["delay_s"]) == (engine, 240, 60)
    assert figures["intervals"]["delay_s"] is None


@ENGINES
def test_a_late_train_waits_for_the_end_of_maintenance(dispatch, engine):
    scenario = line([1, 1], [train("T", "AB", earliest=3600)], closed=(Closure(4260, 7200),))
    figures = simulate_runs(evolve(scenario, delays=(always("entry", 100),)), runs=1, dispatch=dispatch).summary()
    assert (figures["engine"], figures["delay_s"], figures["spreading_trains"]) == (engine, 3600, [])
    assert figures["spreading_resources"] == [{"resource": "A > B", "caused_s": 3500, "interval": None}]


def test_the_intervals_cover_the_mean_19_times_in_20():
    scenario = alone(PrimaryDelay(event="entry", distribution="observed", observed_s=(0, 100, 200)))
    results = (simulate_runs(scenario, runs=40, seed=seed, workers=1) for seed in range(300))
    covered = sum(low <= 100 <= high for low, high in (r.summary()["intervals"]["delay_s"] for r in results))
    assert stats.binom.ppf(0.001, 300, 0.95) <= covered <= stats.binom.ppf(0.999, 300, 0.95)


@pytest.mark.parametrize("runs", [3, 31, 500])
def test_the_interval_is_students(runs):
    values = 1000.0 + np.arange(runs) ** 2 % 17
    tally = Tally(runs=runs, sums={"x": np.array([[values.sum()], [(values**2).sum()]])})
    mean, _, high = tally.estimates("x")
    assert high - mean == pytest.approx(stats.t.ppf(0.975, runs - 1) * stats.sem(values), rel=1e-4)


def test_what_never_happened_is_not_ruled_out():
    (punctual,) = simulate_runs(alone(always("entry", 10)), runs=50, thresholds_s=[60]).summary()["punctuality"]
    exact = stats.binomtest(50, 50).proportion_ci()
    assert punctual["interval"] == pytest.approx([exact.low, exact.high])


@pytest.mark.parametrize(("dispatch", "runs"), [("planned", 900), ("priority", 140)])
def test_results_depend_on_the_seed_and_not_on_the_workers(dispatch, runs):
    one, two, other = (
        simulate_runs(pair(), runs=runs, dispatch=dispatch, seed=seed, workers=workers).summary()
        for seed, workers in [(1, 1), (1, 2), (2, 1)]
    )
    assert one == two
    assert one["delay_s"] != other["delay_s"]


def test_ctrl_c_and_the_time_limit_keep_the_first_runs():
    cut = simulate_runs(pair(), runs=10**6, progress=lambda done: signal.raise_signal(signal.SIGINT)).summary()
    whole = simulate_runs(pair(), runs=cut["runs"]).summary()
    assert (cut["stopped"], cut["intervals"]) == ("interrupted", whole["intervals"])
    timed = simulate_runs(pair(), runs=10**6, time_limit_s=1e-9)
    assert (timed.stopped, 0 < timed.runs < 10**6) == ("time limit", True)


def test_stuck_runs_are_no_success():
    scenario = line([1, 1, 1], [train("down", "AC"), train("up", "CA")], headways(crossing=60), single=True)
    plan = timetable(down="A 1:00, B 1:10-1:12, C 1:22", up="C 1:00, B 1:10-1:12, A 1:22")
    result = simulate_runs(scenario, plan, runs=3, dispatch="planned")
    figures = result.summary()
    assert (result.passed, figures["stuck_runs"], figures["arrived"], figures["delay_s"]) == (False, 3, 0, None)
    assert {wait["train"] for wait in figures["deadlock"]} == {"down", "up"}
    assert "stuck in 3 runs" in result.describe()[1 + len(result.warnings)]
    assert simulate_runs(scenario, plan, runs=3).summary()["dispatch"] == "priority"


def test_the_notes_tell_of_assumed_and_idle_delays():
    assert "were assumed" in simulate_runs(alone(), runs=1).summary()["notes"][-1]
    assert simulate_runs(alone(always("dwell", 5)), runs=1).describe()[-1] == "Row 1 of `delays` applies to no train."


@pytest.mark.parametrize(
    "options", [{"runs": 0}, {"runs": 10**7 + 1}, {"thresholds_s": [-1]}, {"seed": -1}, {"dispatch": "quick"}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        simulate_runs(alone(), **{"runs": 1, **options})


def test_the_folder_has_the_tables_the_pictures_and_one_run(tmp_path):
    result = simulate_runs(pair(), runs=20)
    names = {path.name for path in write_results(result, tmp_path)}
    tables = {f"{name}.csv" for name in ("trains", "stations", "resources", "punctuality", "timetable", "locks")}
    assert names >= {*tables, "punctuality.svg", "spread.svg", "report.html"}
    assert json.loads((tmp_path / "summary.json").read_text())["runs"] == 20
    assert overfull(result.tables()["locks"]) == []


def test_a_whisker_spans_its_interval():
    result = simulate_runs(pair(), runs=200)
    (whiskers,) = plot_spread(result).child_axes[1].collections
    assert whiskers.get_segments()[0][:, 0] == pytest.approx(result.summary()["spreading_trains"][0]["interval"])
