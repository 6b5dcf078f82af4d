"""Saving a scenario as a folder of files."""

from pathlib import Path

from railsim.io.cells import csv_bytes
from railsim.io.output import write_files
from railsim.io.schema import (
    CLASSES,
    FORMAT,
    OPTIONAL_TABLES,
    RULES,
    SCENARIO_FILE,
    TABLES,
)
from railsim.io.timetable_file import timetable_csv
from railsim.model import Blocking, Scenario


def scenario_files(scenario: Scenario) -> dict[str, bytes]:
    """The contents of a folder that `load_scenario` reads back as an equal scenario, by file name."""
    import tomli_w

    files = {}
    for key in ("stations", "sections", "trains"):
        record = TABLES[key]
        rows = ([row.get(column) for column in record.keys] for row in record.write_all(getattr(scenario, key)))
        files[key] = csv_bytes([record.keys, *rows])
    if scenario.timetable and scenario.timetable.calls:
        files["timetable"] = timetable_csv(scenario.timetable, scenario)
    rules = RULES.write(scenario.rules)
    if scenario.rules.separation != "blocking" and scenario.rules.blocking == Blocking():
        del rules["blocking"]
    document = {
        "format": FORMAT,
        "name": scenario.name,
        **{key: f"{key}.csv" for key in files},
        "assumptions": list(scenario.assumptions),
        **({"warnings": list(scenario.warnings)} if scenario.warnings else {}),
        "classes": CLASSES.write_all(scenario.classes),
        **{key: record.write_all(rows) for key, record in OPTIONAL_TABLES.items() if (rows := getattr(scenario, key))},
        "rules": rules,
    }
    text = tomli_w.dumps(document).encode("utf-8", "replace")
    return {SCENARIO_FILE: text, **{f"{key}.csv": data for key, data in files.items()}}


def save_scenario(scenario: Scenario, folder: str | Path) -> list[Path]:
    """Writes `scenario_files` into the folder, but never over a file that the scenario was read from."""
    return write_files(Path(folder), scenario_files(scenario), scenario.sources)
