"""Blocking times on the open line. `railway.py` has the distances and times that the sums use."""

import pytest
from attrs import evolve

from railsim.graph import EventGraph, Moment, Use
from tests.signalling.railway import (
    KIND,
    LEAD_S,
    RELEASE_S,
    SETUP_S,
    SIGHT_S,
    TAIL_S,
    blocking,
    railway,
    resources,
    spans,
)
from tests.support import timetable, train

THROUGH, STOPPING = train("X", "AD"), train("X", "AD", stops="B")
CLEAR_S = TAIL_S + RELEASE_S


def blocks(scenario, plan=None):
    """Return the spans of the blocks, in the order of the run."""
    return [span for name, span in spans(scenario, plan).items() if "block" in name]


def starts(scenario):
    """Return when the approach to each block begins."""
    return [start_s + LEAD_S for start_s, _ in blocks(scenario)]


def ends(scenario):
    """Return when each block is clear."""
    return [end_s - RELEASE_S for _, end_s in blocks(scenario)]


def test_the_six_parts_of_a_blocking_time():
    entered_s, approach_s, running_s, clearing_s = 1600 / 20, 1000 / 20, 1400 / 20, (100 + 60) / 20
    assert spans(railway(THROUGH, rules=blocking(overlap_m=60)))["A > B block 3"] == (
        entered_s - approach_s - SIGHT_S - SETUP_S,
        entered_s + running_s + clearing_s + RELEASE_S,
    )


@pytest.mark.parametrize(
    ("approach_blocks", "from_s"),
    [
        (0, [0, 30, 80, 150, 170, 250, 290]),
        (1, [-30, 0, 30, 80, 150, 170, 250]),
        (2, [-60, -30, 0, 30, 80, 150, 170]),
        (6, [-180, -150, -120, -90, -60, -30, 0]),
    ],
)
def test_the_approach_reaches_back_through_stations_and_beyond_the_boundary(approach_blocks, from_s):
    # Beyond the boundary the blocks are as long as the first: 30 s each.
    assert starts(railway(THROUGH, rules=blocking(approach_blocks=approach_blocks))) == from_s


@pytest.mark.parametrize(("length_m", "overlap_m"), [(0, 0), (100, 0), (0, 60), (100, 300), (700, 2000), (100, 5000)])
def test_clearing_reaches_on_through_stations_and_beyond_the_boundary(length_m, overlap_m):
    scenario = railway(THROUGH, kind=evolve(KIND, length_m=length_m), rules=blocking(overlap_m=overlap_m))
    assert ends(scenario) == [left_s + (length_m + overlap_m) / 20 for left_s in (30, 80, 150, 170, 250, 290, 350)]


def test_an_up_train_meets_the_blocks_in_reverse():
    held = spans(railway(train("X", "DA")))
    names = ["D > C block 2", "D > C block 1", "C > B block 2", "C > B block 1", *(f"B > A block {n}" for n in "321")]
    signals_s = [-60, 0, 60, 100, 180, 200, 270, 320, 350]
    assert [held[name] for name in names] == [(a - LEAD_S, b + CLEAR_S) for a, b in zip(signals_s, signals_s[2:])]


# The stopping train is at B from 150 + 40 = 190 s to 250 s, and from 400 m beyond it runs 120 s behind a through one.
@pytest.mark.parametrize(
    ("approach_blocks", "from_s"),
    [(1, [250, 250, 170 + 120, 250 + 120]), (2, [250, 250, 250, 170 + 120]), (5, [250] * 4)],
)
def test_the_approach_never_reaches_back_past_a_stop(approach_blocks, from_s):
    assert starts(railway(STOPPING, rules=blocking(approach_blocks=approach_blocks)))[3:] == from_s


def test_nor_past_a_start_from_the_origin():
    scenario = railway(THROUGH, rules=blocking(approach_blocks=4), A={"boundary": False})
    assert starts(scenario) == [0, 0, 0, 0, 0, 30 + 20, 80 + 20]


def test_clearing_ends_at_a_stop():
    assert ends(railway(STOPPING)) == [30 + 5, 80 + 5, 190, *(left_s + 120 + 5 for left_s in (170, 250, 290, 350))]


def test_clearing_ends_at_a_stop_beyond_a_station_that_is_passed():
    # The head must be 2,200 m beyond each block. For the first that is before B, for the second 800 m beyond B, and for
    # the next three beyond C, where it stops at 250 + 40 s.
    scenario = railway(train("X", "AD", stops="C"), rules=blocking(overlap_m=2100))
    assert ends(scenario)[:5] == [30 + 110, 80 + 110, 290, 290, 290]


def test_a_block_is_cleared_more_slowly_while_braking():
    # The head is 200 m from B, and so √1600 = 40 s, when it is 100 + 1,100 m beyond block 2.
    assert ends(railway(STOPPING, rules=blocking(overlap_m=1100)))[1] == 190 - 40
    assert ends(railway(STOPPING, rules=blocking(overlap_m=1299.5)))[1] == 190 - (8 * 0.5) ** 0.5


