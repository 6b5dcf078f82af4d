"""Minimum running times and passing speeds on invented lines, worked out by hand."""

import pytest
from attrs import evolve
from pytest import approx

from railsim.dynamics.running import Running
from railsim.model import SectionTrack, TrainClass
from tests.support import line, train

RATES = {"speed_kmh": 108, "accel_ms2": 0.75, "brake_ms2": 0.5}
"""At 30 m/s, a start takes 600 m and loses 20 s. A stop takes 900 m and loses 30 s."""


def running(*sections, stops="", track_kmh=None, **kind):
    """Return the running of a train that passes both ends of a line, whose sections have these keys."""
    ids = "ABCDEF"[: len(sections) + 1]
    ends = {end: {"boundary": True} for end in (ids[0], ids[-1])}
    scenario = line([2] * len(ids), [], classes=[TrainClass(id="T", **kind)], station=ends, run_s={}, single=True)
    track = SectionTrack(origin="A", destination="B", id="1", speed_kmh=track_kmh)
    scenario = evolve(
        scenario,
        sections=tuple(evolve(section, **keys) for section, keys in zip(scenario.sections, sections)),
        section_tracks=(track,) if track_kmh else (),
        trains=(train("X", ids[0] + ids[-1], stops=stops),),
    )
    return Running(scenario.routes["X"])


def km(length_km, speed_kmh=None, run_s=None):
    return {"length_km": length_km, "speed_kmh": speed_kmh, "run_s": {"T": run_s} if run_s else {}}


def times(run, leg=0):
    """Return the time of a pass, a start, a stop, and both."""
    return [run.run_s(leg, starts, stops) for stops in (False, True) for starts in (False, True)]


def passing_speeds(run, legs):
    """Return the speed at each end of each leg, for a train that is not made to stop."""
    profiles = [run.profile(leg, False, False) for leg in legs]
    return [speed for profile in profiles for speed in (profile.entry_speed, profile.exit_speed)]


def test_a_start_and_a_stop_each_lose_speed_over_twice_the_rate():
    run = running(km(3), **RATES)
    assert times(run) == [100, 100 + 20, 100 + 30, 100 + 20 + 30]
    assert run.stop_losses_s(0) == (30, 20)


def test_supplements_come_on_top_of_the_rates():
    assert times(running(km(3), **RATES, start_s=7, stop_s=11)) == [100, 120 + 7, 130 + 11, 150 + 7 + 11]


def test_a_stop_can_cost_more_than_the_run():
    assert running(km(1, run_s=30), start_s=45, stop_s=70).stop_losses_s(0) == (70, 45)


def test_a_class_without_rates_changes_speed_at_once():
    assert times(running(km(3), speed_kmh=108)) == [100] * 4


def test_a_given_time_takes_the_supplements_but_not_the_rates():
    assert times(running(km(3, run_s=80), **RATES, start_s=7, stop_s=11)) == [80, 80 + 7, 80 + 11, 80 + 7 + 11]


@pytest.mark.parametrize(("length_km", "run_s"), [(3.0003, 101), (2.9997, 100), (0.003, 1), (1e-9, 1)])
def test_a_time_is_rounded_up_to_a_second_at_least(length_km, run_s):
    assert times(running(km(length_km), speed_kmh=108))[0] == run_s


def test_a_time_that_is_whole_in_theory_is_not_rounded_up():
    for speed_kmh in range(10, 200, 10):
        assert times(running(km(speed_kmh / 10), speed_kmh=speed_kmh))[0] == 360


@pytest.mark.parametrize(
    ("class_kmh", "section_kmh", "track_kmh", "taken_kmh"),
    [(90, 120, None, 90), (120, 90, None, 90), (None, 90, None, 90), (120, 90, 60, 60), (120, 60, 90, 90)],
)
def test_the_limit_is_the_lower_of_the_class_and_the_line(class_kmh, section_kmh, track_kmh, taken_kmh):
    run = running(km(3, section_kmh), speed_kmh=class_kmh, track_kmh=track_kmh)
    assert times(run)[0] == 3600 * 3 / taken_kmh


@pytest.mark.parametrize(("track_kmh", "run_s"), [(120, 2000), (60, 3000), (70, 2572)])
def test_a_given_time_is_lengthened_only_by_a_track_too_slow_for_it(track_kmh, run_s):
    # 50 km take 1,500 s at 120 km/h, 3,000 s at 60 and 2,571.4 s at 70.
    assert times(running(km(50, run_s=2000), track_kmh=track_kmh))[0] == run_s


def test_a_station_is_passed_at_the_lower_of_the_limits_beside_it():
    run = running(km(3, 54), km(3), km(3, 36), km(3, 72), **RATES)
    assert passing_speeds(run, range(4)) == approx([15, 15, 15, 10, 10, 10, 10, 20])
    # A change between v and u loses (v - u)² / (2 a v): 5 s up from 15 m/s, and 13.3 s down to 10 m/s.
    assert times(run, 1)[0] == 100 + 5 + 14


def test_each_boundary_is_passed_at_the_limit_of_its_own_section():
    assert passing_speeds(running(km(3), km(3, 36), **RATES), [0, 1]) == approx([30, 10, 10, 10])


def test_a_train_gathers_speed_through_the_stations_after_a_stop():
    # v = √(1.5 s) is 12 m/s after 96 m, 18 m/s after 216 m and 24 m/s after 384 m.
    run = running(km(0.096), km(0.12), km(0.168), km(3), stops="A", **RATES)
    assert passing_speeds(run, [1, 2, 3]) == approx([12, 18, 18, 24, 24, 30])


def test_a_train_brakes_through_the_stations_before_a_stop():
    # v = √s is 25 m/s with 625 m to go, 20 m/s with 400 m and 10 m/s with 100 m.
    run = running(km(3), km(0.225), km(0.3), km(0.1), stops="E", **RATES)
    assert passing_speeds(run, [0, 1, 2]) == approx([30, 25, 25, 20, 20, 10])


def test_a_further_stop_changes_only_the_runs_beside_it():
    # Only 400 m are left to brake in, so the run starts at 20 m/s and takes 40 s.
    run = running(km(3), km(0.4), km(3), **RATES)
    assert (run.run_s(0, False, False), run.run_s(1, False, True)) == (100, 40)


def test_a_planned_stop_that_is_left_out_is_passed_at_the_limit():
    run = running(km(3), km(3), stops="B", **RATES)
    assert times(run, 0) == times(run, 1) == [100, 120, 130, 150]


@pytest.mark.parametrize(
    ("kind", "rates"),
    [({}, (0.5, 0.5)), ({"start_s": 20, "stop_s": 50}, (25 / 40, 25 / 100)), ({**RATES, "start_s": 20}, (0.75, 0.5))],
)
def test_the_shape_of_a_given_time_takes_its_rates_from_the_supplements_if_it_must(kind, rates):
    profile = running(km(5.1, run_s=204), **kind).profile(0, True, True)
    assert (profile.top_speed, profile.accel, profile.brake) == approx((25, *rates))


def test_the_shape_cruises_at_the_mean_speed_of_a_given_time():
    assert running(km(3, run_s=80)).profile(0, False, False).top_speed == approx(37.5)
