"""A figure as the bytes of its files."""

import struct
import warnings
import zlib
from collections.abc import Callable
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib import rc_context, rcdefaults, rcParams
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from railsim.report.plots.quick_axis import quicken

_DPI = 150
_INCHES_A_METRE = 39.37
_SETTINGS: dict[Any, object] = {
    # Text stays text in SVG, so that it can be edited and the reader's fonts fill any gaps in ours.
    "svg.fonttype": "none",
    "svg.hashsalt": "railsim",
    # Hinting is slow, and at this resolution makes little difference.
    "text.hinting": "no_hinting",
    "figure.dpi": _DPI,
}


def rendered(draw: Callable[[], Axes]) -> dict[str, bytes]:
    """PNG and SVG, by suffix. The same picture gives the same bytes, whatever the user's matplotlibrc says."""
    with rc_context(), warnings.catch_warnings():
        rcdefaults()
        rcParams.update(_SETTINGS)
        # `fonts` has said so once; matplotlib would for every letter.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = draw().figure.figure
        assert isinstance(figure, Figure)
        quicken(figure)
        png, svg = _png(figure), BytesIO()
        # The first drawing has placed everything.
        figure.set_layout_engine(None)
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return {"png": png, "svg": svg.getvalue()}


def _png(figure: Figure) -> bytes:
    """Pillow tries every filter on every row, which takes three times as long and makes a diagram no smaller."""
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    height, width, _ = pixels.shape
    # Each row begins with the number of its filter, 0 for none.
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))
    dots_a_metre = round(_DPI * _INCHES_A_METRE)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 6, 0, 0, 0),  # 8 bits each of red, green, blue and alpha
        b"pHYs" + struct.pack(">2IB", dots_a_metre, dots_a_metre, 1),
        b"IDAT" + zlib.compress(rows.data, 2),
        b"IEND",
    )
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
