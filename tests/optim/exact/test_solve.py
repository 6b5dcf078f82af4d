"""Optima worked out by hand. Unless a test says otherwise, a section takes 600 s and headways are 120 s."""

import signal
import subprocess
import sys
from itertools import count, pairwise, permutations

import pytest

from optim.exact import solve
from railsim import InputError, check
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import DAY_S, Closure, Headway, Headways, Rules, TrainClass
from tests.support import ROOT, headways, high_speed_line, line, timetable, train

pytest.importorskip("ortools")


def solved(scenario, objective, start=None, time_limit_s=60):
    found = solve(Compiled(EventGraph(scenario)), objective, start=start, time_limit_s=time_limit_s, workers=1, seed=0)
    assert found.timetable is None or check(scenario, found.timetable).passed
    return found


def optimum(scenario, objective):
    """None if there is no timetable."""
    found = solved(scenario, objective)
    assert found.infeasible or (found.proven and found.bound == found.value)
    return found.value


def punctual(name, way, time_s, train_class="T", **fields):
    return train(name, way, train_class, earliest=time_s, latest=time_s, **fields)


def three_trains():
    return line([3, 3, 3], [train(name, "AC", ideal=3600) for name in "xyz"])


@pytest.mark.parametrize(
    ("objective", "expected"),
    [("travel-time", 3600), ("waiting", 0), ("deviation", 2 * 3 * 120), ("makespan", 1440), ("station-occupancy", 240)],
)
def test_three_like_trains_follow_at_the_headway(objective, expected):
    assert optimum(three_trains(), objective) == expected


@pytest.mark.parametrize("workers", [2, 3])
def test_several_workers_prove_the_same(workers):
    found = solve(Compiled(EventGraph(three_trains())), "makespan", time_limit_s=60, workers=workers, seed=1)
    assert (found.value, found.proven) == (1440, True)


def test_makespan_is_the_best_of_all_orders():
    run_s = {"w": 300, "x": 437, "y": 600, "z": 911}

    def makespan_s(order):
        return sum(max(120, run_s[a] - run_s[b] + 180) for a, b in pairwise(order)) + run_s[order[-1]]

    trains, classes = [train(name, "AB", name) for name in run_s], [TrainClass(id=name) for name in run_s]
    scenario = line([4, 4], trains, headways(120, 180), classes, run_s=run_s)
    assert optimum(scenario, "makespan") == min(map(makespan_s, permutations(run_s)))


def test_headways_depend_on_which_train_stops():
    arrival = Headway(stop_stop=60, stop_pass=420, pass_stop=300, pass_pass=60)
    rules = Rules(headway_s=Headways(departure=Headway.of(60), arrival=arrival))
    scenario = line([2, 2, 2], [train("x", "AC", stops="B"), train("y", "AC")], rules, [TrainClass(id="T")])
    assert optimum(scenario, "makespan") == 1200 + 300


def slow_and_fast(fast_trains=1, slow_trains=1, tracks=3, fast_priority=1, slow=None, **rules):
    """Slow trains leave 120 s apart from 0 and reach B from 600; fast ones follow them into B 120 s apart."""
    classes = [TrainClass(id="S", may_wait=True, **(slow or {})), TrainClass(id="F", priority=fast_priority)]
    trains = [punctual(f"s{n}", "AC", 120 * n, "S") for n in range(slow_trains)]
    trains += [punctual(f"f{n}", "AC", 300 + 120 * (slow_trains + n), "F") for n in range(fast_trains)]
    return line([3, tracks, 3], trains, headways(**rules), classes, run_s={"S": 600, "F": 300})


@pytest.mark.parametrize(
    ("options", "waiting_s"),
    [
        ({}, 240),
        ({"slow": {"start_s": 60}, "arrival": 60}, 180 + 60),
        ({"overtaking": "priority"}, 240),
        ({"overtaking": "priority", "fast_priority": 0}, None),
        ({"overtaking": "none"}, None),
        ({"tracks": 1}, None),
        ({"slow": {"max_dwell_s": 240}}, 240),
        ({"slow": {"max_dwell_s": 239}}, None),
        ({"fast_trains": 2, "max_overtaken": 2, "max_overtaking": 1}, 360),
        ({"fast_trains": 2, "max_overtaken": 1}, None),
        ({"slow_trains": 2, "max_overtaking": 2, "max_overtaken": 1}, 2 * 360),
        ({"slow_trains": 2, "max_overtaking": 1}, None),
        ({"slow_trains": 2, "tracks": 2}, None),
        ({"close": 1440}, 240),
        ({"close": 1439}, None),
    ],
)
def test_a_slow_train_must_be_overtaken(options, waiting_s):
    assert optimum(slow_and_fast(**options), "waiting") == waiting_s


def test_trains_meet_on_single_track():
    trains = [punctual("down", "AC", 0), punctual("up", "CA", 180)]
    # Down stands from 600 to 780 + 60; up finds its way clear since 600 + 60.
    assert optimum(line([1, 2, 1], trains, headways(crossing=60), single=True), "waiting") == 240


