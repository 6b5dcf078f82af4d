"""The size of hub-300's front, as the median of five seeds. Run it as `python -m benchmarks.saturation`."""

from statistics import median

from benchmarks.cases import SEEDS, load, refereed
from optim import saturate

_LIMIT_S = 60

if __name__ == "__main__":
    fronts = [saturate(load("hub-300"), pareto=True, seed=seed, time_limit_s=_LIMIT_S).front for seed in SEEDS]
    sizes = [len([refereed("hub-300", point, "--partial") for point in front]) for front in fronts]
    print(f"{median(sizes)} points in {_LIMIT_S} s.")
