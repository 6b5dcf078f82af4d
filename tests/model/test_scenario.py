import pytest
from attrs import evolve

from railsim.model import Closure, Headway, HeadwayOverride, InputError, Section, TrainClass, format_clock, parse_clock
from tests.support import headways, line, train


def test_clock_times_pass_midnight():
    assert parse_clock("25:43") == 92_580
    assert format_clock(92_585) == "25:43:05"


def test_a_route_is_the_shortest_path_unless_via_says_otherwise():
    scenario = line([2, 2, 2], [train("direct", "AC"), train("round", "ABC")])
    chord = Section(origin="A", destination="C", length_km=15, run_s={"T": 900})
    routes = evolve(scenario, sections=(*scenario.sections, chord)).routes
    assert [routes[name].station_ids for name in ("direct", "round")] == [("A", "C"), ("A", "B", "C")]


def test_trains_of_one_stopping_pattern_keep_their_own_times_and_dwells():
    trains = [
        train("X", "AC", stops="B", earliest=0, dwell_s={"B": 60}),
        train("Y", "AC", stops="B", earliest=300, dwell_s={"B": 60}),
        train("Z", "AC", stops="B", earliest=600, dwell_s={"B": 90}),
        train("fast", "AC", earliest=900),
    ]
    routes = line([2, 2, 2], trains).routes.values()
    found = [(route.train.earliest, route.planned_stops[1], route.min_dwell_s(1)) for route in routes]
    assert found == [(0, True, 60), (300, True, 60), (600, True, 90), (900, False, 0)]


def test_the_most_particular_headway_wins():
    overrides = (
        HeadwayOverride(leader="F", follower="P", departure=Headway(stop_pass=500)),
        HeadwayOverride(station="B", departure=Headway.of(200)),
    )
    following_s = headways(departure=100, overrides=overrides).headway_s.following_s
    assert following_s("departure", "B", ("F", True), ("P", False)) == 500
    assert following_s("departure", "B", ("F", True), ("P", True)) == 200
    assert following_s("departure", "A", ("P", True), ("F", False)) == 100


def test_a_maintenance_window_spans_midnight_and_repeats():
    closure = Closure(parse_clock("23:00"), parse_clock("01:00"))
    assert closure.next_after(0) == (-3600, 3600)
    assert closure.next_after(3600) == (82_800, 90_000)


@pytest.mark.parametrize(
    ("trains", "message"),
    [
        ([train("X", "Ab")], "trains, row 1, to: unknown station 'b'; the nearest is 'B'"),
        ([train("X", "AB"), train("X", "AB")], "trains, row 2, id: 'X' is listed twice"),
        ([train("X", "AB", stops="C")], "'C' is not on the route of X"),
        ([train("X", "AC"), train("Y", "AC", dwell_s={"Q": 60})], "row 2, dwell_s: unknown station 'Q'"),
        (
            [train("W", "AC"), train("X", "AC", becomes="Y"), train("Y", "CA", becomes="X")],
            "trains, row 2, becomes: X becomes itself",
        ),
        ([train("X", "AA")], "goes nowhere"),
        ([train("X", "AC", stops="B")], "X cannot stop at B, which has tracks of 400 m"),
    ],
)
def test_bad_trains_are_named(trains, message):
    with pytest.raises(InputError, match=message):
        line([1, 1, 1], trains, None, [TrainClass(id="T", length_m=750)], {"B": {"track_length_m": 400}})
