"""The locks of fixed headways. A stopping train of `railway.py` is at B from 190 s to 250 s, and passes C at 370 s."""

import pytest
from attrs import evolve

from railsim.graph import Use
from railsim.model import Headway, HeadwayOverride, Headways, Rules
from tests.signalling.railway import KIND, holds, railway, resources, spans, with_layout
from tests.support import headways, train

STOPPING = train("X", "AD", stops="B")
DEPARTURE = Headway(stop_stop=100, stop_pass=170, pass_stop=60, pass_pass=90)
ARRIVAL = Headway(stop_stop=130, stop_pass=110, pass_stop=75, pass_pass=80)


def two_classes(*overrides, trains=(STOPPING,), crossing=0, tracks=2):
    values = Headways(departure=DEPARTURE, arrival=ARRIVAL, crossing=crossing, overrides=overrides)
    scenario = railway(*trains, tracks=tracks)
    return evolve(scenario, classes=(KIND, evolve(KIND, id="F")), rules=Rules(headway_s=values))


def test_a_train_holds_each_point_for_the_shortest_headway_behind_it():
    assert spans(two_classes(trains=[train("X", "AC", stops="B")])) == {
        "A down tracks": (0, 1),
        "A > B": (0, 190),
        "A > B departure": (0, 0 + 60),
        "A > B arrival": (190, 190 + 110),
        "B down tracks": (190, 250),
        "B > C": (250, 410),
        "B > C departure": (250, 250 + 100),
        "B > C arrival": (410, 410 + 110),
        "C down tracks": (410, 411),
    }


def test_each_arrival_is_counted_on_the_line_that_leads_to_it():
    assert spans(two_classes())["C > D arrival"] == (470, 470 + 75)


def headway_s(scenario, name, follower_class, follower_stops):
    """Return how long after X another train may pass this point: the hold and then the gap."""
    start_s, end_s, _, lock = holds(scenario)[name][0]
    return end_s - start_s + lock.resource.gap_between(lock.use, Use(follower_class, follower_stops, lock.use.down))


@pytest.mark.parametrize(
    ("name", "behind_s"),
    [
        ("B > C departure", [100, 170]),
        ("C > D departure", [60, 90]),
        ("A > B arrival", [130, 110]),
        ("B > C arrival", [75, 80]),
    ],
)
def test_the_headway_goes_by_whether_each_train_stops_there(name, behind_s):
    assert [headway_s(two_classes(), name, "T", stops) for stops in (True, False)] == behind_s


def test_an_override_holds_at_its_station_for_its_classes():
    scenario = two_classes(
        HeadwayOverride(station="B", leader="T", follower="F", departure=Headway.of(40), arrival=Headway.of(300))
    )
    points = "A > B departure", "A > B arrival", "B > C departure", "B > C arrival"
    assert [headway_s(scenario, name, "F", True) for name in points] == [60, 300, 40, 75]
    assert [headway_s(scenario, name, "T", True) for name in points] == [60, 130, 100, 75]


def test_a_point_knows_its_longest_gap():
    held = resources(two_classes())
    assert (held["A > B departure"].max_gap_s, held["A > B arrival"].max_gap_s) == (170 - 100, 130 - 110)
    assert held["A > B departure"].capacity == 1


def test_the_two_directions_of_single_track_have_their_own_points():
    held = holds(two_classes(trains=(STOPPING, train("Y", "DA")), tracks=1))
    trains = {name: [hold.train for hold in held[name]] for name in ("A - B", "A > B departure", "B > A departure")}
    assert trains == {"A - B": ["X", "Y"], "A > B departure": ["X"], "B > A departure": ["Y"]}


def test_the_crossing_time_is_that_of_the_station_where_the_first_train_arrives():
    override = HeadwayOverride(station="B", leader="T", follower="F", crossing=70)
    line = resources(two_classes(override, crossing=25, tracks=1))["A - B"]

    def gap_s(leader, leader_down, follower, follower_down):
        return line.gap_between(Use(leader, True, leader_down), Use(follower, True, follower_down))

    assert (gap_s("T", True, "F", False), line.max_gap_s) == (70, 70)
    assert gap_s("F", True, "T", False) == gap_s("T", False, "F", True) == 25
    assert gap_s("T", True, "F", True) is gap_s("T", False, "F", False) is None


def test_a_one_way_line_has_no_crossing_time():
    assert resources(two_classes(crossing=25))["A > B"].max_gap_s == 0


def test_a_line_has_room_for_every_run_there_could_be():
    assert (
        resources(two_classes(trains=(STOPPING, train("Y", "ABABA"), train("Z", "AC"))))["A > B"].capacity == 1 + 4 + 1
    )


def test_a_track_is_held_for_its_clearing_time():
    held = spans(railway(STOPPING, rules=headways(track_clear_s=45)))
    assert (held["B down tracks"], held["C down tracks"]) == ((190, 250 + 45), (370, 370 + 45))


def switch_spans(switch_s):
    held = spans(with_layout(railway(STOPPING, rules=headways(switch_s=switch_s)), "1"))
    return [held[f"B switch group {name}"] for name in "abczy"]


def test_switch_groups_are_freed_in_equal_steps_rounded_up():
    assert switch_spans(100) == [(190, 190 + 34), (190, 190 + 67), (190, 190 + 100), (250, 250 + 50), (250, 250 + 100)]
    assert switch_spans(1) == [(190, 191)] * 3 + [(250, 251)] * 2


def test_a_step_that_is_whole_in_theory_is_not_rounded_up():
    scenario = with_layout(railway(STOPPING, rules=headways(switch_s=108)), "1", from_a="abcdefghijkl")
    assert spans(scenario)["B switch group g"] == (190, 190 + 7 * 108 // 12)


@pytest.mark.parametrize(
    ("tracks", "rules", "marked"),
    [
        (1, headways(), "ABC"),
        (2, headways(), ""),
        (1, headways(track_clear_s=1), ""),
        (1, headways(crossing=1), ""),
        (1, headways(crossing=30, overrides=(HeadwayOverride(station="B", crossing=0),)), "B"),
    ],
)
def test_a_track_is_marked_for_a_meet_only_where_trains_could_exchange_places(tracks, rules, marked):
    locks = [own[0].lock for own in holds(railway(STOPPING, rules=rules, tracks=tracks)).values()]
    assert {lock.resource.place: lock.meet_s for lock in locks if lock.meet_s} == dict.fromkeys(marked, 1)


def test_one_opposing_class_with_no_crossing_time_is_enough_for_the_mark():
    scenario = two_classes(HeadwayOverride(leader="F", follower="T", crossing=0), crossing=30, tracks=1)
    assert holds(scenario)["B tracks"][0].lock.meet_s == 1
