"""A saturation chooses running tracks and named station tracks."""

import pytest
from attrs import evolve

from optim import saturate
from optim.exact import most_trains
from optim.saturation.candidates import Candidates
from railsim import check
from railsim.model import SectionTrack, StationRoute, StationTrack, TrainClass
from tests.strategies import random_scenario
from tests.support import headways, line, saturated, timetable, train


def many(count, way="AB", latest=600, prefix="T", **fields):
    return [train(f"{prefix}{number}", way, latest=latest, **fields) for number in range(count)]


def total(found):
    return sum(found.points[0].counts.values())


def widened(scenario, tracks):
    return evolve(scenario, sections=tuple(evolve(section, tracks=tracks) for section in scenario.sections))


def on_track(plan, name, call, **track):
    calls = list(plan.calls[name])
    calls[call] = evolve(calls[call], **track)
    return evolve(plan, calls=plan.calls | {name: tuple(calls)})


def with_platforms(scenario, exits=None):
    """B's two tracks are named. `exits` gives the switch group of each on the way to C."""
    tracks = tuple(StationTrack(station="B", id=name) for name in "12")
    routes = [StationRoute(station="B", origin="A", track=name, switches=(), use="in") for name in exits or ()]
    routes += [
        StationRoute(station="B", origin="C", track=n, switches=(g,), use="out") for n, g in (exits or {}).items()
    ]
    return evolve(scenario, station_tracks=tracks, station_routes=tuple(routes))


@pytest.mark.parametrize(("tracks", "each_way"), [(2, 1), (4, 2), (8, 4)])
def test_each_track_takes_a_windows_worth_of_trains(tracks, each_way):
    found = saturated(widened(line([9, 9], many(15 * each_way)), tracks), generations=3)
    assert total(found) == found.upper_bound == each_way * (600 // 120 + 1)
    assert set(found.points[0].left_out.values()) == {("line", "A > B")}


def test_the_front_of_two_directions_shows_who_gets_the_middle_track():
    """A run takes longer than the window, so the middle track serves one direction: three trains more."""
    trains = [*many(9, latest=240, group="down"), *many(9, "BA", 240, "U", group="up")]
    found = saturated(widened(line([9, 9], trains), 3), pareto=True, generations=3)
    assert [tuple(point.counts.values()) for point in found.points] == [(3, 6), (6, 3)]


def test_a_fast_candidate_passes_a_slow_fixed_train_on_the_other_track():
    scenario = line([2, 2], [train("slow", "AB"), train("fast", "AB", earliest=300, latest=600)])
    fixed = timetable(slow="A 0:00, B 0:40")
    assert total(saturated(scenario, fixed, generations=1)) == 0
    for taken, free in ("12", "21"):
        found = saturated(widened(scenario, 4), on_track(fixed, "slow", 0, line=taken), generations=1)
        leaving, arriving = found.points[0].timetable.calls["fast"]
        assert (leaving.line, arriving.arrival - leaving.departure) == (free, 600)


def test_a_slower_track_is_taken_only_when_the_fast_one_is_full_and_counts_as_waiting():
    """10 km take 300 s at 120 km/h, and 600 s at 60 km/h."""
    kind = TrainClass(id="T", speed_kmh=120)
    tracks = tuple(
        SectionTrack(origin="A", destination="B", id=name, direction=direction, speed_kmh=speed_kmh)
        for name, direction, speed_kmh in [("relief", "down", 60), ("main", "down", None), ("back", "up", None)]
    )
    scenario = widened(line([9, 9], many(4, latest=240), classes=[kind], run_s={}), 3)
    (point,) = saturated(evolve(scenario, section_tracks=tracks), generations=2).points
    assert sorted(calls[0].line for calls in point.timetable.calls.values()) == ["main", "main", "main", "relief"]
    assert point.waiting_s == 300


@pytest.mark.parametrize(("taken", "free"), ["12", "21"])
def test_a_candidate_takes_the_free_platform_and_the_next_finds_none(taken, free):
    trains = [train("X", "AC", stops="B"), *many(2, "AC", 400, stops="B", dwell_s={"B": 900}, earliest=200)]
    fixed = on_track(timetable(X="A 0:00, B 0:10-1:00, C 1:10"), "X", 1, track=taken)
    result = saturate(with_platforms(line([2, 2, 2], trains)), fixed, generations=2)
    assert [calls[1].track for calls in result.added.calls.values()] == [free]
    assert result.outcome.upper_bound == 1
    assert list(result.outcome.points[0].left_out.values()) == [("track", "B tracks")]


@pytest.mark.parametrize(("exits", "fit"), [({"1": "east", "2": "west"}, 2), ({"1": "east", "2": "east"}, 1)])
def test_two_trains_leave_side_by_side_only_by_separate_switches(exits, fit):
    kind = TrainClass(id="T", min_dwell_s=60, max_dwell_s=60)
    scenario = widened(line([2, 2, 2], many(2, "AC", 0, stops="B"), classes=[kind]), 4)
    (point,) = saturated(with_platforms(scenario, exits), generations=2).points
    assert sum(point.counts.values()) == fit
    assert list(point.left_out.values()) == [("switch", "B switch group east")] * (2 - fit)


def test_a_ban_on_overtaking_binds_only_trains_that_keep_to_the_same_tracks():
    trains = [train("X", "AC", stops="B"), train("Y", "AC", earliest=300, latest=300)]
    scenario = line([2, 2, 2], trains, headways(overtaking="none"), [TrainClass(id="T")])
    fixed = timetable(X="A 0:00, B 0:10-1:00, C 1:10")
    assert total(saturated(scenario, fixed, generations=1)) == 0
    branching = evolve(scenario, sections=(scenario.sections[0], evolve(scenario.sections[1], tracks=4)))
    calls = saturated(branching, fixed, generations=1).points[0].timetable.calls
    assert {calls["X"][1].line, calls["Y"][1].line} == {"1", "2"}


def crowded(seed, trains):
    scenario = random_scenario(seed, trains=trains, wide=seed % 3 != 0, detailed=seed % 3 != 1)
    squeezed = (
        t if t.id == "back" else evolve(t, earliest=t.earliest // 6, latest=t.earliest // 6 + 200)
        for t in scenario.trains
    )
    return evolve(scenario, trains=tuple(squeezed))


@pytest.mark.parametrize("seed", range(30))
def test_the_solver_confirms_the_count_and_the_bound_with_choices(seed):
    scenario = crowded(seed, 8)
    compiled = Candidates(scenario, None, {}, "group").compiled
    exact = most_trains(compiled, fixed=None, start=None, time_limit_s=30, workers=1, seed=0)
    found = saturated(scenario, generations=6, step_s=(60, 7, 200, 60)[seed % 4])
    assert exact.proven
    assert total(found) == exact.value <= found.upper_bound


@pytest.mark.parametrize("seed", range(30))
def test_what_is_written_passes_the_check_around_fixed_trains_too(seed):
    scenario = crowded(seed, 24)
    first = saturate(scenario, generations=1).timetable
    fixed = evolve(first, calls=dict(list(first.calls.items())[1::2]))
    second = saturate(scenario, fixed if fixed.calls else None, generations=1).timetable
    for plan in (first, second):
        assert check(scenario, plan, partial=True).conflicts == ()


def test_hundreds_of_like_candidates_are_no_puzzle_for_the_track_chooser():
    found = saturated(widened(line([9] * 6, many(600, "AF")), 4), generations=0)
    assert total(found) == 2 * (600 // 120 + 1)
