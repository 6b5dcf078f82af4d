"""One corridor of the time-distance diagram. Times are seconds and places metres."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from railsim.graph import EventGraph, Hold
from railsim.model import Timetable
from railsim.report.geometry.boxes import Box, conflict_marks, lock_boxes
from railsim.report.geometry.corridors import Corridor, weighted_stations
from railsim.report.geometry.outlines import bands, closures
from railsim.report.geometry.runs import Run, runs_on, track_tags
from railsim.report.geometry.windows import whole
from railsim.report.views import View

ByTrain = Mapping[str, Sequence[Hold]]


def corridor_data(
    view: View, graph: EventGraph, drawn: Timetable, behind: Timetable, corridor: Corridor, holds: ByTrain
) -> dict[str, Any]:
    runs, faint = (runs_on(graph, timetable, corridor) for timetable in (drawn, behind))
    window, km = whole([*runs, *faint]), corridor.km
    log = (hold for train in dict.fromkeys(run.train for run in runs) for hold in holds.get(train, ()))
    boxes = lock_boxes(graph, drawn, corridor, runs, log)
    numbers = {id(conflict): number for number, conflict in enumerate(view.conflicts)}
    marks = conflict_marks(graph, drawn, corridor, runs, view.conflicts)
    return {
        "title": corridor.title,
        "ends": corridor.ends,
        "window": window,
        "stations": [
            (_metres(km[station.id]), station.label, min(weight, len(view.scenario.routes) + 1))
            for station, weight in weighted_stations(view.scenario, corridor)
        ],
        "runs": [_run(run, drawn, corridor) for run in runs],
        "behind": [_run(run, behind, corridor) for run in faint],
        "locks": _locks(boxes),
        "marks": [(numbers[id(m.conflict)], round(m.time_s), _metres(m.km), m.conflict.message) for m in marks],
        "chain": _chain(view, boxes),
        "bands": [
            (name, fill, [list(map(_metres, ends)) for ends in places]) for name, fill, places in bands(corridor)
        ],
        "tracks": sorted({leg.track_id for run in runs for leg in run.legs} - {""}),
        "closed": [(a[0], b[0], _metres(a[1]), _metres(b[1])) for a, _, b, _ in closures(corridor, window)],
    }


def _metres(km: float) -> int:
    return round(km * 1000)


def _steps(rows: Any) -> list[int]:
    """Each row less the one before, flattened: small numbers make a small page."""
    steps: list[int] = np.diff(np.rint(rows).astype(int), axis=0, prepend=0).ravel().tolist()
    return steps


def _run(run: Run, timetable: Timetable, corridor: Corridor) -> dict[str, Any]:
    calls = timetable.calls[run.train][run.first : run.last + 1]
    return {
        "train": run.train,
        "forward": run.forward,
        "points": _steps(run.points * (1, 1000)),
        "first": corridor.ids.index(calls[0].station),
        "calls": _steps([(call.arrival, call.departure) for call in calls]),
        **(_tracks(run, corridor) if any(leg.track for leg in run.legs) else {}),
    }


def _tracks(run: Run, corridor: Corridor) -> dict[str, Any]:
    """Return each leg's track, whether that is off the first choice, the points at which legs begin, and the tags."""
    return {
        "tracks": [leg.track_id for leg in run.legs],
        "relief": [int(corridor.is_relief(leg)) for leg in run.legs],
        "cuts": run.cuts,
        "tags": [(track, [(round(s), _metres(km)) for s, km in places]) for track, places in track_tags(run)],
    }


def _locks(boxes: Sequence[Box]) -> list[tuple[str, bool, str, list[int]]]:
    rows = defaultdict(list)
    for box in boxes:
        hold = box.hold
        # On a one-way track a train's hold on the whole line only keeps the order.
        if box.kind != "line" or box.reversible:
            key = hold.train, box.forward, box.leg.track_id if box.leg else ""
            rows[key].append((hold.start_s, hold.end_s, box.from_km * 1000, box.to_km * 1000))
    return [(*key, _steps(sorted(own))) for key, own in rows.items()]


def _chain(view: View, boxes: Sequence[Box]) -> list[tuple[int, int, str]]:
    leaders = {(resource, follower): leader for resource, leader, follower in view.chain}
    links = []
    for box in boxes if leaders else ():
        resource, follower = key = box.hold.lock.resource.name, box.hold.train
        if key in leaders:
            words = f"{follower} follows {leaders[key]} at {resource}"
            links.append((box.hold.start_s, _metres((box.from_km + box.to_km) / 2), words))
    return sorted(links)
