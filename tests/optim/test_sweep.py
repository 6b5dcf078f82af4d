import pytest
from attrs import evolve
from numpy.random import default_rng

import optim
from optim.timetabling.mixes import Mix
from railsim import InputError, load_example
from railsim.model import TrainClass
from tests.support import headways, line, train

# Over the 10 km, F runs at 120 km/h and S at 60 km/h. The windows would keep the trains an hour apart.
SCENARIO = line(
    [4, 4],
    [train(f"X{i}", "AB", kind, earliest=3600 * i, latest=3600 * i) for i, kind in enumerate("FSFS")],
    headways(open=0, close=36000),
    [TrainClass(id="S"), TrainClass(id="F")],
    run_s={"F": 300, "S": 600},
)


def figures(result):
    return [tuple(point.values())[:5] for point in result.summary()["points"]]


def test_mixing_costs_the_difference_in_running_time():
    # Three headways of 120 s; where the speeds differ, the gap between the two flights grows at one end or the other.
    result = optim.sweep(SCENARIO, shares=[0, 0.5, 1], speed_differences_kmh=[0, 40], generations=5, workers=1)
    assert figures(result) == [
        ("share", 0, 60, 360, 400),
        ("share", 0.5, 60, 660, 218),
        ("share", 1, 60, 360, 400),
        ("speed", 0.5, 0, 360, 400),
        ("speed", 0.5, 40, 510, 282),
    ]
    assert optim.plot_sweep(result, "speed").lines[0].get_xydata().tolist() == [[0, 6], [40, 8.5]]


def test_a_higher_share_only_makes_more_trains_fast():
    mix = Mix.of(load_example("cross-line"), None, None)
    fast = [
        {t.id for t in mix.with_share(share, default_rng(1)).scenario.trains if t.train_class == "A"}
        for share in (0.2, 0.5, 0.8)
    ]
    assert list(map(len, fast)) == [6, 15, 24]
    assert fast[0] < fast[1] < fast[2]
    assert fast[1] == {t.id for t in mix.scenario.trains if t.train_class == "A"}


def test_a_class_with_a_top_speed_is_slowed_by_it():
    mix = Mix.of(load_example("valley"), None, None)
    assert (mix.fast, mix.slow) == ("Express", "Freight")
    assert mix.with_difference(30).scenario.class_by_id["Freight"].speed_kmh == 110


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shares": [25]}, "such as 0.25"),
        ({"speed_differences_kmh": [120]}, "below the 120 km/h of class 'F'"),
        ({"fast": "f"}, "the nearest is 'F'"),
        ({"fast": "F", "slow": "F"}, "two classes"),
        ({"seed": -1}, "0 or more"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        optim.sweep(SCENARIO, **options)


def test_an_interrupt_keeps_the_finished_points():
    def interrupt_the_second(done, points, step):
        if done == 1:
            raise KeyboardInterrupt

    result = optim.sweep(SCENARIO, shares=[0, 0.5, 1], generations=2, workers=1, progress=interrupt_the_second)
    assert (figures(result), result.summary()["interrupted"]) == ([("share", 0, 60, 360, 400)], True)


def test_a_point_with_no_timetable_says_what_to_try():
    found = optim.sweep(SCENARIO, shares=[0], generations=0, workers=1)
    (point,) = found.points
    empty = evolve(point.result, outcome=evolve(point.result.outcome, timetables=(), values=()))
    *_, answer, advice = evolve(found, points=(point._replace(result=empty),)).describe()
    assert answer.endswith("no timetable found.") and "--time-limit" in advice
    assert "--time-limit" not in found.describe()[-1]
