"""Named tracks, switch groups and turning trains, in every engine."""

import numpy as np
import pytest
from attrs import evolve
from hypothesis import given, settings

import optim
from optim.sidings.booking import book_days
from railsim import InputError, check, compress, load_scenario, read_timetable, save_scenario, simulate, write_timetable
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import StationRoute, StationTrack
from tests.strategies import scenarios
from tests.support import high_speed_line, line, optimised, overfull, saturated, timetable, train


def with_throat(trains, blocking=False):
    """At B, track 1 is in line with the way in from A, and track 2 with the way out. The other ways cross at x."""
    scenario = high_speed_line([]) if blocking else line([2, 2, 2], [])
    ways = {("1", "in"): ("in",), ("2", "in"): ("in", "x"), ("1", "out"): ("out", "x"), ("2", "out"): ("out",)}
    routes = [StationRoute(station="B", origin="A", track=t, use=use, switches=s) for (t, use), s in ways.items()]
    routes += [StationRoute(station="B", origin="C", track=track) for track in "12"]
    stations = tuple(evolve(station, tracks=2) for station in scenario.stations)
    tracks = tuple(StationTrack(station="B", id=track) for track in "12")
    return evolve(
        scenario, trains=tuple(trains), stations=stations, station_tracks=tracks, station_routes=tuple(routes)
    )


def in_and_out(arriving, leaving, **window):
    """X is due in at B at 600 s, and Y out at 630 s."""
    trains = [
        train("X", "AB", tracks={"B": arriving}, latest=0),
        train("Y", "BA", earliest=630, tracks={"B": leaving}, **window),
    ]
    return with_throat(trains)


def test_parallel_routes_do_not_conflict_and_crossing_ones_do():
    assert check(in_and_out("1", "2")).conflicts == ()
    (conflict,) = check(in_and_out("2", "1")).conflicts
    assert (conflict.kind, conflict.resource, conflict.missing_s) == ("switch", "B switch group x", 600 + 90 - 630)


def test_a_crossing_route_delays_a_train_in_the_simulator_and_the_optimiser_avoids_it():
    scenario = in_and_out("2", "1", latest=900)
    assert simulate(scenario).delay_s == 60
    assert optim.optimize(scenario, "makespan", generations=1).timetable.events("Y")[1] == 690


def test_compression_keeps_crossing_routes_apart():
    plan = timetable(X="A 0:00, B 0:10", Y="B 1:00, A 1:10")
    assert [compress(in_and_out(*tracks), plan).makespan_s for tracks in ("12", "21")] == [600, 690 + 600]


def test_under_blocking_switch_groups_are_freed_one_by_one_behind_the_train():
    graph = EventGraph(with_throat([train("X", "AC", tracks={"B": "2"})], blocking=True))
    held = {resource.name: holds[0][:2] for resource, holds in graph.holds(graph.plan(None)).items()}
    # The head passes the home signal, 600 m out, at 194 s. The tail clears each 100 m of throat 5 and 6 s later.
    assert (held["B switch group in"], held["B switch group x"], held["B track 2"]) == (
        (172, 204),
        (172, 205),
        (172, 209),
    )
    assert "B down entry throat" not in held


def test_trains_without_a_track_choose_free_ones_and_a_timetable_overrules_them():
    trains = [train(name, "AC", stops="B", dwell_s={"B": 600}, earliest=time) for name, time in (("X", 0), ("Y", 180))]
    scenario = with_throat(trains)
    free = check(scenario)
    assert (free.passed, [calls[1].track for calls in free.timetable.calls.values()]) == (True, ["1", "2"])
    a, b, c = free.timetable.calls["Y"]
    forced = evolve(free.timetable, calls={**free.timetable.calls, "Y": (a, evolve(b, track="1"), c)})
    assert [(c.kind, c.resource) for c in check(scenario, forced).conflicts] == [("berth", "B track 1")]
    with pytest.raises(InputError, match="Y at B: unknown track '11'; the nearest is '1'"):
        check(scenario, evolve(forced, calls={"Y": (a, evolve(b, track="11"), c)}))


def test_a_train_becomes_another_on_the_same_track(tmp_path):
    trains = [train("X", "AB", becomes="Y", dwell_s={"B": 300}), train("Y", "BA", earliest=1200, latest=1300)]
    scenario = with_throat(trains)
    result = simulate(scenario)
    write_timetable(result.timetable, scenario, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().split()[2:4] == ["X,B,00:10:00,00:10:00,1", "Y,B,00:20:00,00:20:00,1"]
    assert read_timetable(tmp_path / "t.csv", scenario) == result.timetable
    assert [hold[:2] for hold in result.holds if hold.lock.resource.name == "B track 1"] == [(600, 1200)]
    early = check(scenario, timetable(X="A 0:00, B 0:10-0:14, A 0:24")).conflicts
    assert [(c.kind, c.missing_s) for c in early] == [("dwell", 60), ("window", 360)]
    assert optimised(scenario, ["waiting"], generations=1).timetables[0].events("X") == [
        300,
        300,
        900,
        1200,
        1800,
        1800,
    ]
    save_scenario(scenario, tmp_path / "saved")
    assert load_scenario(tmp_path / "saved") == scenario


@pytest.mark.parametrize(
    ("trains", "message"),
    [
        ([train("X", "AB", becomes="Y"), train("Y", "CA")], "X cannot become Y: it leaves from C, not B"),
        ([train("X", "AB", becomes="Y"), train("Y", "BA", becomes="X")], "X becomes itself"),
        ([train("X", "AB", tracks={"B": "7"})], "X cannot use track '7' at B"),
    ],
)
def test_bad_workings_are_named(trains, message):
    with pytest.raises(InputError, match=message):
        with_throat(trains)


@settings(max_examples=100)
@given(scenarios(detailed=True))
def test_the_invariants_hold_with_named_tracks_and_turns(scenario):
    for dispatch in ("auto", "fcfs"):
        result = simulate(scenario, dispatch=dispatch)
        assert (result.passed, overfull(result.tables()["locks"])) == (True, [])
    tight = compress(scenario)
    assert tight.passed
    assert tight.summary()["sections"]
    assert simulate(tight.tightest_scenario).timetable == tight.tightest
    compiled = Compiled(EventGraph(scenario))
    wanted = compiled.problem.trains[None, :, p.EARLIEST]
    booked = compiled.timetable(book_days(compiled.problem, wanted, np.ones(wanted.size), with_times=True)[1][0])
    for plan in (booked, *optimised(scenario, ["waiting"], generations=1, workers=1).timetables):
        assert check(scenario, plan).conflicts == ()


def test_delay_runs_know_the_named_tracks():
    trains = [train(name, "AC", stops="B", dwell_s={"B": 600}, earliest=time) for name, time in (("X", 0), ("Y", 180))]
    result = optim.simulate_runs(with_throat([*trains, train("Z", "AC", stops="B", earliest=900)]), runs=20)
    assert result.summary()["arrived"] == 3


@settings(max_examples=25)
@given(scenarios(detailed=True, windows=True, trains=5))
def test_saturation_and_the_solver_respect_them_too(scenario):
    found = saturated(scenario, generations=1, workers=1, method="exact", time_limit_s=20)
    assert check(found.scenario, found.points[0].timetable, partial=True).conflicts == ()
    assert sum(found.points[0].counts.values()) <= found.upper_bound
