import json
import math
import re
from itertools import accumulate

import numpy as np
import pytest
from attrs import evolve

from benchmarks.sidings_rivals import random_line
from optim import place_sidings
from optim.sidings.confirming import race
from optim.sidings.days import Traffic
from optim.sidings.layouts import with_loops
from optim.sidings.trials import day_plan
from railsim import check, load_example, load_scenario, save_scenario
from railsim.analysis.conflicts import lock_conflicts
from railsim.analysis.simulation import run_plan
from railsim.graph import EventGraph
from railsim.model import Blocking, InputError, Mix, Rules, Service, Site, StationRoute, StationTrack, TrainClass
from tests.support import headways, line, studied, train


def service(way, trains, train_class="T", hours=6, spacing="random"):
    ends = {"origin": way[0], "destination": way[-1]}
    return Service(
        id=way + train_class, train_class=train_class, **ends, trains=trains, start=0, end=3600 * hours, spacing=spacing
    )


def single_track(tracks, trains=4, **changes):
    scenario = line(tracks, [], headways(crossing=60), single=True)
    way = "A" + scenario.stations[-1].id
    return evolve(scenario, services=(service(way, trains), service(way[::-1], trains)), **changes)


def best(findings):
    return next(iter(findings.tried))


def test_a_symmetric_single_track_gets_its_one_loop_in_the_middle():
    found = studied(single_track([4, 1, 1, 1, 1, 1, 4]), 1, runs=60)
    assert best(found) == ("D",)
    assert found.confirmed[("D",)].mean() < found.confirmed[()].mean()


def test_so_does_one_with_sites_on_the_open_line():
    sites = tuple(Site(id=f"km {km}", origin="A", destination="B", km=km) for km in (2, 5, 8))
    found = studied(single_track([4, 4], trains=10, sites=sites), 1, runs=60)
    assert best(found) == ("km 5",)
    assert [(s.length_km, s.run_s) for s in found.built.sections] == [(5, {"T": 300})] * 2
    assert check(*found.sample, partial=True).passed


def test_trains_do_not_meet_without_a_loop_even_if_the_crossing_time_is_zero():
    scenario = line([2, 1, 2], [train("X", "AC"), train("Y", "CA", earliest=60)], single=True)
    assert {sites: waiting_s[0] for sites, waiting_s in studied(scenario, 1, runs=2).tried.items()} == {
        ("B",): 60 / 2,
        (): (1200 - 60) / 2,
    }


def test_equal_trains_need_no_overtaking_loop():
    found = studied(evolve(line([4, 1, 1, 4], []), services=(service("AD", 30),)), 1, runs=20)
    assert best(found) == ()
    assert not any(day for run in found.survey.encounters for day in run)


def test_a_loop_that_is_too_short_or_too_dear_is_passed_over():
    long_trains = (TrainClass(id="T", may_wait=True, length_m=750),)
    for site in (Site(id="C", length_m=400), Site(id="C", cost=2)):
        found = studied(single_track([4, 1, 1, 1, 4], classes=long_trains, sites=(site,)), 1, runs=10)
        assert best(found) in (("B",), ("D",))


def test_the_ga_finds_what_enumeration_finds():
    scenario = single_track([4, *[1] * 10, 4], trains=3)
    every, searched = (studied(scenario, 3, runs=4, method=method) for method in ("auto", "search"))
    assert (every.method, len(every.tried), searched.method) == ("enumeration", 1 + 10 + 45 + 120, "search")
    assert best(searched) == best(every)
    assert len(searched.tried) < len(every.tried)


def test_one_block_with_poisson_arrivals_has_the_waiting_time_of_m_d_1():
    # A train holds the block for 8 + 600 + 5 s, and for the 600 s of its approach from beyond the boundary.
    service_s, trains, hours = 1213, 1000, 1000
    rules = Rules(separation="blocking", blocking=Blocking())
    scenario = line([1, 1], [], rules, station={end: {"boundary": True} for end in "AB"})
    scenario = evolve(scenario, services=(service("AB", trains, hours=hours),))
    found = studied(scenario, 0, runs=10, candidates=["B"])
    gaps_s = np.diff(Traffic(scenario, 0).days(range(10))[:, 0])
    lindley_s = accumulate(gaps_s.T, lambda waits, gaps: np.maximum(0, waits + service_s - gaps), initial=np.zeros(10))
    assert found.tried[()] == pytest.approx(np.mean(list(lindley_s), axis=0))
    load = trains * service_s / (3600 * hours)
    for waiting_s in (found.tried[()], found.confirmed[()]):
        half_width_s = 2.262 * waiting_s.std(ddof=1) / np.sqrt(len(waiting_s))
        assert waiting_s.mean() == pytest.approx(load * service_s / (2 * (1 - load)), abs=half_width_s)
        assert half_width_s < 0.2 * waiting_s.mean()


