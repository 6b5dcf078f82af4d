"""Clashes and orders among holds that are written out by hand. An up train has a small letter."""

import pytest
from attrs import evolve

from railsim.graph import Hold, Lock, Moment, Resource, Use
from railsim.graph.clashes import crowded_out, run_through, too_close
from railsim.graph.meets import last_opposing
from railsim.graph.orders import successions

BLOCK = Resource("A - B block 1", "block", "A - B")
SWITCH = Resource("B switch group x", "switch", "B")
LINE = Resource("A - B", "line", "A - B", 9, lambda a, b: None if a.down == b.down else 30, 30)
POINT = Resource(
    "A > B departure", "departure", "A > B", 1, lambda a, b: 50 * (a.train_class + b.train_class == "SF"), 50
)
"""A train of class F needs 50 s more behind one of class S."""


def tracks(count):
    return Resource("B tracks", "track", "B", count)


def holds(resource, **spans):
    """A train's class is the first letter of its name."""
    return [
        Hold(*span, name, Lock(resource, 0, Moment(0), Moment(1), Use(name[0], True, name.isupper())))
        for name, span in spans.items()
    ]


def named(pairs):
    return sorted((leader.train, follower.train, seconds) for leader, follower, seconds in pairs)


def close(resource, **spans):
    return named(too_close(resource, holds(resource, **spans)))


@pytest.mark.parametrize(("start_s", "clashes"), [(70, [("X", "Y", 30)]), (99, [("X", "Y", 1)]), (100, []), (101, [])])
def test_a_hold_may_start_as_the_last_one_ends(start_s, clashes):
    assert close(BLOCK, X=(10, 100), Y=(start_s, 200)) == clashes


def test_a_long_hold_clashes_with_every_one_inside_it():
    assert close(BLOCK, X=(0, 100), Y=(10, 20), Z=(30, 40)) == [("X", "Y", 90), ("X", "Z", 70)]


def test_opposing_trains_clash_on_a_line_or_a_switch_and_not_again_in_a_block():
    spans = {"X": (0, 100), "y": (40, 140), "z": (60, 160)}
    assert close(BLOCK, **spans) == [("y", "z", 80)]
    assert close(LINE, **spans) == [("X", "y", 60 + 30), ("X", "z", 40 + 30)]
    assert close(SWITCH, **spans) == [("X", "y", 60), ("X", "z", 40), ("y", "z", 80)]


@pytest.mark.parametrize(("start_s", "clashes"), [(129, [("x", "Y", 1)]), (130, [])])
def test_an_opposing_train_waits_for_the_crossing_time(start_s, clashes):
    assert close(LINE, x=(0, 100), Y=(start_s, 300)) == clashes


def test_a_gap_reaches_past_the_train_between():
    assert close(POINT, S=(0, 20), T=(20, 40), F=(45, 65)) == [("S", "F", 20 + 50 - 45)]


def test_trains_with_no_gap_between_them_may_hold_a_resource_together():
    shared = evolve(LINE, kind="throat")
    assert close(shared, X=(0, 100), Y=(40, 60), z=(95, 160)) == [("X", "z", 5 + 30)]


def test_trains_of_one_direction_keep_their_order_on_a_line():
    running = holds(LINE, W=(0, 500), X=(10, 300), u=(15, 100), Y=(20, 300), Z=(30, 200), V=(40, 600))
    assert named(run_through(running)) == [
        ("W", "X", 200),
        ("W", "Y", 200),
        ("W", "Z", 300),
        ("X", "Z", 100),
        ("Y", "Z", 100),
    ]


def crowded(count, **spans):
    found = crowded_out(tracks(count), holds(tracks(count), **spans))
    return [("".join(other.train for other in others), hold.train, missing_s) for others, hold, missing_s in found]


@pytest.mark.parametrize(("start_s", "found"), [(50, [("XY", "Z", 30)]), (79, [("XY", "Z", 1)]), (80, []), (81, [])])
def test_a_full_station_has_room_when_the_first_train_leaves(start_s, found):
    assert crowded(2, X=(0, 100), Y=(10, 80), Z=(start_s, 200)) == found


def test_an_overfull_station_has_room_when_enough_have_left():
    found = crowded(2, V=(0, 100), W=(10, 80), X=(20, 300), Y=(30, 200), Z=(40, 50))
    assert found == [("VW", "X", 80 - 20), ("VWX", "Y", 100 - 30), ("VWXY", "Z", 200 - 40)]


def order(resource, **spans):
    return named(successions(resource, holds(resource, **spans)))


def test_each_train_follows_the_last_through_a_block():
    assert order(BLOCK, X=(0, 10), Y=(20, 30), Z=(40, 50)) == [("X", "Y", 0), ("Y", "Z", 0)]


def test_a_train_takes_the_track_that_was_freed_first():
    found = order(tracks(2), V=(0, 100), W=(10, 20), X=(30, 40), Y=(50, 200), Z=(120, 130))
    assert found == [("V", "Z", 0), ("W", "X", 0), ("X", "Y", 0)]


def test_a_train_follows_the_last_one_of_each_kind():
    found = order(POINT, S1=(0, 20), S2=(20, 40), T=(40, 60), F=(90, 110))
    assert found == [("S1", "S2", 0), ("S2", "F", 50), ("S2", "T", 0), ("T", "F", 0)]


def test_on_a_line_a_train_follows_only_opposing_ones():
    assert order(LINE, X=(0, 100), Y=(10, 110), z=(140, 240)) == [("X", "z", 30), ("Y", "z", 30)]


def test_the_last_opposing_train_is_found_on_lines_alone():
    orders = {
        LINE: holds(LINE, V=(0, 1), W=(1, 2), x=(2, 3), y=(3, 4), Z=(4, 5)),
        **{other: holds(other, P=(0, 1), q=(1, 2)) for other in (BLOCK, SWITCH)},
    }
    found = {passage: hold.train for passage, hold in last_opposing(orders).items()}
    assert found == {("x", 0): "W", ("y", 0): "W", ("Z", 0): "y"}
