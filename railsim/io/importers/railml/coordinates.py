"""The positions of stations, from `<geoCoord>`.

The reference system is the one that the element names, else the file's default, else WGS 84. Programs differ in the
order of the two numbers, and some write a map grid or a drawing's coordinates without saying so. So positions that
name no system are tested against the timetable.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from railsim.io.importers.geography import crow_km
from railsim.io.importers.hops import Hop, Pair, measure_hops
from railsim.io.importers.published import Place, Trip, some
from railsim.io.importers.railml.document import label
from railsim.io.importers.railml.places import Stations

_LONGITUDE_FIRST = "84"
"""OGC's CRS84, which is WGS 84 with its axes exchanged."""
_IN_DEGREES = {"4326", "4979", "4258", "4937", "4269", "4283", "7844", "4490", "4612", "6668", _LONGITUDE_FIRST}
"""WGS 84, and the systems of Europe, North America, Australia, China and Japan that agree with it within metres."""

_FASTEST_KMH = 400
_ROUNDING_S = 60

_Position = tuple[float, float]


class _Coordinates(NamedTuple):
    system: str
    """The number of its EPSG code, or "" if the file names none."""
    numbers: _Position | None

    def position(self, *, exchanged: bool) -> _Position | None:
        if self.numbers is None or (self.system and self.system not in _IN_DEGREES):
            return None
        lat, lon = self.numbers[::-1] if exchanged or self.system == _LONGITUDE_FIRST else self.numbers
        return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None


def locate(root: Element, stations: Stations, trips: Sequence[Trip]) -> tuple[dict[str, Place], list[str]]:
    """Return every station, with its position where that can be used, and warnings on how positions were read."""
    given = _read(root, stations)
    ids = dict.fromkeys([*stations.members, *(stop.place for trip in trips for stop in trip.stops)])
    unplaced = {id_: Place(stations.name(id_)) for id_ in ids}
    if not given:
        return unplaced, []
    hops = measure_hops(trips, unplaced)
    readings = [_placed(unplaced, given, exchanged=exchanged) for exchanged in (False, True)]
    off_globe = [sum(places[id_].position is None for id_ in given) for places in readings]
    misfits = [_misfits(trips, hops, places) for places in readings]
    assumed = any(not coordinates.system for coordinates in given.values())
    # A named system settles the order, unless that leaves most stations off the globe.
    exchanged = off_globe[0] - off_globe[1] > len(given) / 2 or (
        assumed and off_globe[0] == off_globe[1] and misfits[1] < misfits[0] / 2
    )
    places = readings[exchanged]
    measured = sum(bool(places[a].position and places[b].position) for a, b in hops)
    if assumed and (misfits[exchanged] > measured / 2 or off_globe[exchanged] > len(given) / 2):
        cause = "they name no reference system (epsgCode), and as WGS 84 they do not fit the globe or the timetable"
        return unplaced, [f"The file's coordinates are not used: {cause}."]
    warnings = []
    if exchanged:
        warnings.append("Coordinates are read as longitude, then latitude, which fits better than the usual order.")
    elif assumed and any(hop.basis != "stated" for hop in hops.values()):
        warnings.append(
            "Coordinates with no epsgCode are read as WGS 84: latitude, then longitude. "
            "If the file has them the other way round, the lengths of sections are wrong."
        )
    if unused := [id_ for id_ in given if places[id_].position is None]:
        systems = sorted({f"EPSG:{given[id_].system}" for id_ in unused if given[id_].system})
        warnings.append(
            f"The coordinates of {some([places[id_].name for id_ in unused])} are not used: they are not a latitude "
            f"and a longitude in WGS 84{f' (the file says {some(systems)})' if systems else ''}."
        )
    return places, warnings


def _read(root: Element, stations: Stations) -> dict[str, _Coordinates]:
    """Each station's own coordinates, else those of its first part that has any. 0 0 stands for unknown."""
    default = next((label(code, "default") for code in root.iterfind(".//infraAttributes/epsgCode")), "")
    given: dict[str, _Coordinates] = {}
    for station, members in stations.members.items():
        points = (point for ocp in members for point in ocp.findall("geoCoord") if label(point, "coord"))
        found = [_Coordinates(_system(label(p, "epsgCode") or default), _numbers(label(p, "coord"))) for p in points]
        if known := [coordinates for coordinates in found if coordinates.numbers != (0, 0)]:
            given[station] = min(known, key=lambda coordinates: coordinates.position(exchanged=False) is None)
    return given


def _system(code: str) -> str:
    """The number in a code such as 4326, EPSG:4326 or urn:ogc:def:crs:EPSG::4326."""
    if re.fullmatch(r"WGS.?84", code, re.IGNORECASE):
        return "4326"
    numbers = re.findall(r"\d+", code)
    return numbers[-1] if numbers else code


def _numbers(text: str) -> _Position | None:
    """The first two numbers. A third is the height."""
    try:
        first, second, *_ = map(float, text.split())
    except ValueError:
        return None
    return first, second


def _placed(places: Mapping[str, Place], given: Mapping[str, _Coordinates], *, exchanged: bool) -> dict[str, Place]:
    positions = {id_: coordinates.position(exchanged=exchanged) for id_, coordinates in given.items()}
    return {id_: place._replace(position=positions.get(id_)) for id_, place in places.items()}


def _misfits(trips: Sequence[Trip], hops: Mapping[Pair, Hop], places: Mapping[str, Place]) -> int:
    """The number of hops on which these positions contradict the stated distance, or need an impossible speed."""
    misfits = 0
    for (a, b), placed in measure_hops(trips, places).items():
        hop = hops[a, b]
        straight_km = crow_km(places[a].position, places[b].position) or 0
        if hop.basis == "stated":
            misfits += placed.basis != "stated"
        elif hop.fastest_s is not None:
            misfits += straight_km > _FASTEST_KMH * (abs(hop.fastest_s) + _ROUNDING_S) / 3600
    return misfits
