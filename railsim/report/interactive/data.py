"""All that the page draws, kept to a size that can be mailed."""

from collections import defaultdict
from itertools import chain
from typing import Any

from railsim.graph import EventGraph
from railsim.model import Timetable
from railsim.report.contents import Contents
from railsim.report.geometry.corridors import corridors, on_route
from railsim.report.interactive.diagram import corridor_data
from railsim.report.interactive.occupation import Held, heat_data, tracks_data
from railsim.report.palette import COLOURS, CONFLICT, FAINT, GRID, INK, TRACK_FILLS
from railsim.report.views import View

_MOST_CORRIDORS = 12
_LOCKS_A_SECTION = 4
_MOST_LOCKS = 400_000
"""Locks cost most of the time and the bytes. A timetable that takes more than this is drawn without."""
_MOST_LOCKS_BESIDES = 100_000
"""The same for all the other timetables together."""


def page_data(parts: Contents) -> dict[str, Any]:
    chosen = parts.front.chosen if parts.front else 0
    views, spare = [], _MOST_LOCKS_BESIDES
    for number, view in enumerate(parts.views):
        locks = _lock_count(view)
        spare -= 0 if number == chosen else locks
        views.append(_view(view, with_locks=locks <= _MOST_LOCKS if number == chosen else spare >= 0))
    return {
        "palette": {
            "series": COLOURS,
            "conflict": CONFLICT,
            "faint": FAINT,
            "grid": GRID,
            "ink": INK,
            "tracks": TRACK_FILLS,
        },
        "views": views,
        "chosen": chosen,
        "sites": _sites(parts),
    }


def _lock_count(view: View) -> int:
    """Roughly how many locks its trains take."""
    routes = view.scenario.routes
    legs = [leg for train in view.timetable.calls if train in routes for leg in routes[train].legs]
    blocking = view.scenario.rules.separation == "blocking"
    return sum(_LOCKS_A_SECTION + blocking * leg.section.block_count for leg in legs)


def _view(view: View, with_locks: bool) -> dict[str, Any]:
    scenario, graph = view.scenario, EventGraph(view.scenario)
    drawn = on_route(scenario, graph.plan(view.timetable))
    name, behind = view.behind if view.behind and view.behind[1] != view.timetable else ("", Timetable({}))
    behind = on_route(scenario, behind)
    held = _held(view, graph, drawn) if with_locks else {}
    holds = defaultdict(list)
    for hold in chain.from_iterable(held.values()):
        holds[hold.train].append(hold)
    both = Timetable({**behind.calls, **drawn.calls})
    every = corridors(scenario, both)
    notes = [] if with_locks else ["Locks, occupancy and tracks are left out of this timetable to keep the page small."]
    if len(every) > _MOST_CORRIDORS:
        notes.append(f"Of {len(every)} corridors, the {_MOST_CORRIDORS} busiest are offered.")
    return {
        "label": view.label,
        "behind": name,
        "note": " ".join(notes),
        "classes": list(scenario.class_by_id),
        "trains": [(t, scenario.routes[t].train_class.id, scenario.routes[t].train.group) for t in both.calls],
        "corridors": [corridor_data(view, graph, drawn, behind, line, holds) for line in every[:_MOST_CORRIDORS]],
        "heat": heat_data(held),
        "stations": tracks_data(scenario.network, held, view.timetable, drawn),
    }


def _held(view: View, graph: EventGraph, drawn: Timetable) -> Held:
    if view.log is None:
        return graph.holds(drawn)
    held: Held = defaultdict(list)
    for hold in sorted(view.log, key=lambda hold: hold.start_s):
        if hold.train in drawn.calls:
            held[hold.lock.resource].append(hold)
    return held


def _sites(parts: Contents) -> dict[str, Any] | None:
    if not parts.sites:
        return None
    line, network = corridors(parts.scenario, Timetable({}))[0], parts.scenario.network
    places = {station: (km, network.stations[station].label) for station, km in line.km.items()}
    for loop in parts.scenario.sites:
        if loop.origin and loop.destination and loop.km:
            section, into_km = network.locate(loop.origin, loop.destination, loop.km)
            if (down := line.forward.get((section.origin, section.destination))) is not None:
                places[loop.id] = line.km[section.origin] + (into_km if down else -into_km), loop.id
    sites = {site.station: site for site in parts.sites}
    return {
        "stations": sorted(places.values()),
        "sites": [
            {"km": km, "name": name, "built": site.built, "alone": site.alone, "inBest": site.in_best}
            for place, (km, name) in places.items()
            if (site := sites.get(place))
        ],
    }
