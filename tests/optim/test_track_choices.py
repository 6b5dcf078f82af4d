"""The searches choose running tracks and station tracks. The railways are invented."""

from itertools import product

import numpy as np
import pytest
from attrs import evolve

from optim.exact import most_trains, solve
from railsim import check
from railsim.fast import problem as p
from railsim.fast.compiling import Compiled
from railsim.graph import EventGraph
from railsim.model import Rules, SectionTrack, StationRoute, StationTrack, Timetable, TrainClass
from tests.strategies import random_scenario
from tests.support import headways, line, optimised, timetable, train

pytest.importorskip("ortools")

CLASSES = [TrainClass(id="S", may_wait=True), TrainClass(id="F")]


def wide(tracks, trains, rules=None):
    """A section for each of `tracks`, on which class S takes 20 min and F takes 5."""
    scenario = line([6] * (len(tracks) + 1), trains, rules, CLASSES, run_s={"S": 1200, "F": 300}, blocks=5)
    return evolve(scenario, sections=tuple(evolve(s, tracks=n) for s, n in zip(scenario.sections, tracks)))


def starting_on_first_tracks(scenario):
    """Give the scenario a timetable in which every train takes its first track, so that a search must leave it."""
    calls = {}
    for name, own in EventGraph(scenario).unhindered_timetable().calls.items():
        route = scenario.routes[name]
        lines = [*(leg.track_id for leg in route.legs), ""]
        tracks = [route.wanted_track(i) or "".join(route.usable_tracks(i)[:1]) for i in range(len(own))]
        calls[name] = tuple(evolve(call, line=a, track=b) for call, a, b in zip(own, lines, tracks))
    return evolve(scenario, timetable=Timetable(calls))


def exactly(scenario, objective, **options):
    found = solve(Compiled(EventGraph(scenario), **{"choosing": True, **options}), objective, time_limit_s=60)
    assert found.proven or found.infeasible
    assert found.infeasible or check(scenario, found.timetable).passed
    return found.value


def least(scenario, objective):
    """The optimum, on which the search and the exact model must agree. None if there is no timetable."""
    value, found = exactly(scenario, objective), optimised(scenario, [objective], generations=3, workers=1)
    assert found.values == (() if value is None else ((value,),))
    assert value is None or found.bounds[0] <= value
    return value


def at(name, way, train_class, departure_s, **fields):
    return train(name, way, train_class, earliest=departure_s, latest=departure_s, **fields)


@pytest.mark.parametrize("rules", [headways(), Rules(separation="blocking")])
@pytest.mark.parametrize(("tracks", "waiting_s"), [(2, None), (3, 0), (4, 0)])
def test_a_train_overtakes_on_the_open_line(rules, tracks, waiting_s):
    scenario = wide([tracks], [at("slow", "AB", "S", 0), at("fast", "AB", "F", 300)], rules)
    assert least(starting_on_first_tracks(scenario), "waiting") == waiting_s


def test_an_overtaking_moves_to_the_one_section_that_has_a_track_for_it():
    # The fast train reaches B at 1500, 300 s behind the slow one. In the station that would cost 300 + 120 s.
    trains = [at("slow", "AD", "S", 0), at("fast", "AD", "F", 1200)]
    assert least(wide([2, 2, 2], trains), "waiting") == 420
    assert least(starting_on_first_tracks(wide([2, 4, 2], trains)), "waiting") == 0


def four_and(up):
    trains = [train(f"D{n}", "AB", "F") for n in range(4)] + [train(f"U{n}", "BA", "F") for n in range(up)]
    return starting_on_first_tracks(wide([3], trains))


@pytest.mark.parametrize(("up", "makespan_s"), [(2, 300 + 120), (4, 600)])
def test_the_reversible_track_serves_the_busier_direction(up, makespan_s):
    # With four each way it takes one down and then one up, in 600 s. Four on one track would need 660 s.
    assert least(four_and(up), "makespan") == makespan_s


def test_the_published_algorithm_a_front_and_an_own_fitness_choose_tracks_too():
    def last_arrival_s(plan):
        return max(calls[-1].arrival for calls in plan.calls.values())

    scenario = four_and(up=2)
    assert optimised(scenario, ["makespan"], preset="paper", generations=10).values == ((420,),)
    assert optimised(scenario, ["makespan", "waiting"], generations=2).values == ((420, 0),)
    assert optimised(scenario, fitness=last_arrival_s, generations=10).values == ((420,),)


def test_more_trains_fit_with_the_reversible_track():
    # Each track takes a train at 0, 120 and 240 s.
    scenario = starting_on_first_tracks(wide([3], [train(f"D{n}", "AB", "F", latest=240) for n in range(8)]))
    found = most_trains(Compiled(EventGraph(scenario), choosing=True), time_limit_s=60)
    assert (found.value, found.bound) == (6, 6)
    assert check(scenario, found.timetable, partial=True).passed


def with_platforms(**tracks):
    """Two trains stop for 600 s at B, which has two platforms. The second comes 300 s behind the first."""
    stop = {"stops": "B", "dwell_s": {"B": 600}}
    trains = [at(name, "AC", "F", n * 300, **stop, tracks=tracks.get(name, {})) for n, name in enumerate("XY")]
    scenario = line([2, 2, 2], [], classes=CLASSES, run_s={"S": 1200, "F": 300})
    platforms = tuple(StationTrack(station="B", id=name) for name in "12")
    return starting_on_first_tracks(evolve(scenario, trains=tuple(trains), station_tracks=platforms))


