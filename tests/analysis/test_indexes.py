"""Every expected figure is worked out by hand, or by trying every journey."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from attrs import evolve

from railsim import Demand, Flow, InputError, Timetable, indexes
from railsim.model import TrainClass, calls_at
from tests.support import line, timetable, train

MIN = 60


def seated(trains, seats=None, stations=4, **fields):
    return line([2] * stations, trains, classes=[TrainClass(id="T", seats=seats, **fields)])


def ride(scenario, plan, *flows, **options):
    return indexes(scenario, plan, demand=Demand(tuple(Flow(*flow) for flow in flows)), **options)


def test_the_operators_indexes_and_coverage():
    trains = [
        train("X", "AC", stops="B", group="local", earliest=0),
        train("Y", "AC", group="fast", earliest=0, ideal=30 * MIN),
        train("Z", "AB"),
        train("left out", "CA", group="night"),
    ]
    plan = timetable(X="A 0:05, B 0:17-0:22, C 0:35", Y="A 0:20, B 0:30-0:31, C 0:40", Z="A 0:30, B 0:40")
    result = indexes(seated(trains, min_dwell_s=120), plan)
    assert result.operator == {
        "trains": 3,
        "mean_speed_kmh": 50,  # 50 km in 30 + 20 + 10 min
        # A-B takes 12, 10 and 10 min and B-C 13 and 9; the two sections back are empty.
        "heterogeneity_s": ((2 + 0) / 2 + 4 + 0 + 0) * MIN / 4,
        "extra_stopping_s": (3 + 1) * MIN,
        "departure_shift_s": (5 + 10) * MIN,
        "service_frequency": 7,
        "trains_by_group": {"local": 1, "fast": 1, "ungrouped": 1, "night": 0},
        "service_frequency_by_station": {"A": 3, "B": 2, "C": 2, "D": 0},
    }
    assert result.passenger == {"od_coverage": 3, "od_pairs": 6}
    assert result.tables()["od"].values.tolist() == [["A", "B", 2], ["A", "C", 2], ["B", "C", 1]]


def test_the_passengers_indexes():
    scenario = seated([train("X", "AC", stops="B"), train("Y", "CD")], seats=4)
    plan = timetable(X="A 0:10, B 0:20-0:22, C 0:32", Y="C 0:45, D 0:55")
    # Three travel direct and are seated first, so only one of the two for D gets a seat from A to B.
    result = ride(scenario, plan, ("A", "D", 2 * MIN, None, 2), ("A", "B", 6 * MIN, None, 3))
    assert result.passenger == {
        "od_coverage": 4,
        "od_pairs": 12,
        "passengers": 5,
        "carried": 4,
        "transferring": 1,
        "left_behind": 1,
        "mean_waiting_s": (3 * 4 + 8) * MIN / 4,
        "mean_on_board_s": (3 * 10 + 45) * MIN / 4,
        "mean_connection_s": 13 * MIN,
        "load_factor": ((4 + 1) / 8 + 1 / 4) / 2,
    }
    tables = result.tables()
    assert tables["loads"].load_factor.tolist() == [1, 0.25, 0.25]
    assert tables["stations"].changing_here.tolist() == [0, 0, 1, 0]
    assert tables["stations"].left_behind.tolist() == [1, 0, 0, 0]


@pytest.mark.parametrize(
    ("options", "carried"),
    [({"min_connection_s": 300}, 1), ({"min_connection_s": 301}, 0), ({"min_connection_s": 0, "max_wait_s": 599}, 0)],
)
def test_a_connection_needs_its_time(options, carried):
    scenario, plan = seated([train("X", "AB"), train("Y", "BC")]), timetable(X="A 0:10, B 0:20", Y="B 0:25, C 0:35")
    assert ride(scenario, plan, ("A", "C", 0), **options).passenger["carried"] == carried


def test_nobody_changes_twice_or_boards_where_no_stop_is_planned():
    scenario = seated([train("X", "AC"), train("Y", "CD"), train("Z", "DE")], stations=5)
    plan = timetable(X="A 0:10, B 0:20-0:25, C 0:35", Y="C 1:00, D 1:10", Z="D 2:00, E 2:10")
    assert ride(scenario, plan, ("A", "E", 0), ("B", "C", 0), ("A", "B", 0)).passenger["left_behind"] == 3


def test_a_period_spreads_its_passengers_and_no_seats_given_means_no_limit():
    scenario, plan = seated([train("X", "AB")]), timetable(X="A 0:30, B 0:40")
    figures = ride(scenario, plan, ("A", "B", 0, 60 * MIN, 1800)).passenger
    assert (figures["carried"], figures["mean_waiting_s"]) == (900, 15 * MIN)
    assert "load_factor" not in figures


def test_a_train_with_no_seats_serves_nobody():
    result = ride(seated([train("X", "AB")], seats=0), timetable(X="A 0:30, B 0:40"), ("A", "B", 0))
    assert (result.passenger["od_coverage"], result.passenger["left_behind"]) == (0, 1)


def test_nobody_rides_the_loop_of_a_train_that_calls_twice():
    scenario = seated([train("X", "ACA", stops="BC")])
    plan = timetable(X="A 0:00, B 0:10, C 0:20, B 0:30, A 0:40")
    result = ride(scenario, plan, ("A", "B", 0), ("B", "A", 0, None, 2), ("B", "C", 0, None, 4))
    assert result.tables()["loads"].passengers.tolist() == [1, 4, 0, 2]


def test_the_seed_decides_who_gets_the_last_seat_and_the_order_of_rows_does_not():
    scenario, plan = seated([train("X", "AB")], seats=1), timetable(X="A 0:10, B 0:20")
    flows = ("A", "B", 0), ("A", "B", 4 * MIN)
    forwards, backwards = (
        [ride(scenario, plan, *rows, seed=seed).passenger["mean_waiting_s"] for seed in range(12)]
        for rows in (flows, flows[::-1])
    )
    assert forwards == backwards
    assert set(forwards) == {10 * MIN, 6 * MIN}


def test_an_empty_timetable_leaves_everyone_behind():
    result = ride(seated([train("X", "AB")]), Timetable({}), ("A", "B", 0))
    assert result.describe()[-1] == "Of 1 passenger, 0 travel direct, 0 change trains and 1 are left behind."
    assert result.tables()["loads"].empty


@pytest.mark.parametrize(
    ("calls", "flow", "options", "message"),
    [
        ("A 23:55, B 0:05", ("A", "B", 0), {}, "times of X go back"),
        ("A 0:00, C 0:10", ("A", "B", 0), {}, "its route has 'B'"),
        ("A 0:00, B 0:10", ("A", "Q", 0), {}, "unknown station 'Q'"),
        ("A 0:00, B 0:10", ("A", "B", 0), {"min_connection_s": -1}, "min_connection_s: must be 0 or more"),
    ],
)
def test_bad_input_is_named(calls, flow, options, message):
    with pytest.raises(InputError, match=message):
        ride(seated([train("X", "AB")]), timetable(X=calls), flow, **options)


def tried_one_by_one(scenario, plan, origin, destination, passengers, seats):
    """The loads when each passenger, ready at midnight, compares every journey that still has a seat."""
    loads = Counter()
    rides = [
        (a.station, b.station, a.departure, b.arrival, name, [(name, k) for k in range(i, j)])
        for name, calls in plan.calls.items()
        for (i, a), (j, b) in permutations(enumerate(calls), 2)
        if i < j and scenario.routes[name].planned_stops[i] and scenario.routes[name].planned_stops[j]
    ]
    for _ in range(passengers):
        free = [r for r in rides if all(loads[section] < seats for section in r[5])]
        firsts, lasts = [r for r in free if r[0] == origin], [r for r in free if r[1] == destination]
        journeys = [(0, r[2], r[3], 0, r[5]) for r in firsts if r[1] == destination]
        journeys += [
            (1, r[2], s[3], r[3], r[5] + s[5])
            for r in firsts
            for s in lasts
            if r[1] == s[0] and r[4] != s[4] and r[3] + 600 <= s[2]
        ]
        loads.update(min(journeys)[-1] if journeys else [])
    return {name: [loads[name, k] for k in range(len(calls) - 1)] for name, calls in plan.calls.items()}


@pytest.mark.parametrize("seed", range(20))
def test_the_assignment_agrees_with_trying_every_journey(seed):
    rng = np.random.default_rng(seed)
    scenario = seated([train(f"T{n}", rng.choice(list("ABCDE"), 2, replace=False).tolist()) for n in range(30)], 2, 5)
    stopping = (evolve(r.train, stops=r.station_ids[:: rng.integers(1, 3)]) for r in scenario.routes.values())
    scenario = scenario.with_trains(stopping)
    plan = Timetable(
        {
            name: calls_at(route, (rng.integers(9000) + rng.integers(1, 900, 10).cumsum()).tolist())
            for name, route in scenario.routes.items()
        }
    )
    result = ride(scenario, plan, ("B", "E", 0, None, 15))
    assert result.assignment.loads == tried_one_by_one(scenario, plan, "B", "E", 15, seats=2)


def test_demand_where_no_train_stops_is_named():
    scenario, plan = seated([train("X", "AC")]), timetable(X="A 0:10, B 0:20, C 0:30")
    assert "No train stops for passengers at B." in "\n".join(ride(scenario, plan, ("A", "B", 0)).describe())
    assert "No train stops" not in "\n".join(ride(scenario, plan, ("C", "A", 0)).describe())
