"""Waits at signals, as timing points of a timetable."""

import pytest
from attrs import evolve

from railsim import InputError, check, read_timetable, simulate, write_timetable
from railsim.graph import EventGraph
from railsim.graph.waits import Approach
from railsim.model import Call, Timetable
from tests.support import high_speed_line, line, timetable, train

APPROACH = Approach(approach_s=100, lead_s=8, stop_s=30, start_s=40)


@pytest.mark.parametrize(("late_s", "wait_s"), [(20, 20), (69, 69), (100, 70), (122, 70), (205, 153)])
def test_what_a_late_signal_costs(late_s, wait_s):
    # Standing costs 30 s of braking at least, then the 8 s of setting and sighting and 40 s to start.
    assert APPROACH.wait_s(late_s) == wait_s


@pytest.mark.parametrize(("wait_s", "late_s"), [(None, 0), (20, 20), (69, 69), (70, 122), (148, 200)])
def test_how_late_the_signal_can_have_been(wait_s, late_s):
    assert APPROACH.late_s(wait_s) == late_s


@pytest.mark.parametrize(("late_s", "wait_s"), [(25, 25), (30, 30), (31, 30 + 40), (60, 60 - 20 + 8 + 40)])
def test_a_train_close_to_the_signal_stands_only_once_it_has_had_time_to_brake(late_s, wait_s):
    assert APPROACH._replace(approach_s=20).wait_s(late_s) == wait_s


def test_a_signal_can_always_have_been_as_late_as_the_train():
    # A signal 45 s late only slows this train. Had it stood for a loss of 45 s, the signal was 45 - 40 + 45 - 8 s late.
    approach = Approach(approach_s=45, lead_s=8, stop_s=2, start_s=40)
    assert approach.wait_s(45) == approach.late_s(45) == 45


def held_at_block_5(wait_s, run_s=200):
    """At 100 m/s over 2,000 m blocks, from 1,000 s on."""
    calls = Call("A", 1000, 1000, held={"block 5": wait_s}), Call("B", 1000 + run_s + wait_s, 1000 + run_s + wait_s)
    return Timetable({"X": (*calls, Call("C", calls[1].departure + 200, calls[1].departure + 200))})


def test_a_wait_moves_only_the_locks_that_come_after_it():
    holds = EventGraph(high_speed_line([train("X", "AC")])).holds(held_at_block_5(60))
    spans = {resource.name: own[0][:2] for resource, own in holds.items()}
    assert spans["A > B block 3"] == (1000 + 20 - 8, 1000 + 60 + 4 + 5)
    assert spans["A > B block 4"] == (1000 + 40 - 8, 1000 + 80 + 60 + 4 + 5)
    assert spans["A > B block 5"] == (1000 + 60 - 8 + 60, 1000 + 100 + 60 + 4 + 5)
    assert spans["A > B block 6"] == (1000 + 80 - 8 + 60, 1000 + 120 + 60 + 4 + 5)


def test_a_wait_is_no_running_time():
    scenario = high_speed_line([train("X", "AC")])
    assert check(scenario, held_at_block_5(60)).passed
    (conflict,) = check(scenario, held_at_block_5(60, run_s=190)).conflicts
    assert (conflict.kind, conflict.missing_s) == ("running", 10)


def test_the_simulator_keeps_a_planned_wait():
    result = simulate(high_speed_line([train("X", "AC")]), held_at_block_5(60))
    assert result.timetable == held_at_block_5(60)
    assert result.timetable.calls["X"][0].held == {"block 5": 60}


def test_waits_are_saved_and_read(tmp_path):
    scenario = high_speed_line([train("X", "AC")])
    write_timetable(held_at_block_5(60), scenario, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "X,A,00:16:40,00:16:40,block 5=60"
    assert read_timetable(tmp_path / "t.csv", scenario).calls["X"][0].held == {"block 5": 60}
    (tmp_path / "t.csv").write_text("train,station,arrival,departure,held\nX,A,1:00,1:00,home=-5\n")
    with pytest.raises(InputError, match="line 2, held: the wait at 'home' must be whole seconds"):
        read_timetable(tmp_path / "t.csv", scenario)


def test_a_wait_at_an_unknown_signal_is_refused():
    first, *others = held_at_block_5(60).calls["X"]
    plan = Timetable({"X": (evolve(first, held={"block 55": 60}), *others)})
    with pytest.raises(InputError, match="held: X at A: unknown signal 'block 55'; the nearest is 'block 5'"):
        check(high_speed_line([train("X", "AC")]), plan)


def test_a_window_missed_through_being_held_is_a_warning_and_otherwise_a_conflict():
    scenario = line([2, 2], [train("X", "AB", latest=0), train("Y", "AB", latest=0)])
    result = check(scenario, simulate(scenario).timetable)
    assert result.passed
    assert "Y leaves after its latest time" in result.warnings[0]
    assert [c.kind for c in check(scenario, timetable(X="A 0:00, B 0:10", Y="A 0:02, B 0:12")).conflicts] == ["window"]
