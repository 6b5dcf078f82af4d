import io
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from attrs import evolve
from matplotlib import font_manager
from matplotlib.figure import Figure

from railsim.analysis.checking import check
from railsim.analysis.compression import compress
from railsim.graph import EventGraph
from railsim.model import Blocking, Closure, InputError, Rules, Scenario, Section, Station, TrainClass
from railsim.report import plot_compression, plot_stairways, plot_time_distance
from railsim.report.geometry.corridors import corridors
from railsim.report.pictures import Picture
from railsim.report.plots import fonts
from tests.support import headways, line, timetable, train

HOUR = 3600
OPEN_ENDS = {"A": {"boundary": True}, "B": {"boundary": True}}


def shapes(ax, label):
    return [path.vertices for c in ax.collections if c.get_label() == label for path in c.get_paths()]


def extents(ax, label):
    """Each shape's first and last second, and its first and last kilometre."""
    return sorted((v[:, 0].min(), v[:, 0].max(), v[:, 1].min(), v[:, 1].max()) for v in shapes(ax, label))


def crosses(ax):
    return [tuple(point) for line in ax.lines if line.get_label() == "Conflict" for point in line.get_xydata()]


def svg_texts(draw):
    svg = Picture("p", "", draw).files()["p.svg"]
    return [text.text for text in ElementTree.parse(io.BytesIO(svg)).iterfind(".//{*}text")]


def junction():
    """A - B - C, and a branch B - D. Three trains keep to the main line and one takes the branch."""
    trains = [*(train(f"M{n}", "AC", earliest=n * HOUR) for n in range(3)), train("X", "AD", earliest=4 * HOUR)]
    main = line([2, 2, 2], [])
    branch = Section(origin="B", destination="D", length_km=5, run_s={"T": 300})
    stations = (*main.stations, Station(id="D", tracks=1))
    return evolve(main, stations=stations, sections=(branch, *main.sections), trains=tuple(trains))


def high_speed(*departures_s):
    """400 m trains that pass at 100 m/s over five blocks of 2,000 m."""
    fast = TrainClass(id="T", speed_kmh=360, length_m=400)
    trains = [train(f"T{n}", "AB", earliest=time_s) for n, time_s in enumerate(departures_s)]
    rules = Rules(separation="blocking", blocking=Blocking(setup_s=5, sight_s=3, release_s=5))
    return line([2, 2], trains, rules, [fast], OPEN_ENDS, run_s={}, blocks=5)


def test_stations_lie_at_true_distance_and_the_clock_passes_midnight():
    scenario = line([1, 1, 1], [train("N", "AC", earliest=23 * HOUR + 3000)], station={"B": {"name": "Brno"}})
    scenario = evolve(scenario, sections=(scenario.sections[0], evolve(scenario.sections[1], length_km=30)))
    ax = plot_time_distance(scenario)
    assert {t.get_text(): t.get_position()[1] for t in ax.get_yticklabels()} == pytest.approx(
        {"A": 0, "Brno": 10, "C": 40}
    )
    assert {"23:50", "24:00", "24:10"} <= {label.get_text() for label in ax.get_xticklabels()}
    assert extents(ax, "T") == [(85_800, 87_000, 0, 40)]


def test_a_line_follows_the_speed_profile():
    # From rest at 0.5 m/s² to 20 m/s takes 40 s and 400 m; with braking alike, 10 km take 540 s.
    emu = TrainClass(id="T", speed_kmh=72, accel_ms2=0.5, brake_ms2=0.5)
    (points,) = shapes(plot_time_distance(line([1, 1], [train("R", "AB")], classes=[emu], run_s={})), "T")
    assert np.interp([16, 40, 270, 500, 540], *points.T) == pytest.approx([0.064, 0.4, 5, 9.6, 10], abs=0.005)


def test_maintenance_comes_back_daily_and_single_track_is_marked():
    scenario = line([2, 2, 2], [train("R", "AC")])
    second = evolve(scenario.sections[1], tracks=1, closed=(Closure(HOUR, 2 * HOUR),))
    ax = plot_time_distance(evolve(scenario, sections=(scenario.sections[0], second)), window=(0, 30 * HOUR))
    assert extents(ax, "Maintenance") == [(HOUR, 2 * HOUR, 10, 20), (25 * HOUR, 26 * HOUR, 10, 20)]
    assert [extent[2:] for extent in extents(ax, "Single track")] == [(10, 20)]


def test_the_plan_is_drawn_behind_on_the_given_axes():
    ax = Figure().add_subplot()
    planned, late = timetable(R="A 1:00, B 1:10"), timetable(R="A 1:05, B 1:15")
    assert plot_time_distance(line([1, 1], [train("R", "AB")]), late, planned=planned, ax=ax) is ax
    assert (extents(ax, "Planned"), extents(ax, "T")) == ([(3600, 4200, 0, 10)], [(3900, 4500, 0, 10)])


def test_corridors_cover_a_network_busiest_first():
    scenario = junction()
    found = corridors(scenario, EventGraph(scenario).plan(None))
    assert [corridor.ids for corridor in found] == [("A", "B", "C"), ("A", "B", "D")]


def test_only_the_part_on_the_corridor_is_drawn():
    assert extents(plot_time_distance(junction()), "T")[-1] == (4 * HOUR, 4 * HOUR + 600, 0, 10)
    assert extents(plot_time_distance(junction(), corridor=("D", "B")), "T") == [(15_000, 15_300, 0, 5)]


def test_a_reversing_train_is_drawn_out_and_back():
    ax = plot_time_distance(line([1, 1], [train("R", "ABA")]), timetable(R="A 0:00, B 0:10, A 0:20"))
    assert [(v[0, 1], v[-1, 1]) for v in shapes(ax, "T")] == [(0, 10), (10, 0)]


