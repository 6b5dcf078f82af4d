"""Which keys each table of a scenario file has, and the model class that it becomes."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

from attrs import NOTHING, fields_dict, frozen

from railsim.io.tables import Table
from railsim.io.values import (
    CLOCK,
    CLOSURE,
    COUNT,
    FLAG,
    NUMBER,
    SECONDS_BY_ID,
    TEXT,
    TEXT_BY_ID,
    TRAINS_BY_ID,
    VISIT_BY_ID,
    WHOLE,
    Kind,
    list_of,
    wrong,
)
from railsim.model import (
    Blocking,
    Headway,
    HeadwayOverride,
    Headways,
    InputError,
    Mix,
    PrimaryDelay,
    Rules,
    Section,
    SectionTrack,
    Service,
    Site,
    Station,
    StationRoute,
    StationTrack,
    Train,
    TrainClass,
    unknown,
)

FORMAT = 1
SCENARIO_FILE = "scenario.toml"

T = TypeVar("T")

_ATTRIBUTES = {"from": "origin", "to": "destination", "class": "train_class"}


@contextmanager
def under(key: str) -> Iterator[None]:
    """Puts the key in front of the place of an error, which builds up a path such as rules.headway_s.arrival."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        inner = error.place or ""
        joint = " " if inner.startswith("row ") else ", " if key.startswith("row ") else "."
        raise InputError(error.cause, place=key + joint + inner if inner else key) from None


def check_keys(given: Collection[str], valid: Collection[str], required: Collection[str]) -> None:
    for key in given:
        if key not in valid:
            # In TOML a key belongs to the last [heading] above it, which catches people out.
            hint = f". If you mean the scenario's {key}, move it above the first [heading]" if key in TOP_KEYS else ""
            raise InputError(unknown("key", key, valid) + hint)
    for key in required:
        if key not in given:
            raise InputError("is missing", place=key)


def row_label(row: int, value: object) -> str:
    """An inline row's number, and its id or ends where it has them."""
    given = value if isinstance(value, dict) else {}
    names = [given["id"]] if "id" in given else [given.get("from"), given.get("to")]
    name = " - ".join(str(name) for name in names if isinstance(name, str) or (type(name) is int and abs(name) < 1e18))
    return f"row {row + 1} ({name})" if name else f"row {row + 1}"


@frozen
class Record(Generic[T]):
    """A model class with the kind of each of its keys. The defaults are the class's own."""

    model: type[T]
    keys: dict[str, Kind]

    @cached_property
    def required(self) -> list[str]:
        model: Any = self.model
        fields = fields_dict(model)
        return [key for key in self.keys if fields[_ATTRIBUTES.get(key, key)].default is NOTHING]

    def read(self, value: object) -> T:
        if not isinstance(value, dict):
            raise wrong(f"a table with keys such as {next(iter(self.keys))}", value)
        check_keys(value, self.keys, self.required)
        arguments: dict[str, Any] = {}
        for key, item in value.items():
            with under(key):
                arguments[_ATTRIBUTES.get(key) or key] = self.keys[key].read(item)
        return self.model(**arguments)

    def read_all(self, values: object) -> tuple[T, ...]:
        if not isinstance(values, list):
            raise wrong("a list of tables", values)
        records = []
        for row, value in enumerate(values):
            with under(row_label(row, value)):
                records.append(self.read(value))
        return tuple(records)

    def read_row(self, cells: Mapping[str, str], table: Table) -> T:
        values = {}
        for key, cell in cells.items():
            if cell:
                with under(key):
                    values[key] = self.keys[key].parse(cell, partial(table.number, column=key))
        return self.read(values)

    def write(self, record: T) -> dict[str, Any]:
        """The keys that have a value, defaults included, so that a planner sees what there is to edit."""
        given = ((key, getattr(record, _ATTRIBUTES.get(key, key))) for key in self.keys)
        written = ((key, self.keys[key].write(value)) for key, value in given if value is not None)
        return {key: value for key, value in written if value not in ([], {})}

    def write_all(self, records: Collection[T]) -> list[dict[str, Any]]:
        return [self.write(record) for record in records]

    @property
    def kind(self) -> Kind:
        return Kind(self.read, write=self.write)


