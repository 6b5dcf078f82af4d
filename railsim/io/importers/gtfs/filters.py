"""The routes that the user asks for."""

from collections.abc import Mapping, Sequence

from railsim.io.importers.gtfs.feed import Feed
from railsim.model import InputError, unknown

ROUTE_NAMES = ("route_short_name", "route_long_name", "route_id")


def left_out(
    feed: Feed, rows: Mapping[str, Mapping[str, str]], routes: Sequence[str], agencies: Sequence[str]
) -> dict[str, str]:
    """The reason for each route that the options leave out. `rows` are those of routes.txt, by id."""
    reasons: dict[str, str] = {}
    if agencies:
        table = feed.table("agency.txt", ("agency_name",), ("agency_id",))
        names = {row["agency_id"]: (row["agency_name"], row["agency_id"]) for _, row in table}
        chosen = _named(agencies, names, "agency", "agencies")
        # A feed with one agency need not name it on its routes.
        others = (id_ for id_, row in rows.items() if len(names) > 1 and row["agency_id"] not in chosen)
        reasons |= dict.fromkeys(others, "is not run by an agency given with --agency")
    if routes:
        labels = {id_: [row[name] for name in ROUTE_NAMES] for id_, row in rows.items()}
        chosen = _named(routes, labels, "route", "routes")
        reasons |= dict.fromkeys(rows.keys() - chosen, "is not on a route given with --route")
    return reasons


def _named(wanted: Sequence[str], names: Mapping[str, Sequence[str]], what: str, argument: str) -> set[str]:
    chosen: set[str] = set()
    for text in wanted:
        folded = text.strip().casefold()
        matches = {id_ for id_, own in names.items() if folded in (name.casefold() for name in own if name)}
        if not matches:
            valid = (name for own in names.values() for name in own if name)
            raise InputError(unknown(what, text, valid), place=argument)
        chosen |= matches
    return chosen