@pytest.mark.parametrize("plot", [plot_time_distance, plot_stairways])
@pytest.mark.parametrize(
    ("options", "words"),
    [({"corridor": ("A", "Cc")}, "nearest is 'C'"), ({"corridor": "AA"}, "two stations"), ({"window": (9, 3)}, "end")],
)
def test_bad_options_are_explained(plot, options, words):
    with pytest.raises(InputError, match=words):
        plot(junction(), **options)


def test_a_stairway_has_one_step_a_block():
    # Locked 8 s before the head enters the block behind; freed 5 s after the tail leaves: 57 s in all.
    steps = extents(plot_stairways(high_speed(1000)), "Block locked")
    assert steps == [(972 + 20 * n, 1029 + 20 * n, 2 * n, 2 * n + 2) for n in range(5)]


def test_stairways_zoom_to_the_first_conflict_and_mark_the_overlap():
    ax = plot_stairways(high_speed(1000, 1100, 1200, 40_000, 40_050))
    start_s, end_s = ax.get_xlim()
    assert 1300 < start_s < 40_000 < end_s <= start_s + HOUR
    assert extents(ax, "Time missing") == [(40_022 + 20 * n, 40_029 + 20 * n, 2 * n, 2 * n + 2) for n in range(5)]


def test_without_conflicts_stairways_zoom_to_the_busiest_time():
    start_s, end_s = plot_stairways(high_speed(1000, 40_000, 40_100, 40_200, 80_000)).get_xlim()
    assert 1100 < start_s < 40_000 < 40_300 < end_s < 80_000


def test_double_track_has_a_panel_for_each_direction_and_single_track_one():
    trains = [train("Down", "AB", earliest=HOUR), train("Up", "BA", earliest=HOUR + 60)]
    down, up = plot_stairways(line([2, 2], trains)).child_axes
    assert (extents(down, "T"), extents(up, "T")) == ([(3600, 4200, 0, 10)], [(3660, 4260, 0, 10)])
    assert [extent[:2] for extent in extents(down, "Least headway behind a train")] == [(3600, 3720), (4200, 4320)]
    assert extents(plot_stairways(line([2, 2], trains), corridor="BA", direction="up"), "T") == [(3660, 4260, 0, 10)]
    single = plot_stairways(line([2, 2], trains, single=True))
    assert len(shapes(single, "T")) == 2
    assert extents(single, "Time missing") == [(3660, 4200, 0, 10)]


def test_a_train_that_runs_through_another_is_marked_where_they_cross():
    scenario = line([2, 2], [train("S", "AB"), train("F", "AB")], station=OPEN_ENDS)
    plan = timetable(S="A 1:00, B 1:20", F="A 1:05, B 1:15")
    (cross,) = crosses(plot_time_distance(scenario, plan, conflicts=check(scenario, plan).conflicts))
    assert cross == pytest.approx((4200, 5))


def test_compression_shows_both_timetables_on_one_scale():
    scenario = line([2, 2], [train("P", "AB"), train("Q", "AB")], headways(120, 120))
    before, after = plot_compression(compress(scenario, timetable(P="A 1:00, B 1:10", Q="A 2:00, B 2:10"))).child_axes
    assert before.get_xlim() == after.get_xlim()
    assert [[extent[0] for extent in extents(ax, "T")] for ax in (before, after)] == [[3600, 7200], [3600, 3720]]
    assert after.get_title("left") == "Compressed to 12 min"
    assert after.get_title("right").startswith("A - B: occupancy 4 min")


def test_names_stay_text():
    stations = {"A": {"name": r"$\frac{a$ <b>"}, "B": {"name": "Žďár\x01"}}
    scenario = line([1, 1], [train("$1$", "AB", "_k")], None, [TrainClass(id="_k")], stations, run_s={"_k": 600})
    assert {r"$\frac{a$ <b>", "Žďár ", "$1$", "_k"} <= set(svg_texts(lambda: plot_time_distance(scenario)))


def test_crowded_station_names_keep_apart_and_the_ends_stay():
    ids = [f"S{n}" for n in range(200)]
    scenario = Scenario(
        classes=(TrainClass(id="T", speed_kmh=100),),
        stations=tuple(Station(id=s, tracks=1) for s in ids),
        sections=tuple(Section(origin=ids[n], destination=ids[n + 1], length_km=1) for n in range(199)),
        trains=(train("R", ["S0", "S199"]),),
        rules=headways(),
    )
    labels = plot_time_distance(scenario).get_yticklabels()
    boxes = [label.get_window_extent() for label in labels]
    assert (labels[0].get_text(), labels[-1].get_text()) == ("S0", "S199")
    assert len(labels) > 25
    assert not any(boxes[n].overlaps(boxes[n + 1]) for n in range(len(boxes) - 1))


def test_a_font_with_the_letters_is_found():
    # DejaVu Sans lacks this letter; STIXGeneral, which also comes with matplotlib, has it.
    letter = "\N{SCRIPT SMALL G}"
    families = fonts.families_for([letter])
    assert families[0] == "DejaVu Sans"
    assert font_manager.get_font(font_manager.findfont(families[1])).get_char_index(ord(letter))


def test_letters_that_no_font_has_warn_once():
    fonts._warn_once.cache_clear()
    scenario = line([1, 1], [train("R", "AB")], station={"A": {"name": "\U000e0fff"}})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        texts = [svg_texts(lambda: plot_time_distance(scenario)) for _ in range(2)]
    assert ["Noto Sans CJK" in str(warning.message) for warning in caught] == [True]
    assert "\U000e0fff A" in texts[0]
