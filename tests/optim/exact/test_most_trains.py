"""Counts worked out by hand. A section takes 600 s and headways are 120 s."""

import pytest

from optim.exact import most_trains
from railsim import InputError, check
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import Closure, TrainClass
from tests.support import headways, line, timetable, train

pytest.importorskip("ortools")


def saturated(scenario, fixed=None, time_limit_s=60, **options):
    compiled = Compiled(EventGraph(scenario), fixed=fixed)
    found = most_trains(compiled, fixed=fixed, time_limit_s=time_limit_s, workers=1, seed=0, **options)
    if found.timetable:
        kept = fixed.calls if fixed else {}
        assert kept.items() <= found.timetable.calls.items()
        assert all(kept.keys() >= set(c.trains) for c in check(scenario, found.timetable, partial=True).conflicts)
    return found


def candidates(count, latest, way="AB", name="x", **fields):
    return [train(f"{name}{number}", way, latest=latest, **fields) for number in range(count)]


@pytest.mark.parametrize(("latest", "count"), [(0, 1), (359, 3), (360, 4), (3600, 5)])
def test_a_window_holds_a_train_for_each_headway(latest, count):
    found = saturated(line([2, 2], candidates(5, latest)))
    assert (found.value, found.bound, found.proven, len(found.timetable.calls)) == (count, count, True, count)


def test_trains_that_cannot_run_at_all_are_left_out():
    trains = [train("early", "AB", latest=0), train("closed", "AB", earliest=900, latest=960)]
    scenario = line(
        [2, 2], [*trains, train("late", "AB", earliest=3300)], headways(close=3600), closed=(Closure(900, 1800),)
    )
    assert list(saturated(scenario).timetable.calls) == ["early"]


def both_ways():
    return line([3, 3], [*candidates(3, 240), *candidates(2, 120, "BA", "up")], single=True)


@pytest.mark.parametrize(
    ("at_least", "count"),
    [({}, 3), ({frozenset({"up0", "up1"}): 1}, 2), ({frozenset({"up0"}): 1, frozenset({"x0"}): 1}, None)],
)
def test_a_demanded_group_displaces_others(at_least, count):
    found = saturated(both_ways(), at_least=at_least)
    assert (found.value, found.infeasible) == (count, count is None)


def test_an_unknown_train_is_refused():
    with pytest.raises(InputError, match="unknown train 'up9'"):
        saturated(both_ways(), at_least={frozenset({"up9"}): 1})


def test_a_valid_start_is_returned_when_there_is_no_time():
    start = timetable(up0="B 0:00, A 0:10")
    found = saturated(both_ways(), start=start, time_limit_s=0)
    assert (found.timetable, found.value, found.bound, found.proven) == (start, 1, 5, False)


def test_fixed_trains_may_break_every_rule_among_themselves():
    # They share one track and one moment, and run too fast. That leaves departures at 0 and from 360 on.
    fixed = timetable(f0="A 0:03, B 0:12", f1="A 0:03, B 0:12", f2="A 0:04, B 0:12")
    found = saturated(line([1, 1], [*candidates(3, 0, name="f"), *candidates(5, 480)]), fixed)
    assert (found.value, found.bound) == (3, 3)


@pytest.mark.parametrize(("tracks", "count"), [(1, 0), (2, 0), (3, 1)])
def test_fixed_trains_take_tracks(tracks, count):
    fixed = timetable(f0="A 0:00, B 0:10-1:00, C 1:10", f1="A 0:02, B 0:12-1:02, C 1:12")
    trains = [*candidates(2, None, "AC", "f"), *candidates(1, 1200, "AC")]
    assert saturated(line([2, tracks, 2], trains), fixed).value == count


@pytest.mark.parametrize(("limit", "count"), [(0, 0), (1, 0), (2, 1), (3, 2)])
def test_overtakings_among_fixed_trains_count_towards_the_limit(limit, count):
    fixed = timetable(f0="A 0:00, B 0:10-1:00, C 1:10", f1="A 0:02, B 0:12, C 0:22")
    trains = [*candidates(2, None, "AC", "f", stops="B"), *candidates(2, 1200, "AC")]
    scenario = line([2, 3, 2], trains, headways(max_overtaken=limit), [TrainClass(id="T")])
    assert saturated(scenario, fixed).value == count
