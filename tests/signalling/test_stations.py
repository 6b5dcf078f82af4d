"""Throats, tracks and switch groups under blocking. `railway.py` has the distances and times that the sums use."""

from math import ceil

import pytest
from attrs import evolve

from railsim.graph import EventGraph
from tests.signalling.railway import KIND, LEAD_S, RELEASE_S, blocking, holds, railway, resources, spans, with_layout
from tests.support import headways, timetable, train

THROUGH, STOPPING = train("X", "AD"), train("X", "AD", stops="B")


def station(scenario, name, plan=None):
    """Return when the approach to each resource of a station begins, and when it is clear."""
    return {
        resource.removeprefix(f"{name} "): (start_s + LEAD_S, end_s - RELEASE_S)
        for resource, (start_s, end_s) in spans(scenario, plan).items()
        if resource.startswith(name) and resource[2] not in ">-"
    }


@pytest.mark.parametrize(("name", "from_s", "passed_s"), [("B", 80, 150), ("C", 170, 250)])
def test_a_passing_train_locks_its_whole_way_at_once_and_frees_it_behind_its_tail(name, from_s, passed_s):
    assert station(railway(THROUGH), name) == {
        "down entry throat": (from_s, ceil(passed_s + (100 - 150) / 20)),
        "down tracks": (from_s, passed_s + 100 / 20),
        "down exit throat": (from_s, passed_s + (300 + 100) / 20),
    }


def test_a_stopping_train_frees_the_entry_and_locks_the_exit_only_to_leave():
    # It stands from 190 s to 250 s. Its tail is on the track with 50 m to go, which take √400 s.
    assert station(railway(STOPPING), "B") == {
        "down entry throat": (80, 190 - 20),
        "down tracks": (80, 250 + 2 * 100**0.5),
        "down exit throat": (250, 250 + 2 * 400**0.5),
    }


def test_the_overlap_and_the_clearing_time_hold_only_the_track():
    held = station(railway(STOPPING, rules=blocking(overlap_m=125, track_clear_s=13)), "B")
    assert [end_s for _, end_s in held.values()] == [170, 250 + 2 * 225**0.5 + 13, 290]


def test_a_train_passes_a_boundary_at_speed():
    scenario = railway(THROUGH)
    assert station(scenario, "A") == {"down tracks": (-30, 5), "down exit throat": (-30, 20)}
    assert station(scenario, "D") == {"down entry throat": (290, 348), "down tracks": (290, 350 + 5)}


def test_a_train_holds_its_track_while_it_stands_at_either_end():
    scenario, plan = railway(train("X", "BC")), timetable(X="B 0:01-0:05, C 0:07:40-0:15")
    assert station(scenario, "B", plan) == {"down tracks": (60, 300 + 20), "down exit throat": (300, 300 + 40)}
    assert station(scenario, "C", plan) == {"down entry throat": (300 + 40, 460 - 20), "down tracks": (340, 900)}


def test_each_station_goes_by_the_stops_beside_it():
    scenario = railway(train("X", "AD", stops="ABCD"))
    plan = timetable(X="A 0:01-0:02, B 0:05:30-0:07, C 0:09:40-0:12, D 0:14:40-0:20")
    assert station(scenario, "C", plan) == {
        "down entry throat": (420 + 40, 580 - 20),
        "down tracks": (420 + 40, 720 + 20),
        "down exit throat": (720, 720 + 40),
    }
    assert station(scenario, "D", plan) == {"down entry throat": (720 + 60, 880 - 20), "down tracks": (780, 1200)}


def test_a_train_that_starts_from_a_stand_and_leaves_at_speed_takes_its_first_track_on_arrival():
    plan = timetable(X="C 0:01-0:05, D 0:07")
    assert station(railway(train("X", "CD")), "C", plan)["down tracks"] == (60, 300 + 20)


def test_without_a_length_the_track_is_as_long_as_the_train():
    assert station(railway(STOPPING, B={"track_length_m": None}), "B")["down entry throat"] == (80, 190)


def test_a_throat_lies_within_the_block_beside_it():
    # The block from B to C is 400 m long, so 250 m are left for an entry throat and 400 m for an exit throat.
    long = {"throat_m": 900}
    assert station(railway(THROUGH, B=long), "B")["down exit throat"] == (80, 150 + (400 + 100) / 20)
    assert station(railway(train("X", "DA"), B=long), "B")["up entry throat"] == (180, ceil(200 - 50 / 20))


def test_a_track_longer_than_the_last_block_leaves_no_throat():
    held = station(railway(train("X", "DA"), kind=evolve(KIND, length_m=100.5), B={"track_length_m": 700}), "B")
    assert held["up entry throat"] == (180, ceil(180 + 100.5 / 20))


def test_with_no_approach_the_way_in_is_locked_at_the_station():
    held = station(railway(THROUGH, rules=blocking(approach_blocks=0)), "B")
    assert held["down entry throat"] == held["down tracks"] == (150, 150 + 100 / 20)


def test_the_way_in_is_not_locked_before_the_train_leaves_its_last_stop():
    assert station(railway(STOPPING, rules=blocking(approach_blocks=3)), "C")["down tracks"][0] == 250


