"""The locks of a train that waits at signals, on the railway of `tests/signalling/railway.py`.

A stop there costs 40 s of braking and 20 s of starting, and a signal must be set 11 s before a train leaves it.
"""

import pytest
from attrs import evolve

from railsim.graph import EventGraph
from railsim.graph.waits import waits_by_run, without_waits
from railsim.model import Call, Timetable
from tests.signalling.railway import KIND, LEAD_S, RELEASE_S, TAIL_S, blocking, holds, railway
from tests.support import headways, train

THROUGH = train("X", "AD")
CLEAR_S = TAIL_S + RELEASE_S


def plan(*times, **held):
    """Each time is that of a pass, or an arrival and a departure. A station's letter as a keyword gives its waits."""
    pairs = (time if isinstance(time, tuple) else (time, time) for time in times)
    return Timetable({"X": tuple(Call(name, *pair, held=held.get(name, {})) for name, pair in zip("ABCD", pairs))})


def spans(scenario, plan):
    """Return the start and end of each resource's hold. No lock may be given twice."""
    return {name: hold[:2] for name, (hold,) in holds(scenario, plan).items()}


@pytest.mark.parametrize(("wait_s", "locked_s"), [(25, 30 - LEAD_S + 25), (59, 30 - LEAD_S + 59), (200, 260 - LEAD_S)])
def test_a_signal_clears_late_by_the_wait_or_just_before_a_standing_train_leaves(wait_s, locked_s):
    # After 200 s the train is as one that passed at 280 s. Starting loses 20 s, so it left the signal at 260 s.
    held = spans(railway(THROUGH), plan(0, 150 + wait_s, 250 + wait_s, 350 + wait_s, A={"block 3": wait_s}))
    assert held["A > B block 1"] == (-30 - LEAD_S, 30 + CLEAR_S)
    assert held["A > B block 2"] == (0 - LEAD_S, 80 + wait_s + CLEAR_S)
    assert held["A > B block 3"] == (locked_s, 150 + wait_s + CLEAR_S)
    assert held["B down tracks"] == (80 + wait_s - LEAD_S, 150 + wait_s + CLEAR_S)


def test_waits_add_up_along_the_line():
    # The second wait is at the home signal of C, which the train would pass at 227.5 + 30 s.
    held = spans(railway(THROUGH), plan(0, 180, 380, 480, A={"block 2": 30}, C={"home": 100}))
    assert held["B > C block 1"] == (80 + 30 - LEAD_S, 170 + 30 + CLEAR_S)
    assert held["B > C block 2"] == (150 + 30 - LEAD_S, 250 + 130 + CLEAR_S)
    assert held["C down tracks"] == (227 + 130 - 20 - LEAD_S, 250 + 130 + CLEAR_S)
    assert held["C > D block 2"] == (250 + 130 - LEAD_S, 350 + 130 + CLEAR_S)


def test_no_signal_is_cleared_before_the_one_that_the_train_waits_at():
    held = spans(railway(THROUGH), plan(0, 150, 350, 450, C={"home": 100}))
    assert held["C > D block 1"][0] == held["C down tracks"][0] == 227 + 100 - 20 - LEAD_S


def test_a_train_held_on_the_line_is_clear_of_the_station_behind_it():
    # Its tail is still in the exit throat at the signal 400 m from B, and with the overlap so is the track.
    held = spans(railway(THROUGH, rules=blocking(overlap_m=400)), plan(0, 150, 350, 450, B={"block 2": 100}))
    ends_s = [held[name][1] - RELEASE_S for name in ("A > B block 3", "B down tracks", "B down exit throat")]
    assert ends_s == [150 + 25, 150 + 25, 150 + 20]
    assert held["B > C block 1"][1] == 170 + 100 + 25 + RELEASE_S


