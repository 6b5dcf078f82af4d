"""Timetables from other tools. A reader turns its format into `Published`, and the builder makes that a scenario."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path

from railsim.io.importers.building.builder import build
from railsim.io.importers.building.options import Options
from railsim.io.importers.dates import date_argument
from railsim.io.importers.defaults import BLOCK_M
from railsim.io.importers.etrc import read_etrc
from railsim.io.importers.formats import Format, recognise
from railsim.io.importers.gtfs import read_gtfs
from railsim.io.importers.plain import read_plain
from railsim.io.importers.railml import read_railml
from railsim.io.importers.result import Import
from railsim.model import InputError

__all__ = ["Import", "import_timetable"]

_APPLIES_TO = {
    "date": (Format.GTFS, Format.RAILML),
    "routes": (Format.GTFS,),
    "agencies": (Format.GTFS,),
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
    columns: Mapping[str, str] | None = None,
) -> Import:
    """One day of a GTFS feed, a pyETRC or qETRC diagram, a railML timetable or a plain table, as a scenario.

    `single_track` is True for the whole network, or ranges between two stations. `corridor` keeps only the line
    between two stations. `routes` and `agencies` choose among a feed's trips. All are named by id or by name.
    `columns` gives a plain table's own headings, as in `{"train": "Zug"}`.
    """
    file = Path(path)
    kind = recognise(file)
    for argument, given in {"date": date, "routes": routes, "agencies": agencies, "columns": columns}.items():
        if given and kind not in _APPLIES_TO[argument]:
            fitting = " or ".join(other.value for other in _APPLIES_TO[argument])
            raise InputError(f"applies to {fitting}, and {file.name} is {kind.value}", place=argument)
    options = Options(
        single_track=single_track,
        block_m=BLOCK_M if block_m is None else block_m,
        corridor=corridor,
        # Diagrams are drawn to headways.
        separation=separation or ("headway" if kind is Format.ETRC else "blocking"),
    )
    day = date_argument(date)
    match kind:
        case Format.GTFS:
            published = read_gtfs(file, day, _listed(routes), _listed(agencies))
        case Format.ETRC:
            published = read_etrc(file)
        case Format.RAILML:
            published = read_railml(file, day)
        case Format.PLAIN:
            published = read_plain(file, columns or {})
    try:
        return build(published, options)
    except InputError as error:
        if error.place in ("corridor", "single_track"):
            raise
        raise InputError(error.cause, path, error.place, error.table, error.row) from None


def _listed(names: Sequence[str] | str) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
