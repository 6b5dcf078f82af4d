"""Many short texts in one style. A `Text` for each spends most of its time on a layout that one line does not need."""

import math
from functools import lru_cache

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

_ACROSS = {"left": 0, "center": 0.5, "right": 1}
_DROP = {"top": 0.76, "center_baseline": 0.38, "center": 0.27, "baseline": 0, "bottom": -0.22}
"""How far the baseline lies below the anchor, as a share of the font's size."""


class Lettering:
    """Writes in the font, colour and alignment of `style`."""

    def __init__(self, renderer: RendererBase, style: Text) -> None:
        self._renderer, self._font = renderer, style.get_fontproperties().copy()
        self._across, self._drop = _ACROSS[style.get_horizontalalignment()], _DROP[style.get_verticalalignment()]
        self._pen = renderer.new_gc()
        self._pen.set_foreground(style.get_color())
        self._pen.set_linewidth(0)
        self._pen.set_snap(False)
        # SVG aligns by this, so that the words stay in place when the reader has another font.
        self._anchor = Text(horizontalalignment=style.get_horizontalalignment(), rotation_mode="anchor")

    def write(self, words: str, x: float, y: float, angle: float = 0) -> None:
        """`words` are `plain`, and the place is in pixels."""
        renderer, words = self._renderer, words.replace(r"\$", "$")
        self._anchor.set_position((x, y))
        scale = float(renderer.points_to_pixels(1))  # type: ignore[arg-type]
        back, down = scale * self._across * width_pt(words, self._font), scale * self._drop * self._font.get_size()
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        x, y = x - back * cos + down * sin, y - back * sin - down * cos
        if isinstance(renderer, RendererAgg):
            # Filling a known outline is over ten times quicker than setting the letters again.
            place = Affine2D().scale(scale).rotate_deg(angle).translate(x, y)
            self._renderer.draw_path(self._pen, _outline(words, self._font), place, self._pen.get_rgb())
            return
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        renderer.draw_text(self._pen, x, y, words, self._font, angle, ismath=False, mtext=self._anchor)


def width_pt(words: str, font: FontProperties) -> float:
    return float(np.asarray(_outline(words, font).vertices)[:, 0].max(initial=0))


@lru_cache(maxsize=4096)
def _outline(words: str, font: FontProperties) -> Path:
    """In points, from the left end of the baseline."""
    points, codes = text_to_path.get_text_path(font, words)
    return Path(np.reshape(points, (-1, 2)) * font.get_size() / text_to_path.FONT_SCALE, codes or None)
