"""How many blocks a train needs to stop in. From 20 m/s at 0.25 m/s² that is 800 m."""

import pytest
from attrs import evolve
from pytest import approx

from railsim.dynamics.braking import longest_approach
from railsim.graph import EventGraph
from tests.signalling.railway import KIND, blocking, railway
from tests.support import train

LONG = (2000,)


def approach(*blocks_m, way="AD", stops="", kind=KIND):
    found = longest_approach(railway(train("X", way, stops=stops), blocks_m=blocks_m, kind=kind).routes["X"])
    return found.blocks, approx(found.braking_m), approx(found.speed_ms), found.leg.line


@pytest.mark.parametrize(("block_m", "blocks"), [(800, 1), (792.5, 1), (791.5, 2), (400, 2), (300, 3)])
def test_the_blocks_must_cover_the_braking_distance_to_within_a_hundredth(block_m, blocks):
    assert approach((block_m, block_m, 2000), LONG, LONG, stops="D")[:3] == (blocks, 800, 20)


def test_the_first_signal_counts_too():
    assert approach((791.5, 2000), LONG, LONG) == (2, 800, 20, "A > B")


def test_the_worst_signal_counts_wherever_it_is():
    assert approach(LONG, (1000, 300, 300, 1000), LONG) == (3, 800, 20, "B > C")
    assert approach(LONG, (1000, 300), (300, 1000)) == (3, 800, 20, "B > C")


def test_blocks_are_met_in_reverse_on_the_way_up():
    blocks_m = LONG, (1000, 300, 300.5), LONG
    assert approach(*blocks_m, way="DA", stops="B") == (3, 800, 20, "C > B")
    # Down, the train is already braking for C at the short blocks, with v² = 2 * 0.25 * 600.5.
    assert approach(*blocks_m, stops="C") == (2, 600.5, 300.25**0.5, "B > C")


def test_a_train_that_is_starting_needs_less():
    # 100 m from its start it has 10 m/s and needs 200 m, which reach into a second block.
    assert approach(LONG, (100, 150, 2000), LONG, stops="B") == (2, 200, 10, "B > C")


def test_of_signals_that_need_as_many_blocks_the_fastest_is_named():
    assert approach((100, 2000), LONG, LONG, stops="A")[:3] == (1, 800, 20)


def test_the_count_ends_at_the_next_stop():
    # The class has no braking rate, and its supplement of 10 s shapes a stop at 1 m/s². It so passes the signal 200 m
    # before C at the full 20 m/s, from which the assumed 0.5 m/s² would take 400 m.
    kind = evolve(KIND, brake_ms2=None, stop_s=10)
    assert approach(LONG, (2000, 100, 100), LONG, stops="C", kind=kind) == (2, 400, 20, "B > C")
    assert approach(LONG, (2000, 100, 100), LONG, kind=kind) == (3, 400, 20, "B > C")


def warnings(approach_blocks, *kinds):
    scenario = railway(rules=blocking(approach_blocks=approach_blocks), blocks_m=((300,) * 20, LONG, LONG))
    scenario = scenario.with_trains([train(kind.id, "AD", kind.id) for kind in kinds], classes=(KIND, *kinds[1:]))
    return EventGraph(scenario).warnings(list(scenario.routes.values()))


def test_the_warning_names_the_class_that_needs_most():
    # From 50 m/s at the assumed 0.5 m/s² it needs 2,500 m, or nine blocks of 300 m.
    fast = evolve(KIND, id="F", speed_kmh=180, brake_ms2=None)
    (warning,) = warnings(1, KIND, fast)
    assert warning.startswith("The approach of 1 block is shorter")
    assert warning.endswith(
        "Class F needs, at an assumed braking rate, 2.5 km to stop from 180 km/h on A > B; "
        "approach_blocks = 9 covers that."
    )


def test_there_is_a_warning_only_if_the_approach_is_too_short():
    assert "of 2 blocks is" in warnings(2, KIND)[0]
    assert "Class T needs 0.8 km" in warnings(0, KIND)[0]
    assert warnings(3, KIND) == warnings(4, KIND) == warnings(0) == []