CLASSES = Record(
    TrainClass,
    {
        "id": TEXT,
        **dict.fromkeys(("priority", "start_s", "stop_s", "min_dwell_s", "max_dwell_s"), WHOLE),
        "may_wait": FLAG,
        "seats": WHOLE,
        **dict.fromkeys(("speed_kmh", "length_m", "accel_ms2", "brake_ms2", "weight"), NUMBER),
    },
)
STATIONS = Record(
    Station,
    {
        "id": TEXT,
        "name": TEXT,
        "tracks": COUNT,
        "through_tracks": COUNT,
        "shared": FLAG,
        "boundary": FLAG,
        "depot": FLAG,
        "track_length_m": NUMBER,
        "throat_m": NUMBER,
        "parallel_routes": COUNT,
    },
)
SECTIONS = Record(
    Section,
    {
        "from": TEXT,
        "to": TEXT,
        "length_km": NUMBER,
        "tracks": COUNT,
        "run_s": SECONDS_BY_ID,
        "speed_kmh": NUMBER,
        "blocks": COUNT,
        "blocks_m": list_of(NUMBER),
        "closed": list_of(CLOSURE),
    },
)
_JOURNEY = {
    **dict.fromkeys(("id", "class", "from", "to"), TEXT),
    **dict.fromkeys(("via", "stops"), list_of(TEXT)),
    "dwell_s": SECONDS_BY_ID,
}
TRAINS = Record(
    Train,
    {
        **_JOURNEY,
        **dict.fromkeys(("earliest", "latest", "ideal"), CLOCK),
        "group": TEXT,
        "tracks": TEXT_BY_ID,
        "becomes": TEXT,
        "stop_on_visit": VISIT_BY_ID,
    },
)
SERVICES = Record(Service, {**_JOURNEY, "trains": COUNT, "start": CLOCK, "end": CLOCK, "spacing": TEXT})
MIXES = Record(Mix, {"id": TEXT, "weight": NUMBER, "trains": TRAINS_BY_ID})
SITES = Record(Site, {**dict.fromkeys(("id", "from", "to"), TEXT), **dict.fromkeys(("km", "cost", "length_m"), NUMBER)})
DELAYS = Record(
    PrimaryDelay,
    {
        **dict.fromkeys(("event", "class", "station", "distribution"), TEXT),
        **dict.fromkeys(("share", "mean_s", "sd_s"), NUMBER),
        "observed_s": list_of(NUMBER),
    },
)
STATION_TRACKS = Record(StationTrack, {"station": TEXT, "id": TEXT, "through": FLAG, "length_m": NUMBER})
STATION_ROUTES = Record(
    StationRoute, {**dict.fromkeys(("station", "from", "track", "use"), TEXT), "switches": list_of(TEXT)}
)
SECTION_TRACKS = Record(SectionTrack, {**dict.fromkeys(("from", "to", "id", "direction"), TEXT), "speed_kmh": NUMBER})
OPTIONAL_TABLES: dict[str, Record[Any]] = {
    "section_tracks": SECTION_TRACKS,
    "station_tracks": STATION_TRACKS,
    "station_routes": STATION_ROUTES,
    "services": SERVICES,
    "mixes": MIXES,
    "sites": SITES,
    "delays": DELAYS,
}
TABLES: dict[str, Record[Any]] = {
    "classes": CLASSES,
    "stations": STATIONS,
    "sections": SECTIONS,
    "trains": TRAINS,
    **OPTIONAL_TABLES,
}
TOP_KEYS = ("format", "name", "timetable", "assumptions", "warnings", *TABLES, "rules")

_BY_STOPS = Record(Headway, dict.fromkeys(("stop_stop", "stop_pass", "pass_stop", "pass_pass"), WHOLE))


def _read_headway(value: object) -> Headway:
    if isinstance(value, dict):
        return _BY_STOPS.read(value)
    seconds = WHOLE.read(value)
    if seconds < 0:
        raise wrong("0 or more", value)
    return Headway.of(seconds)


def _write_headway(headway: Headway) -> object:
    seconds = headway.stop_stop
    return seconds if seconds is not None and headway == Headway.of(seconds) else _BY_STOPS.write(headway)


_HEADWAY = Kind(_read_headway, write=_write_headway)
_EVENTS = {"departure": _HEADWAY, "arrival": _HEADWAY, "crossing": WHOLE}
_OVERRIDES = Record(HeadwayOverride, {**dict.fromkeys(("station", "leader", "follower"), TEXT), **_EVENTS})
_HEADWAYS = Record(Headways, {**_EVENTS, "overrides": Kind(_OVERRIDES.read_all, write=_OVERRIDES.write_all)})
_BLOCKING = Record(
    Blocking,
    {
        **dict.fromkeys(("setup_s", "sight_s", "release_s", "overlap_m"), NUMBER),
        "approach_blocks": COUNT,
        "system": TEXT,
    },
)
RULES = Record(
    Rules,
    {
        "separation": TEXT,
        "open": CLOCK,
        "close": CLOCK,
        "overtaking": TEXT,
        "max_overtaken": COUNT,
        "max_overtaking": COUNT,
        "track_clear_s": WHOLE,
        "switch_s": WHOLE,
        "headway_s": _HEADWAYS.kind,
        "blocking": _BLOCKING.kind,
    },
)
