"""How many tracks, and ways through the throats, a timetable needs at each station."""

from collections import Counter, defaultdict

from attrs import evolve

from railsim.analysis.platforming import most_at_once
from railsim.graph import EventGraph, Resource
from railsim.io.importers.defaults import TERMINUS_TRACKS
from railsim.model import Scenario, Section, Station, stops_made


def size_stations(scenario: Scenario) -> tuple[Station, ...]:
    """The stations, each with as many tracks and parallel routes as the timetable locks there at once.

    Blocking times hold a track for longer than headways do, so these counts serve for both.
    """
    assert scenario.timetable is not None
    sections = tuple(map(_with_end_blocks, scenario.sections))
    by_blocks = EventGraph(evolve(scenario, sections=sections, rules=evolve(scenario.rules, separation="blocking")))
    spans: dict[Resource, list[tuple[int, int]]] = defaultdict(list)
    for train, route in by_blocks.scenario.routes.items():
        events = scenario.timetable.events(train)
        for signals in by_blocks.course(route).signals(stops_made(route, events)):
            for lock in signals.locks:
                if lock.resource.in_station:
                    spans[lock.resource].append(lock.span(events))
    needed = Counter({end: TERMINUS_TRACKS for train in scenario.trains for end in (train.origin, train.destination)})
    routes: dict[str, int] = {}
    for resource, held in spans.items():
        at_once = most_at_once(held)
        if resource.kind == "track":
            needed[resource.place] = max(needed[resource.place], at_once)
        elif at_once > resource.capacity:
            routes[resource.place] = max(routes.get(resource.place, 0), at_once)
    return tuple(evolve(s, tracks=needed[s.id] or 1, parallel_routes=routes.get(s.id)) for s in scenario.stations)


def _with_end_blocks(section: Section) -> Section:
    """Return the section with its inner blocks as one, which is much quicker to compile.

    With the one approach block that an import assumes, only the blocks next to a station bear on its locks.
    """
    if section.block_count <= 3:
        return section
    first_m, *inner_m, last_m = section.block_lengths_m
    return evolve(section, blocks=None, blocks_m=(first_m, sum(inner_m), last_m))
