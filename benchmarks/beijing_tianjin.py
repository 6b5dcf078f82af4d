"""The three comparisons of Wang, Nie and Tan (2020), on the bundled example."""

from typing import Any

import railsim
from benchmarks.tables import row, table

CASES: list[tuple[str, dict[str, Any], float]] = [
    ("Blocking times, 7 approach blocks, 350 km/h", {}, 777.33),
    ("Fixed headways", {"separation": "headway"}, 842.75),
    ("3 approach blocks", {"approach_blocks": 3}, 552.85),
    ("300 km/h", {"speed_kmh": 300}, 894.83),
]

if __name__ == "__main__":
    scenario = railsim.load_example("beijing-tianjin")
    makespans = [railsim.compress(scenario, **options).makespan_s / 60 for _, options, _ in CASES]
    table("Case", "Paper, min", "Change", "railsim, min", "Change")
    for (name, _, published), ours in zip(CASES, makespans):
        changes = f"{published / CASES[0][2] - 1:+.0%}", f"{ours / makespans[0] - 1:+.0%}"
        row(name, published, changes[0], f"{ours:.2f}", changes[1])
