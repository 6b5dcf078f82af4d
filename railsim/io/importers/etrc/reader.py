"""The trains of a diagram, as far as they run on its lines."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from railsim.analysis.result import count
from railsim.io.importers.etrc.document import Node, read_document
from railsim.io.importers.etrc.railway import Railway
from railsim.io.importers.midnight import backwards, count_on
from railsim.io.importers.names import as_id, distinct, numbered
from railsim.io.importers.published import Dropped, Place, Published, Stop, Trip, some
from railsim.model import DAY_S, InputError

_PERIOD_HOURS = (1, 1_000)
_MOST_SKIPPED = 3
"""A train that calls off the line and misses more of its stations than this has gone another way."""
_FASTEST_KMH = 400
"""A train that would have to be faster to get from one line to another has gone a way that the diagram lacks."""


def read_etrc(path: Path) -> Published:
    document = read_document(path)
    period_s = round(3600 * document.child("options").number("period_hours", _PERIOD_HOURS, 24))
    railway = Railway(document, period_s)
    trains = document.children("trains")
    trips, dropped, rejoining = [], [], []
    for train, name in zip(trains, distinct(train.text("checi") or "train" for train in trains)):
        try:
            parts = [part for part in _parts(train, railway, period_s) if len({stop.place for stop in part}) > 1]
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
    notes = [
        "Each train runs once, from its first time on the line. Its rows off the line are left out.",
        *railway.notes,
    ]
    warnings = list(railway.warnings)
    if rejoining:
        warnings.append(
            f"A train that leaves the line and comes back is one train for each part "
            f"({count(len(rejoining), 'train')}): {some(rejoining)}."
        )
    if period_s != DAY_S:
        warnings.append(
            f"The diagram repeats every {period_s / 3600:g} h (period_hours). One period is imported, from 00:00, "
            "so conflicts with the trains of the next period are not seen."
        )
    return Published(
        name=document.child("line").text("name") or path.stem,
        places={name: Place(name) for name in railway.stations},
        trips=numbered(trips),
        dropped=tuple(dropped),
        notes=tuple(notes),
        warnings=tuple(warnings),
        files=(path,),
        line=railway.stretches,
        exact=True,
    )


def _parts(train: Node, railway: Railway, period_s: int) -> Iterator[tuple[Stop, ...]]:
    """Each unbroken run on the diagram's lines."""
    rows = train.children("timetable")
    names = [row.text("zhanming") for row in rows]
    part: list[Stop] = []
    strayed = False
    for position, row in enumerate(rows):
        neighbours = names[max(position - 1, 0) : position + 2]
        station = railway.find(names[position], neighbours)
        if station is None:
            strayed = True
            continue
        arrival, departure = row.time("ddsj", period_s), row.time("cfsj", period_s)
        if part:
            way = railway.way(part[-1].place, station)
            run_s = (arrival - (part[-1].departure or 0)) % period_s
            if _keeps_to(way, railway, run_s, strayed=strayed):
                part += (Stop(passed, passes=True) for passed in railway.waypoints(way))
            else:
                yield tuple(part)
                part = []
        strayed = False
        # A timetable is often cut to the line, so its first and last rows need not be where the train starts and ends.
        ends = [train.text(key) for key, at in (("sfz", 0), ("zdz", len(rows) - 1)) if at == position]
        terminus = any(not end or railway.find(end, neighbours) == station for end in ends)
        stops = arrival != departure or terminus or row.fields.get("business") is True
        part.append(Stop(station, arrival, departure, passes=not stops))
    yield tuple(part)


def _keeps_to(way: Sequence[str], railway: Railway, run_s: int, *, strayed: bool) -> bool:
    """Whether a train takes this way between two of its rows. With `strayed`, it has rows elsewhere between them."""
    if not way or (strayed and not 1 < len(way) <= _MOST_SKIPPED + 2):
        return False
    return bool(railway.along_a_line(way[0], way[-1])) or railway.length_km(way) <= _FASTEST_KMH * run_s / 3600
