from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railsim import load_example
from railsim.analysis.platforming import with_tracks
from railsim.graph import EventGraph
from railsim.model import Call, Timetable
from tests.support import headways, line, timetable, train

CLEAR_S = 100


def tracks_at_b(tracks, through_tracks, stays):
    """Each stay is an arrival and a dwell. A track stays taken for 100 s more, so that passes overlap too."""
    trains = [train(f"X{i}", "AC") for i in range(len(stays))]
    scenario = line(
        [9, tracks, 9], trains, headways(track_clear_s=CLEAR_S), station={"B": {"through_tracks": through_tracks}}
    )
    calls = {
        f"X{i}": (Call("A", 0, 0), Call("B", 600 + at, 600 + at + dwell), Call("C", 9000, 9000))
        for i, (at, dwell) in enumerate(stays)
    }
    numbered = with_tracks(EventGraph(scenario), Timetable(calls))
    return [calls[1].track.removeprefix("down ") for calls in numbered.calls.values()]


def overlap(a, b):
    return a[0] < sum(b) + CLEAR_S and b[0] < sum(a) + CLEAR_S


def fits(stays, tracks):
    given = [(stay, track) for stay, track in zip(stays, tracks) if track]
    stands_on_through = any(dwell and track.startswith("through") for (_, dwell), track in given)
    return not stands_on_through and not any(s == t and overlap(a, b) for (a, s), (b, t) in combinations(given, 2))


@pytest.mark.parametrize(
    ("tracks", "stays", "expected"),
    [
        (2, [(0, 500), (100, 0), (300, 50), (600, 50)], ["1", "through 1", "2", "1"]),
        # The second pass needs the through track, as a train is about to stop; so the first leaves it free.
        (1, [(0, 0), (50, 0), (120, 60)], ["1", "through 1", "1"]),
    ],
)
def test_passes_take_through_tracks_where_they_can(tracks, stays, expected):
    assert tracks_at_b(tracks, 1, stays) == expected


def test_a_pass_that_would_have_to_change_track_is_left_blank():
    # Never more than two trains, but each pass meets a stop and they meet each other.
    first, *passes, last = tracks_at_b(1, 1, [(0, 10), (60, 0), (120, 0), (170, 10)])
    assert (first, sorted(passes), last) == ("1", ["", "through 1"], "1")


@given(
    st.lists(st.tuples(st.integers(0, 30).map(lambda n: 10 * n), st.sampled_from([0, 0, 40])), min_size=1, max_size=6)
)
def test_a_numbering_is_found_whenever_one_exists(stays):
    found = tracks_at_b(2, 1, stays)
    assert fits(stays, found)
    assert all(found) == any(fits(stays, trial) for trial in product(["1", "2", "through 1"], repeat=len(stays)))


@pytest.mark.parametrize(("single", "expected"), [(False, ["down 1", "up 1"]), (True, ["1", "2"])])
def test_directions_have_their_own_tracks_except_beside_single_track(single, expected):
    scenario = line([2, 2, 2], [train("X", "AC"), train("Y", "CA")], single=single)
    plan = timetable(X="A 0:00, B 0:10-0:13, C 0:23", Y="C 0:01, B 0:11-0:13, A 0:23")
    assert [calls[1].track for calls in with_tracks(EventGraph(scenario), plan).calls.values()] == expected


def test_every_call_gets_a_track_under_blocking_times():
    scenario = load_example("valley")
    numbered = with_tracks(EventGraph(scenario), scenario.timetable)
    assert all(call.track for calls in numbered.calls.values() for call in calls)


def test_a_pass_leaves_the_last_of_several_platforms_to_a_stopping_train():
    # The third stop needs all three platforms, so the pass that is still there by then must have the through track.
    stays = [(0, 500), (5, 500), (10, 0), (50, 0), (120, 60)]
    assert tracks_at_b(3, 1, stays) == ["1", "2", "3", "through 1", "3"]
