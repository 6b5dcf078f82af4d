"""Reading passenger demand."""

import re
from functools import cache
from pathlib import Path

from railsim.analysis.indexes.demand import Demand, Flow
from railsim.io.cells import parse_time
from railsim.io.tables import read_table
from railsim.io.values import WHOLE
from railsim.model import InputError, Scenario


def read_demand(path: str | Path, scenario: Scenario) -> Demand:
    """The demand in a CSV or XLSX file. Without a column `passengers`, each row is one passenger."""
    table = read_table(Path(path), ("origin", "destination", "time"), ("until", "passengers"), sheet="demand")
    stations, counted = scenario.network.stations, "passengers" in table.columns

    # A file may have a row for every passenger, so each spelling is parsed once.
    period, clock = cache(_period), cache(parse_time)
    passengers = cache(lambda cell: WHOLE.read(table.number(cell, "passengers")))
    required = ("origin", "destination", "time", *(["passengers"] if counted else []))
    flows = []
    for line, row in table:
        for column in required:
            if not row[column]:
                raise table.error("is empty", line, column)
        origin = table.known(line, row, "origin", "station", stations)
        destination = table.known(line, row, "destination", "station", stations)
        time, until = table.cell(line, row, "time", period)
        if row["until"]:
            if until is not None:
                raise table.error("must be blank where time is a period already", line, "until")
            until = table.cell(line, row, "until", clock)
        size = table.cell(line, row, "passengers", passengers) if counted else 1
        try:
            flows.append(Flow(origin, destination, time, until, size))
        except InputError as error:
            raise table.located(error, line) from None
    if not flows:
        raise InputError("has no rows below its header", path)
    return Demand(tuple(flows), source=Path(path))


def _period(cell: str) -> tuple[int, int | None]:
    ends = [end.strip() for end in re.split("[-\u2013]", cell)]
    if len(ends) == 2 and all(ends):
        return parse_time(ends[0]), parse_time(ends[1])
    return parse_time(cell), None