def test_each_run_is_stretched_to_its_own_time():
    # The runs take 2, 3 and 1 times the least. The 100 m of clearing beyond a station go at the pace of the next run.
    plan = timetable(X="A 0:00, B 0:05, C 0:10, D 0:11:40")
    assert blocks(railway(THROUGH), plan) == [
        (2 * -30 - LEAD_S, 2 * 35 + RELEASE_S),
        (0 - LEAD_S, 2 * 85 + RELEASE_S),
        (2 * 30 - LEAD_S, 300 + 3 * 5 + RELEASE_S),
        (2 * 80 - LEAD_S, 300 + 3 * 25 + RELEASE_S),
        (300 - LEAD_S, 600 + 5 + RELEASE_S),
        (300 + 3 * 20 - LEAD_S, 600 + 45 + RELEASE_S),
        (600 - LEAD_S, 600 + 105 + RELEASE_S),
    ]


def test_a_block_is_held_for_a_second_even_if_the_run_is_given_no_time():
    rules = blocking(setup_s=0, sight_s=0, release_s=0)
    assert blocks(railway(THROUGH, rules=rules), timetable(X="A 0:00, B 0:00, C 0:00, D 0:00")) == [(0, 1)] * 7


def test_single_track_is_locked_from_the_first_block_to_the_last():
    held = spans(railway(THROUGH, tracks=1))
    assert (held["A - B"], held["B - C"]) == ((-30 - LEAD_S, 150 + CLEAR_S), (80 - LEAD_S, 250 + CLEAR_S))
    assert "A > B" not in spans(railway(THROUGH))


def test_single_track_is_locked_to_its_end_even_if_one_signal_takes_every_block():
    held = spans(railway(STOPPING, tracks=1))
    assert held["B - C"] == (250 - LEAD_S, 250 + 120 + CLEAR_S)


def compiled(scenario):
    route = scenario.routes["X"]
    return EventGraph(scenario).course(route).signals(route.planned_stops)


def signals(scenario):
    """Return, call by call, each signal's name, when the head is at it, and the numbers of the blocks that it takes."""
    events = EventGraph(scenario).unhindered("X")
    return [
        [
            (s.name, s.at.floor(events), "".join(k.resource.name[-1] for k in s.locks if k.resource.kind == "block"))
            for s in call.in_turn
        ]
        for call in compiled(scenario)
    ]


def test_blocks_that_are_locked_together_hang_on_one_signal():
    # A home signal is 150 + 300 m before its station: √3600 = 60 s for a train that stops, and otherwise 22.5 s.
    assert signals(railway(STOPPING)) == [
        [("home", 0, ""), ("starter", 0, "1"), ("block 2", 30, "2"), ("block 3", 80, "3")],
        [("home", 190 - 60, ""), ("starter", 250, "12")],
        [("home", 370 - 23, ""), ("starter", 370, "1"), ("block 2", 410, "2")],
        [("home", 470 - 23, "")],
    ]


def test_a_home_signal_is_within_the_last_block():
    assert signals(railway(train("X", "DA")))[2][0] == ("home", 200 - 400 / 20, "")


def test_a_standing_train_waits_for_set_up_and_sighting_rounded_up():
    calls = compiled(railway(THROUGH, rules=blocking(setup_s=6.2)))
    assert {signal.lead_s for call in calls for signal in call.in_turn} == {11}


def test_what_happens_at_a_station_hangs_on_its_own_event():
    # Engines move each event separately, so "at the end of the run" would not do for "on arrival".
    calls = compiled(railway(train("X", "AD", stops="ABCD")))
    last_blocks = [[lock for lock in call.locks if lock.resource.kind == "block"][-1] for call in calls[:3]]
    assert [lock.end for lock in last_blocks] == [Moment(arrival, 0, RELEASE_S) for arrival in (2, 4, 6)]
    assert [call.starter.at for call in calls[:3]] == [Moment(1), Moment(3), Moment(5)]
    assert calls[0].home.at == Moment(0)


def test_a_rounding_error_in_the_distances_does_not_move_a_signal_off_its_station():
    # With the overlap, the tail clears block 1 just as the head is at B. In floating point the sums differ slightly.
    for overlap_m in (1900.1, 1900.2, 1900.3, 1900.4, 1900.7):
        blocks_m = (600.3, 100 + overlap_m), (2000,), (2000,)
        for stops in ("", "B"):
            calls = compiled(
                railway(train("X", "AD", stops=stops), blocks_m=blocks_m, rules=blocking(overlap_m=overlap_m))
            )
            assert calls[0].starter.locks[0].end == Moment(2, 0, RELEASE_S)


def test_an_opposing_train_may_take_single_track_as_soon_as_it_is_freed():
    line = resources(railway(THROUGH, tracks=1))["A - B"]
    assert line.gap_between(Use("T", True, True), Use("T", True, False)) == 0