def test_a_late_start_counts_and_classes_are_weighted():
    classes = [TrainClass(id="T", priority=1), TrainClass(id="U", weight=3)]
    trains = [train("X", "AC"), train("Y", "AC", "U")]
    found = studied(line([2, 1, 2], trains, classes=classes, run_s={"T": 600, "U": 600}), 0, runs=2)
    assert found.tried[()].tolist() == [1 * 120 / 4] * 2


@pytest.mark.parametrize("scheduling", ["priority", "ga"])
def test_a_fast_train_is_held_back_if_that_saves_a_heavy_one_more(scheduling):
    classes = [TrainClass(id="T", priority=1), TrainClass(id="U", weight=9)]
    trains = [train("X", "AC", earliest=60), train("Y", "AC", "U")]
    scenario = line([2, 1, 2], trains, classes=classes, run_s={"T": 600, "U": 600})
    assert studied(scenario, 0, runs=2, scheduling=scheduling).tried[()].tolist() == [60 / 10] * 2


def test_the_lower_priority_waits_where_it_costs_the_same():
    classes = [TrainClass(id="T"), TrainClass(id="U", priority=1)]
    scenario = line([2, 1, 2], [train("X", "AC"), train("Y", "AC", "U")], classes=classes, run_s={"T": 600, "U": 600})
    calls = studied(scenario, 0, runs=2).sample[1].calls
    assert (calls["X"][0].departure, calls["Y"][0].departure) == (120, 0)


def meeting_in_the_middle(window_s):
    """Three times a day, trains leave both ends of a symmetric single track together."""
    trains = [
        train(f"{way}{hour}", way, earliest=3600 * hour, latest=3600 * hour + window_s)
        for hour in (6, 9, 12)
        for way in ("AG", "GA")
    ]
    return line([4, 1, 1, 1, 1, 1, 4], trains, headways(180, 180, crossing=60), single=True)


def test_trains_that_leave_both_ends_together_get_their_loop_where_they_meet():
    scenario = meeting_in_the_middle(window_s=240)
    result = place_sidings(scenario, 1, runs=30)
    # At D the first train waits for the second and a minute more. The second waits what is left of that minute.
    days = Traffic(scenario, 0).days(range(30))[:, 0]
    apart_s = abs(days[:, ::2] - days[:, 1::2])
    assert result.findings.tried[("D",)] == pytest.approx((apart_s + 60 + (60 - apart_s).clip(0)).mean(axis=1) / 2)
    assert (result.best, result.told_apart, result.agrees, result.warnings) == (("D",), True, True, ())
    ranking = ["".join(one.sites) for one in result.confirmation]
    assert (ranking[0], set(ranking[1:3]), set(ranking[3:5]), ranking[5:]) == ("D", {"C", "E"}, {"B", "F"}, [""])


@pytest.mark.parametrize("scheduling", ["priority", "ga"])
def test_identical_days_give_no_interval(scheduling):
    result = place_sidings(meeting_in_the_middle(window_s=0), 1, runs=5, scheduling=scheduling)
    text = json.dumps(result.summary(), allow_nan=False)
    assert (result.best, result.placements[0].waiting.mean, result.told_apart) == (("D",), 60, False)
    assert set(re.findall(r'_(?:low|high)_s": ([^,}]+)', text)) == {"null"}
    assert result.describe()[1].startswith("Warning: Every run gave the same waiting")
    assert "95%" not in "".join(result.describe())


def test_the_simulator_can_put_first_a_placement_that_the_scheduler_puts_third():
    waiting_s = {frozenset({site}): 100.0 + site for site in range(40)} | {frozenset({2}): 50.0}
    asked = []

    def simulate(field, runs):
        asked.append(len(field))
        return [np.full(len(runs), waiting_s[placement]) for placement in field]

    found = race(list(waiting_s), [frozenset({0}), frozenset({39})], 10, 10_000, simulate)
    assert asked[0] == len(found) == 40 > asked[-1]
    assert [len(found[frozenset({site})]) for site in (0, 2, 38, 39)] == [10, 10, 2, 10]


