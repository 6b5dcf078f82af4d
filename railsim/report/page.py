"""report.html: one page that needs no other file."""

import re
from base64 import b64encode
from collections.abc import Mapping
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import TYPE_CHECKING, Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from railsim.analysis.checking import Check
from railsim.analysis.doubts import WARNING
from railsim.analysis.result import Result
from railsim.report.contents import Contents
from railsim.report.headlines import headline
from railsim.report.interactive import assets
from railsim.report.interactive.data import page_data
from railsim.report.views import Front

if TYPE_CHECKING:
    import pandas as pd

SHOWN_ROWS = 20

_MOST_ROWS = {"": 1000, "point": 20_000, "conflict": 20_000}
"""How many rows the page holds, by what a click on one shows."""

_SHARES = re.compile(r"limit|consumption|.*(_rate|utilisation)|(.*share|within_\d+)(_low|_high)?")
"""The columns that are shown as percentages."""
_UNITS = {"s": "s", "m": "m", "km": "km", "kmh": "km/h"}


class _Table(NamedTuple):
    name: str
    headings: list[str]
    numeric: list[bool]
    rows: list[tuple[str, ...]]
    length: int
    click: str


def report_html(
    result: Result, parts: Contents, frames: Mapping[str, "pd.DataFrame"], files: Mapping[str, bytes], seed: int | None
) -> bytes:
    """`files` are the folder's other files, the pictures among them."""
    tables = _tables(parts, frames)
    data = {
        **page_data(parts),
        "tables": [table._asdict() for table in tables],
        "front": parts.front and _front(parts.front, frames["front"]),
    }
    page = _template().render(
        title=parts.title,
        scenario=parts.scenario,
        headline=headline(result),
        warnings=result.warnings,
        answer=[line for line in result.describe() if not line.startswith(WARNING)],
        seed=seed,
        pictures=[
            (p, b64encode(files[f"{p.name}.svg"]).decode()) for p in parts.pictures if p.embedded or not parts.views
        ],
        replaced=[picture for picture in parts.pictures if parts.views and not picture.embedded],
        pictures_first=parts.pictures_first,
        tables=tables,
        shown_rows=SHOWN_ROWS,
        data=data,
        style=assets.own("report.css"),
        scripts=assets.scripts(),
        plotly=assets.plotly() if parts.views or parts.sites else "",
        # Names only: the page gets mailed, and a path tells of the sender's machine.
        inputs=[path.name for path in parts.sources],
        files=list(files),
        version=_version(),
    )
    return page.encode("utf-8", "replace")


@cache
def _template() -> Template:
    templates = Environment(
        loader=PackageLoader("railsim.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates.get_template("report.html")


def _tables(parts: Contents, frames: Mapping[str, "pd.DataFrame"]) -> list[_Table]:
    clicks = {"front": "point"} if parts.front else {}
    if parts.views and (view := parts.views[0]).conflicts:
        frames = {**frames, **Check(view.scenario, view.timetable, tuple(view.conflicts)).tables()}
        clicks["conflicts"] = "conflict"
    return [_table(name, frame, clicks.get(name, "")) for name, frame in frames.items()]


def _front(front: Front, frame: "pd.DataFrame") -> dict[str, Any]:
    axes = {"axes": [_heading(axis) for axis in front.axes], "values": [frame[axis].tolist() for axis in front.axes]}
    return {**_table("front", frame, "point")._asdict(), **axes}


def _table(name: str, table: "pd.DataFrame", click: str) -> _Table:
    shown = table.head(_MOST_ROWS[click])
    cells = shown.astype(object).where(shown.notna(), None)
    columns = [[_cell(column, value) for value in cells[column]] for column in shown.columns]
    numeric = [dtype.kind in "iuf" for dtype in shown.dtypes]
    return _Table(
        name, [_heading(str(column)) for column in shown.columns], numeric, list(zip(*columns)), len(table), click
    )


def _heading(column: str) -> str:
    stem, _, suffix = column.rpartition("_")
    words = f"{stem} ({_UNITS[suffix]})" if stem and suffix in _UNITS else column
    return words[:1].upper() + words[1:].replace("_", " ")


def _cell(column: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if _SHARES.fullmatch(column):
        return f"{value:.1%}"
    return f"{value:,.0f}" if column.endswith("_s") or value % 1 == 0 else f"{value:,.2f}"


def _version() -> str:
    try:
        return version("railsim")
    except PackageNotFoundError:
        return "(not installed)"
