"""`sweep`: what does mixing fast and slow trains cost?"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import evolve, frozen
from numpy.random import default_rng

from optim.timetabling.mixes import Mix
from optim.timetabling.outcome import Progress
from optim.timetabling.result import Optimization
from optim.timetabling.search import optimize
from optim.workers import check_limits
from railsim.analysis.doubts import scenario_warnings, with_warnings
from railsim.analysis.performance import capacity
from railsim.analysis.result import count, frame, minutes
from railsim.analysis.shown import Shown
from railsim.analysis.uic406.whatif import without_windows
from railsim.model import Scenario

if TYPE_CHECKING:
    import pandas as pd

POINT_LIMIT_S = 3.0
"""The time for each point when no limit is given."""

_SHARES = (0, 0.25, 0.5, 0.75, 1)
# Of the fast class's speed, so that they suit any line. On the paper's they come to its 50, 100 and 150 km/h.
_SLOWER_BY = (0, 0.125, 0.25, 0.375)
_COLUMNS = "varied fast_share speed_difference_kmh station_occupancy_s capacity evaluations"


class Point(NamedTuple):
    varied: str
    """Either "share" or "speed"."""
    mix: Mix
    result: Optimization


@frozen(repr=False)
class Sweep(Shown):
    mix: Mix
    points: tuple[Point, ...]
    interrupted: bool
    seed: int

    @property
    def passed(self) -> bool:
        """Whether there are points, and each has a timetable."""
        return bool(self.points) and all(point.result.passed for point in self.points)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What should make a planner doubt the figures. The scenario's own timetable plays no part in them."""
        return tuple(scenario_warnings(self.mix.scenario))

    def summary(self) -> dict[str, Any]:
        return {
            "trains": len(self.mix.scenario.routes),
            "fast": self.mix.fast,
            "slow": self.mix.slow,
            "points": [dict(zip(_COLUMNS.split(), self._row(point))) for point in self.points],
            "interrupted": self.interrupted,
            "seed": self.seed,
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        mix = self.mix
        lines = [
            f"Least station occupancy of {count(len(mix.scenario.routes), 'train')}, with class {mix.fast} as the fast "
            f"ones at {mix.fast_kmh:.0f} km/h and class {mix.slow} as the slow ones."
        ]
        for _, share, difference_kmh, occupancy_s, trains, _ in map(self._row, self.points):
            answer = "no timetable found" if occupancy_s is None else minutes(occupancy_s)
            answer += f", a capacity of {count(trains, 'train')} a day" if trains else ""
            lines.append(f"{share:4.0%} fast, {difference_kmh:3.0f} km/h apart: {answer}.")
        if not all(point.result.passed for point in self.points):
            lines.append("A longer search may find those that are missing: raise --time-limit or --generations.")
        if self.interrupted:
            lines.append("Interrupted: only the finished points are given.")
        return with_warnings(lines, self.warnings)

    def tables(self) -> dict[str, "pd.DataFrame"]:
        table = frame(map(self._row, self.points), _COLUMNS)
        return {"sweep": table.astype({"station_occupancy_s": "Int64", "capacity": "Int64"})}

    def _row(self, point: Point) -> tuple[str, float, float, int | None, int | None, int]:
        outcome, occupancy_s, trains = point.result.outcome, None, None
        if point.result.passed:
            occupancy_s = round(outcome.values[0][0])
            # The day is that of the scenario as it was given, with its opening hours and maintenance.
            trains = capacity(self.mix.scenario, outcome.timetables[0], occupancy_s)
        share, difference_kmh = round(point.mix.share, 4), round(point.mix.difference_kmh, 1)
        return point.varied, share, difference_kmh, occupancy_s, trains, outcome.evaluations


def sweep(
    scenario: Scenario,
    *,
    shares: Sequence[float] | None = None,
    speed_differences_kmh: Sequence[float] | None = None,
    fast: str | None = None,
    slow: str | None = None,
    seed: int = 0,
    time_limit_s: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int, Progress], None] | None = None,
) -> Sweep:
    """Find the least station occupancy for each share of fast trains, and for each speed difference.

    With neither list, both are swept. The limits are for each point. As in `compress`, windows play no part.
    `progress` is given the points done, the points in all, and the progress of the present one.
    """
    check_limits(seed=seed, time_limit_s=time_limit_s, generations=generations)
    given = Mix.of(scenario, fast, slow)
    free = evolve(given, scenario=without_windows(evolve(scenario, timetable=None)))
    if not shares and not speed_differences_kmh:
        shares, speed_differences_kmh = _SHARES, [round(part * given.fast_kmh, -1) for part in _SLOWER_BY]
    # One draw for all shares, so that a train which is fast at one share is fast at every higher one.
    mixes = [("share", free.with_share(share, default_rng(seed))) for share in sorted(set(shares or ()))]
    mixes += [("speed", free.with_difference(kmh)) for kmh in sorted(set(speed_differences_kmh or ()))]
    if time_limit_s is None and generations is None:
        time_limit_s = POINT_LIMIT_S
    points = []
    # A search catches Ctrl-C itself. This keeps the finished points if it comes between two searches.
    with suppress(KeyboardInterrupt):
        for done, (varied, mix) in enumerate(mixes):
            result = optimize(
                mix.scenario,
                "station-occupancy",
                seed=seed,
                time_limit_s=time_limit_s,
                generations=generations,
                workers=workers,
                scheduler=scheduler,
                progress=partial(progress, done, len(mixes)) if progress else None,
            )
            if result.outcome.stopped == "interrupted":
                break
            points.append(Point(varied, mix, result))
    return Sweep(given, tuple(points), interrupted=len(points) < len(mixes), seed=seed)
