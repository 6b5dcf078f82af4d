import pytest

from railsim.dynamics.profile import Profile
from railsim.dynamics.running import Running
from railsim.graph import EventGraph
from railsim.model import TrainClass
from tests.support import high_speed_line, line, train


def test_a_long_run_accelerates_cruises_and_brakes():
    # To 20 m/s at 0.5 m/s2 takes 40 s and 400 m; braking at 1 m/s2 takes 20 s and 200 m; 1,400 m between take 70 s.
    profile = Profile.fastest(2000, 0, 20, 0, 0.5, 1)
    assert [profile.time_at(x) for x in (100, 400, 1800, 1950, 2000)] == pytest.approx([20, 40, 110, 120, 130])


def test_a_short_run_never_reaches_the_limit():
    profile = Profile.fastest(400, 0, 100, 0, 1, 1)
    assert (profile.top_speed, profile.duration_s) == pytest.approx((20, 40))


def test_a_stop_costs_half_the_time_of_the_speed_change():
    running = Running(high_speed_line([train("X", "AC")]).routes["X"])
    assert [running.run_s(0, False, False), running.run_s(0, False, True)] == [200, 300]


def test_a_train_is_still_accelerating_as_it_passes_a_near_station():
    kind = TrainClass(id="T", speed_kmh=360, accel_ms2=0.5, brake_ms2=0.5)
    scenario = line([1, 1, 1], [train("X", "AC")], None, [kind], {"C": {"boundary": True}}, length_km=2.5, run_s={})
    # s = a t^2 / 2 gives 100 s to 2.5 km and 141.4 s to 5 km.
    assert EventGraph(scenario).unhindered("X") == [0, 0, 100, 100, 142, 142]


def test_supplements_are_added_to_a_given_running_time():
    scenario = line([1, 1, 1], [train("X", "AC")], classes=[TrainClass(id="T", start_s=60, stop_s=90)])
    assert EventGraph(scenario).unhindered("X") == [0, 0, 660, 660, 1350, 1350]


def test_a_given_running_time_is_not_a_straight_line_through_stops():
    profile = Running(line([1, 1], [train("X", "AB")]).routes["X"]).profile(0, True, True)
    assert profile.share_at(5000) == pytest.approx(0.5)
    assert profile.share_at(100) > 3 * 100 / 10_000
