"""Every comparison of speed in one run. It prints the tables of docs/benchmarks.md, and exits with 1 on a miss."""

import os
import platform
import sys
import tempfile
from pathlib import Path

import click

from benchmarks import commands, scale, searches, timing
from benchmarks.processes import compile_bytecode
from benchmarks.tables import missed

_PARTS = {
    "sumo": commands.against_sumo,
    "timing": timing.running_and_headways,
    "start": commands.starting,
    "scale": scale.growth,
}
_CASES = sorted({question.case for question in searches.QUESTIONS})


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice([*_PARTS, "searches"]))
@click.option("--case", "cases", multiple=True, type=click.Choice(_CASES), help="Search only this. May be repeated.")
def main(parts: tuple[str, ...], cases: tuple[str, ...]) -> None:
    print(f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    compile_bytecode()
    for part in parts or (*_PARTS, "searches"):
        if part == "searches":
            searches.against_cp_sat(cases)
        else:
            with tempfile.TemporaryDirectory() as folder:
                _PARTS[part](Path(folder))
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
