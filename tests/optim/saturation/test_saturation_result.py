"""Tables and pictures, from outcomes that are written out here so that no search runs."""

import numpy as np
import pytest
from attrs import evolve
from matplotlib.figure import Figure

import optim
import railsim
from optim.saturation.outcome import Point, Prices, Saturated
from optim.saturation.reasons import Reason
from optim.saturation.result import Saturation
from optim.saturation.tracks import with_tracks_kept
from railsim.graph import EventGraph
from railsim.model import InputError, Timetable
from tests.support import line, timetable, train

FULL = Reason("line", "A>B")


def outcome(*mixes, groups="xy", fixed=None):
    """Four candidates a group, which leave every two minutes from 1:00 in the order of the groups."""
    trains = [train(f"{group}{number}", "AB", group=group) for group in groups for number in range(4)]
    scenario, fixed = line([2, 2], [train("F", "AB"), *trains]), fixed or Timetable({})
    points = []
    for mix in mixes:
        running = [f"{group}{number}" for group, most in zip(groups, mix) for number in range(most)]
        runs = timetable(**{name: f"A 1:{2 * i:02}, B 1:{10 + 2 * i}" for i, name in enumerate(running)})
        left_out = {t.id: FULL for t in trains if t.id not in running}
        points.append(Point(Timetable(runs.calls | fixed.calls), dict(zip(groups, mix)), 0, left_out))
    prices = Prices(("A>B", "B>A", "B tracks"), 3600, 60, np.array([[0.25, 0.5, 0], [0, 0, 0], [0, 0, 2]]))
    history = ((0.0, 0, 8), (1.0, 5, 8))
    found = Saturated(
        scenario, fixed, dict.fromkeys(groups, 4), tuple(points), len(mixes) > 1, 8, prices, history, "generations", 0
    )
    return Saturation(scenario, found)


def test_the_summary_counts_candidates_apart_from_fixed_trains():
    result = outcome((4, 2), fixed=timetable(F="A 0:00, B 0:10"))
    summary = result.summary()
    assert [summary[key] for key in ("trains", "fixed", "candidates", "gap")] == [6, 1, 8, 2 / 8]
    assert summary["left_out"] == [{"train": name, "kind": "line", "resource": "A>B"} for name in ("y2", "y3")]
    assert summary["bottlenecks"] == [
        {"resource": "B tracks", "price": 2, "peak": "01:02:00"},
        {"resource": "A>B", "price": 0.75, "peak": "01:01:00"},
    ]
    assert result.describe()[0] == "Room for 6 of 8 candidates beside 1 fixed train: x 4, y 2."
    added = result.tables()["added"]
    assert list(added["train"]) == ["x0", "x1", "x2", "x3", "y0", "y1"]
    assert list(added.loc[5, ["from", "to", "departure", "arrival"]]) == ["A", "B", "01:10:00", "01:20:00"]


def test_the_largest_total_need_not_be_nearest_to_the_utopian_point():
    # From (4, 4), the distances are 4, the root of 8, and 3.
    summary = outcome((0, 4), (2, 2), (4, 1)).summary()
    assert (summary["utopian"], summary["largest"], summary["trains"]) == ({"x": 4, "y": 4}, 2, 5)
    assert summary["nearest"] == 1
    assert [point["timetable"] for point in summary["front"]] == [f"front/point-0{n}.csv" for n in (1, 2, 3)]


def test_a_front_is_drawn_on_the_axes_given():
    result = outcome((0, 4, 1), (2, 2, 2), (4, 1, 0), groups="xyz")
    pairs, space, mix = Figure(figsize=(12, 18)).subplots(3)
    assert optim.plot_groups(result, ax=pairs) is pairs
    assert pairs.child_axes[2].lines[0].get_xydata().tolist() == [[4, 1], [2, 2], [1, 0]]
    heights = optim.plot_groups_3d(result, ax=space).child_axes[0].lines[0].get_data_3d()[2]
    assert list(heights) == [1, 2, 0]
    assert list(optim.plot_mix(result, "x", ax=mix).child_axes[0].lines[0].get_xdata()) == [0, 2 / 6, 4 / 5]
    with pytest.raises(InputError, match="pareto"):
        optim.plot_groups(outcome((4, 2)))


def test_added_trains_are_set_off_and_the_dearest_resource_is_on_top():
    result = outcome((2, 0), fixed=timetable(F="A 0:00, B 0:10"))
    drawn = {lines.get_label(): len(lines.get_segments()) for lines in optim.plot_added(result).collections}
    assert drawn == {"Fixed": 1, "T": 2}
    image = optim.plot_prices(result).images[0]
    assert image.get_array().tolist() == [[0, 0, 2], [0.25, 0.5, 0]]
    assert list(image.get_extent()[:2]) == [3600, 3780]


def test_a_report_is_written_when_nothing_fits(tmp_path):
    railsim.write_results(outcome((0, 0)), tmp_path)
    assert len((tmp_path / "added.csv").read_text().splitlines()) == 1
    assert len((tmp_path / "left_out.csv").read_text().splitlines()) == 1 + 8


@pytest.mark.parametrize(("kept", "other"), [("down 1", "down 2"), ("down 2", "down 1"), ("7a", "down 1")])
def test_an_added_train_keeps_off_the_track_of_a_fixed_one(kept, other):
    graph = EventGraph(line([2, 2, 2], [train(name, "ABC", stops="B") for name in "FX"]))
    both = timetable(X="A 0:00, B 0:10-0:20, C 0:30", F="A 0:05, B 0:15-0:25, C 0:35")
    first, stop, last = both.calls["F"]
    fixed = Timetable({"F": (first, evolve(stop, track=kept), last)})
    calls = with_tracks_kept(graph, both, fixed).calls
    assert (calls["F"][1].track, calls["X"][1].track) == (kept, other)


def test_a_search_that_ends_at_once_shows_no_negative_times():
    result = outcome((4, 4))
    ax = optim.plot_bound(evolve(result, outcome=evolve(result.outcome, history=((0.0, 8, 8),))))
    assert min(tick for tick in ax.get_xticks() if tick >= ax.get_xlim()[0]) == 0
