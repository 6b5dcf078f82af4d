"""The trains of a diagram, as far as they run on its line."""

from collections.abc import Iterator
from pathlib import Path

from railsim.analysis.result import count
from railsim.io.importers.etrc.document import Node, read_document
from railsim.io.importers.etrc.line import Line
from railsim.io.importers.midnight import backwards, count_on
from railsim.io.importers.names import as_id, distinct, numbered
from railsim.io.importers.published import Dropped, Place, Published, Stop, Trip, some
from railsim.model import DAY_S, InputError

_PERIOD_HOURS = (1, 1_000)
_MOST_SKIPPED = 3
"""A train that calls off the line and misses more of its stations than this has gone another way."""


def read_etrc(path: Path) -> Published:
    document = read_document(path)
    period_s = round(3600 * document.child("options").number("period_hours", _PERIOD_HOURS, 24))
    line = Line(document.child("line"), period_s)
    trains = document.children("trains")
    trips, dropped, rejoining = [], [], []
    for train, name in zip(trains, distinct(train.text("checi") or "train" for train in trains)):
        try:
            parts = [part for part in _parts(train, line, period_s) if len({stop.place for stop in part}) > 1]
        except InputError as error:
            dropped.append(Dropped(name, f"cannot be read at {error.place}: {error.cause}"))
            continue
        for part in parts:
            stops = count_on(part, period_s, within_s=max(period_s, DAY_S) // 2)
            if fault := backwards(stops):
                dropped.append(Dropped(name, fault))
            else:
                trips.append(Trip(name, as_id(train.text("type")) or "train", stops))
        if not parts:
            dropped.append(Dropped(name, "has fewer than two stations on this line"))
        if len(parts) > 1:
            rejoining.append(name)
    notes = ["Each train runs once, from its first time on the line. Its rows off the line are left out.", *line.notes]
    if rejoining:
        notes.append(
            f"A train that leaves the line and comes back is one train for each part "
            f"({count(len(rejoining), 'train')}): {some(rejoining)}."
        )
    warnings = list(line.warnings)
    if period_s != DAY_S:
        warnings.append(
            f"The diagram repeats every {period_s / 3600:g} h (period_hours). One period is imported, from 00:00, "
            "so conflicts with the trains of the next period are not seen."
        )
    return Published(
        name=document.child("line").text("name") or path.stem,
        places={name: Place(name) for name in line.names},
        trips=numbered(trips),
        dropped=tuple(dropped),
        notes=tuple(notes),
        warnings=tuple(warnings),
        files=(path,),
        line=line.stretches,
        exact=True,
    )


def _parts(train: Node, line: Line, period_s: int) -> Iterator[tuple[Stop, ...]]:
    """Each unbroken run on the line."""
    rows = train.children("timetable")
    part: list[Stop] = []
    last, strayed = None, False
    for position, row in enumerate(rows):
        number = line.find(row.text("zhanming"))
        if number is None:
            strayed = True
            continue
        if strayed and last is not None and not 0 < abs(number - last) <= _MOST_SKIPPED + 1:
            yield tuple(part)
            part = []
        last, strayed = number, False
        arrival, departure = row.time("ddsj", period_s), row.time("cfsj", period_s)
        # A timetable is often cut to the line, so its first and last rows need not be where the train starts and ends.
        ends = [train.text(key) for key, at in (("sfz", 0), ("zdz", len(rows) - 1)) if at == position]
        terminus = any(not end or line.find(end) == number for end in ends)
        stops = arrival != departure or terminus or row.fields.get("business") is True
        part.append(Stop(line.names[number], arrival, departure, passes=not stops))
    yield tuple(part)
