"""The engines check one another on random railways, and are checked by the independent referee."""

import random
from itertools import permutations

import pytest
from attrs import evolve
from hypothesis import given, settings

from optim import optimize
from railsim import check, compress, load_scenario, read_timetable, simulate, write_timetable
from railsim.model import Timetable
from tests.strategies import any_scenario, random_scenario, scenarios, seeds, single_track_scenario
from tests.support import SHARED, needs_shared, overfull, referee, write_inline

BEST = [
    "beijing-shanghai",
    "cross-line",
    "hub-300",
    "hub-60",
    "shanghai-hangzhou",
    "shanghai-hangzhou-peak",
    "single-track",
]


def nudged(timetable, rng):
    """The timetable with some train a little earlier or later from some event on."""
    train = rng.choice(sorted(timetable.calls))
    events, step = timetable.events(train), rng.choice([-60, -1, 1, 60, 120])
    first = rng.choice([0, rng.randrange(2, len(events) - 1)])
    events[first:] = [max(0, time + step) for time in events[first:]]
    return Timetable(timetable.calls | timetable.retimed({train: events}).calls)


def exchanges(scenario, timetable):
    """The pairs of trains that get by each other at the end of single track, in a station with no room for both."""
    visits = [
        (station, scenario.routes[train], position, call)
        for train, calls in timetable.calls.items()
        for position, (station, call) in enumerate(zip(scenario.routes[train].stations, calls))
    ]
    found = []
    for (station, route, i, leaving), (there, other, j, arriving) in permutations(visits, 2):
        time_s = leaving.departure
        if there != station or arriving.arrival != time_s or other is route or i == route.last or j == 0:
            continue
        section = route.legs[i].section
        if not (section.single and section == other.legs[j - 1].section and scenario.network.shares_tracks(station.id)):
            continue
        bystanders = sum(place == station and call.arrival < time_s < call.departure for place, _, _, call in visits)
        standing = bystanders + (leaving.arrival < time_s) + (arriving.departure > time_s)
        on_one_track = leaving.track and leaving.track == arriving.track
        if on_one_track or standing > station.tracks or bystanders + 2 > station.tracks + station.through_tracks:
            found.append((route.train.id, other.train.id, station.id))
    return found


@settings(max_examples=150)
@given(seeds)
def test_no_two_trains_exchange_places(seed):
    scenario, rng = single_track_scenario(seed, detailed=seed % 3 == 0), random.Random(seed)
    for dispatch in ("auto", "fcfs", "priority"):
        assert exchanges(scenario, simulate(scenario, dispatch=dispatch).timetable) == []
    tight = compress(scenario).tightest_scenario
    assert exchanges(tight, tight.timetable) == []
    assert simulate(tight).timetable == tight.timetable
    for plan in (nudged(tight.timetable, rng) for _ in range(5)):
        assert not (exchanges(tight, plan) and check(tight, plan).passed)


@settings(max_examples=40)
@given(seeds)
def test_no_search_has_two_trains_exchange_places(seed):
    scenario = single_track_scenario(seed, trains=5)
    for objective in ("makespan", "waiting"):
        if found := optimize(scenario, objective, generations=1, workers=1).timetable:
            assert exchanges(scenario, found) == []


@settings(max_examples=200)
@given(seeds)
def test_a_timetable_that_passes_the_check_replays_with_no_delay(seed):
    scenario, rng = compress(any_scenario(seed)).tightest_scenario, random.Random(seed)
    plan = scenario.timetable
    for _ in range(5):
        candidate = nudged(plan, rng)
        plan = candidate if check(scenario, candidate).passed else plan
    assert simulate(scenario, plan).timetable == plan


@settings(max_examples=100)
@given(scenarios(trains=14))
def test_every_train_arrives_and_no_resource_is_overfull(scenario):
    for dispatch in ("auto", "fcfs", "priority"):
        result = simulate(scenario, dispatch=dispatch)
        assert set(result.timetable.calls) == set(scenario.routes)
        assert overfull(result.tables()["locks"]) == []


@settings(max_examples=100)
@given(seeds)
def test_the_simulators_timetable_passes_the_check_and_replays(seed):
    scenario = any_scenario(seed, trains=12, windows=seed % 5 == 0)
    for dispatch in ("auto", "fcfs", "priority"):
        run = simulate(scenario, dispatch=dispatch).timetable
        assert check(scenario, run).conflicts == ()
    assert simulate(scenario, run).timetable == run


@settings(max_examples=200)
@given(scenarios(trains=12))
def test_a_compressed_timetable_passes_the_check_and_replays_to_the_second(scenario):
    result = compress(scenario)
    assert check(result.tightest_scenario).conflicts == ()
    assert simulate(result.tightest_scenario, dispatch="planned").timetable == result.tightest
    assert result.keeps_windows or any(section.closed for section in scenario.sections)
    assert check(scenario, result.timetable).passed == result.keeps_windows


@given(scenarios())
def test_compression_never_lengthens_a_sound_timetable(scenario):
    sound = compress(scenario).tightest_scenario
    assert compress(sound).makespan_s <= sound.timetable.end_s - sound.timetable.start_s


@needs_shared
def test_the_verdict_equals_the_referees(tmp_path):
    verdicts = []
    for seed in range(120):
        scenario, rng = random_scenario(seed, refereed=True, windows=seed % 3 == 0), random.Random(seed)
        plan = nudged(compress(scenario).timetable, rng)
        if seed % 4 == 0:
            scenario = evolve(scenario, rules=evolve(scenario.rules, overtaking="none"))
        write_timetable(plan, scenario, tmp_path / "t.csv")
        judged = referee(write_inline(scenario, tmp_path / "s.toml"), tmp_path / "t.csv", "--slow-ok")
        verdicts.append(check(scenario, plan).passed)
        assert verdicts[-1] == (not judged["violations"]), seed
    assert 20 < sum(verdicts) < 100


@needs_shared
@pytest.mark.parametrize("case", BEST)
def test_best_known_timetables_pass_and_replay(case):
    paths = SHARED / "cases" / f"{case}.toml", SHARED / "cases" / f"{case}.best.csv"
    scenario = load_scenario(paths[0])
    best = read_timetable(paths[1], scenario)
    assert check(scenario, best, partial=True).conflicts == ()
    result, judged = simulate(scenario, best), referee(*paths, "--partial")
    assert result.timetable == best
    assert (result.waiting_s, result.summary()["overtakings"]) == (judged["waiting_s"], judged["overtakings"])
