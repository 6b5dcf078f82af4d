"""One run at constant rates, against v² = u² + 2 a s and t = (v - u) / a."""

from math import inf

import pytest
from pytest import approx

from railsim.dynamics.profile import Profile, reachable_speed

# From 6 to 30 m/s at 0.75 m/s² takes 32 s and 576 m. From 30 to 10 m/s at 0.4 m/s² takes 50 s and 1,000 m.
# The 1,500 m between them take 50 s.
RUN = Profile.fastest(length_m=3076, entry_speed=6, limit=30, exit_speed=10, accel=0.75, brake=0.4)


def test_the_speed_that_a_distance_allows():
    assert reachable_speed(5, 0.75, 96) == 13  # 25 + 144 = 169


@pytest.mark.parametrize(
    ("x_m", "speed", "time_s"),
    [
        (0, 6, 0),
        ((6.3**2 - 6**2) / 1.5, 6.3, 0.3 / 0.75),
        (6 * 0.1 + 0.75 * 0.1**2 / 2, 6.075, 0.1),
        ((15**2 - 6**2) / 1.5, 15, (15 - 6) / 0.75),
        ((29.7**2 - 6**2) / 1.5, 29.7, (29.7 - 6) / 0.75),
        (576, 30, 32),
        (576 + 600, 30, 32 + 600 / 30),
        (2076, 30, 32 + 50),
        (2076 + (30**2 - 22**2) / 0.8, 22, 82 + (30 - 22) / 0.4),
        (3076, 10, 82 + 50),
    ],
)
def test_speed_and_time_along_a_run(x_m, speed, time_s):
    assert (RUN.speed_at(x_m), RUN.time_at(x_m), RUN.share_at(x_m)) == approx((speed, time_s, time_s / 132))


@pytest.mark.parametrize("metres", [0.5, 90])
def test_outside_the_run_the_train_holds_the_speed_of_the_nearer_end(metres):
    assert (RUN.time_at(-metres), RUN.time_at(3076 + metres)) == approx((-metres / 6, 132 + metres / 10))


def test_a_short_run_brakes_as_soon_as_it_has_accelerated():
    run = Profile.fastest((17.5**2 - 5**2) / 1.5 + (17.5**2 - 9**2) / 0.8, 5, 30, 9, 0.75, 0.4)
    assert (run.top_speed, run.duration_s) == approx((17.5, 12.5 / 0.75 + 8.5 / 0.4))


def test_neither_end_is_above_the_limit():
    run = Profile.fastest(3000, 40, 30, 50, 0.75, 0.4)
    assert (run.entry_speed, run.exit_speed, run.duration_s) == approx((30, 30, 100))


def test_a_train_enters_no_faster_than_it_can_brake_from():
    # From 18 m/s it takes 68 / 0.8 = 85 m to brake to 16 m/s, and 224 / 0.8 = 280 m to 10 m/s.
    run = Profile.fastest(280, 30, 30, 10, 0.75, 0.4)
    assert (run.entry_speed, run.time_at(85), run.duration_s) == approx((18, 2 / 0.4, 8 / 0.4))


def test_a_train_leaves_no_faster_than_it_can_accelerate_to():
    # From 6 to 18 m/s takes 288 / 1.5 = 192 m.
    run = Profile.fastest(192, 6, 30, 30, 0.75, 0.4)
    assert (run.exit_speed, run.duration_s) == approx((18, 12 / 0.75))


@pytest.mark.parametrize(
    ("accel", "brake", "lost_s"), [(inf, inf, 0), (0.75, inf, 30 / (2 * 0.75)), (inf, 0.4, 30 / (2 * 0.4))]
)
def test_an_infinite_rate_loses_no_time(accel, brake, lost_s):
    run = Profile.fastest(3000, 0, 30, 0, accel, brake)
    assert (run.time_at(0), run.duration_s) == approx((0, 3000 / 30 + lost_s))
