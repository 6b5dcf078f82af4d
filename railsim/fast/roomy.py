"""Station tracks that the headways alone keep from ever filling, so that the kernels need not count them."""

from collections import defaultdict
from collections.abc import Sequence

from attrs import astuple

from railsim.fast.envelopes import Envelope
from railsim.graph import EventGraph, Resource
from railsim.model import Route


def roomy_tracks(graph: EventGraph, routes: Sequence[Route], envelopes: Sequence[Envelope]) -> set[Resource]:
    """A train that passes, starts or ends holds a track for less than a headway, so each line brings one at a time."""
    rules = graph.scenario.rules
    if rules.separation != "headway" or rules.headway_s is None:
        return set()
    tables = [rules.headway_s.departure, rules.headway_s.arrival]
    tables += [table for override in rules.headway_s.overrides for table in (override.departure, override.arrival)]
    if max(rules.track_clear_s, 1) > min(value for table in tables for value in astuple(table) if value is not None):
        return set()
    brief: dict[Resource, set[tuple[str, bool, bool]]] = defaultdict(set)
    standing: dict[Resource, int] = defaultdict(int)
    for route, envelope in zip(routes, envelopes):
        for (call, stops), spans in envelope.at_call.items():
            station, leg = route.stations[call], route.legs[max(call - 1, 0)]
            for resource in (resource for resource, _ in spans if resource.kind in ("track", "platform")):
                if stops and (0 < call < route.last or envelope.fixed):
                    limited_by_platforms = resource.kind == "track" and station.through_tracks
                    standing[resource] = station.tracks if limited_by_platforms else resource.capacity + 1
                else:
                    brief[resource].add((leg.line, leg.down, call == 0))
    return {resource for resource, lines in brief.items() if len(lines) + standing[resource] <= resource.capacity}
