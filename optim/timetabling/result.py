"""The answer of `optimize`."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from attrs import asdict, fields, frozen

from optim.knee import knee
from optim.timetabling.outcome import OBJECTIVES, Outcome
from optim.timetabling.published_times import moved_trains
from optim.timetabling.wording import amount, amounts, ending, label, trackless
from railsim.analysis.checking import Check
from railsim.analysis.doubts import scenario_warnings, with_warnings
from railsim.analysis.performance import capacity, class_table, train_table
from railsim.analysis.platforming import with_tracks
from railsim.analysis.result import count, frame
from railsim.analysis.shown import Shown
from railsim.analysis.totals import Totals, totals
from railsim.graph import EventGraph
from railsim.model import Scenario, Timetable

if TYPE_CHECKING:
    import pandas as pd


@frozen(repr=False)
class Optimization(Shown):
    scenario: Scenario
    outcome: Outcome

    @property
    def passed(self) -> bool:
        """Whether a feasible timetable was found."""
        return bool(self.outcome.timetables)

    @cached_property
    def front(self) -> tuple[Timetable, ...]:
        """In order of the first objective, with their tracks. A single objective has one timetable."""
        return tuple(with_tracks(self._graph, timetable) for timetable in self.outcome.timetables)

    @property
    def knee(self) -> int | None:
        """The position in `front` of the best compromise."""
        return knee(self.outcome.values) if self.passed else None

    @property
    def timetable(self) -> Timetable | None:
        """The best one, or the knee of a front."""
        return None if self.knee is None else self.front[self.knee]

    @property
    def has_front(self) -> bool:
        return len(self.outcome.objectives) > 1

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What should make a planner doubt the timetable and its figures."""
        moved = moved_trains(self._graph, self.timetable) if self.timetable else ()
        return (*moved, *scenario_warnings(self.scenario))

    def summary(self) -> dict[str, Any]:
        outcome = self.outcome
        nothing = dict.fromkeys([*(field.name for field in fields(Totals)), "capacity"])
        summary = {
            "objectives": list(outcome.objectives),
            "feasible": self.passed,
            "trains": len(self.scenario.routes),
            **(nothing if self.knee is None else self._figures[self.knee]),
            "evaluations": outcome.evaluations,
            "generations": outcome.history[-1].generation if outcome.history else 0,
            "stopped": outcome.stopped,
            "seed": outcome.seed,
            "clashes": self._clashes.summary()["conflicts"],
            "warnings": list(self.warnings),
        }
        if not self.has_front:
            return {**summary, "bound": outcome.bounds[0], "gap": self._gaps[0]}
        return {
            **summary,
            "bounds": dict(zip(outcome.objectives, outcome.bounds)),
            "gaps": dict(zip(outcome.objectives, self._gaps)),
            "knee": self.knee,
            "front": [{**point, "evaluations": outcome.evaluations} for point in self._points],
        }

    def describe(self) -> list[str]:
        return with_warnings(self._findings(), self.warnings)

    def _findings(self) -> list[str]:
        outcome, trains = self.outcome, count(len(self.scenario.routes), "train")
        if self.knee is None:
            nearest = ["The nearest attempt still has these.", *self._clashes.describe()] if outcome.clashes else []
            return [f"No feasible timetable was found for {trains}.", *nearest, ending(outcome)]
        lines = [self._best(position) for position in range(len(outcome.objectives))]
        figures = self._figures[self.knee]
        if self.has_front:
            lines.insert(0, f"A front of {count(len(self.front), 'timetable')} for {trains}.")
            lines.append(
                f"The knee is point {self.knee + 1}: {amounts(outcome.objectives, outcome.values[self.knee])}."
            )
        others = [name for name in OBJECTIVES if name not in outcome.objectives]
        if others:
            whose = "It has" if self.has_front else f"The timetable of {trains} has"
            lines.append(f"{whose} {amounts(others, [figures[OBJECTIVES[name]] for name in others])}.")
        # Unless the search packed the trains, the figure tells of their windows and not of the line.
        if "station-occupancy" in outcome.objectives and figures["capacity"]:
            most = max(point["capacity"] or 0 for point in self._figures)
            tightest = f" at the knee, and {most:,} at most" if self.has_front else ""
            lines.append(f"Capacity: {count(figures['capacity'], 'such train')} a day{tightest}.")
        lines += trackless(self.front[self.knee])
        which = "Every timetable" if self.has_front else "The timetable"
        return [*lines, ending(outcome), f"{which} passed the check and its replay in the simulator."]

    def tables(self) -> dict[str, "pd.DataFrame"]:
        if self.timetable is None:
            return {"clashes": self._clashes.tables()["conflicts"]}
        tables = {}
        if self.has_front:
            rows = ((i + 1, i == self.knee, *point.values()) for i, point in enumerate(self._points))
            tables["front"] = frame(rows, " ".join(["point", "knee", *self._points[0]]))
        keys = [OBJECTIVES.get(name, name) for name in self.outcome.objectives]
        steps = (
            (step.generation, round(step.seconds, 3), step.evaluations, *(step.best or [None] * len(keys)))
            for step in self.outcome.history
        )
        return {
            **tables,
            "classes": class_table(self.scenario, self.timetable),
            "trains": train_table(self._graph, self.timetable),
            "convergence": frame(steps, " ".join(["generation", "seconds", "evaluations", *keys])),
        }

    @cached_property
    def _graph(self) -> EventGraph:
        return EventGraph(self.scenario)

    @cached_property
    def _figures(self) -> list[dict[str, Any]]:
        figures = []
        for timetable, values in zip(self.outcome.timetables, self.outcome.values):
            sums = totals(self._graph, timetable)
            own = {name: value for name, value in zip(self.outcome.objectives, values) if name not in OBJECTIVES}
            trains = capacity(self.scenario, timetable, sums.station_occupancy_s)
            figures.append({**own, **asdict(sums), "capacity": trains})
        return figures

    @property
    def _points(self) -> list[dict[str, Any]]:
        return [{**figures, "timetable": f"{point_name(i)}.csv"} for i, figures in enumerate(self._figures)]

    @property
    def _lowest(self) -> list[float]:
        return [min(values) for values in zip(*self.outcome.values)]

    @property
    def _gaps(self) -> list[float | None]:
        """As a share of the value, which unlike the bound is 0 only when there is no gap."""
        if not self.passed:
            return [None] * len(self.outcome.objectives)
        pairs = zip(self._lowest, self.outcome.bounds)
        return [None if bound is None else (value - bound) / (value or 1) for value, bound in pairs]

    @property
    def _clashes(self) -> Check:
        return Check(self.scenario, self._graph.unhindered_timetable(), self.outcome.clashes)

    def _best(self, position: int) -> str:
        name, bound = self.outcome.objectives[position], self.outcome.bounds[position]
        words = f"Least {label(name)}: {amount(name, self._lowest[position])}"
        if bound is None:
            return f"{words}."
        gap = self._gaps[position]
        return f"{words}; the bound is {amount(name, bound)}, a gap of {gap:.1%}." if gap else f"{words}, the optimum."


def point_name(position: int) -> str:
    return f"front/point-{position + 1:02}"
