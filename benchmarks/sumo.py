"""A scenario's line, signals and trains as input for Eclipse SUMO. It takes one direction of a plain line."""

import subprocess
import sys
from collections.abc import Mapping
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, parse

from railsim import Scenario

_APPROACH_BLOCKS = 5
"""Before a boundary, so that a train which enters at speed has room to brake."""
_CLEAR_M = 0.5
"""A train stands this far short of its signal."""


def program(name: str) -> str:
    """The binary itself: the command that pip installs would add Python's start to SUMO's time."""
    package = find_spec("sumo")
    if package is None or package.origin is None:
        sys.exit("This benchmark needs SUMO: pip install '.[bench]' in the clone.")
    return str(Path(package.origin).parent / "bin" / name)


class Sumo:
    """Each block or platform is an edge behind a rail signal. Trains have constant rates and no random dawdling."""

    def __init__(self, scenario: Scenario, folder: Path) -> None:
        self._scenario, self._folder = scenario, folder
        route = next(iter(scenario.routes.values()))
        before = 1 if route.planned_stops[0] else _APPROACH_BLOCKS
        self._lengths_m, self._platforms = [route.legs[0].section.block_lengths_m[0]] * before, [before - 1]
        for leg, station in zip(route.legs, route.stations[1:]):
            # The home signal stands within the last block, where railsim has it.
            *blocks_m, last_m = leg.section.block_lengths_m
            home_m = route.train_class.length_m + station.throat_m
            self._lengths_m += [*blocks_m, last_m - home_m, home_m]
            self._platforms.append(len(self._lengths_m) - 1)
        self._build_line()

    def command(self, departures_s: Mapping[str, float], *options: str) -> list[str]:
        """A run of these trains in steps of 1 s, unless the options say otherwise."""
        self._write("trains.rou.xml", self._trains(departures_s))
        files = {"net-file": "line.net.xml", "route-files": "trains.rou.xml", "stop-output": "stops.xml"}
        files["tripinfo-output"] = "trips.xml"
        named = (f"--{option}={self._folder / name}" for option, name in files.items())
        quiet = "--no-step-log", "--no-warnings", "--xml-validation=never", "--xml-validation.routes=never"
        return [program("sumo"), *named, *quiet, "--time-to-teleport=-1", *options]

    def run(self, departures_s: Mapping[str, float], *options: str) -> dict[str, list[float]]:
        subprocess.run(self.command(departures_s, *options), check=True, capture_output=True)
        return self.arrivals_s()

    def arrivals_s(self) -> dict[str, list[float]]:
        """Of the last run: when each train came to rest at each stop after its origin, and when it left the line."""
        arrivals_s: dict[str, list[float]] = {}
        for name, time in (("stops.xml", "started"), ("trips.xml", "arrival")):
            for record in parse(self._folder / name).getroot():
                arrivals_s.setdefault(record.attrib["id"], []).append(float(record.attrib[time]))
        return arrivals_s

    def _build_line(self) -> None:
        nodes, edges = Element("nodes"), Element("edges")
        for number, x_m in enumerate(accumulate(self._lengths_m, initial=0.0)):
            kind = "rail_signal" if 0 < number < len(self._lengths_m) else "dead_end"
            _add(nodes, "node", id=number, x=x_m, y=0, type=kind)
        for number, length_m in enumerate(self._lengths_m):
            _add(edges, "edge", id=number, to=number + 1, length=length_m, speed=200, allow="rail", **{"from": number})
        self._write("line.nod.xml", nodes)
        self._write("line.edg.xml", edges)
        options = "-n", "line.nod.xml", "-e", "line.edg.xml", "-o", "line.net.xml", "--no-internal-links"
        subprocess.run([program("netconvert"), *options], cwd=self._folder, check=True, capture_output=True)

    def _trains(self, departures_s: Mapping[str, float]) -> Element:
        root = Element("routes")
        for kind in self._scenario.classes:
            assert kind.speed_kmh, "SUMO needs a speed"
            motion = {"accel": kind.accel_ms2, "decel": kind.brake_ms2, "maxSpeed": kind.speed_kmh / 3.6}
            steady = {"carFollowModel": "Krauss", "sigma": 0, "speedDev": 0, "minGap": 0}
            _add(root, "vType", id=kind.id, vClass="rail", length=kind.length_m, **motion, **steady)
        _add(root, "route", id="line", edges=" ".join(map(str, range(len(self._lengths_m)))))
        for train, departure_s in sorted(departures_s.items(), key=lambda item: item[1]):
            route = self._scenario.routes[train]
            speed = 0 if route.planned_stops[0] else "desired"
            at_m = self._lengths_m[0] - _CLEAR_M
            start = {"depart": departure_s, "departPos": at_m, "departSpeed": speed}
            vehicle = _add(root, "vehicle", id=train, type=route.train_class.id, route="line", **start)
            for call, edge in enumerate(self._platforms):
                if call and route.planned_stops[call]:
                    end_m = self._lengths_m[edge] - _CLEAR_M
                    _add(vehicle, "stop", edge=edge, endPos=end_m, duration=route.min_stop_s(call))
        return root

    def _write(self, name: str, root: Element) -> None:
        ElementTree(root).write(self._folder / name, encoding="utf-8")


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    return SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})
