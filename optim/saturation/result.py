"""The answer of `saturate`."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import frozen

import railsim
from optim.saturation.doubts import doubts
from optim.saturation.tracks import with_tracks_kept
from optim.saturation.wording import group_name, mix
from optim.timetabling.result import point_name
from optim.timetabling.wording import REASONS, trackless
from railsim.analysis.doubts import with_warnings
from railsim.analysis.performance import train_table
from railsim.analysis.result import count, frame, minutes
from railsim.analysis.shown import Shown
from railsim.graph import EventGraph
from railsim.model import Scenario, Timetable, format_clock

if TYPE_CHECKING:
    import pandas as pd

    from optim.saturation.outcome import Saturated
    from railsim.analysis.indexes.demand import Demand

_SIDES = "operator", "passenger"
_DEAREST = 10
_NAMED = 3
_LEAST_PRICE = 0.0005
"""In trains. Anything less would be shown as 0."""


class Bottleneck(NamedTuple):
    """`price` is summed over the day, in trains; `peak` is the time at which it is highest."""

    resource: str
    price: float
    peak: str


@frozen(repr=False, eq=False)
class Saturation(Shown):
    """Figures that are not said to be of a point are those of the largest total."""

    original: Scenario
    outcome: "Saturated"
    demand: "Demand | None" = None

    @property
    def scenario(self) -> Scenario:
        """With every candidate listed as a train."""
        return self.outcome.scenario

    @cached_property
    def front(self) -> tuple[Timetable, ...]:
        """Each point's timetable, with the fixed trains and with tracks. Without `pareto` there is one."""
        graph = EventGraph(self.scenario)
        return tuple(with_tracks_kept(graph, point.timetable, self.outcome.fixed) for point in self.outcome.points)

    @cached_property
    def largest(self) -> int:
        """The position in `front` of the most trains. Of equals, the least waiting, and then the first."""
        ranks = [(-sum(point.counts.values()), point.waiting_s) for point in self.outcome.points]
        return ranks.index(min(ranks))

    @property
    def nearest(self) -> int:
        """The position in `front` nearest to the utopian point. Every axis is in trains, so none is scaled."""
        utopian = self.utopian
        distances = [math.dist(utopian.values(), [p.counts[group] for group in utopian]) for p in self.outcome.points]
        return distances.index(min(distances))

    @property
    def utopian(self) -> dict[str, int]:
        """The most trains of each group at any point."""
        return {group: max(point.counts[group] for point in self.outcome.points) for group in self.outcome.candidates}

    @property
    def timetable(self) -> Timetable:
        return self.front[self.largest]

    @property
    def added(self) -> Timetable:
        """The timetable without the fixed trains."""
        fixed = self.outcome.fixed.calls
        return Timetable({train: calls for train, calls in self.timetable.calls.items() if train not in fixed})

    @property
    def trains(self) -> int:
        """The candidates that run."""
        return sum(self.outcome.points[self.largest].counts.values())

    @property
    def gap(self) -> float:
        """As a share of the bound, which unlike the count is 0 only when there is no gap."""
        return (self.outcome.upper_bound - self.trains) / (self.outcome.upper_bound or 1)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What should make a planner doubt the count."""
        return tuple(doubts(self.original, self.outcome, self.added, self.trains, self.gap))

    @cached_property
    def bottlenecks(self) -> list[Bottleneck]:
        """The resources that have a price, dearest first."""
        prices = self.outcome.prices
        priced = (
            Bottleneck(
                name,
                round(float(row.sum()), 3),
                format_clock(max(0, prices.start_s + prices.step_s * int(row.argmax()))),
            )
            for name, row in zip(prices.resources, prices.values)
            if row.sum() > _LEAST_PRICE
        )
        return sorted(priced, key=lambda dear: -dear.price)

    @cached_property
    def points(self) -> list[dict[str, Any]]:
        """The figures of each timetable in `front`."""
        figures = []
        for point in self.outcome.points:
            rated = railsim.indexes(
                self.scenario, point.timetable, demand=self.demand, seed=self.outcome.seed
            ).summary()
            indexes = {side: rated[side] for side in _SIDES}
            trains = sum(point.counts.values())
            figures.append({"trains": trains, "groups": point.counts, "waiting_s": point.waiting_s, **indexes})
        return figures

    def summary(self) -> dict[str, Any]:
        outcome = self.outcome
        summary = {
            **self.points[self.largest],
            "fixed": len(outcome.fixed.calls),
            "candidates": sum(outcome.candidates.values()),
            "upper_bound": outcome.upper_bound,
            "gap": self.gap,
            "stopped": outcome.stopped,
            "seed": outcome.seed,
            "left_out": [{"train": t, **why._asdict()} for t, why in outcome.points[self.largest].left_out.items()],
            "bottlenecks": [dear._asdict() for dear in self.bottlenecks[:_DEAREST]],
            "warnings": list(self.warnings),
        }
        if not outcome.pareto:
            return summary
        front = [{**point, "timetable": f"{point_name(i)}.csv"} for i, point in enumerate(self.points)]
        return {**summary, "utopian": self.utopian, "nearest": self.nearest, "largest": self.largest, "front": front}

    def describe(self) -> list[str]:
        return with_warnings(list(_answer(self)), self.warnings)

    def tables(self) -> dict[str, "pd.DataFrame"]:
        outcome, routes = self.outcome, self.scenario.routes
        point = outcome.points[self.largest]
        groups = ((group_name(group), offered, point.counts[group]) for group, offered in outcome.candidates.items())
        left_out = (
            (train, routes[train].train.origin, routes[train].train.destination, *why)
            for train, why in point.left_out.items()
        )
        steps = ((round(seconds, 3), trains, bound) for seconds, trains, bound in outcome.history)
        return {
            **({"front": self._front_table()} if outcome.pareto else {}),
            "groups": frame(groups, "group candidates trains"),
            "added": self._added_table(),
            "left_out": frame(left_out, "train from to kind resource"),
            "bottlenecks": frame(self.bottlenecks, " ".join(Bottleneck._fields)),
            "convergence": frame(steps, "seconds trains upper_bound"),
        }

    def _added_table(self) -> "pd.DataFrame":
        added = self.added
        order = sorted(added.calls, key=lambda train: added.calls[train][0].departure)
        trains = [part for train in order for part in self.scenario.routes[train].parts.values()]
        table = train_table(EventGraph(self.scenario.with_trains(trains)), added).drop(columns="deviation_s")
        table.insert(3, "from", [train.origin for train in trains])
        table.insert(4, "to", [train.destination for train in trains])
        return table

    def _front_table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(
            {
                "point": i + 1,
                "largest": i == self.largest,
                "nearest": i == self.nearest,
                "trains": point["trains"],
                **{group_column(group): trains for group, trains in point["groups"].items()},
                "waiting_s": point["waiting_s"],
                **{f"{side}_{key}": value for (side, key), value in index_values(point).items()},
                "timetable": f"{point_name(i)}.csv",
            }
            for i, point in enumerate(self.points)
        )


def group_column(group: str) -> str:
    return f"trains ({group_name(group)})"


def index_values(point: Mapping[str, Any]) -> dict[tuple[str, str], float | None]:
    """By side and key, those indexes of one of `Saturation.points` that are a single number."""
    every = {(side, key): value for side in _SIDES for key, value in (point[side] or {}).items()}
    return {name: value for name, value in every.items() if not isinstance(value, dict)}


def _answer(result: Saturation) -> Iterator[str]:
    outcome, point = result.outcome, result.outcome.points[result.largest]
    beside = f" beside {count(len(outcome.fixed.calls), 'fixed train')}" if outcome.fixed.calls else ""
    groups = f": {mix(point.counts)}" if len(point.counts) > 1 else ""
    yield f"Room for {result.trains:,} of {count(sum(outcome.candidates.values()), 'candidate')}{beside}{groups}."
    bound = f"The bound is {count(outcome.upper_bound, 'train')}, a gap of {result.gap:.1%}"
    waiting = f" They wait {minutes(point.waiting_s)} in all." if result.trains else ""
    yield f"{bound if result.gap else 'No timetable holds more'}.{waiting}"
    if outcome.pareto:
        yield f"A front of {count(len(outcome.points), 'timetable')}; that total is point {result.largest + 1}."
        yield f"The utopian point is {mix(result.utopian)}."
        yield f"Nearest to it is point {result.nearest + 1}: {mix(outcome.points[result.nearest].counts)}."
    if stopped := Counter(point.left_out.values()):
        named = [f"{trains:,} at {why.resource} ({why.kind})" for why, trains in stopped.most_common(_NAMED)]
        if rest := sum(trains for _, trains in stopped.most_common()[_NAMED:]):
            named.append(f"{rest:,} elsewhere")
        yield f"Left out, and where they are stopped: {'; '.join(named)}."
    if result.bottlenecks:
        yield f"Dearest resources: {'; '.join(dear.resource for dear in result.bottlenecks[:_NAMED])}."
    yield from trackless(result.timetable)
    yield f"{REASONS[outcome.stopped]}, with seed {outcome.seed}. The check found no conflict with an added train."
