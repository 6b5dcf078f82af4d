"""A scenario: the network, the trains and the rules, checked against one another."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from attrs import evolve, field, frozen

from railsim.model import limits
from railsim.model.errors import InputError, require_known
from railsim.model.layouts import Layout, StationRoute, StationTrack
from railsim.model.network import Network, Section, SectionTrack, Station
from railsim.model.rules import Rules
from railsim.model.studies import Mix, PrimaryDelay, Service, Site
from railsim.model.timetable import Timetable, as_run
from railsim.model.trains import Route, Train, TrainClass
from railsim.model.validation import (
    in_row,
    require_layouts,
    require_place,
    require_runnable,
    require_section_tracks,
    require_tracks,
    require_turn,
    require_unique,
    require_within_limits,
)


@frozen(kw_only=True)
class Scenario:
    name: str = ""
    classes: tuple[TrainClass, ...]
    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    trains: tuple[Train, ...] = ()
    services: tuple[Service, ...] = ()
    mixes: tuple[Mix, ...] = ()
    sites: tuple[Site, ...] = ()
    delays: tuple[PrimaryDelay, ...] = ()
    station_tracks: tuple[StationTrack, ...] = ()
    station_routes: tuple[StationRoute, ...] = ()
    section_tracks: tuple[SectionTrack, ...] = ()
    rules: Rules
    timetable: Timetable | None = field(default=None, repr=False)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Doubts about the scenario itself, which every result repeats."""
    sources: tuple[Path, ...] = field(default=(), eq=False)
    """The files it was read from, which no output may replace."""

    def __attrs_post_init__(self) -> None:
        self._require_size()
        for table in ("classes", "stations", "trains", "services", "mixes", "sites"):
            require_unique(table, "id", (row.id for row in getattr(self, table)))
        require_unique("sections", "to", (tuple(sorted((s.origin, s.destination))) for s in self.sections))
        stations, classes = self.network.stations, self.class_by_id
        for row, section in enumerate(self.sections):
            with in_row("sections", row):
                require_known("station", section.origin, stations, "from")
                require_known("station", section.destination, stations, "to")
                for name in section.run_s:
                    require_known("class", name, classes, "run_s")
        require_section_tracks(self.sections, self.section_tracks, stations)
        require_layouts(self.network, self.station_tracks, self.station_routes)
        for row, override in enumerate(self.rules.headway_s.overrides if self.rules.headway_s else ()):
            with in_row("rules.headway_s.overrides", row):
                require_known("station", override.station, stations, "station")
                require_known("class", override.leader, classes, "leader")
                require_known("class", override.follower, classes, "follower")
        services = dict.fromkeys(service.id for service in self.services)
        for row, mix in enumerate(self.mixes):
            with in_row("mixes", row):
                for name in mix.trains:
                    require_known("service", name, services, "trains")
        for row, site in enumerate(self.sites):
            with in_row("sites", row):
                require_place(site, self.network)
        for row, delay in enumerate(self.delays):
            with in_row("delays", row):
                require_known("class", delay.train_class, classes, "class")
                require_known("station", delay.station, stations, "station")
        _ = self.routes

    def _require_size(self) -> None:
        limits.STATIONS.require(len(self.stations), table="stations")
        limits.BLOCKS.require(sum(section.block_count for section in self.sections), table="sections")
        own = {service.id: service.trains for service in self.services}
        limits.TRAINS.require(len(self.trains) + sum(own.values()), table="services" if own else "trains")
        for row, mix in enumerate(self.mixes):
            with in_row("mixes", row):
                limits.TRAINS.require(len(self.trains) + sum((own | mix.trains).values()), place="trains")

    @property
    def all_trains(self) -> list[Train]:
        """The listed trains, and then those of the services, evenly spaced."""
        return [train for route in self.routes.values() for train in route.parts.values()]

    def with_trains(self, trains: Iterable[Train], **changes: Any) -> "Scenario":
        """The scenario with just these trains, and so with no services, and with any other changes."""
        return evolve(self, trains=tuple(trains), services=(), mixes=(), **changes)

    @cached_property
    def network(self) -> Network:
        tracks, routes = defaultdict(list), defaultdict(list)
        for track in self.station_tracks:
            tracks[track.station].append(track)
        for route in self.station_routes:
            routes[route.station].append(route)
        layouts = {station: Layout.of(own, routes[station]) for station, own in tracks.items()}
        return Network({station.id: station for station in self.stations}, self.sections, layouts, self.section_tracks)

    @cached_property
    def ideal_timetable(self) -> Timetable | None:
        """The timetable that deviation is measured from: the scenario's own, unless some train has an `ideal`."""
        return None if any(train.ideal is not None for train in self.trains) else self.timetable

    @cached_property
    def class_by_id(self) -> dict[str, TrainClass]:
        return {train_class.id: train_class for train_class in self.classes}

    @cached_property
    def routes(self) -> dict[str, Route]:
        """Each train's route, by its id."""
        routes, calls = {}, 0
        # Most trains differ only in their times, so each stopping pattern is routed and checked once.
        patterns: dict[Hashable, Route] = {}
        for row, train in enumerate(self.trains):
            with in_row("trains", row):
                if (pattern := _pattern(train)) not in patterns:
                    patterns[pattern] = self._route(train)
                routes[train.id] = evolve(patterns[pattern], train=train)
                limits.CALLS.require(calls := calls + len(routes[train.id].stations))
        routes = self._turned(routes)
        for row, service in enumerate(self.services):
            with in_row("services", row):
                route = self._route(service.train(0, service.start))
                limits.CALLS.require(calls := calls + len(route.stations) * service.trains)
                require_tracks(route)
                for train in service.evenly():
                    if train.id in routes:
                        raise InputError(f"its train {train.id!r} has the id of another", place="id")
                    routes[train.id] = evolve(route, train=train)
        return routes

    def routes_in(self, timetable: Timetable) -> dict[str, Route]:
        """Return the route of each of a timetable's trains, on the tracks that it names."""
        return {train: as_run(self.routes[train], calls) for train, calls in timetable.calls.items()}

    def _turned(self, routes: dict[str, Route]) -> dict[str, Route]:
        """Join each train to the one that it becomes."""
        later: set[str] = set()
        for row, train in enumerate(self.trains):
            if train.becomes is not None:
                with in_row("trains", row):
                    require_known("train", train.becomes, routes, "becomes")
                    require_turn(train, routes[train.becomes].train, later)
                later.add(train.becomes)
        joined = {}
        for row, train in enumerate(self.trains):
            if train.id not in later:
                with in_row("trains", row):
                    route, last = routes[train.id], train
                    while last.becomes is not None:
                        route, last = route.then(routes[last.becomes]), routes[last.becomes].train
                        limits.ROUTE_BLOCKS.require(len(route.legs), place="becomes")
                    if route.turns:
                        require_within_limits(route)
                    require_tracks(route)
                joined[train.id] = route
        if circle := later - {train.id for route in joined.values() for train in route.turns.values()}:
            row, train = next((row, train) for row, train in enumerate(self.trains) if train.id in circle)
            raise InputError(f"{train.id} becomes itself in the end", place="becomes", table="trains", row=row)
        return joined

    def _route(self, train: Train) -> Route:
        require_known("class", train.train_class, self.class_by_id, "class")
        named = {"from": [train.origin], "to": [train.destination], "via": train.via, "stops": train.stops}
        keyed: dict[str, Iterable[str]] = {
            "dwell_s": train.dwell_s,
            "tracks": train.tracks,
            "stop_on_visit": train.stop_on_visit,
        }
        for key, ids in {**named, **keyed}.items():
            for name in ids:
                require_known("station", name, self.network.stations, key)
        train_class = self.class_by_id[train.train_class]
        # Fixed headways leave it to `stops` whether a reversal is one; a speed profile cannot turn round at speed.
        route = Route.of(train, train_class, self.network, stop_to_reverse=self.rules.separation == "blocking")
        require_runnable(route)
        require_within_limits(route)
        return route


def _pattern(train: Train) -> Hashable:
    """All that `Scenario._route` reads of a train, but for its id."""
    way = (train.origin, *train.via, train.destination)
    stops = tuple(train.stops), tuple(train.stop_on_visit.items())
    return train.train_class, way, stops, tuple(train.dwell_s.items()), tuple(train.tracks)
