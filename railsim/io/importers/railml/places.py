"""Stations: railML's operation control points, with those that are parts of another merged into it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from railsim.io.importers.published import Stop, some
from railsim.io.importers.railml.document import label


class Stations:
    """The station of each `<ocp>`: the topmost that it is a part of by `parentOcpRef`, or else itself."""

    def __init__(self, root: Element) -> None:
        self._ocps = {ocp.get("id", ""): ocp for ocp in root.iter("ocp")}
        self._parents = {id_: parent for id_, ocp in self._ocps.items() if (parent := label(ocp, "parentOcpRef"))}
        self._station_of = _topmost(self._parents)
        self.members: dict[str, list[Element]] = {}
        """Each station's own `<ocp>`, if the file has it, and then its parts."""
        for id_, ocp in self._ocps.items():
            members = self.members.setdefault(self.of(id_), [])
            members.insert(0 if self.of(id_) == id_ else len(members), ocp)

    def of(self, ocp: str) -> str:
        """Return the id of the station. A timetable may come without its infrastructure, so any id has one."""
        return self._station_of.get(ocp, ocp)

    def name(self, station: str) -> str:
        """Return the station's own name, else that of its first part, else its id."""
        names = (label(ocp, "name", "description", "code", "abbrevation") for ocp in self.members.get(station, ()))
        return next(filter(None, names), station)

    def warnings(self) -> Iterator[str]:
        """Name the stations that were put together from parts."""
        if merged := [self.name(station) for station, members in self.members.items() if len(members) > 1]:
            yield f"Timing points that are parts of a station (parentOcpRef) are merged into it: {some(merged)}."


def _topmost(parents: Mapping[str, str]) -> dict[str, str]:
    """The end of each chain of parents. A chain that runs in a circle ends where it closes."""
    top: dict[str, str] = {}
    for id_ in parents:
        chain: dict[str, None] = {}
        while id_ in parents and id_ not in top and id_ not in chain:
            chain[id_] = None
            id_ = parents[id_]
        top.update(dict.fromkeys(chain, top.get(id_, id_)))
    return top


def without_inner_passes(stops: Sequence[Stop]) -> tuple[Stop, ...]:
    """Keep the stops among the points in a row at one station, or else its middle pass.

    A train that passes a station's entry and its exit is moving between the two, so that time is no dwell.
    """
    kept = []
    for _, group in groupby(stops, key=lambda stop: stop.place):
        points = list(group)
        timed = [point for point in points if point.departure is not None] or points
        middle = timed[(len(timed) - 1) // 2]._replace(passes=all(point.passes for point in points))
        kept += [point for point in timed if not point.passes] or [middle]
    return tuple(kept)
