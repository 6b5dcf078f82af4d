"""The diagrams show which running track a train takes, and where it waits."""

import numpy as np
import pytest
from attrs import evolve

from railsim import check, load_example, simulate
from railsim.graph import EventGraph
from railsim.model import Call, Timetable
from railsim.report import plot_stairways, plot_time_distance
from railsim.report.contents import contents_of
from railsim.report.geometry.corridors import Corridor
from railsim.report.geometry.runs import runs_on
from railsim.report.interactive.data import page_data
from railsim.report.plots.running_tracks import RELIEF
from tests.strategies import random_scenario
from tests.support import high_speed_line, train


def widened(tracks, *trains):
    """Two sections of 20 km, in blocks of 2 km, run at 100 m/s."""
    scenario = high_speed_line(list(trains))
    return evolve(scenario, sections=tuple(evolve(s, tracks=n) for s, n in zip(scenario.sections, tracks)))


def drawn(ax, label):
    return [path.vertices for group in ax.collections if group.get_label() == label for path in group.get_paths()]


def way_of_x(*calls):
    scenario = high_speed_line([train("X", "AC")])
    (run,) = runs_on(EventGraph(scenario), Timetable({"X": calls}), Corridor.through(scenario.network, "AC"))
    return run


def test_a_wait_is_drawn_at_its_signal():
    # Block 5 begins 8 km from A, which the train reaches after 80 s.
    run = way_of_x(Call("A", 0, 0, held={"block 5": 60}), Call("B", 260, 260), Call("C", 460, 460))
    assert [run.km_at(time_s) for time_s in (40, 80, 140, 200, 260)] == pytest.approx([4, 8, 8, 14, 20])


def test_a_wait_at_a_home_signal_is_drawn_before_the_station():
    # The home signal stands the train's 400 m and the throat's 200 m short of B.
    run = way_of_x(Call("A", 0, 0), Call("B", 250, 250, held={"home": 50}), Call("C", 450, 450))
    assert [run.km_at(time_s) for time_s in (100, 194, 244, 250)] == pytest.approx([10, 19.4, 19.4, 20])


def test_tracks_are_chosen_named_and_marked():
    # They leave together, so they need a track each as far as B, and clash on the double track beyond.
    ax = plot_time_distance(widened((4, 2), train("X", "AC", earliest=0), train("Y", "AC", earliest=20)))
    assert sorted(text.get_text() for text in ax.texts if text.get_bbox_patch()) == ["1", "2"]
    (hollow,) = drawn(ax, RELIEF)
    (band,) = drawn(ax, "4 tracks")
    assert (hollow[0, 1], hollow[-1, 1]) == (band[:, 1].min(), band[:, 1].max()) == (0, 20)


def test_each_running_line_has_a_panel_of_stairways():
    trains = [train(name, way, earliest=0) for name, way in zip("WXYZ", ("AC", "AC", "CA", "CA"))]
    panels = plot_stairways(widened((4, 4), *trains)).child_axes
    assert [panel.get_title("left")[-7:] for panel in panels] == ["track 1", "track 2", "track 3", "track 4"]
    assert [len(drawn(panel, "Block locked")) for panel in panels] == [20] * 4


def test_a_clash_on_a_reversible_track_shows_in_that_track_s_panel():
    def on_track_2(way):
        return Call(way[0], 0, 0, line="2"), Call(way[1], 200, 200)

    scenario = widened((3, 2), train("X", "AB"), train("Y", "BA"))
    ax = plot_stairways(scenario, Timetable({"X": on_track_2("AB"), "Y": on_track_2("BA")}), corridor="AB")
    assert ax.get_title("left").endswith("A \N{EN DASH} B, track 2")
    assert (len(drawn(ax, "Reversible line taken")), len(drawn(ax, "Time missing"))) == (2, 1)


def test_the_example_passes_and_its_page_names_every_track():
    result = check(load_example("suburban"))
    (view,) = page_data(contents_of(result))["views"]
    assert result.passed
    assert view["corridors"][0]["tracks"] == ["1", "2", "3", "DF", "DS", "UF", "US"]
    assert any("WEI - HEA track 2" in name for name, _ in view["heat"]["rows"])


@pytest.mark.parametrize("seed", range(12))
def test_a_simulated_train_never_goes_back_in_time_or_place(seed):
    scenario = random_scenario(seed, "blocking", trains=14, wide=True)
    result = simulate(scenario)
    (view,) = page_data(contents_of(result))["views"]
    for run in (run for corridor in view["corridors"] for run in corridor["runs"]):
        steps = np.reshape(run["points"], (-1, 2))[1:]
        assert (steps * (1, 1 if run["forward"] else -1) >= 0).all()
    assert plot_stairways(scenario, result.timetable, log=result.holds).figure
