"""Unhindered runs, plans and the order of holds, on the railway of `tests/signalling/railway.py`."""

import pytest
from attrs import evolve

from railsim import InputError
from railsim.graph import EventGraph, Limits
from railsim.model import Timetable, TrainClass
from tests.signalling.railway import LEAD_S, holds, railway, spans, with_layout
from tests.support import headways, line, timetable, train

START_S, STOP_S = 20, 40


def test_an_unhindered_run_adds_its_runs_and_dwells():
    graph = EventGraph(railway(train("X", "AD", stops="BC", dwell_s={"C": 45})))
    at_b_s = 1000 + 150 + STOP_S
    at_c_s = at_b_s + 60 + START_S + 100 + STOP_S
    at_d_s = at_c_s + 45 + START_S + 100
    assert graph.unhindered("X", 1000) == [1000, 1000, at_b_s, at_b_s + 60, at_c_s, at_c_s + 45, at_d_s, at_d_s]


def test_a_stop_that_is_not_planned_lasts_a_second():
    scenario = railway(train("X", "AD"))
    events = EventGraph(scenario).fastest_events(scenario.routes["X"], 0, [False, True, False, False])
    assert events[2:5] == [150 + STOP_S, 191, 191 + START_S + 100]


@pytest.mark.parametrize(
    ("earliest", "opens", "leaves_s"), [(None, None, 0), (70, None, 70), (70, 90, 90), (70, 50, 70)]
)
def test_a_train_leaves_when_both_it_and_the_line_are_ready(earliest, opens, leaves_s):
    scenario = railway(train("X", "AD", earliest=earliest), rules=headways(open=opens))
    assert EventGraph(scenario).plan(None).events("X")[:3] == [leaves_s, leaves_s, leaves_s + 150]


@pytest.mark.parametrize(("earliest", "leaves_s"), [(None, 450), (449, 450), (451, 451), (1000, 1000)])
def test_after_a_turn_a_train_waits_for_its_next_earliest_time(earliest, leaves_s):
    # It reaches D at 350 + 40 s and needs 60 s there.
    scenario = railway(train("X", "AD", becomes="Y"), train("Y", "DC", earliest=earliest))
    at_c_s = leaves_s + START_S + 100 + STOP_S
    assert EventGraph(scenario).plan(None).events("X")[4:] == [250, 250, 390, leaves_s, at_c_s, at_c_s]


def test_the_plan_is_the_given_timetable_or_else_the_scenarios():
    own, given = timetable(X="A 1:00, B 1:10"), timetable(X="A 2:00, B 2:10")
    graph = EventGraph(evolve(railway(train("X", "AB")), timetable=own))
    assert (graph.plan(None), graph.runnable_plan(given)) == (own, given)


@pytest.mark.parametrize(("origin", "before"), [("D", ""), ("A", "A 0:00, B 0:02, C 0:04, ")])
def test_holds_that_start_together_go_by_departure_then_next_arrival_then_name(origin, before):
    from_d = {
        "W": "D 0:10-0:30, E 0:41, F 0:50",
        "X": "D 0:10-0:30, E 0:40, F 0:59",
        "V": "D 0:10-0:30, E 0:41-0:45, F 0:55",
        "Y": "D 0:10-0:20, E 0:50, F 0:59",
        "Z": "D 0:09-0:55, E 0:57, F 0:59",
    }
    plan = timetable(**{name: before + calls for name, calls in from_d.items()})
    scenario = line([5] * 6, [train(name, origin + "F") for name in from_d])
    assert [hold.train for hold in holds(scenario, plan)["D down tracks"]] == list("ZYXVW")


def test_a_graph_that_is_asked_again_sees_every_change_to_the_timetable():
    graph = EventGraph(railway(train("X", "AB"), train("Y", "AB")))

    def block_2_locked_s(**calls):
        held = {resource.name: own for resource, own in graph.holds(Timetable(calls)).items()}
        return [hold.start_s + LEAD_S for hold in held["A > B block 2"]]

    x, y, later = timetable(X="A 0:00, B 0:05", Y="A 0:10, B 0:15", later="A 0:20, B 0:25").calls.values()
    waiting = evolve(y[0], held={"block 2": 25}), y[1]
    assert block_2_locked_s(X=x, Y=later) == [0, 1200]
    assert block_2_locked_s(X=x, Y=y) == [0, 600]
    assert block_2_locked_s(X=x, Y=waiting) == [0, 600 + 25]
    assert [block_2_locked_s(X=calls) for calls in (x, later, x)] == [[0], [1200], [0]]
    assert block_2_locked_s(X=x, Y=y) == [0, 600]


