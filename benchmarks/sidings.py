"""How long a study of sidings takes: the paper's six mixes, and five loops among thirty sites."""

import time
from itertools import pairwise

import railsim
from benchmarks.tables import row, table
from optim import place_sidings
from railsim.model import Headway, Headways, Rules, Scenario, Section, Service, Station, TrainClass


def long_single_track() -> Scenario:
    """Invented: 155 km with a possible loop every 5 km, and 20 trains in 18 h."""
    ids = [f"km{5 * number}" for number in range(32)]
    services = (
        Service(
            id=f"{name} from {a}",
            train_class=name,
            origin=a,
            destination=b,
            trains=trains,
            start=21_600,
            end=86_400,
            spacing=spacing,
        )
        for name, trains, spacing in (("Passenger", 6, "even"), ("Freight", 4, "random"))
        for a, b in ((ids[0], ids[-1]), (ids[-1], ids[0]))
    )
    return Scenario(
        classes=(TrainClass(id="Passenger", priority=1, may_wait=True), TrainClass(id="Freight", may_wait=True)),
        stations=tuple(Station(id=name, tracks=4 if name in (ids[0], ids[-1]) else 1) for name in ids),
        sections=tuple(
            Section(origin=a, destination=b, length_km=5, tracks=1, run_s={"Passenger": 150, "Freight": 240})
            for a, b in pairwise(ids)
        ),
        services=tuple(services),
        rules=Rules(headway_s=Headways(departure=Headway.of(180), arrival=Headway.of(180), crossing=60)),
    )


if __name__ == "__main__":
    example = railsim.load_example("sidings")
    place_sidings(example, 0, runs=2)
    table("Study", "Runs", "Placements tried", "Best", "Time")
    for name, scenario, budget in (
        ("`sidings`, 2 loops", example, 2),
        ("5 loops among 30 sites", long_single_track(), 5),
    ):
        began = time.perf_counter()
        found = place_sidings(scenario, budget, runs=100).findings
        row(name, 100, len(found.tried), ", ".join(next(iter(found.tried))), f"{time.perf_counter() - began:.0f} s")
