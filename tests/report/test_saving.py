"""The shortcuts that pictures take on their way to a file, against matplotlib's and Pillow's own work."""

import io

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from railsim.report import plot_time_distance
from railsim.report.plots.quick_axis import quicken
from railsim.report.plots.saving import rendered
from tests.report.test_plots import svg_texts
from tests.support import line, train

SCENARIO = line([1, 1, 1], [train("R", "AC", earliest=3600)], station={"B": {"name": "Long Bridge"}})


def test_a_png_has_the_figures_size_resolution_and_colours():
    def red_left_half():
        return Figure(figsize=(2, 1)).add_axes((0, 0, 0.5, 1), facecolor="red")

    image = Image.open(io.BytesIO(rendered(red_left_half)["png"])).convert("RGB")
    assert image.size == (300, 150)
    assert image.info["dpi"] == pytest.approx((150, 150), abs=0.1)
    assert [image.getpixel((x, 75)) for x in (75, 225)] == [(255, 0, 0), (255, 255, 255)]


def test_quick_axes_look_like_matplotlibs():
    def blurred(quick):
        figure = plot_time_distance(SCENARIO).figure
        if quick:
            quicken(figure)
            assert not figure.axes[0].xaxis.get_visible()
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return np.asarray(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("L").reduce(8), int)

    # A missing or misplaced word changes a patch of this size by 50 or more.
    assert np.abs(blurred(True) - blurred(False)).max() < 30


def test_an_svg_has_all_three_scales():
    assert {"01:00", "01:20", "Long Bridge", "0", "20", "km"} <= set(svg_texts(lambda: plot_time_distance(SCENARIO)))