def test_a_train_stopped_where_it_meant_to_pass_runs_up_at_speed_and_loses_the_braking_at_the_home_signal():
    held = spans(railway(THROUGH), plan(0, (190, 300), 420, 520, B={"stop": 40}))
    assert held["A > B block 2"] == (0 - LEAD_S, 80 + CLEAR_S)
    assert held["A > B block 3"] == (30 - LEAD_S, 190 + RELEASE_S)
    assert held["B down entry throat"] == (80 + 40 - LEAD_S, 148 + 40 + RELEASE_S)
    assert held["B down tracks"] == (80 + 40 - LEAD_S, 300 + 20 + RELEASE_S)
    assert held["B > C block 1"] == (300 - LEAD_S, 300 + 45 + RELEASE_S)


def test_a_held_train_is_clear_of_its_origin_and_of_the_last_station_but_one():
    # With this overlap a track is held for 55 s after the head has passed, which is beyond the next signal.
    scenario = railway(THROUGH, rules=blocking(overlap_m=1000), blocks_m=((600, 2400), (2000,), (1000,)))
    held = spans(scenario, plan(0, 250, 350, 450, A={"block 2": 100}, D={"home": 50}))
    assert (held["A down tracks"][1], held["C down tracks"][1]) == (55 + RELEASE_S, 350 + 55 + RELEASE_S)


def test_a_sudden_stop_and_a_wait_before_it_add_up_and_count_once():
    # The up train would pass B at 200 s, having entered the last block at 180 s. Its next signal is 1,400 m beyond B.
    calls = Call("D", 0, 0), Call("C", 100, 100), Call("B", 248, 300, held={"home": 8, "stop": 40}), Call("A", 470, 470)
    held = spans(railway(train("X", "DA")), Timetable({"X": calls}))
    assert held["C > B block 1"] == (100 - LEAD_S, 200 + 8 + 40 + RELEASE_S)
    assert held["B up entry throat"] == (180 + 8 + 40 - LEAD_S, 198 + 8 + 40 + RELEASE_S)
    assert held["B > A block 1"] == (300 + 20 + 70 - LEAD_S, 470 + CLEAR_S)


def test_the_locks_of_a_held_train_round_outwards_too():
    held = spans(
        railway(THROUGH, rules=blocking(setup_s=6.5, release_s=2.5)), plan(0, 175, 275, 375, A={"block 3": 25})
    )
    assert held["A down tracks"] == (-30 - 11, 5 + 3)
    assert held["C > D block 2"] == (275 - 11, 375 + 5 + 3)


def test_they_last_a_second_at_least():
    held = spans(railway(THROUGH, rules=headways()), plan(0, 201, 301, 401, B={"home": 51}))
    assert held["B down tracks"] == (201, 202)


def test_a_wait_at_a_starter_or_before_the_origin_is_already_in_the_times():
    times = 500, (690, 900), 1020, 1120
    scenario = railway(train("X", "AD", stops="B"))
    assert spans(scenario, plan(*times, A={"home": 500}, B={"starter": 150})) == spans(scenario, plan(*times))


def test_so_is_any_wait_under_fixed_headways():
    scenario, times = railway(THROUGH, rules=headways()), (0, 200, 300, 400)
    assert spans(scenario, plan(*times, B={"home": 50})) == spans(scenario, plan(*times))


def test_a_train_that_stops_and_starts_at_no_cost_can_be_held_for_no_time():
    scenario = railway(THROUGH, kind=evolve(KIND, accel_ms2=None, brake_ms2=None))
    assert spans(scenario, plan(0, 150, 250, 350, A={"block 3": 0}))["A > B block 3"][0] == 80 - LEAD_S


def test_each_wait_belongs_to_the_run_that_it_lengthens():
    scenario = railway(THROUGH)
    signals = EventGraph(scenario).course(scenario.routes["X"]).signals([False, False, True, False], {2})
    waits = {"A": {"home": 99, "block 2": 3, "block 3": 5}, "B": {"home": 7, "starter": 99, "block 2": 11}}
    calls = plan(0, 165, (329, 400), 537, **waits, C={"home": 13, "stop": 40}, D={"home": 17}).calls["X"]
    assert waits_by_run(signals, calls) == [0, 3 + 5 + 7, 11 + 13 + 40, 17]
    assert without_waits(signals, calls) == [0, 0, 150, 150, 250, 400 - 79, 537 - 96, 537 - 96]
