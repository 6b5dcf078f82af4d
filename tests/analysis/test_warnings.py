import pytest
from attrs import evolve

import railsim
from railsim import check, compress, load_scenario, save_scenario, simulate
from railsim.model import Rules, Section, TrainClass
from tests.support import ROOT, headways, high_speed_line, line, timetable, train

ANALYSES = [check, simulate, compress, railsim.stations, railsim.indexes]


def fault(name):
    return load_scenario(ROOT / "tests" / "faults" / name)


def about(words, result):
    return [warning for warning in result.summary()["warnings"] if words in warning]


@pytest.mark.parametrize("analyse", ANALYSES)
def test_a_sound_scenario_has_no_warning(analyse):
    assert analyse(railsim.load_example("valley")).summary()["warnings"] == []


@pytest.mark.parametrize("analyse", ANALYSES)
def test_a_short_approach_is_named_with_the_value_that_covers_it(analyse):
    # (300 / 3.6)² / (2 x 0.6) is 5,787 m, which takes four blocks of 1,500 m.
    result = analyse(fault("approach-shorter-than-braking"))
    (warning,) = about("braking distance", result)
    assert "5.8 km" in warning and "approach_blocks = 4" in warning
    assert f"Warning: {warning}" in result.describe()[1:3]


@pytest.mark.parametrize(("blocks", "warns"), [(3, True), (4, False)])
def test_the_approach_warning_follows_a_what_if(blocks, warns):
    result = compress(fault("approach-shorter-than-braking"), approach_blocks=blocks)
    assert bool(about("braking distance", result)) == warns


def test_a_train_that_never_reaches_its_top_speed_needs_less_approach():
    # From rest to rest over 8 km at 0.5 m/s², it starts to brake halfway: two blocks, not the five of 360 km/h.
    scenario = high_speed_line([train("X", "AB")], boundary=False)
    short = evolve(scenario.sections[0], length_km=8, blocks=4)
    (warning,) = check(evolve(scenario, sections=(short, scenario.sections[1]))).warnings
    assert "4.0 km" in warning and "approach_blocks = 2" in warning


@pytest.mark.parametrize("analyse", ANALYSES[1:])
def test_conflicts_in_the_input(analyse):
    scenario = line([2, 2], [train("X", "AB"), train("Y", "BA")], single=True)
    assert about("The timetable has 1 conflict", analyse(scenario, timetable(X="A 0:00, B 0:10", Y="B 0:05, A 0:15")))


@pytest.mark.parametrize(
    ("kind", "km", "run_s", "words"),
    [
        (TrainClass(id="T"), 10, 60, "600 km/h"),
        (TrainClass(id="T", speed_kmh=100), 10, 300, "120 km/h"),
        (TrainClass(id="T"), 2.45, 60, "60 s, from stop to stop"),
        (TrainClass(id="T"), 2.45, 120, None),
    ],
)
def test_an_impossible_speed(kind, km, run_s, words):
    result = check(line([2, 2], [train("X", "AB")], classes=[kind], length_km=km, run_s={"T": run_s}))
    assert [words in warning for warning in result.warnings] == ([True] if words else [])


def test_assumed_signalling_and_a_scenarios_own_warnings_reach_the_report(tmp_path):
    doubted = evolve(line([2, 2], [train("X", "AB")]), assumptions=("The headways are a guess.",), warnings=("<b>Old",))
    save_scenario(doubted, tmp_path / "line")
    result = check(load_scenario(tmp_path / "line"))
    assert result.warnings[0] == "<b>Old"
    assert result.warnings[1].startswith("The signalling is assumed")
    railsim.write_results(result, tmp_path / "out")
    assert (tmp_path / "out" / "report.html").read_text("utf-8").count("</strong> &lt;b&gt;Old") == 1


def test_the_last_train_clashes_with_the_next_days_first():
    result = check(fault("conflict-across-midnight"))
    assert result.passed
    assert about("Last and First of the next day on A - B at 24:05:00", result)


@pytest.mark.parametrize(("first_s", "warns"), [(839, True), (840, False)])
def test_the_next_day_may_start_once_the_line_is_free(first_s, warns):
    # The last train arrives at 24:13, and the crossing takes a minute.
    trains = [train("First", "BA", earliest=first_s), train("Last", "AB", earliest=86_280)]
    assert bool(check(line([2, 2], trains, headways(crossing=60), single=True, run_s={"T": 900})).warnings) == warns


def test_opposing_trains_pass_where_sections_are_counted_against_each_other():
    scenario = line([2, 2, 2], [train("X", "AC"), train("Y", "CA")], Rules(separation="blocking"))
    towards_b = Section(origin="C", destination="B", length_km=10, run_s={"T": 600})
    assert check(evolve(scenario, sections=(scenario.sections[0], towards_b))).conflicts == ()
