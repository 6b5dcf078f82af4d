"""Maintenance windows, which come back every day."""

import pytest

from railsim import InputError
from railsim.graph.closures import closure_hit, open_from
from railsim.model import DAY_S, Closure, Section


def closed(*windows):
    return Section(origin="A", destination="B", length_km=10, closed=tuple(Closure(*window) for window in windows))


TWICE = closed((2500, 3000), (1000, 2000))


@pytest.mark.parametrize(
    ("departure_s", "arrival_s", "window"),
    [
        (0, 999, None),
        (0, 1000, None),
        (0, 1001, (1000, 2000)),
        (0, 4000, (1000, 2000)),
        (1999, 2100, (1000, 2000)),
        (2000, 2500, None),
        (2000, 2501, (2500, 3000)),
        (DAY_S, DAY_S + 1001, (DAY_S + 1000, DAY_S + 2000)),
    ],
)
def test_a_run_may_touch_a_window_but_not_overlap_it(departure_s, arrival_s, window):
    assert closure_hit(TWICE, departure_s, arrival_s) == window


@pytest.mark.parametrize(
    ("wanted_s", "run_s", "departure_s"), [(500, 500, 500), (501, 500, 2000), (0, 1001, 3000), (501, 501, 3000)]
)
def test_a_train_waits_for_the_first_opening_that_is_long_enough(wanted_s, run_s, departure_s):
    assert open_from(TWICE, wanted_s, run_s) == departure_s


@pytest.mark.parametrize("day_s", [0, 5 * DAY_S])
def test_a_train_that_just_misses_the_only_opening_waits_a_day(day_s):
    assert open_from(closed((1600, 1000)), day_s + 1001, 600) == day_s + DAY_S + 1000


def test_a_run_longer_than_every_opening_is_refused():
    with pytest.raises(InputError, match="A - B is never open long enough for a run of 601 s"):
        open_from(closed((1600, 1000)), 0, 601)
