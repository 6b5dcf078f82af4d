"""Locks and conflicts as places on a corridor."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from railsim.analysis.conflicts import Conflict
from railsim.graph import EventGraph, Hold
from railsim.model import Leg, Timetable
from railsim.report.geometry.corridors import Corridor
from railsim.report.geometry.runs import Run


class Box(NamedTuple):
    """A lock. Station tracks, throats and headway points have no length: both their ends are the station.

    `leg` is the running line that it lies on, or None in a station.
    """

    hold: Hold
    from_km: float
    to_km: float
    forward: bool
    leg: Leg | None

    @property
    def kind(self) -> str:
        return self.hold.lock.resource.kind

    @property
    def reversible(self) -> bool:
        """Whether it lies on a line that opposing trains share."""
        return self.leg is not None and self.leg.reversible


class Mark(NamedTuple):
    """A conflict. `box` is the lock that could not be had, if it is about one."""

    conflict: Conflict
    time_s: float
    km: float
    forward: bool
    legs: tuple[Leg, ...]
    """The running line that the train is on, or in a station those by which it comes and goes."""
    box: Box | None = None


def lock_boxes(
    graph: EventGraph, timetable: Timetable, corridor: Corridor, runs: Sequence[Run], log: Iterable[Hold] | None = None
) -> list[Box]:
    """The locks of these runs' trains that lie on the corridor: those in the log, or else the timetable's."""
    km = corridor.km
    # By train and call. Where a train reverses, the station's locks go with the earlier run.
    at_station: dict[tuple[str, int], Run] = {}
    on_section: dict[tuple[str, int], Run] = {}
    for run in reversed(runs):
        at_station.update(((run.train, call), run) for call in range(run.first, run.last + 1))
        on_section.update(((run.train, call), run) for call in range(run.first, run.last))
    if log is None:
        trains = Timetable({run.train: timetable.calls[run.train] for run in runs})
        log = chain.from_iterable(graph.holds(trains).values())
    boxes = []
    for hold in log:
        resource, call = hold.lock.resource, hold.lock.call
        own = (at_station if resource.in_station else on_section).get((hold.train, call))
        if own is None:
            continue
        calls = timetable.calls[hold.train]
        leg = None if resource.in_station else own.legs[call - own.first]
        if leg and resource.extent_m:
            origin_km, end_km = km[leg.section.origin], km[leg.section.destination]
            km_per_m = (end_km - origin_km) / leg.section.length_m
            from_km, to_km = sorted(origin_km + x_m * km_per_m for x_m in resource.extent_m)
        elif resource.kind == "line":
            from_km, to_km = sorted(km[c.station] for c in calls[call : call + 2])
        else:
            from_km = to_km = km[calls[call + (resource.kind == "arrival")].station]
        boxes.append(Box(hold, from_km, to_km, own.forward, leg))
    return boxes


def conflict_marks(
    graph: EventGraph, timetable: Timetable, corridor: Corridor, runs: Sequence[Run], conflicts: Sequence[Conflict]
) -> list[Mark]:
    """Those of the conflicts that lie on the corridor and involve one of the runs."""
    involved = {train for conflict in conflicts for train in conflict.trains}
    runs = [run for run in runs if run.train in involved]
    by_train = _by_train(runs)
    boxes = defaultdict(list)
    for box in lock_boxes(graph, timetable, corridor, runs):
        boxes[box.hold.lock.resource.name, box.hold.train].append(box)
    marks = []
    for conflict in conflicts:
        time_s, place = conflict.time_s, conflict.resource
        nearest = [_nearest(by_train[train], time_s) for train in conflict.trains if train in by_train]
        if not nearest:
            continue
        run = nearest[-1]
        if len(conflict.trains) > 1 and (locks := boxes[place, run.train]):
            box = min(locks, key=lambda lock: abs(lock.hold.start_s - time_s))
            legs = (box.leg,) if box.leg else _legs_at(run, box.hold.lock.resource.place)
            if conflict.kind == "order":
                meeting_s = _closest_s(nearest[0], run, box.hold)
                marks.append(Mark(conflict, meeting_s, run.km_at(meeting_s), box.forward, legs))
            else:
                middle_s = (time_s + min(time_s + conflict.missing_s, box.hold.end_s)) / 2
                marks.append(Mark(conflict, middle_s, (box.from_km + box.to_km) / 2, box.forward, legs, box))
        elif place in corridor.km or place in corridor.lines:
            legs = _legs_at(run, place) if place in corridor.km else (corridor.lines[place],)
            marks.append(Mark(conflict, time_s, corridor.km.get(place, run.km_at(time_s)), run.forward, legs))
    return marks


def _legs_at(run: Run, station: str) -> tuple[Leg, ...]:
    return tuple(leg for leg in run.legs if station in (leg.origin, leg.destination)) or run.legs


def _by_train(runs: Sequence[Run]) -> dict[str, list[Run]]:
    by_train: dict[str, list[Run]] = {}
    for run in runs:
        by_train.setdefault(run.train, []).append(run)
    return by_train


def _nearest(runs: Sequence[Run], time_s: int) -> Run:
    return runs[0] if len(runs) == 1 else min(runs, key=lambda run: max(run.start_s - time_s, time_s - run.end_s))


def _closest_s(leader: Run, follower: Run, hold: Hold) -> float:
    """When one train runs through the other."""
    times = np.linspace(hold.start_s, hold.end_s, 101)
    apart = np.interp(times, *leader.points.T) - np.interp(times, *follower.points.T)
    return float(times[np.abs(apart).argmin()])
