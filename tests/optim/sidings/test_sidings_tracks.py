"""Each day of a study chooses its own running tracks and named station tracks."""

import numpy as np
import pytest
from attrs import evolve

from optim import place_sidings
from optim.sidings.days import Traffic
from optim.sidings.trials import Layouts, Trial, run_trial
from optim.workers import Deadline
from railsim import check
from railsim.model import Service, StationTrack, TrainClass
from tests.strategies import any_scenario
from tests.support import line, train


def scheduled(scenario, *days, **options):
    """The mean waiting and the timetable of each day. By default there is one, with the trains at their earliest."""
    traffic = Traffic(scenario, seed=0)
    layouts = Layouts(traffic, [])
    wanted = np.array([days]) if days else traffic.days(range(1))
    trial = Trial(layouts.compiled.problem, wanted, traffic.weights, Deadline(), with_times=True, **options)
    waiting_s, schedules = run_trial(trial)
    return waiting_s[0].tolist(), [layouts.timetable(day, schedule) for day, schedule in zip(wanted[0], schedules)]


def widened(scenario, tracks):
    return evolve(scenario, sections=tuple(evolve(section, tracks=tracks) for section in scenario.sections))


def test_the_middle_track_goes_to_the_direction_that_needs_it_that_day():
    trains = [train("X", "AB"), train("Y", "AB"), train("U", "BA"), train("V", "BA")]
    days = [0, 0, 0, 3600], [0, 3600, 0, 0]
    assert scheduled(line([4, 4], trains), *days)[0] == [120 / 4, 120 / 4]
    waiting_s, plans = scheduled(widened(line([4, 4], trains), 3), *days)
    assert waiting_s == [0, 0]
    assert [sorted(calls[0].line for calls in plan.calls.values()) for plan in plans] == [[*"1233"], [*"1123"]]


def test_whichever_two_trains_come_together_take_different_platforms():
    trains = [train(name, "AC", stops="B", dwell_s={"B": 900}) for name in "XYZ"]
    platforms = tuple(StationTrack(station="B", id=name) for name in "12")
    scenario = evolve(line([2, 2, 2], trains), station_tracks=platforms)
    assert scheduled(scenario, [0, 120, 7200], [0, 7200, 120], [7200, 0, 120])[0] == [0, 0, 0]


@pytest.mark.parametrize("seed", range(60))
def test_every_schedule_with_choices_passes_the_check(seed):
    scenario = any_scenario(seed, trains=14, wide=True)
    _, (plan,) = scheduled(scenario, ga_seed=0 if seed % 10 == 0 else None)
    assert check(scenario, plan).conflicts == ()


def test_on_four_tracks_fast_trains_pass_slow_ones_with_no_loop():
    classes = TrainClass(id="slow", may_wait=True), TrainClass(id="fast", priority=1)
    services = tuple(
        Service(
            id=kind.id, train_class=kind.id, origin="A", destination="C", trains=6, start=0, end=7200, spacing="even"
        )
        for kind in classes
    )
    double = evolve(line([4, 1, 4], [], classes=classes, run_s={"slow": 900, "fast": 300}), services=services)
    double = evolve(double, stations=tuple(evolve(s, tracks=2) if s.id == "B" else s for s in double.stations))
    two, four = (place_sidings(s, 1, runs=4, candidates="B", workers=1).findings for s in (double, widened(double, 4)))
    assert four.tried[()].max() == 0 < two.tried[()].min()
    assert check(*four.sample).passed
