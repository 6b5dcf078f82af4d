"""From the moments of a lock to whole seconds."""

import pytest

from railsim.graph import Hold, Lock, Moment, Resource, Use

EVENTS = [1000, 1030, 1130, 1190, 1490, 1500]
TRACK, USE = Resource("B tracks", "track", "B"), Use("T", True, True)


@pytest.mark.parametrize(
    ("moment", "floor_s", "ceil_s"),
    [
        (Moment(5), 1500, 1500),
        (Moment(2, 0, -7.5), 1122, 1123),
        (Moment(1, 0.255, 3), 1030 + 25 + 3, 1030 + 26 + 3),
        (Moment(3, -0.1), 1190 - 30, 1190 - 30),
        (Moment(3, 1.5), 1190 + 450, 1190 + 450),
        (Moment(2, 0.5), 1160, 1160),
        (Moment(0, 0, 0.001), 1000, 1001),
        (Moment(0, 0, -0.001), 999, 1000),
        (Moment(0, 0, 1e-9), 1000, 1000),
        (Moment(0, 0, -1e-9), 1000, 1000),
    ],
)
def test_a_moment_rounds_outwards_but_not_for_a_rounding_error(moment, floor_s, ceil_s):
    assert (moment.floor(EVENTS), moment.ceil(EVENTS)) == (floor_s, ceil_s)


@pytest.mark.parametrize(("least_s", "end_s"), [(0, 1190), (59, 1190), (60, 1190), (61, 1191), (90, 1220)])
def test_a_lock_lasts_its_least_time(least_s, end_s):
    assert Lock(TRACK, 1, Moment(2), Moment(3), USE, least_s).span(EVENTS) == (1130, end_s)


def test_any_other_lock_may_last_no_time_but_never_less():
    assert Lock(TRACK, 1, Moment(2), Moment(2, 0, -5), USE).span(EVENTS) == (1130, 1130)


def test_an_instant_meet_lengthens_a_marked_lock_once():
    plain = Lock(TRACK, 1, Moment(2), Moment(3, 0, 3), USE)
    marked = plain._replace(meet_s=1)
    assert plain.at_instant_meet().span(EVENTS) == marked.span(EVENTS) == (1130, 1193)
    assert marked.at_instant_meet().at_instant_meet().span(EVENTS) == (1130, 1194)


@pytest.mark.parametrize(("meet_s", "departure_s", "end_s"), [(1, 1191, 1192), (1, 1100, 1191), (0, 1200, 1191)])
def test_a_marked_hold_outlasts_the_departure(meet_s, departure_s, end_s):
    hold = Hold(1130, 1191, "X", Lock(TRACK, 1, Moment(2), Moment(3), USE, meet_s=meet_s))
    assert hold.outlasting(departure_s)[:2] == (1130, end_s)


def test_a_resource_is_exclusive_if_it_holds_one_train_or_has_gaps():
    line = Resource("A - B", "line", "A - B", 9, lambda leader, follower: 30)
    assert [each.exclusive for each in (TRACK, line, Resource("B tracks", "track", "B", 2))] == [True, True, False]
    assert (TRACK.gap_between(USE, USE), TRACK.max_gap_s, line.gap_between(USE, USE)) == (0, 0, 30)
