"""Loading scenarios."""

import re
import tomllib
from functools import partial
from pathlib import Path
from typing import Any

from attrs import evolve

from railsim.io.cells import is_total
from railsim.io.decoding import decode, is_folder, read_bytes
from railsim.io.schema import (
    FORMAT,
    RULES,
    SCENARIO_FILE,
    TABLES,
    TOP_KEYS,
    check_keys,
    row_label,
    under,
)
from railsim.io.tables import Table, read_table
from railsim.io.timetable_file import read_timetable
from railsim.io.values import TEXT, WHOLE, list_of, wrong
from railsim.model import InputError, Scenario, limits

# The scenario checks these too, but only once every row has been read.
_ROW_LIMITS = {"stations": limits.STATIONS, "trains": limits.TRAINS, "sections": limits.BLOCKS}


def load_scenario(path: str | Path) -> Scenario:
    """The scenario in a TOML file, or in a folder's scenario.toml, with the tables and timetable that it names."""
    file = Path(path, SCENARIO_FILE) if is_folder(path) else Path(path)
    try:
        return _load(file)
    except InputError as error:
        raise InputError(error.cause, error.file or file, error.place, error.table) from None


def _load(file: Path) -> Scenario:
    document = _read_toml(file)
    _check_format(document)
    check_keys(document, TOP_KEYS, ("format", "classes", "stations", "sections", "rules"))
    if "services" not in document:
        check_keys(document, TOP_KEYS, ("trains",))
    parts: dict[str, Any] = {}
    kinds = {"name": TEXT, "assumptions": list_of(TEXT), "warnings": list_of(TEXT), "rules": RULES.kind}
    for key, kind in kinds.items():
        if key in document:
            with under(key):
                parts[key] = kind.read(document[key])
    paths = {key: _named_file(file, key, document[key]) for key in TABLES if isinstance(document.get(key), str)}
    observed = _insert_observed(file, document.get("delays"))
    lines: dict[str, tuple[Table, list[int]]] = {}
    for key, record in TABLES.items():
        if key in paths:
            table = read_table(paths[key], record.required, record.keys, sheet=key)
            rows = _read_rows(table, key)
            parts[key], lines[key] = tuple(rows.values()), (table, list(rows))
        elif key in document:
            with under(key):
                parts[key] = record.read_all(document[key])
    if "timetable" in document:
        paths["timetable"] = _named_file(file, "timetable", document["timetable"])
    try:
        scenario = Scenario(
            **parts, sources=tuple(dict.fromkeys(path.absolute() for path in (file, *paths.values(), *observed)))
        )
        _refuse_total_row(scenario)
    except InputError as error:
        raise _located(error, document, lines) from None
    if "timetable" in paths:
        return evolve(scenario, timetable=read_timetable(paths["timetable"], scenario))
    return scenario


def _read_toml(file: Path) -> dict[str, Any]:
    data = read_bytes(file, limits.TOML_MB)
    if file.suffix.lower() in (".csv", ".xlsx", ".zip"):
        raise InputError("is not a scenario; give a TOML file, or a folder that holds scenario.toml")
    text = decode(data, file)
    try:
        return tomllib.loads(text if "\n" in text else text.replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        pasted = line and re.search("[\xa0\u2018\u2019\u201c\u201d]", "".join(text.split("\n")[int(line[1]) - 1 :][:1]))
        hint = "; the line holds a curly quote or a no-break space, so type plain ones" if pasted else ""
        raise InputError(f"is not valid TOML: {error}{hint}") from None
    except (ValueError, RecursionError):
        raise InputError("is not valid TOML: a number is too long or brackets nest too deeply") from None


def _check_format(document: dict[str, Any]) -> None:
    """Comes before the other keys, because a newer format may have keys that this one does not know."""
    if "format" in document:
        with under("format"):
            version = WHOLE.read(document["format"])
            if version > FORMAT:
                raise InputError(f"format {version} is newer than this railsim, which reads {FORMAT}; upgrade railsim")
            if version != FORMAT:
                raise wrong(str(FORMAT), version)
    elif set(document) <= set(TOP_KEYS):
        raise InputError(f"is missing; begin the file with format = {FORMAT}", place="format")


def _named_file(scenario: Path, key: str, name: object) -> Path:
    with under(key):
        if not isinstance(name, str) or not name.strip():
            raise wrong("the path of a CSV or XLSX file", name)
        return scenario.parent / name.replace("\\", "/")


def _insert_observed(scenario: Path, delays: object) -> list[Path]:
    """Where `observed_s` names a table, put its column `delay_s` in the name's place. Returns the files read."""
    paths = []
    for row in delays if isinstance(delays, list) else ():
        if isinstance(row, dict) and isinstance(row.get("observed_s"), str):
            paths.append(_named_file(scenario, "observed_s", row["observed_s"]))
            table = read_table(paths[-1], ["delay_s"], ignore_others=True)
            table.refuse_total_row()
            number = partial(table.number, column="delay_s")
            row["observed_s"] = [table.cell(line, cells, "delay_s", number) for line, cells in table]
    return paths


def _read_rows(table: Table, key: str) -> dict[int, Any]:
    """The table's records by line."""
    rows: dict[int, Any] = {}
    for line, cells in table:
        if key in _ROW_LIMITS:
            _ROW_LIMITS[key].require(len(rows) + 1, table.file)
        try:
            rows[line] = TABLES[key].read_row(cells, table)
        except InputError as error:
            raise table.located(error, line) from None
    return rows


def _refuse_total_row(scenario: Scenario) -> None:
    """A spreadsheet's row of sums would pass for a station; in the other tables it fails by itself."""
    for station in scenario.stations[-1:]:
        if is_total(station.id) and not scenario.network.legs[station.id]:
            cause = f"{station.id!r} looks like a row of sums, and no section leads to it; delete the row"
            raise InputError(cause, table="stations", row=len(scenario.stations) - 1)


def _located(error: InputError, document: dict[str, Any], lines: dict[str, tuple[Table, list[int]]]) -> InputError:
    """The model's error, with its table and row turned into a place that the user can find."""
    if error.table is None or error.row is None:
        return error
    if error.table in lines:
        table, numbers = lines[error.table]
        return table.error(error.cause, numbers[error.row], error.place)
    row = row_label(error.row, document[error.table][error.row] if error.table in document else None)
    return InputError(error.cause, place=", ".join(filter(None, (f"{error.table} {row}", error.place))))
