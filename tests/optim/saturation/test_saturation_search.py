import datetime

import pytest
from attrs import evolve

from optim.exact import most_trains
from optim.saturation.candidates import Candidates
from railsim import InputError, check, import_timetable, load_scenario, write_timetable
from railsim.model import Closure, Service, TrainClass
from tests.strategies import random_scenario
from tests.support import SHARED, headways, high_speed_line, line, needs_shared, referee, saturated, timetable, train


def many(count, way="AB", latest=600, prefix="T", **fields):
    return [train(f"{prefix}{number}", way, latest=latest, **fields) for number in range(count)]


def total(found):
    return sum(found.points[0].counts.values())


def test_a_window_holds_one_train_more_than_it_has_headways():
    found = saturated(line([2, 2], many(9)), generations=3)
    assert (total(found), found.upper_bound, found.stopped) == (600 // 120 + 1, 6, "bound")
    assert set(found.points[0].left_out.values()) == {("line", "A > B")}
    assert found.prices.resources[found.prices.values.sum(axis=1).argmax()] == "A > B"


def test_under_blocking_trains_follow_at_the_blocking_headway_whatever_the_step():
    for step_s in (1, 10, 60):
        found = saturated(high_speed_line(many(14, "AC", latest=570)), step_s=step_s, generations=2)
        assert total(found) == 570 // 57 + 1 <= found.upper_bound


def test_of_equal_counts_the_one_with_least_waiting_wins():
    trains = [train("X", "AC", latest=900), train("Y", "CA", earliest=300, latest=1500)]
    assert (
        saturated(line([2, 2, 2], trains, headways(crossing=60), single=True), generations=2).points[0].waiting_s == 0
    )


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (line([2, 1, 2], many(2, "AC", 300, stops="B", dwell_s={"B": 900})), ("track", "B down tracks")),
        (line([2, 2], many(1), closed=(Closure(0, 7200),)), ("maintenance", "A > B")),
        (line([2, 2], many(1), headways(close=500)), ("window", "A")),
    ],
)
def test_what_stops_a_train_is_named(scenario, reason):
    assert list(saturated(scenario, generations=1).points[0].left_out.values()) == [reason]


def test_fixed_trains_stay_even_if_they_conflict_and_services_fill_the_gaps():
    fixed = timetable(X="A 0:04, B 0:15", Y="A 0:05, B 0:15")
    extra = Service(id="extra", train_class="T", origin="A", destination="B", trains=9, start=0, end=601)
    found = saturated(
        evolve(line([3, 3], [train(name, "AB") for name in "XY"]), services=(extra,)), fixed, generations=2
    )
    added = sorted(calls[0].departure for name, calls in found.points[0].timetable.calls.items() if name not in "XY")
    assert (len(added), added[:2], found.upper_bound) == (4, [0, 120], 4)
    assert {name: found.points[0].timetable.calls[name] for name in "XY"} == fixed.calls


@pytest.mark.parametrize("seed", range(30))
def test_the_solver_confirms_the_count_and_the_bound(seed):
    scenario = random_scenario(seed, trains=9)
    scenario = evolve(
        scenario,
        trains=tuple(evolve(t, earliest=t.earliest // 3, latest=t.earliest // 3 + 200) for t in scenario.trains),
    )
    compiled = Candidates(scenario, None, {}, "group").compiled
    exact = most_trains(compiled, fixed=None, start=None, time_limit_s=30, workers=1, seed=0)
    found = saturated(scenario, generations=6, step_s=(60, 7, 200)[seed % 3])
    assert exact.proven
    assert total(found) == exact.value <= found.upper_bound


def test_the_exact_method_closes_the_gap():
    scenario = line([2, 2], [*many(3, latest=500), *many(3, "BA", 500, "U")], headways(200, 200), single=True)
    found = saturated(scenario, generations=1, method="exact")
    assert (total(found), found.upper_bound, found.stopped) == (3, 3, "bound")


def test_the_front_of_two_groups_that_share_one_line_and_nothing_more_fits():
    trains = [*many(4, group="one"), *many(5, prefix="U", group="two")]
    found = saturated(line([2, 2], trains), pareto=True, generations=2)
    assert [tuple(point.counts.values()) for point in found.points] == [(1, 5), (2, 4), (3, 3), (4, 2)]
    for point in found.points:
        compiled = Candidates(found.scenario, point.timetable, {}, "group").compiled
        assert most_trains(compiled, fixed=point.timetable, start=None, time_limit_s=9, workers=1, seed=0).bound == 0


def test_three_groups_by_stopping_pattern():
    trains = [t for n, stops in enumerate(("", "B", "BC")) for t in many(2, "AD", 120, f"T{n}", stops=stops)]
    found = saturated(line([2] * 4, trains), pareto=True, group_by="stops", generations=2)
    assert list(found.candidates) == ["all stops", "direct", "skip-stop"]
    assert [sum(point.counts.values()) for point in found.points] == [2] * 6


def test_results_do_not_depend_on_the_workers():
    scenario = random_scenario(3, trains=30, windows=True)
    assert saturated(scenario, generations=2, workers=1).points == saturated(scenario, generations=2, workers=3).points


def test_a_front_needs_groups_and_a_saturation_needs_candidates():
    with pytest.raises(InputError, match="two or three groups"):
        saturated(line([2, 2], many(2)), pareto=True)
    with pytest.raises(InputError, match="no train to add"):
        saturated(line([2, 2], many(1)), timetable(T0="A 0:00, B 0:10"))


@needs_shared
def test_the_referee_accepts_a_saturated_hub(tmp_path):
    path = SHARED / "cases" / "hub-60.toml"
    found = saturated(load_scenario(path), generations=2)
    write_timetable(found.points[0].timetable, found.scenario, tmp_path / "t.csv")
    judged = referee(path, tmp_path / "t.csv", "--partial")
    assert (judged["violations"], judged["trains"]) == ([], total(found))
    assert total(found) > 49
    assert found.upper_bound >= 54


@needs_shared
def test_freight_fits_into_the_caltrain_day_without_moving_a_train():
    day = import_timetable(SHARED / "real" / "gtfs" / "caltrain-2023.zip", date=datetime.date(2023, 9, 25)).scenario
    freight = TrainClass(id="freight", speed_kmh=70, length_m=600, accel_ms2=0.2, brake_ms2=0.3)
    ends = {"origin": "San Francisco", "destination": "San Jose Diridon"}
    service = Service(id="F", train_class="freight", **ends, trains=40, start=6 * 3600, end=20 * 3600)
    found = saturated(evolve(day, classes=(*day.classes, freight), services=(service,)), generations=1)
    (point,) = found.points
    assert 0 < total(found) <= found.upper_bound
    assert {name: point.timetable.calls[name] for name in day.timetable.calls} == day.timetable.calls
    assert check(found.scenario, point.timetable, partial=True).conflicts == ()


def test_progress_is_told_of_the_first_filling():
    told = []
    saturated(line([2, 2], [train("X", "AB", latest=900)]), generations=0, progress=lambda *now: told.append(now))
    assert told == [(0, 0, 1, 1)]
