"""How a train that runs to a plan takes its signals."""

import pytest

from railsim.graph import Lock, Moment, Resource, Signal, Use
from railsim.graph.meets import instant_meets
from railsim.graph.requests import asks_through, clears, line_leaders, running_meets
from railsim.model import TrainClass
from tests.support import line, train


def events(*times):
    """Each time is that of a pass, or an arrival and a departure."""
    return [event for time in times for event in (time if isinstance(time, tuple) else (time, time))]


def routes(tracks=(2, 2, 2, 2), single=True, station=None, **ways):
    return line(tracks, [train(name, way) for name, way in ways.items()], single=single, station=station).routes


def test_trains_enter_a_line_by_departure_and_then_by_arrival():
    plans = {
        "X": events(0, (10, 50), (90, 91), 100),
        "Y": events(5, (20, 50), (80, 95), 99),
        "Z": events((0, 60), 70),
        "W": events(0, 9),
        "V": events(3, 8),
    }
    assert line_leaders(routes(X="AD", Y="AD", Z="CB", W="AB", V="AB"), plans) == {
        ("X", 0): ("W", 0),
        ("V", 0): ("X", 0),
        ("Y", 0): ("V", 0),
        ("X", 1): ("Y", 1),
        ("Z", 0): ("X", 1),
        ("Y", 2): ("X", 2),
    }


@pytest.mark.parametrize(
    ("single", "leaves_s", "meets"), [(True, 30, {("Y", 1): ("X", 1)}), (True, 31, {}), (False, 30, {})]
)
def test_a_meet_is_instant_if_a_train_enters_single_track_as_an_opposing_one_comes_off(single, leaves_s, meets):
    plans = {"X": events(0, (10, 15), (30, 35), 50), "Y": events(5, (20, leaves_s), (45, 46), 60)}
    assert instant_meets(routes(single=single, X="AD", Y="DA"), plans) == meets


def test_of_two_that_enter_together_the_faster_leads_whatever_its_name():
    assert line_leaders(routes(X="AB", Y="AB"), {"X": events(0, 20), "Y": events(0, (10, 30))}) == {("X", 0): ("Y", 0)}


def test_a_train_can_meet_another_as_it_leaves_its_origin():
    assert instant_meets(routes(X="AB", Y="BA"), {"X": events(0, 10), "Y": events(10, 20)}) == {("Y", 0): ("X", 0)}


PASSES = events(0, 10, 20, 30), events(10, 20, 30, 40)


def test_at_a_running_meet_either_train_may_go_in_first():
    assert running_meets(routes(X="AD", Y="DA"), dict(zip("XY", PASSES))) == {("X", 2), ("Y", 1)}


@pytest.mark.parametrize(("lengths_m", "first"), [((100, 900), "X"), ((900, 100), "Y"), ((900, 900), "XY")])
def test_a_train_that_is_too_long_to_stand_there_goes_in_first_only_if_the_other_is_too(lengths_m, first):
    classes = [TrainClass(id=name, length_m=length_m, speed_kmh=100) for name, length_m in zip("XY", lengths_m)]
    trains = train("X", "AD", "X"), train("Y", "DA", "Y")
    found = line([2] * 4, trains, None, classes, {"C": {"track_length_m": 500}}, single=True, run_s={}).routes
    assert sorted(name for name, _ in running_meets(found, dict(zip("XY", PASSES)))) == list(first)


def test_there_is_no_running_meet_if_a_train_stops():
    plans = {"X": events(0, 10, (19, 20), 30), "Y": PASSES[1]}
    assert running_meets(routes(X="AD", Y="DA"), plans) == set()


@pytest.mark.parametrize(("way", "plan"), [("CA", events(20, 30, 40)), ("DC", events(10, 20))])
def test_nor_if_one_begins_or_ends_there(way, plan):
    found = routes(X="AD", Y=way, station={"C": {"boundary": True}})
    assert running_meets(found, {"X": PASSES[0], "Y": plan}) == set()


@pytest.mark.parametrize(
    ("call", "stops", "origin", "through"),
    [
        (1, False, (0, 0), True),
        (1, True, (0, 0), False),
        (2, False, (0, 9), True),
        (3, False, (0, 0), False),
        (0, True, (5, 5), True),
        (0, True, (6, 5), True),
        (0, True, (4, 5), False),
    ],
)
def test_a_train_asks_for_its_way_through_unless_it_stands_or_ends(call, stops, origin, through):
    assert asks_through(call, [stops] * 4, events(origin, 10, 20, 30)) == through


def lock(kind, call, end):
    return Lock(Resource("any", kind, "any"), call, Moment(0), end, Use("T", False, True))


SIGNAL = Signal("block 2", Moment(7, 0.5), ())
"""Halfway along the line beyond call 3, which is place 7."""


@pytest.mark.parametrize(("share", "cleared"), [(0.4, True), (0.5, False), (0.6, False)])
def test_a_lock_is_cleared_if_it_ends_short_of_the_signal(share, cleared):
    assert clears(lock("block", 3, Moment(7, share, 100)), 7, SIGNAL) == cleared
    assert not clears(lock("block", 3, Moment(7, 0.5, -100)), 7, SIGNAL)
    assert clears(lock("block", 3, Moment(7, share)), 7, None)


@pytest.mark.parametrize(
    ("kind", "call", "place", "cleared"),
    [
        ("block", 2, 7, True),
        ("throat", 3, 7, True),
        ("track", 4, 7, False),
        ("block", 2, 6, False),
        ("track", 0, 0, False),
    ],
)
def test_only_a_train_on_the_line_counts_as_clear_of_what_lies_behind(kind, call, place, cleared):
    assert clears(lock(kind, call, Moment(7, 0.9)), place, SIGNAL) == cleared