def test_a_train_changes_its_platform_unless_its_own_is_named():
    assert least(with_platforms(), "waiting") == 0
    assert least(with_platforms(X={"B": "1"}, Y={"B": "1"}), "waiting") is None
    (plan,) = optimised(with_platforms(Y={"B": "1"}), ["waiting"], generations=1).timetables
    assert [plan.calls[name][1].track for name in "XY"] == ["2", "1"]


def test_a_train_that_is_overtaken_leaves_the_through_track():
    scenario = line([2, 1, 2], [at("slow", "AC", "S", 0), at("fast", "AC", "F", 1200)], None, CLASSES,
                    {"B": {"through_tracks": 1}}, run_s={"S": 1200, "F": 300})  # fmt: skip
    tracks = StationTrack(station="B", id="main", through=True), StationTrack(station="B", id="loop")
    routes = tuple(StationRoute(station="B", origin=end, track=track.id) for end in "AC" for track in tracks)
    scenario = starting_on_first_tracks(evolve(scenario, station_tracks=tracks, station_routes=routes))
    assert least(scenario, "waiting") == 420


def test_a_slower_track_slows_only_the_train_that_takes_it():
    # At 40 m/s a section takes 250 s, and at 20 m/s 500 s. Changing between the two at 0.5 m/s² loses 10 s.
    express = TrainClass(id="T", speed_kmh=144, accel_ms2=0.5, brake_ms2=0.5)
    ends = {"A": {"boundary": True}, "D": {"boundary": True}}
    scenario = line([2] * 4, [train("X", "AD")], None, [express], ends, run_s={})
    listed = ("fast", "down", None), ("slow", "down", 72), ("back", "up", None)
    tracks = tuple(
        SectionTrack(origin=s.origin, destination=s.destination, id=name, direction=direction, speed_kmh=speed_kmh)
        for s, (name, direction, speed_kmh) in product(scenario.sections, listed)
    )
    scenario = evolve(scenario, sections=tuple(evolve(s, tracks=3) for s in scenario.sections), section_tracks=tracks)
    assert least(scenario, "travel-time") == 750
    problem = Compiled(EventGraph(scenario), choosing=True).problem
    first = problem.calls[1, p.FIRST_OPTION]
    assert problem.runs[first : first + 8, 0, p.RUN].tolist() == [270, 500, 250, 500, 260, 500, 260, 500]


def test_a_checkpoint_without_choices_resumes(tmp_path):
    scenario, path = with_platforms(), tmp_path / "run.npz"
    scenario = evolve(scenario, trains=tuple(evolve(one, latest=None) for one in scenario.trains))
    optimised(scenario, ["makespan"], generations=1, checkpoint=path)
    with np.load(path) as file:
        state = dict(file)
    np.savez(path, **state | {"genes": state["genes"][:, :2]})
    # As stored, both trains would now stand on the first platform at once.
    assert check(scenario, optimised(scenario, ["makespan"], generations=0, checkpoint=path).timetables[0]).passed
    assert optimised(scenario, ["makespan"], generations=3, checkpoint=path).values == ((120 + 1200,),)


def test_fixed_trains_keep_their_tracks():
    trains = [train("fixed", "AB", "S"), at("new", "AB", "F", 300)]
    calls = timetable(fixed="A 0:00, B 0:20").calls["fixed"]
    for taken, free in ("12", "21"):
        fixed = Timetable({"fixed": (evolve(calls[0], line=taken), calls[1])})
        compiled = Compiled(EventGraph(wide([4], trains)), fixed=fixed, choosing=True)
        found = most_trains(compiled, fixed=fixed, time_limit_s=60).timetable
        assert [found.calls[name][0].line for name in ("fixed", "new")] == [taken, free]


def busy(seed, **options):
    """A random railway with choices, whose trains all want to leave within a few minutes."""
    scenario = random_scenario(seed, windows=True, wide=seed % 3 != 0, detailed=seed % 3 != 1, **options)
    trains = (evolve(t, earliest=t.earliest // 6, latest=t.latest and t.latest // 6) for t in scenario.trains)
    return evolve(scenario, trains=tuple(trains))


@pytest.mark.parametrize("seed", range(40))
def test_the_search_finds_the_optimum_that_the_solver_proves(seed):
    least(busy(seed, trains=4), "waiting")


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_the_best_over_every_choice_of_tracks(seed):
    rng = np.random.default_rng(seed)
    trains = [train(f"T{n}", rng.choice(["AC", "AC", "CA"]), rng.choice(["S", "F"]), latest=1200) for n in range(3)]
    scenario = starting_on_first_tracks(wide([3, 1 + seed % 2], trains, headways(crossing=60, max_overtaken=1)))
    optima = []
    for lines in product(*(scenario.routes[one.id].running_lines[one.origin == "C"] for one in trains)):
        calls = {name: list(own) for name, own in scenario.timetable.calls.items()}
        for one, taken in zip(trains, lines):
            calls[one.id][one.origin == "C"] = evolve(calls[one.id][one.origin == "C"], line=taken)
        settled = evolve(scenario, timetable=Timetable({name: tuple(own) for name, own in calls.items()}))
        optima.append(exactly(settled, "makespan", choosing=False))
    assert least(scenario, "makespan") == min((value for value in optima if value), default=None)
