"""The size of hub-300's front, with seed 0. Run it as `python -m benchmarks.saturation`."""

from benchmarks.cases import load, refereed
from optim import saturate

_LIMIT_S = 100

if __name__ == "__main__":
    front = saturate(load("hub-300"), pareto=True, time_limit_s=_LIMIT_S).front
    for timetable in front:
        refereed("hub-300", timetable, "--partial")
    print(f"{len(front)} points in {_LIMIT_S} s.")
