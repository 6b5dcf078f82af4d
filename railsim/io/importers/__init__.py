"""Timetables from other tools. A reader turns its format into `Published`, and the builder makes that a scenario."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import evolve

from railsim.analysis.result import count
from railsim.io.importers.building.builder import build
from railsim.io.importers.building.options import Options
from railsim.io.importers.dates import date_argument
from railsim.io.importers.defaults import BLOCK_M
from railsim.io.importers.etrc import read_etrc
from railsim.io.importers.formats import Format, recognise
from railsim.io.importers.gtfs import read_gtfs
from railsim.io.importers.plain import read_plain
from railsim.io.importers.positions import correct_positions
from railsim.io.importers.railml import read_railml
from railsim.io.importers.result import Import
from railsim.io.importers.running_times import screen_running_times
from railsim.model import InputError

__all__ = ["Import", "import_timetable"]

_APPLIES_TO = {
    "date": (Format.GTFS, Format.RAILML),
    "routes": (Format.GTFS,),
    "agencies": (Format.GTFS,),
    "route_types": (Format.GTFS,),
    "columns": (Format.PLAIN,),
}


def import_timetable(
    path: str | Path,
    *,
    date: datetime.date | str | None = None,
    single_track: Sequence[tuple[str, str]] | bool = (),
    block_m: float | None = None,
    corridor: tuple[str, str] | None = None,
    separation: str | None = None,
    routes: Sequence[str] | str = (),
    agencies: Sequence[str] | str = (),
    route_types: Sequence[int | str] | int | str = (),
    columns: Mapping[str, str] | None = None,
) -> Import:
    """One day of a GTFS feed, a pyETRC or qETRC diagram, a railML timetable or a plain table, as a scenario.

    `single_track` is True for the whole network, or ranges between two stations. `corridor` keeps only the line
    between two stations. `routes` and `agencies` choose among a feed's trips. All are named by id or by name.
    `route_types` are the GTFS route types to take in place of rail, as numbers or names: `["rail", "metro", 0]`.
    `columns` gives a plain table's own headings, as in `{"train": "Zug"}`.
    """
    file = Path(path)
    kind = recognise(file)
    types = [route_types] if isinstance(route_types, int | str) else list(route_types)
    arguments = {"date": date, "routes": routes, "agencies": agencies, "route_types": types, "columns": columns}
    for argument, given in arguments.items():
        if given and kind not in _APPLIES_TO[argument]:
            fitting = " or ".join(other.value for other in _APPLIES_TO[argument])
            raise InputError(f"applies to {fitting}, and {file.name} is {kind.value}", place=argument)
    options = Options(
        single_track=single_track,
        block_m=BLOCK_M if block_m is None else block_m,
        blocks_given=block_m is not None,
        corridor=corridor,
        # Diagrams are drawn to headways.
        separation=separation or ("headway" if kind is Format.ETRC else "blocking"),
    )
    day = date_argument(date)
    match kind:
        case Format.GTFS:
            published = read_gtfs(file, day, _listed(routes), _listed(agencies), types)
        case Format.ETRC:
            published = read_etrc(file)
        case Format.RAILML:
            published = read_railml(file, day)
        case Format.PLAIN:
            published = read_plain(file, columns or {})
    try:
        result = build(screen_running_times(correct_positions(published)), options)
    except InputError as error:
        if error.place in ("corridor", "single_track"):
            raise
        raise InputError(error.cause, path, error.place, error.table, error.row) from None
    assumptions = count(len(result.scenario.assumptions), "assumption")
    assumed = f"Signalling and tracks are assumed: check the scenario's {assumptions}."
    return evolve(result, warnings=(*result.warnings, assumed))


def _listed(names: Sequence[str] | str) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
