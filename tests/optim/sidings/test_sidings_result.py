"""The figures, words and pictures, from findings small enough to work out on paper."""

import json

import numpy as np
import pytest
from attrs import evolve
from matplotlib.figure import Figure

import optim
from optim.intervals import estimate
from optim.sidings.findings import Findings, Survey
from optim.sidings.result import Sidings
from railsim.model import InputError, Mix, Site, TrainClass
from railsim.report.contents import contents_of
from railsim.report.headlines import headline
from railsim.report.interactive.data import page_data
from tests.support import line, train

SCENARIO = line([2, 1, 1, 2], [train("T1", "ABCD")])
T_2 = 4.303
"""Student's t for three runs, from the tables."""


def runs(values):
    return {tuple(key) if isinstance(key, str) else key: np.array(own, float) for key, own in values.items()}


def result(admissible_s=300, scenario=SCENARIO, **changes):
    over_b, meet_b, meet_c, meet_a = ("overtaking", "B"), ("meet", "B"), ("meet", "C"), ("meet", "A")
    findings = Findings(
        sites=(Site(id="B"), Site(id="C", cost=2)),
        mixes=(Mix(id="light", weight=3), Mix(id="heavy")),
        budget=3,
        seed=0,
        scheduling="priority",
        method="enumeration",
        stopped="done",
        survey=Survey(
            np.array([[0, 40], [0, 80], [0, 120]], float),
            [[[over_b, over_b], [meet_c, meet_b]], [[over_b], [meet_c]], [[], [meet_c, meet_a]]],
        ),
        tried=runs({"BC": [100, 200, 300], "B": [109, 210, 311], "C": [150, 250, 350], "": [400, 500, 600]}),
        confirmed=runs({"BC": [100, 100, 100], "B": [119, 120, 121], "": [500, 500, 500]}),
        curves={("B", "C"): runs({1: [200] * 3, 2: [600] * 3, 3: [250] * 3}), (): runs({1: [500] * 3, 2: [900] * 3})},
        trains_per_hour=4,
        built=scenario,
        sample=None,
    )
    return Sidings(scenario, evolve(findings, **changes), admissible_s)


def words(**changes):
    return "\n".join(result(**changes).describe())


def test_the_interval_is_student_s():
    assert estimate([9, 10, 11]) == pytest.approx((10, 10 - T_2 / 3**0.5, 10 + T_2 / 3**0.5), abs=1e-3)


def test_pairing_tells_apart_two_placements_whose_own_intervals_overlap():
    summary = result().summary()
    best, second = summary["placements"][:2]
    assert (summary["best"], best["cost"], second["sites"], summary["told_apart"]) == (["B", "C"], 3, ["B"], True)
    assert best["waiting_high_s"] == pytest.approx(200 + T_2 * 100 / 3**0.5, abs=0.1)
    assert (second["difference_s"], second["difference_low_s"]) == pytest.approx((10, 10 - T_2 / 3**0.5), abs=1e-2)
    assert "can be told apart: with B a train waits 10 s (7.5 to 12) more." in words()


def test_each_cost_that_buys_something_is_a_step():
    gains = result().summary()["gains"]
    assert [(g["sites"], g["cost"], g["gain_s"]) for g in gains] == [
        ([], 0, None),
        (["B"], 1, 290),
        (["B", "C"], 3, 10),
    ]


def test_a_site_s_benefit_alone_and_beside_the_others():
    sites = result().summary()["sites"]
    assert [(s["site"], s["alone_s"], s["in_best_s"]) for s in sites] == [("B", 290, 50), ("C", 250, 10)]
    untried = result(tried=runs({"BC": [1, 2, 3], "": [4, 5, 6]})).summary()["sites"]
    assert [(s["alone_s"], s["in_best_s"]) for s in untried] == [(None, None)] * 2


def test_the_survey_weights_the_mixes():
    survey = result().summary()["survey"]
    stations = {s["station"]: (s["overtakings"], s["meets"], s["needed_share"]) for s in survey["stations"]}
    # A light day counts for 1/4 and a heavy one for 1/12.
    assert stations["B"] == pytest.approx((3 / 4, 1 / 12, 7 / 12), abs=1e-5)
    assert stations["C"] == (0, 0.25, 0.25)
    assert stations["A"] == pytest.approx((0, 1 / 12, 1 / 12), abs=1e-5)
    assert [s["sites"] for s in survey["loop_sets"]] == [["B"], [], ["C"], ["B", "C"]]
    assert [s["share"] for s in survey["loop_sets"]] == pytest.approx([1 / 2, 1 / 4, 1 / 6, 1 / 12], abs=1e-5)
    bins = {b["from_s"]: b["share"] for b in survey["histogram"] if b["share"]}
    assert bins == pytest.approx({0: 3 / 4, 40: 1 / 12, 80: 1 / 12, 120: 1 / 12}, abs=1e-5)
    assert [survey["waiting_s"], *(mix["waiting_s"] for mix in survey["mixes"])] == [20, 0, 80]
    assert survey["mixes"][1]["stations"][1]["needed_share"] == 1


