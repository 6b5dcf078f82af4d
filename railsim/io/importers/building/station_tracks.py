"""How many tracks a timetable needs at each station."""

from collections import Counter, defaultdict

from attrs import evolve

from railsim.analysis.platforming import most_at_once
from railsim.graph import EventGraph, Resource
from railsim.io.importers.defaults import TERMINUS_TRACKS
from railsim.model import Scenario, Station, stops_made


def size_stations(scenario: Scenario) -> tuple[Station, ...]:
    """The stations, each with as many tracks as the timetable locks there at once.

    Blocking times hold a track for longer than headways do, so these counts serve for both.
    """
    assert scenario.timetable is not None
    by_blocks = EventGraph(evolve(scenario, rules=evolve(scenario.rules, separation="blocking")))
    spans: dict[Resource, list[tuple[int, int]]] = defaultdict(list)
    for train, route in scenario.routes.items():
        events = scenario.timetable.events(train)
        for signals in by_blocks.course(route).signals(stops_made(route, events)):
            for lock in (lock for lock in signals.home.locks if lock.resource.kind == "track"):
                spans[lock.resource].append(lock.span(events))
    needed = Counter({end: TERMINUS_TRACKS for train in scenario.trains for end in (train.origin, train.destination)})
    for resource, held in spans.items():
        needed[resource.place] = max(needed[resource.place], most_at_once(held))
    return tuple(evolve(station, tracks=needed[station.id] or 1) for station in scenario.stations)
