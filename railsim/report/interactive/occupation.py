"""The heat map of resources and the track charts of stations."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railsim.graph import Hold, Resource
from railsim.model import Network, Timetable
from railsim.report.geometry.tracks import NO_TRACK, track_bars, track_rows
from railsim.report.geometry.windows import HOUR_S

Held = dict[Resource, list[Hold]]

_MOST_ROWS = 30


def heat_data(held: Held) -> dict[str, Any] | None:
    """Percentages by hour, of the busiest resource of each kind at each place."""
    held = {resource: holds for resource, holds in held.items() if holds and resource.capacity}
    if not held:
        return None
    first = min(holds[0].start_s for holds in held.values()) // HOUR_S
    last = max(hold.end_s for holds in held.values() for hold in holds) // HOUR_S
    edges = np.arange(max(first, 0), max(last, 0) + 2) * HOUR_S
    single = {r.place for r in held if r.kind == "line" and len({hold.lock.use.down for hold in held[r]}) > 1}
    # A line used one way holds several trains at once, so its blocks or headways tell more.
    spans = {r: list(_spans(r, holds)) for r, holds in held.items() if r.kind != "line" or r.place in single}
    loads = {r: sum(end_s - start_s for start_s, end_s in own) / _room(r) for r, own in spans.items()}
    busiest: dict[tuple[str, str], Resource] = {}
    for resource in sorted(loads, key=lambda r: -loads[r]):
        if loads[resource]:
            busiest.setdefault((resource.place, resource.kind), resource)
    rows = [(r.name, _percentages(spans[r], _room(r), edges)) for r in list(busiest.values())[:_MOST_ROWS]]
    return {"hours": edges[:-1].tolist(), "rows": rows} if rows else None


def _room(resource: Resource) -> int:
    return 1 if resource.exclusive else resource.capacity


def _spans(resource: Resource, holds: list[Hold]) -> Iterator[tuple[int, int]]:
    """When it is held, from midnight on. Time that two trains share on an exclusive resource counts once."""
    free_s = 0
    for hold in holds:
        if hold.end_s > free_s:
            yield max(hold.start_s, free_s), hold.end_s
            if resource.exclusive:
                free_s = hold.end_s


def _percentages(spans: list[tuple[int, int]], room: int, edges: NDArray[np.int64]) -> list[int]:
    starts, ends = np.array(spans).T
    so_far = (np.clip(edges[:, None], starts, ends) - starts).sum(axis=1)
    return [round(100 * held_s / HOUR_S / room) for held_s in np.diff(so_far).tolist()]


def tracks_data(network: Network, held: Held, given: Timetable, plan: Timetable) -> list[dict[str, Any]]:
    """The station where trains stand the most first. A depot is left out, as in the pictures."""
    by_station: dict[str, Held] = defaultdict(dict)
    for resource, holds in held.items():
        if resource.in_station and not network.stations[resource.place].depot:
            by_station[resource.place][resource] = holds
    charts = []
    for station, own in by_station.items():
        rows = track_rows(network, own, given, plan, station)
        bars = defaultdict(list)
        for row, (track, holds) in enumerate(rows.items()):
            for kind, start_s, end_s in track_bars(plan, track, holds):
                bars[kind].append((row, start_s, end_s))
        if bars:
            visits = [(row, h.start_s, h.end_s, h.train) for row, holds in enumerate(rows.values()) for h in holds]
            tracks = [track or NO_TRACK for track in rows]
            chart = {"name": network.stations[station].label, "tracks": tracks, "bars": bars, "visits": visits}
            charts.append((len(bars.get("Standing", ())), chart))
    return [chart for _, chart in sorted(charts, key=lambda pair: -pair[0])]
