"""An outside check of the timing model: running times and minimum headways beside SUMO's."""

from pathlib import Path

from attrs import evolve

import railsim
from benchmarks.cases import load
from benchmarks.sumo import Sumo
from benchmarks.tables import row, table
from railsim import Scenario

_FINE = "--step-length=0.1"


def running_and_headways(folder: Path) -> None:
    table("One train, from rest to rest", "railsim", "SUMO")
    for words, scenario in (
        ("28 km at up to 300 km/h", _line(300)),
        ("28 km at up to 160 km/h", _line(160)),
        ("112 km at up to 300 km/h", _line(300, stops=())),
        ("6 km, too short to reach 300 km/h", _line(300, blocks=3)),
    ):
        calls = railsim.simulate(scenario.with_trains(scenario.trains[:1])).timetable.calls["T1"]
        ours_s = calls[1 if scenario.trains[0].stops else -1].arrival - calls[0].departure
        row(words, f"{ours_s} s", f"{Sumo(scenario, folder).run({'T1': 0}, _FINE)['T1'][0]:.1f} s")
    table("Minimum headway", "Braking distance", "Approach blocks", "railsim", "SUMO")
    for words, scenario, approach_blocks in (
        ("161 km/h throughout", _at_speed(_line(161, stops=())), 1),
        ("279 km/h throughout", _at_speed(_line(279, stops=())), 3),
        ("161 km/h, three stops", _line(161), 1),
        ("279 km/h, three stops", _line(279), 3),
        ("161 km/h, from rest, no stops", _line(161, stops=()), 1),
        ("300 km/h, three stops", _line(300), 1),
    ):
        kind = scenario.classes[0]
        assert kind.speed_kmh and kind.brake_ms2
        braking_km = (kind.speed_kmh / 3.6) ** 2 / (2 * kind.brake_ms2) / 1000
        ours_s = railsim.compress(scenario, approach_blocks=approach_blocks).summary()["mean_headway_s"]
        theirs_s = _least_headway_s(Sumo(scenario, folder))
        row(words, f"{braking_km:.1f} km", approach_blocks, f"{ours_s:.0f} s", f"{theirs_s} s")


def _line(speed_kmh: float, *, blocks: int = 14, stops: tuple[str, ...] = ("B", "C", "D")) -> Scenario:
    """signalled-line with two trains. SUMO's signals take no time to set, see or release, so neither do these."""
    line = load("signalled-line")
    return line.with_trains(
        (evolve(train, stops=stops) for train in line.trains[:2]),
        classes=(evolve(line.classes[0], speed_kmh=speed_kmh),),
        sections=tuple(evolve(section, length_km=2 * blocks, blocks=blocks) for section in line.sections),
        rules=evolve(line.rules, blocking=evolve(line.rules.blocking, setup_s=0, sight_s=0, release_s=0)),
    )


def _at_speed(line: Scenario) -> Scenario:
    ends = line.stations[0], line.stations[-1]
    return evolve(line, stations=tuple(evolve(station, boundary=station in ends) for station in line.stations))


def _least_headway_s(sumo: Sumo) -> int:
    """The fewest whole seconds between two departures at which the second train loses no time anywhere."""
    low_s, high_s = 0, 600
    while high_s - low_s > 1:
        gap_s = (low_s + high_s) // 2
        arrivals_s = sumo.run({"T1": 0, "T2": gap_s}, _FINE)
        unhindered = all(second - first - gap_s < 0.05 for first, second in zip(arrivals_s["T1"], arrivals_s["T2"]))
        low_s, high_s = (low_s, gap_s) if unhindered else (gap_s, high_s)
    return high_s
