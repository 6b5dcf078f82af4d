"""The checks of one table of a scenario against the others."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from unicodedata import normalize

from railsim.model import limits
from railsim.model.errors import InputError, require_known
from railsim.model.layouts import StationRoute, StationTrack
from railsim.model.network import Network, Section, SectionTrack
from railsim.model.studies import Site
from railsim.model.trains import Route, Train


def require_section_tracks(
    sections: Sequence[Section], tracks: Sequence[SectionTrack], stations: Collection[str]
) -> None:
    by_ends = {frozenset((section.origin, section.destination)): section for section in sections}
    ends = [frozenset((track.origin, track.destination)) for track in tracks]
    listed = Counter(ends)
    require_unique("section_tracks", "id", (track.id and (*sorted(own), track.id) for own, track in zip(ends, tracks)))
    for row, (own, track) in enumerate(zip(ends, tracks)):
        with in_row("section_tracks", row):
            require_known("station", track.origin, stations, "from")
            require_known("station", track.destination, stations, "to")
            if own not in by_ends:
                raise InputError(f"no section joins {track.origin!r} to {track.destination!r}", place="to")
            if listed[own] != by_ends[own].tracks:
                rows = "1 track is" if listed[own] == 1 else f"{listed[own]} tracks are"
                cause = f"{rows} listed for a section with tracks = {by_ends[own].tracks}"
                raise InputError(f"{cause}; list them all, or change its tracks", place="id")


def require_layouts(network: Network, tracks: Sequence[StationTrack], routes: Sequence[StationRoute]) -> None:
    require_unique("station_tracks", "id", ((track.station, track.id) for track in tracks))
    first_rows = {track.station: row for row, track in reversed(list(enumerate(tracks)))}
    for row in sorted(first_rows.values()):
        track = tracks[row]
        with in_row("station_tracks", row):
            require_known("station", track.station, network.stations, "station")
            station, named = network.stations[track.station], network.layouts[track.station].tracks.values()
            through = sum(other.through for other in named)
            if (len(named) - through, through) != (station.tracks, station.through_tracks):
                cause = f"{station.id} has {len(named) - through} named tracks and {through} through tracks"
                raise InputError(f"{cause}; set its tracks and through_tracks to that", place="station")
    ways: set[tuple[str, ...]] = set()
    spellings: dict[tuple[str, str], str] = {}
    for row, route in enumerate(routes):
        with in_row("station_routes", row):
            require_known("station with named tracks", route.station, network.layouts, "station")
            require_known("track", route.track, network.layouts[route.station].tracks, "track")
            require_known("neighbour", route.origin, network.legs[route.station], "from")
            uses = {(route.station, route.origin, route.track, u) for u in ("in", "out") if route.use in (u, "both")}
            if uses & ways:
                raise InputError("this route is listed twice", place="track")
            ways |= uses
            # No table lists the switch groups, so a second spelling would silently be a second group.
            for group in route.switches:
                if spellings.setdefault((route.station, normalize("NFC", group)), group) != group:
                    cause = f"{group!r} has its accents encoded in two ways; copy one spelling over the other"
                    raise InputError(cause, place="switches")


def require_runnable(route: Route) -> None:
    train, train_class = route.train, route.train_class
    if not route.legs:
        raise InputError(f"{train.id} goes nowhere; a round trip needs via", place="to")
    on_route = set(route.station_ids)
    for key, ids in (("stops", train.stops), ("dwell_s", tuple(train.dwell_s))):
        if off_route := [station for station in ids if station not in on_route]:
            cause = f"{off_route[0]!r} is not on the route of {train.id}; name it in via to go that way"
            raise InputError(cause, place=key)
    for leg, lines in zip(route.legs, route.running_lines):
        section = leg.section
        if not lines:
            raise InputError(
                f"{train.id} finds no {leg.direction} track from {leg.origin} to {leg.destination}", place="to"
            )
        on_every_track = all(line.track and line.track.speed_kmh for line in lines.values())
        if train_class.id not in section.run_s and not (train_class.speed_kmh or section.speed_kmh or on_every_track):
            cause = f"class {train_class.id!r} has no running time from {section.origin} to {section.destination}"
            raise InputError(f"{cause}; give the section run_s, or either of them speed_kmh", place="class")
    for call, station in enumerate(route.stations):
        if (route.planned_stops[call] or route.reverses(call)) and not route.can_stand(call):
            why = f"tracks of {station.track_length_m:g} m" if station.tracks else "only through tracks"
            raise InputError(f"{train.id} cannot stop at {station.id}, which has {why}", place="stops")
        longest = route.max_dwell_s(call)
        if longest is not None and route.min_dwell_s(call) > longest:
            cause = f"{train.id} must stand longer at {station.id} than max_dwell_s of class {train_class.id!r} allows"
            raise InputError(cause, place="dwell_s")


def require_within_limits(route: Route) -> None:
    train_class, blocks, hours = route.train_class, 0, 0.0
    for leg in route.legs:
        section = leg.section
        blocks += section.block_count
        if train_class.id in section.run_s:
            hours += section.run_s[train_class.id] / 3600
        else:
            hours += section.length_km / min(filter(None, (train_class.speed_kmh, leg.speed_kmh)))
    limits.ROUTE_BLOCKS.require(blocks, place="to")
    limits.HORIZON_H.require(hours, place="to")


def require_turn(train: Train, following: Train, taken: Collection[str]) -> None:
    for wrong, cause in (
        (following.id in taken, "another train becomes it too"),
        (following.origin != train.destination, f"it leaves from {following.origin}, not {train.destination}"),
        (following.train_class != train.train_class, "it is of another class"),
        (following.ideal is not None, "only the first train of a working can have an ideal departure"),
    ):
        if wrong:
            raise InputError(f"{train.id} cannot become {following.id}: {cause}", place="becomes")


def require_tracks(route: Route) -> None:
    if not (route.turns or route.train.tracks or any(route.layouts)):
        return
    for call, station in enumerate(route.station_ids):
        usable, wanted, train = route.usable_tracks(call), route.wanted_track(call), route.train_at(call).id
        if route.layouts[call] and not usable:
            raise InputError(f"{train} has no track at {station} that its routes reach and that suits it", place="to")
        if wanted and wanted not in usable:
            others = f"it can use {', '.join(usable)}" if usable else "the station has no named tracks"
            raise InputError(f"{train} cannot use track {wanted!r} at {station}; {others}", place="tracks")
        if call in route.turns and not route.can_stand(call):
            raise InputError(f"{train} cannot stand at {station} to turn", place="becomes")


def require_place(site: Site, network: Network) -> None:
    if site.origin is None or site.destination is None or site.km is None:
        require_known("station", site.id, network.stations, "id")
        return
    if site.id in network.stations:
        raise InputError(f"{site.id!r} is a station; a site on the open line needs a name of its own", place="id")
    require_known("station", site.origin, network.stations, "from")
    require_known("station", site.destination, network.stations, "to")
    network.locate(site.origin, site.destination, site.km)


@contextmanager
def in_row(table: str, row: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, place=error.place, table=table, row=row) from None


def require_unique(table: str, key: str, values: Iterable[Hashable]) -> None:
    """Refuse an empty or repeated value. In a tuple the key's own value comes last, after its scope."""
    seen: set[Hashable] = set()
    for row, value in enumerate(values):
        if value == "" or value in seen:
            own = value[-1] if isinstance(value, tuple) else value
            raise InputError(f"{own!r} is listed twice" if value else "is empty", place=key, table=table, row=row)
        seen.add(value)
