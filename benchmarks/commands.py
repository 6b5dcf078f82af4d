"""How long a user waits: for the simulator beside SUMO, for the help, and for the demo."""

from pathlib import Path
from statistics import median

from benchmarks.cases import load, path_of
from benchmarks.processes import medians, railsim_command, seconds
from benchmarks.sumo import Sumo
from benchmarks.tables import row, table, target

_CASE = "signalled-line"
_LAPS = 9


def against_sumo(folder: Path) -> None:
    scenario, simulate = load(_CASE), railsim_command("simulate", path_of(_CASE))
    sumo, departures_s = Sumo(scenario, folder), {train.id: train.earliest or 0 for train in scenario.trains}
    commands = [simulate, [*simulate, "--runs", "5000"], sumo.command(departures_s, "--mesosim")]
    one_s, many_s, mesoscopic_s, sumo_s = medians([*commands, sumo.command(departures_s)], _LAPS)
    assert sumo.arrivals_s().keys() == departures_s.keys(), "SUMO must run every train"
    table("Work", "railsim", "SUMO", "SUMO / railsim", "Target")
    for work, ours_s, theirs_s, least in (
        ("`simulate`", one_s, sumo_s, 3),
        ("`simulate --runs 5000`, against one run", many_s, sumo_s, 1),
        ("`simulate`, against the mesoscopic mode", one_s, mesoscopic_s, None),
    ):
        verdict = "" if least is None else target(f"{least} or more", theirs_s / ours_s >= least)
        row(work, f"{ours_s:.2f} s", f"{theirs_s:.2f} s", f"{theirs_s / ours_s:.2f}", verdict)


def starting(folder: Path) -> None:
    """Empty folders for numba's kernels and matplotlib's fonts make the first demo one after a new install."""
    caches = {name: str(folder / name) for name in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR")}
    first_s, *later = (seconds(railsim_command("demo", "--out", folder / f"demo{n}"), caches) for n in range(6))
    table("Work", "Time", "Target")
    for work, taken_s, most_s in (
        ("`--help`", medians([railsim_command("--help")], _LAPS)[0], 0.3),
        ("The first `demo`, compiling included", first_s, 45),
        ("`demo` afterwards", median(later), 10),
    ):
        row(work, f"{taken_s:.3g} s", target(f"under {most_s} s", taken_s < most_s))
