"""A printed timetable with one row a train, turned so that it can be read as the usual grid."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from railsim.io.importers.plain.words import Headings, Row, has_time, is_blank, parse_times
from railsim.model import DAY_S

_STRONG = 3
"""The weight of a sign that outweighs the corner's heading and the steps in time together."""


class Layout(NamedTuple):
    """Which way round a grid is, and whether the table leaves room for doubt."""

    trains_down: bool
    doubtful: bool = False

    def warnings(self) -> Iterator[str]:
        """Say how the grid was read, unless it is plainly the usual way round."""
        rows, columns = ("train", "station") if self.trains_down else ("station", "train")
        reading = f"The table is read with one row a {rows} and one column a {columns}."
        if self.doubtful:
            yield f"{reading} If it is the other way round, name its first column with --column {columns}=HEADING."
        elif self.trains_down:
            yield reading


def layout_of(rows: Sequence[Row], headings: Headings) -> Layout:
    """Tell whether the trains run down the side of the grid whose header is the first row.

    A corner headed "Train" may stand for its row or for its column, so several signs are weighed.
    """
    header, *below = rows
    roles = [headings.role(cell) for cell in header.cells]
    side = _side(header, headings)
    side_roles = {headings.role(row.cells[side]) for row in below}
    body = [row for row in below if any(map(has_time, row.cells))]
    top = [cell for at, cell in enumerate(header.cells) if at != side]
    numbers = _numbered([row.cells[side] for row in body]) - _numbered(top)
    if "station" in roles[1:] or "station" in headings.given:
        return Layout(trains_down=False)
    # Distances belong to stations, and classes to trains.
    if "km" in roles or "class" in side_roles:
        return Layout(trains_down=False, doubtful=numbers > 0)
    if "km" in side_roles or "class" in map(headings.role, top):
        return Layout(trains_down=True, doubtful=numbers < 0)
    corner = {"train": 1, "station": -1}.get(roles[side] or "", 0)
    chosen = corner > 0 and "train" in headings.given
    # The next station is mostly closer in time than the next train.
    along_s = _usual_step_s([row.cells for row in body])
    down_s = _usual_step_s(list(zip(*(row.cells for row in body))))
    steps = (along_s < down_s) - (along_s > down_s)
    weight = _STRONG * numbers + (_STRONG if chosen else corner) + steps
    trains_down = weight > 1
    named_so = numbers == (1 if trains_down else -1)
    headed_so = chosen if trains_down else corner < 0
    return Layout(trains_down, doubtful=not (named_so or headed_so))


def turned_blocks(rows: Sequence[Row], headings: Headings) -> Iterator[list[Row]]:
    """Yield the rows under each header as columns. The header may come again, as for the other direction."""
    side = _side(rows[0], headings)
    corner = rows[0].cells[side]
    stations = set(rows[0].cells) - {corner, ""}
    # A row with one cell is a title, or a train with no times.
    rows = [row for row in rows if sum(map(bool, row.cells)) > 1 or any(map(str.isdigit, row.cells[side]))]
    starts = [
        at
        for at, row in enumerate(rows)
        if row.cells[side] == corner and (corner or stations & set(row.cells)) and not any(map(has_time, row.cells))
    ]
    order = [side, *(at for at in range(len(rows[0].cells)) if at != side)] if rows else []
    for first, end in pairwise([*starts, len(rows)]):
        block = rows[first:end]
        yield [
            Row(block[0].table, block[0].line, [row.cells[at] for row in block], [row.sources[at] for row in block])
            for at in order
        ]


def _side(header: Row, headings: Headings) -> int:
    """The column that names the rows."""
    return next((at for at, cell in enumerate(header.cells) if headings.role(cell) == "train"), 0)


def _numbered(names: Sequence[str]) -> bool:
    """Whether most of the names hold a digit, as those of trains do and those of stations do not."""
    filled = [name for name in names if not is_blank(name)]
    return 2 * sum(any(map(str.isdigit, name)) for name in filled) > len(filled)


def _usual_step_s(lines: Sequence[Sequence[str]]) -> float:
    """The median time between neighbours in these rows or columns, whichever comes first."""
    steps_s = []
    for cells in lines:
        times = [parse_times(cell)[0][0] for cell in cells if has_time(cell)]
        steps_s += [min((b - a) % DAY_S, (a - b) % DAY_S) for a, b in pairwise(times)]
    return median(steps_s) if steps_s else DAY_S
