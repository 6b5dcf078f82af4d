import json

import pytest
from matplotlib.figure import Figure

import optim
import railsim
from optim.knee import knee
from optim.timetabling.outcome import Outcome, Progress
from optim.timetabling.result import Optimization
from tests.support import headways, line, timetable, train

SCENARIO = line([2, 2], [train("X", "AB", ideal=0), train("Y", "AB", ideal=3600)], headways(open=0, close=36000))


def result(objectives, values, bounds):
    """Y leaves 2, 20 or 60 min behind X."""
    runs = ["A 0:02, B 0:12", "A 0:20, B 0:30", "A 1:00, B 1:10"][: len(values)]
    timetables = tuple(timetable(X="A 0:00, B 0:10", Y=run) for run in runs)
    history = Progress(0.1, 0, 5, ()), Progress(0.2, 1, 10, tuple(map(min, zip(*values))))
    return Optimization(SCENARIO, Outcome(objectives, timetables, values, bounds, history, 10, "generations", 7))


FRONT = result(("station-occupancy", "deviation"), ((120, 6960), (1200, 4800), (3600, 0)), (60, 0))


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(5, 5)], 0),
        ([(0, 9000), (1, 2000), (2, 1500), (9, 0)], 1),
        ([(0, 1), (1, 0)], 0),
        ([(0, 9, 4), (3, 3, 4), (9, 0, 4)], 1),
    ],
)
def test_the_knee_is_nearest_to_the_best_of_everything_whatever_the_units(points, expected):
    assert knee(points) == expected


def test_one_objective_gives_its_totals_and_its_gap():
    single = result(("makespan",), ((720,),), (600,))
    expected = {
        "travel_time_s": 1200,
        "waiting_s": 0,
        "deviation_s": 6960,
        "makespan_s": 720,
        "station_occupancy_s": 120,
        "capacity": 600,
        "evaluations": 10,
        "bound": 600,
        "gap": 1 / 6,
        "stopped": "generations",
        "seed": 7,
    }
    assert {key: single.summary()[key] for key in expected} == expected
    assert single.describe()[0] == "Least makespan: 12 min; the bound is 10 min, a gap of 16.7%."


def test_a_fitness_of_the_users_own_has_no_unit_and_no_bound():
    own = result(("fitness",), ((2.5,),), (None,))
    assert (own.summary()["fitness"], own.summary()["gap"], own.describe()[0]) == (2.5, None, "Least fitness: 2.5.")


def test_a_front_is_written_with_a_timetable_for_each_point(tmp_path):
    railsim.write_results(FRONT, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["knee"], summary["deviation_s"]) == (1, 4800)
    assert summary["gaps"] == {"station-occupancy": 0.5, "deviation": 0}
    written = [railsim.read_timetable(tmp_path / point["timetable"], SCENARIO) for point in summary["front"]]
    assert [(t.calls["Y"][0].departure, t.calls["Y"][0].track) for t in written] == [
        (s, "down 1") for s in (120, 1200, 3600)
    ]
    assert railsim.read_timetable(tmp_path / "timetable.csv", SCENARIO) == written[1]
    names = {
        "front.csv",
        "trains.csv",
        "classes.csv",
        "convergence.csv",
        "front.png",
        "deviation.png",
        "convergence.png",
    }
    assert names <= {path.name for path in tmp_path.iterdir()}


def test_plots_draw_minutes_on_the_axes_that_they_are_given():
    front, deviation, convergence = Figure().subplots(3)
    assert optim.plot_front(FRONT, ax=front) is front
    assert [drawn.get_xydata().tolist() for drawn in front.lines] == [[[2, 116], [20, 80], [60, 0]], [[20, 80]]]
    assert [bar.get_height() for bar in optim.plot_deviation(FRONT, ax=deviation).patches] == [0, 80]
    panels = optim.plot_convergence(FRONT, ax=convergence).child_axes
    assert [panel.lines[0].get_xydata().tolist() for panel in panels] == [[[1, 2]], [[1, 0]]]


def test_three_objectives_get_an_axis_each():
    values = (120, 6960, 720), (1200, 4800, 1800), (3600, 0, 4200)
    ax = optim.plot_front(result(("station-occupancy", "deviation", "makespan"), values, (0, 0, 0)))
    assert [text.get_text() for text in ax.get_xticklabels()] == ["Station occupancy", "Deviation", "Makespan"]
    assert list(ax.lines[-1].get_ydata()) == pytest.approx([18 / 58, 80 / 116, 18 / 58])


def test_the_legend_of_each_convergence_panel_clears_its_line():
    for panel in optim.plot_convergence(FRONT).child_axes:
        panel.figure.draw_without_rendering()
        _, line_y = panel.transData.transform(panel.lines[0].get_xydata()[-1])
        assert line_y < panel.get_legend().get_window_extent().y0
