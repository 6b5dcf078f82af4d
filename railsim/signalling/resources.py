"""The resources of a scenario, made as the routes ask for them."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import product
from typing import Literal

from railsim.model import Leg, Route, Scenario
from railsim.signalling.locks import Lock, Moment, Resource, Use


class Resources:
    def __init__(self, scenario: Scenario, crossing_s: Callable[[str, str, str], int]) -> None:
        self._scenario = scenario
        self._crossing_s = crossing_s
        self._made: dict[tuple[object, ...], Resource] = {}

    def block(self, leg: Leg, number: int, lengths_m: Sequence[float] = ()) -> Resource:
        """Blocks are numbered from 1 in the down direction. Their `lengths_m` are by default the section's own."""

        def make() -> Resource:
            lengths = lengths_m or leg.section.block_lengths_m
            if not 1 <= number <= len(lengths):
                raise ValueError(f"{leg.line} has {len(lengths)} blocks; give their lengths_m to have a block {number}")
            extent_m = sum(lengths[: number - 1]), sum(lengths[:number])
            return Resource(f"{leg.line} block {number}", "block", leg.line, extent_m=extent_m)

        return self._once(("block", leg.line, number), make)

    def throat(self, station: str, end: str, leg: Leg) -> Resource:
        def make() -> Resource:
            routes = self._scenario.network.parallel_routes(station)
            return Resource(f"{station} {leg.direction} {end} throat", "throat", station, routes)

        return self._once(("throat", station, end, leg.down), make)

    def tracks(self, route: Route, call: int) -> Resource:
        """All the station's tracks that this train could be on, through tracks included."""
        station = route.stations[call]
        return self._track_group(route, call, "track", station.tracks + station.through_tracks)

    def platforms(self, route: Route, call: int) -> Resource | None:
        """The tracks where it could stand, if the station has others too."""
        station = route.stations[call]
        both_kinds = station.tracks and station.through_tracks
        return self._track_group(route, call, "platform", station.tracks) if both_kinds else None

    def track_locks(self, route: Route, call: int, start: Moment, end: Moment, use: Use) -> list[Lock]:
        """A track, held for a second at least so that a pass counts; a train that stops takes a platform too."""
        groups = self.tracks(route, call), self.platforms(route, call) if use.stops else None, self._berth(route, call)
        end = end._replace(offset_s=end.offset_s + self._scenario.rules.track_clear_s)
        freed_on_departure = end == Moment(2 * call + 1)
        meet_s = int(freed_on_departure and self._may_meet_instantly(route, call))
        return [Lock(group, call, start, end, use, least_s=1, meet_s=meet_s) for group in groups if group]

    def _may_meet_instantly(self, route: Route, call: int) -> bool:
        """Whether the train may enter a reversible line here in the second in which an opposing one comes off it."""
        if call == route.last or not (leg := route.legs[call]).reversible:
            return False
        leaving = Use(route.train_class.id, True, leg.down)
        opposing = (Use(name, True, not leg.down) for name in self._scenario.class_by_id)
        return any(self.line(leg).gap_between(arriving, leaving) == 0 for arriving in opposing)

    def switches(self, route: Route, call: int, use: Literal["in", "out"]) -> list[tuple[Resource, float]] | None:
        """The switch groups of a train's way into or out of a station, each with the share of the throat that the train
        has behind it on clearing that group. None where the station has only the default throats."""
        layout, station = route.layouts[call], route.stations[call].id
        if not layout or not layout.routes:
            return None
        names = layout.routes.get((route.stations[call + (1 if use == "out" else -1)].id, route.tracks[call], use), ())
        return [(self._named(station, "switch", f"switch group {n}"), k / len(names)) for k, n in enumerate(names, 1)]

    def throat_groups(self, route: Route, call: int, way: Literal["in", "out"]) -> list[tuple[Resource, float]]:
        """As `switches`, with the default throat where the station has no routes."""
        groups = self.switches(route, call, way)
        if groups is not None:
            return groups
        end, leg = ("entry", call - 1) if way == "in" else ("exit", call)
        return [(self.throat(route.stations[call].id, end, route.through_leg(call, leg)), 1.0)]

    def _berth(self, route: Route, call: int) -> Resource | None:
        track = route.tracks[call]
        return self._named(route.stations[call].id, "berth", f"track {track}") if track else None

    def _named(self, station: str, kind: str, name: str) -> Resource:
        return self._once((kind, station, name), lambda: Resource(f"{station} {name}", kind, station))

    def line(self, leg: Leg) -> Resource:
        """A running line as a whole: trains share it in one direction, and keep their order on it."""

        def make() -> Resource:
            @cache
            def gap_s(leader: Use, follower: Use) -> int | None:
                if leader.down == follower.down:
                    return None
                station = Leg(leg.section, leader.down).destination
                return self._crossing_s(station, leader.train_class, follower.train_class)

            classes = self._scenario.class_by_id if leg.reversible else ()
            pairs = product((leg.origin, leg.destination), classes, classes)
            longest_s = max((self._crossing_s(*pair) for pair in pairs), default=0)
            # Other locks, not a count, limit the trains on a line, so its capacity is every run there could be.
            return Resource(leg.line, "line", leg.line, self._most_runs, gap_s, longest_s)

        return self._once(("line", leg.line), make)

    def _track_group(self, route: Route, call: int, kind: str, capacity: int) -> Resource:
        station = route.stations[call].id
        side = "" if self._scenario.network.shares_tracks(station) else f" {route.legs[max(call - 1, 0)].direction}"
        return self._once((kind, station, side), lambda: Resource(f"{station}{side} {kind}s", kind, station, capacity))

    @cached_property
    def _most_runs(self) -> int:
        return sum(len(train.via) + 1 for train in self._scenario.all_trains)

    def _once(self, key: tuple[object, ...], make: Callable[[], Resource]) -> Resource:
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]