def test_a_train_of_no_length_holds_everything_for_a_second_at_least():
    rules = blocking(approach_blocks=0, setup_s=0, sight_s=0, release_s=0)
    held = spans(railway(THROUGH, rules=rules, kind=evolve(KIND, length_m=0), B={"throat_m": 0}))
    assert [held[f"B down {name}"] for name in ("entry throat", "tracks", "exit throat")] == [(150, 151)] * 3


def test_switch_groups_share_the_throat_equally():
    # The named track is 200 m long, so the home signal is 500 m out, at 125 s. Each 100 m take 5 s.
    scenario = with_layout(railway(THROUGH), "1", length_m=200)
    assert station(scenario, "B") == {
        "switch group a": (80, 125 + 5 + 5),
        "switch group b": (80, 125 + 10 + 5),
        "switch group c": (80, 125 + 15 + 5),
        "tracks": (80, 150 + 5),
        "track 1": (80, 150 + 5),
        "switch group z": (80, ceil(150 + 7.5 + 5)),
        "switch group y": (80, 150 + 15 + 5),
    }


def test_switch_groups_share_what_the_last_block_leaves_of_the_throat():
    # The home signal is at the start of the block, 400 m out and at 180 s. That leaves 200 m for two groups.
    held = station(with_layout(railway(train("X", "DA")), "1", length_m=200), "B")
    assert (held["switch group y"], held["switch group z"]) == ((180, 180 + 5 + 5), (180, 180 + 10 + 5))


def test_a_route_over_no_switches_locks_no_throat():
    assert set(station(with_layout(railway(THROUGH), "2"), "B")) == {"tracks", "track 2"}


def test_named_tracks_without_routes_keep_the_default_throats():
    scenario = evolve(with_layout(railway(THROUGH), "1"), station_routes=())
    assert set(station(scenario, "B")) == {"down entry throat", "tracks", "track 1", "down exit throat"}


def locks(scenario):
    """Return the locks of X before any of its tracks is chosen."""
    route = scenario.routes["X"]
    return EventGraph(scenario).course(route).locks(route.planned_stops)


def test_until_its_track_is_chosen_a_train_locks_no_named_one():
    names = [lock.resource.name for lock in locks(with_layout(railway(THROUGH))) if lock.resource.place == "B"]
    assert names == ["B tracks"]


@pytest.mark.parametrize("rules", [blocking(), headways()])
def test_a_train_has_the_direction_in_which_it_came_to_a_station(rules):
    tracks = [lock for lock in locks(railway(train("X", "ADA"), rules=rules)) if lock.resource.kind == "track"]
    assert [lock.resource.name.split()[1] for lock in tracks] == ["down"] * 4 + ["up"] * 3
    assert [lock.use.down for lock in tracks] == [True] * 4 + [False] * 3


def throats(scenario):
    return [lock.resource.name.removesuffix(" throat") for lock in locks(scenario) if lock.resource.kind == "throat"]


def test_a_train_that_reverses_comes_in_by_one_direction_and_leaves_by_the_other():
    assert throats(railway(train("X", "ADA")))[5:8] == ["D down entry", "D up exit", "C up entry"]


@pytest.mark.parametrize(("way", "direction"), [("AC", "down"), ("CA", "up")])
def test_a_train_keeps_its_direction_between_sections_that_are_counted_against_each_other(way, direction):
    first, second, third = railway().sections
    scenario = evolve(railway(train("X", way)), sections=(first, evolve(second, origin="C", destination="B"), third))
    assert throats(scenario)[1:3] == [f"B {direction} entry", f"B {direction} exit"]


def test_a_station_with_only_through_tracks_has_no_platforms_to_count():
    plan = timetable(X="A 0:00, B 0:05-0:06, C 0:10, D 0:15")
    assert "B down platforms" not in spans(railway(THROUGH, B={"tracks": 0, "through_tracks": 1}), plan)


def test_only_a_train_that_stops_takes_a_platform():
    held = resources(railway(STOPPING, B={"tracks": 3, "through_tracks": 2}, C={"through_tracks": 1}))
    assert [held[name].capacity for name in ("B down tracks", "B down platforms", "C down tracks")] == [3 + 2, 3, 2 + 1]
    assert "C down platforms" not in held


@pytest.mark.parametrize(
    ("shared", "names"), [(True, {"B tracks": 2}), (False, {"B down tracks": 1, "B up tracks": 1})]
)
def test_opposing_trains_count_together_only_on_shared_tracks(shared, names):
    held = holds(railway(THROUGH, train("Y", "DA"), B={"shared": shared}))
    assert {name: len(own) for name, own in held.items() if name[0] == "B" and name.endswith("tracks")} == names


@pytest.mark.parametrize(("tracks", "routes"), [(2, 1), (4, 2)])
def test_a_throat_takes_a_train_for_each_running_track_and_a_block_takes_one(tracks, routes):
    held = resources(railway(THROUGH, tracks=tracks))
    assert held["B down entry throat"].capacity == routes
    assert {resource.capacity for resource in held.values() if resource.kind == "block"} == {1}
