"""How many tracks a timetable needs at each station."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from attrs import evolve

from railsim.analysis.platforming import most_at_once
from railsim.io.importers.defaults import TERMINUS_TRACKS
from railsim.model import Scenario, Station, stops_made
from railsim.timing.blocking import Stairway
from railsim.timing.locks import Lock, Resource
from railsim.timing.railway import Railway


def size_stations(scenario: Scenario) -> tuple[Station, ...]:
    """The stations, each with as many tracks as the timetable locks there at once.

    Blocking times hold a track for longer than headways do, so these counts serve for both.
    """
    assert scenario.timetable is not None
    railway = Railway(scenario)
    locks: dict[Hashable, list[Lock]] = {}
    spans: dict[Resource, list[tuple[int, int]]] = defaultdict(list)
    for train, route in scenario.routes.items():
        times, running = scenario.timetable.events(train), railway.running[train]
        stops = tuple(stops_made(route, times))
        if (running, stops) not in locks:
            # The blocks between stations have no bearing, and are most of the work on a long route.
            homes = Stairway(route, stops, running, scenario.rules.blocking, railway.resources).homes()
            locks[running, stops] = [lock for home in homes for lock in home.locks if lock.resource.kind == "track"]
        for lock in locks[running, stops]:
            spans[lock.resource].append(lock.span(times))
    needed = Counter({end: TERMINUS_TRACKS for train in scenario.trains for end in (train.origin, train.destination)})
    for resource, held in spans.items():
        needed[resource.place] = max(needed[resource.place], most_at_once(held))
    return tuple(evolve(station, tracks=needed[station.id] or 1) for station in scenario.stations)