def test_an_unplanned_stop_may_last_one_second():
    trains = [punctual("down", "AC", 0), punctual("up", "CA", 0, stops="B")]
    kind = TrainClass(id="T", may_wait=True, stop_s=60, min_dwell_s=60)
    # Up reaches B at 660. Down, which would pass at 600, gets there at 660 too by stopping, however briefly.
    assert optimum(line([1, 2, 1], trains, headways(), [kind], single=True), "waiting") == 61


@pytest.mark.parametrize(("track_clear_s", "makespan_s"), [(0, 601), (180, 780)])
def test_a_track_is_held_for_a_second_at_least(track_clear_s, makespan_s):
    trains = [train("x", "AB"), train("y", "CB")]
    scenario = line([1, 1, 1], trains, headways(track_clear_s=track_clear_s), station={"B": {"shared": True}})
    assert optimum(scenario, "makespan") == makespan_s


def test_station_occupancy_may_fall_between_the_steps_of_the_data():
    # If y leaves d after x, A is occupied for 480 + d and B for 600 - d. All the data are multiples of 120 s.
    classes = [TrainClass(id="x"), TrainClass(id="y")]
    trains = [train("x", "AB", "x"), train("y", "BA", "y")]
    scenario = line([1, 1], trains, headways(track_clear_s=120), classes, run_s={"x": 600, "y": 480})
    assert optimum(scenario, "station-occupancy") == (600 + 480) // 2


def test_no_train_leaves_before_the_line_opens():
    assert optimum(line([1, 1], [train("x", "AB", ideal=0)], headways(open=300)), "deviation") == 2 * 300


@pytest.mark.parametrize("day_s", [0, DAY_S])
@pytest.mark.parametrize(("ideal_s", "shift_s"), [(3300, 300), (6900, 300), (3000, 0), (7200, 0)])
def test_maintenance_returns_daily(day_s, ideal_s, shift_s):
    scenario = line([1, 1], [train("x", "AB", ideal=day_s + ideal_s)], closed=(Closure(3600, 7200),))
    assert optimum(scenario, "deviation") == 2 * shift_s


def test_the_horizon_reaches_as_many_days_as_it_takes():
    scenario = line([1, 1], [train(name, "AB") for name in "xyz"], closed=(Closure(600, DAY_S),))
    assert optimum(scenario, "makespan") == 2 * DAY_S + 600


@pytest.mark.parametrize(("approach_blocks", "headway_s"), [(1, 57), (3, 97)])
def test_blocking_times_set_the_headway(approach_blocks, headway_s):
    scenario = high_speed_line([train("x", "AC"), train("y", "AC")], approach_blocks)
    assert optimum(scenario, "makespan") == 400 + headway_s


def spread_out(gap_s):
    runs = {name: [f"0:{n * gap_s // 60 + 10 * call:02}" for call in range(3)] for n, name in enumerate("xyz")}
    return timetable(**{name: f"A {a}, B {b}, C {c}" for name, (a, b, c) in runs.items()})


def test_a_valid_start_is_returned_when_there_is_no_time():
    found = solved(three_trains(), "makespan", spread_out(300), time_limit_s=0)
    assert (found.timetable, found.value, found.bound, found.proven) == (spread_out(300), 1800, 1200, False)


def test_the_trace_leads_from_the_start_to_the_optimum():
    seconds, values = zip(*solved(three_trains(), "makespan", spread_out(300)).trace)
    assert (values[0], values[-1]) == (1800, 1440)
    assert list(values) == sorted(set(values), reverse=True)
    assert list(seconds) == sorted(seconds)


def test_a_start_with_conflicts_is_only_a_hint():
    assert solved(three_trains(), "makespan", spread_out(60)).value == 1440


def test_a_valid_start_that_the_model_cannot_express_is_kept():
    # The fast train crawls behind the slow one, which the model's trains never do.
    start = timetable(s0="A 0:00, B 0:10, C 0:20", f0="A 0:07, B 0:12, C 0:22")
    found = solved(slow_and_fast(overtaking="none"), "waiting", start)
    assert (found.timetable, found.value, found.infeasible) == (start, 300, False)


def test_running_out_of_time_is_not_infeasibility():
    found = solved(three_trains(), "makespan", time_limit_s=0)
    assert (found.timetable, found.value, found.proven, found.infeasible) == (None, None, False, False)


def test_ctrl_c_returns_the_best_so_far(monkeypatch):
    from optim.exact.search import Search

    offer, offers = Search._offer, count()

    def offer_then_interrupt(search, found):
        offer(search, found)
        if next(offers) == 0:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Search, "_offer", offer_then_interrupt)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = solved(three_trains(), "makespan")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert found.interrupted
    assert found.bound <= 1440 <= found.value


def test_an_unknown_objective_is_refused():
    with pytest.raises(InputError, match="nearest is 'makespan'"):
        solved(three_trains(), "make-span")


def test_without_ortools_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match=r"pip install .*ortools"):
        solved(three_trains(), "makespan")


def test_importing_does_not_load_ortools():
    code = "import sys, optim.exact; sys.exit('ortools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