def test_a_train_keeps_its_track_a_second_longer_at_an_instant_meet():
    scenario = line([2] * 5, [train("X", "AE"), train("Y", "EC")], single=True)
    plan = timetable(X="A 0:00, B 0:03, C 0:06, D 0:10-0:20, E 0:25", Y="E 0:15, D 0:20-0:22, C 0:30")
    assert [hold[:3] for hold in holds(scenario, plan)["D tracks"]] == [(600, 1201, "X"), (1200, 1320, "Y")]


@pytest.mark.parametrize(
    ("calls", "fault"),
    [
        ("A 0:00, C 0:10", "X lists 'C' as call 2, where its route has 'B'"),
        ("A 0:00, B 0:05, A 0:10", "X lists 'A' as call 3, where its route has 'C'"),
        ("A 0:00, B 0:05", "X lists nothing as call 3, where its route has 'C'"),
        ("A 0:00, B 0:05, C 0:10, D 0:15", "X lists 'D' as call 4, where its route has nothing"),
    ],
)
def test_a_train_off_its_route_is_left_as_it_is_but_cannot_be_run(calls, fault):
    graph, plan = EventGraph(railway(train("X", "AC"))), timetable(X=calls)
    assert graph.plan(plan) == plan
    with pytest.raises(InputError, match=fault):
        graph.runnable_plan(plan)


def test_a_track_at_a_station_that_names_none_and_a_line_after_the_last_call_are_ignored():
    scenario, plain = railway(train("X", "AB")), timetable(X="A 0:00, B 0:05")
    a, b = plain.calls["X"]
    assert spans(scenario, Timetable({"X": (a, evolve(b, track="9", line="9"))})) == spans(scenario, plain)


def test_a_train_cannot_be_stopped_unexpectedly_where_it_starts():
    a, b = timetable(X="B 0:00, C 0:05").calls["X"]
    with pytest.raises(InputError, match="X at B: unknown signal 'stop'"):
        EventGraph(railway(train("X", "BC"))).plan(Timetable({"X": (evolve(a, held={"stop": 40}), b)}))


def test_a_wrong_line_after_a_turn_is_laid_to_the_train_that_leaves():
    scenario = railway(train("X", "AB", becomes="Y"), train("Y", "BA"))
    a, b, back = timetable(X="A 0:00, B 0:05-0:10, A 0:15").calls["X"]
    with pytest.raises(InputError, match="Y cannot use track '1' from B to A"):
        EventGraph(scenario).plan(Timetable({"X": (a, evolve(b, line="1"), back)}))


def test_an_unknown_train_is_refused():
    with pytest.raises(InputError, match="unknown train 'Y'"):
        EventGraph(railway(train("X", "AB"))).plan(timetable(Y="A 0:00, B 0:10"))


@pytest.mark.parametrize(
    ("at_b", "message"),
    [
        ({"track": "9"}, "X at B: unknown track '9'"),
        ({"track": "2"}, "X at B cannot use track '2'; it can use 1"),
        ({"held": {"stop": 40}}, "X at B: unknown signal 'stop'"),
    ],
)
def test_a_track_or_a_wait_that_the_train_cannot_have_is_refused(at_b, message):
    scenario = with_layout(railway(train("X", "AC")))
    scenario = evolve(scenario, station_routes=scenario.station_routes[:3])
    a, b, c = timetable(X="A 0:00, B 0:05, C 0:10").calls["X"]
    with pytest.raises(InputError, match=message):
        EventGraph(scenario).plan(Timetable({"X": (a, evolve(b, **at_b), c)}))


@pytest.mark.parametrize(
    ("rule", "allowed"), [("any", [True] * 3), ("priority", [False, False, True]), ("none", [False] * 3)]
)
def test_who_may_overtake(rule, allowed):
    limits = Limits.of(railway(rules=headways(overtaking=rule, open=10, close=20, max_overtaken=3, max_overtaking=4)))
    assert limits == Limits(open_s=10, close_s=20, overtaking=rule, max_overtaken=3, max_overtaking=4)
    overtaken = TrainClass(id="S", priority=1)
    assert [limits.may_overtake(TrainClass(id="F", priority=n), overtaken) for n in range(3)] == allowed