@pytest.mark.parametrize("seed", range(4))
def test_loops_lower_neither_the_practical_capacity_nor_any_day_of_its_curve(seed):
    result = place_sidings(random_line(seed, single=True, trains=8), 1, runs=2, admissible_s=600)
    curves = result.findings.curves
    assert result.best
    assert all((curves[result.best][density] <= bare_s).all() for density, bare_s in curves[()].items())
    beyond = {"starts above": 0, "stays below": math.inf}
    with_loops_per_hour, without = (one.trains_per_hour or beyond[one.outcome] for one in result.capacities)
    assert with_loops_per_hour >= without


def test_results_depend_on_the_seed_alone():
    scenario = single_track([4, 1, 1, 4])
    one, two, other = (
        studied(scenario, 1, runs=30, seed=seed, workers=n).tried for seed, n in ((1, 1), (1, 2), (2, 1))
    )
    assert np.array_equal(one[()], two[()])
    assert not np.array_equal(one[()], other[()])


def test_days_follow_the_mixes_and_the_spacing():
    scenario = evolve(
        line([2, 2], [train("X", "AB", earliest=100, latest=200)]),
        services=(service("AB", 3, hours=1, spacing="even"),),
        mixes=(Mix(id="own"), Mix(id="busy", trains={"ABT": 6})),
    )
    days = Traffic(scenario, 0).days(range(50))
    assert (days[..., 0].min() >= 100, days[..., 0].max() <= 200, len(set(days[:, 0, 1])) > 40) == (True, True, True)
    assert (np.diff(days[:, 0, 1:4]) == 1200).all()
    assert (days[:, 0, 4:] == -1).all()
    assert (np.diff(days[:, 1, 1:]) == 600).all()


def test_a_thousand_single_track_days_neither_jam_nor_overlap():
    classes = (TrainClass(id="T", may_wait=True), TrainClass(id="U", priority=1, start_s=30, stop_s=30))
    services = tuple(service(way, 2, name, hours=1) for way in ("AE", "EA") for name in "TU")
    scenario = line([3, 2, 1, 2, 3], [], headways(crossing=30), classes, single=True, run_s={"T": 600, "U": 400})
    traffic = Traffic(evolve(scenario, services=services), 0)
    graph = EventGraph(traffic.pool)
    for number, (day,) in enumerate(traffic.days(range(1000))):
        result, log = run_plan(graph, day_plan(graph, day), ("priority", "fcfs")[number % 2]), {}
        for hold in result.holds:
            log.setdefault(hold.lock.resource, []).append(hold)
        assert (len(result.timetable.calls), list(lock_conflicts(log))) == (8, [])


def test_studies_survive_saving_and_observed_delays_come_from_a_table(tmp_path):
    scenario = evolve(load_example("sidings"), sites=(Site(id="new", origin="S1", destination="S7", km=25, cost=2),))
    save_scenario(scenario, tmp_path)
    assert load_scenario(tmp_path) == scenario
    assert len(with_loops(scenario, scenario.sites).sections) == 7
    (tmp_path / "seen.csv").write_text("train;delay_s\na;30\nb;90,5\n")
    with (tmp_path / "scenario.toml").open("a") as file:
        file.write('[[delays]]\nevent = "entry"\ndistribution = "observed"\nobserved_s = "seen.csv"\n')
    assert load_scenario(tmp_path).delays[0].observed_s == (30, 90.5)


def test_a_site_beyond_the_end_of_the_line_is_refused():
    with pytest.raises(InputError, match="sites, row 1, km: 'B' is only 10 km from 'A'"):
        single_track([2, 2], sites=(Site(id="far", origin="A", destination="B", km=12),))


def test_routes_into_a_station_come_from_the_nearest_new_loop():
    scenario = evolve(
        line([2, 1, 2], [train("X", "AC")]),
        station_tracks=(StationTrack(station="B", id="1"),),
        station_routes=tuple(StationRoute(station="B", origin=end, track="1", switches=(end,)) for end in "AC"),
    )
    sites = [Site(id=f"km {km}", origin="A", destination="C", km=km) for km in (3, 7, 12, 16)]
    for built, neighbours in ((sites, ["km 7", "km 12"]), (sites[:1], ["km 3", "C"])):
        routes = with_loops(scenario, built).station_routes
        assert [(route.origin, *route.switches) for route in routes] == list(zip(neighbours, "AC"))