def test_the_capacity_is_read_at_the_first_crossing():
    capacity = [(one["outcome"], one["trains_per_hour"]) for one in result().summary()["capacity"]]
    assert capacity == [("crosses", 5), ("starts above", None)]
    assert "5.0 trains an hour with B + C; fewer than 4.0 trains an hour" in words()
    assert "more than 12.0 trains an hour (the curve never reaches" in words(admissible_s=1000)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "The simulator agrees: it ranked 3 placements, the leading ones in 3 fresh runs"),
        ({}, "a train waits 100 s with B + C, not 200 s."),
        ({"confirmed": runs({"BC": [9, 9, 9], "B": [1, 10, 19]})}, "agrees, though that may be chance"),
        ({"tried": runs({"B": [1, 5, 9], "C": [9, 6, 1], "": [50, 51, 52]})}, "cannot be told apart: with C"),
        ({"tried": runs({"B": [1, 5, 9], "C": [1, 5, 9], "": [50, 51, 52]})}, "the same in every run"),
        ({"tried": runs({"B": [1, 5, 9], "": [9, 6, 1]})}, "at a cost of 1. No loop clearly helps"),
        ({"tried": runs({"": [1, 5, 9], "B": [1, 5, 9]}), "confirmed": {}}, "No loop helps"),
        ({"tried": runs({"": [1, 5, 9]}), "confirmed": {}, "budget": 0.5}, "the cheapest costs 1."),
        ({"scenario": evolve(SCENARIO, classes=(TrainClass(id="T"),))}, "No class has may_wait"),
        ({"trains_per_hour": None, "curves": {(): {}}}, "no practical capacity"),
        ({"confirmed": {}, "stopped": "interrupted"}, "Warning: The simulator did not confirm"),
    ],
)
def test_it_is_said_plainly(changes, said):
    assert said in words(**changes)


def test_it_is_the_headline_if_the_simulator_ranks_another_placement_first():
    # C is the scheduler's third. No loops did better still, but only in the runs before it dropped out.
    doubted = result(confirmed=runs({"BC": [9, 9, 9], "B": [10, 11, 12], "C": [3, 4, 5], "": [1, 2]}))
    said = "The simulator disagrees: it ranks C first, where a train waits 5 s (2.5 to 7.5) less than with"
    assert doubted.describe()[0].startswith(said) and headline(doubted).sentence.startswith(said)
    confirmation = doubted.summary()["confirmation"]
    assert (confirmation["agrees"], confirmation["best"]) == (False, ["C"])
    rows = [("".join(one["sites"]), one["runs"], one["difference_s"]) for one in confirmation["placements"]]
    assert rows == [("BC", 3, 0), ("C", 3, -5), ("B", 3, 2), ("", 2, -7.5)]
    assert "depends on how trains are run" in doubted.summary()["warnings"][0]


def test_a_curve_that_lies_below_another_never_has_the_lower_capacity():
    rng = np.random.default_rng(0)
    beyond = {"starts above": 0, "stays below": np.inf}
    for bare_s in rng.uniform(0, 600, (200, 6)):
        waiting_s = {("B", "C"): bare_s * rng.random(6) ** 0.3, (): bare_s}
        curves = {
            sites: {density: np.full(3, point_s) for density, point_s in zip((0.25, 0.5, 1, 2, 3, 4), own_s)}
            for sites, own_s in waiting_s.items()
        }
        built, bare = (one.trains_per_hour or beyond[one.outcome] for one in result(curves=curves).capacities)
        assert built >= bare


def test_a_study_cut_short_claims_nothing_and_can_still_be_drawn():
    cut = result(tried=runs({"": [1, 5, 9]}), confirmed={}, curves={(): {}}, stopped="time limit")
    summary = json.loads(json.dumps(cut.summary(), allow_nan=False))
    assert [summary[key] for key in ("best", "told_apart", "confirmation", "capacity")] == [[], None, None, []]
    assert cut.describe()[0].startswith("No answer") and cut.warnings[-1].startswith("Reached the time limit")
    assert not {"confirmation", "traffic"} & set(cut.tables())
    assert [picture.name for picture in contents_of(cut).pictures if picture.draw()] == ["gain", "survey", "waiting"]
    with pytest.raises(InputError, match="no curve"):
        optim.plot_traffic(cut)


def test_the_plots_draw_the_figures_on_the_axes_given():
    gain, survey, waiting, traffic = Figure().subplots(4)
    assert optim.plot_gain(result(), ax=gain) is gain
    assert [text.get_text() for text in gain.texts] == ["no loops", "B\nsaves 290 s", "B + C\nsaves 10 s"]
    optim.plot_survey(result(), "light", ax=survey)
    assert [bar.get_height() for bar in survey.patches] == pytest.approx([2 / 3, 0, 0], abs=1e-5)
    optim.plot_waiting(result(), "heavy", ax=waiting)
    assert [bar.get_x() for bar in waiting.patches if bar.get_height()] == [40, 80, 120]
    optim.plot_traffic(result(), ax=traffic)
    assert traffic.lines[0].get_xydata().tolist() == [[4, 200], [8, 600], [12, 250]]
    with pytest.raises(InputError, match="rush"):
        optim.plot_survey(result(), "rush")


@pytest.mark.parametrize(("ends", "km"), [("AD", 14), ("DA", 16)])
def test_a_site_on_the_open_line_is_on_the_pages_chart(ends, km):
    sites = (Site(id="B"), Site(id="new", origin=ends[0], destination=ends[1], km=km))
    scenario = evolve(SCENARIO, sites=sites)
    tried = {("new",): np.array([1.0, 2, 3]), (): np.array([4.0, 5, 7])}
    chart = page_data(contents_of(result(scenario=scenario, sites=sites, tried=tried)))["sites"]
    assert [(site["name"], site["km"], site["built"]) for site in chart["sites"]] == [
        ("B", 10, False),
        ("new", 14, True),
    ]


def test_long_waits_in_thin_traffic_do_not_hide_the_capacity():
    curves = {("B", "C"): runs({0.5: [900] * 3, 1: [200] * 3}), (): runs({0.5: [900] * 3, 1: [200] * 3, 2: [600] * 3})}
    found = [(one.outcome, one.trains_per_hour) for one in result(curves=curves).capacities]
    assert found == [("stays below", None), ("crosses", 5)]
