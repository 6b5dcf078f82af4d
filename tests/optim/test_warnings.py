"""The warnings of delay runs and of saturation, on invented lines."""

from attrs import evolve

from optim import saturate, simulate_runs
from railsim.model import PrimaryDelay
from tests.support import headways, line, timetable, train

ALWAYS_A_MINUTE = (PrimaryDelay(event="entry", share=1, distribution="observed", observed_s=(60,)),)


def warned(result, words):
    """Whether a warning has these words. All must be in the JSON, and on the lines after the first."""
    assert result.summary()["warnings"] == list(result.warnings)
    assert result.describe()[1 : 1 + len(result.warnings)] == [f"Warning: {text}" for text in result.warnings]
    return any(words in text for text in result.warnings)


def test_many_runs_of_a_sound_plan_with_given_delays_raise_no_doubt():
    scenario = evolve(line([2, 2], [train("X", "AB")]), delays=ALWAYS_A_MINUTE)
    assert simulate_runs(scenario, runs=200).warnings == ()


def test_assumed_delays_are_told_once():
    result = simulate_runs(line([2, 2], [train("X", "AB")]), runs=1)
    assert warned(result, "were assumed")
    assert sum("were assumed" in text for text in result.describe()) == 1


def test_conflicts_in_the_plan():
    scenario = line([2, 2], [train("X", "AB"), train("Y", "AB")])
    # A minute apart where two are needed, both on leaving and on arriving.
    plan = timetable(X="A 0:00, B 0:10", Y="A 0:01, B 0:11")
    assert warned(simulate_runs(scenario, plan, runs=1), "The plan has 2 conflicts")


def test_too_few_runs():
    """One train, late every other time: 100 runs give its punctuality to within 10 points, and 2,000 to within 2.2."""
    delays = (PrimaryDelay(event="entry", share=0.5, distribution="observed", observed_s=(600,)),)
    scenario = evolve(line([2, 2], [train("X", "AB")]), delays=delays)
    assert warned(simulate_runs(scenario, runs=5), "only 5 runs")
    assert warned(simulate_runs(scenario, runs=100), "leaves punctuality uncertain")
    assert not warned(simulate_runs(scenario, runs=2000), "runs")


def test_too_few_runs_for_a_rare_long_delay():
    """Late once in 50: 1,000 runs give the mean delay to within 1.96 * sqrt(49 / 1000), or 43%."""
    delays = (PrimaryDelay(event="entry", share=0.02, distribution="observed", observed_s=(3600,)),)
    scenario = evolve(line([2, 2], [train("X", "AB")]), delays=delays)
    assert warned(simulate_runs(scenario, runs=1000), "leaves the delay uncertain")


def test_a_full_line_raises_no_doubt():
    """Of three trains that must all leave within two minutes, two fit."""
    scenario = line([2, 2], [train(name, "AB", earliest=0, latest=120) for name in "XYZ"])
    result = saturate(scenario, generations=3, workers=1)
    assert (result.trains, result.warnings) == (2, ())


def test_a_count_that_only_the_candidates_limit():
    result = saturate(line([2, 2], [train("X", "AB")]), generations=1, workers=1)
    assert warned(result, "Every candidate fits")


def test_conflicts_among_the_fixed_trains():
    scenario = line([2, 2], [train(name, "AB") for name in "XYZ"])
    fixed = timetable(X="A 0:00, B 0:10", Y="A 0:01, B 0:11")
    assert warned(saturate(scenario, fixed, generations=1, workers=1), "The fixed trains have 2 conflicts")


def test_a_count_far_from_its_bound():
    result = saturate(line([2, 2], [train("X", "AB")]), generations=1, workers=1)
    unsettled = evolve(result, outcome=evolve(result.outcome, upper_bound=2, candidates={"": 2}))
    assert warned(unsettled, "up to 2 fit")


def test_trains_added_at_night():
    """The headway is longer than the one fixed run, so every added train is outside its hours."""
    scenario, fixed = line([2, 2], [train("X", "AB")], headways(900, 900)), timetable(X="A 12:00, B 12:10")
    options = {"like": {"X": 10}, "generations": 1, "workers": 1}
    assert warned(saturate(scenario, fixed, **options), "includes 10 trains outside the hours")
    with_hours = evolve(scenario, rules=evolve(scenario.rules, open=0, close=86_400))
    assert not warned(saturate(with_hours, fixed, **options), "outside the hours")
