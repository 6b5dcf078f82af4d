"""What many tests share: small scenarios, and the acceptance files where they are present."""

import json
import subprocess
import sys
from itertools import accumulate, pairwise
from pathlib import Path

import pytest
import tomli_w
from attrs import asdict

import optim
from railsim.model import (
    Blocking,
    Call,
    Headway,
    Headways,
    Rules,
    Scenario,
    Section,
    Station,
    Timetable,
    Train,
    TrainClass,
    format_clock,
    parse_clock,
)

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is absent")


def referee(scenario_path, timetable_path, *flags):
    """The independent judge's verdict."""
    command = [sys.executable, SHARED / "tools" / "referee.py", scenario_path, timetable_path, *flags]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)


def headways(departure=120, arrival=120, crossing=0, overrides=(), **rules):
    values = Headways(
        departure=Headway.of(departure), arrival=Headway.of(arrival), crossing=crossing, overrides=overrides
    )
    return Rules(headway_s=values, **rules)


def train(name, way, train_class="T", **fields):
    """A train whose stations are the letters of `way`: the first, the last, and those between as via."""
    fields["stops"] = tuple(fields.get("stops", ()))
    return Train(id=name, train_class=train_class, origin=way[0], destination=way[-1], via=tuple(way[1:-1]), **fields)


def line(tracks, trains, rules=None, classes=None, station=None, **section):
    """Stations A, B, ... with these track counts, 10 km apart. By default one class, T, takes 600 s a section."""
    ids = "ABCDEFGHIJKL"[: len(tracks)]
    classes = classes or (TrainClass(id="T", may_wait=True),)
    section = {"length_km": 10, "run_s": {"T": 600}, "tracks": 1 if section.pop("single", False) else 2, **section}
    return Scenario(
        classes=tuple(classes),
        stations=tuple(Station(id=s, tracks=n, **(station or {}).get(s, {})) for s, n in zip(ids, tracks)),
        sections=tuple(Section(origin=a, destination=b, **section) for a, b in pairwise(ids)),
        trains=tuple(trains),
        rules=rules or headways(),
    )


def timetable(**trains):
    """Calls written as "A 0:00, B 0:10-0:12, C 0:22"."""

    def call(text):
        station, times = text.split()
        arrival, _, departure = times.partition("-")
        return Call(station, parse_clock(arrival), parse_clock(departure or arrival))

    return Timetable({name: tuple(map(call, text.split(","))) for name, text in trains.items()})


def high_speed_line(trains, approach_blocks=1, boundary=True, **blocking):
    """Two 20 km sections of 2,000 m blocks, with 400 m trains at 360 km/h: 100 m/s, and 20 s a block."""
    kind = TrainClass(id="T", speed_kmh=360, length_m=400, accel_ms2=0.5, brake_ms2=0.5, min_dwell_s=120, may_wait=True)
    rules = Rules(separation="blocking", blocking=Blocking(approach_blocks=approach_blocks, **blocking))
    ends = {end: {"boundary": boundary} for end in "AC"}
    return line([1, 1, 1], trains, rules, [kind], ends, length_km=20, blocks=10, run_s={})


def overfull(locks):
    """The resources that a lock table has more trains on than they can hold."""
    found = []
    for (resource, capacity), rows in locks.groupby(["resource", "capacity"]):
        steps = sorted([(time, 1) for time in rows.start_s] + [(time, -1) for time in rows.end_s])
        if max(accumulate(step for _, step in steps)) > capacity:
            found.append(resource)
    return found


def write_inline(scenario, path):
    """The scenario as one TOML file with inline tables, which is all that the referee reads."""

    def row(item, **renamed):
        fields = asdict(item, filter=lambda _, value: value not in (None, "", (), {}))
        clocks = {
            key: format_clock(fields[key]) for key in fields.keys() & {"earliest", "latest", "ideal", "open", "close"}
        }
        return {renamed.get(key, key): value for key, value in (fields | clocks).items()}

    names = {"origin": "from", "destination": "to", "train_class": "class"}
    tables = ("classes", "stations", "sections", "trains")
    document = {table: [row(item, **names) for item in getattr(scenario, table)] for table in tables}
    path.write_text(tomli_w.dumps({"format": 1, **document, "rules": row(scenario.rules)}))
    return path


def optimised(*arguments, **options):
    return optim.optimize(*arguments, **options).outcome


def saturated(*arguments, **options):
    return optim.saturate(*arguments, **options).outcome


def studied(*arguments, **options):
    return optim.place_sidings(*arguments, **options).findings
