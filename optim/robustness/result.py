"""`simulate --runs`: how well does the timetable stand up to delays?"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from optim.robustness.doubts import assumed_delays, doubts
from optim.robustness.study import Study
from optim.robustness.tally import CURVE_S, Estimates, Tally
from optim.workers import Deadline, Workers, catching_interrupt, check_limits
from railsim.analysis.doubts import with_warnings
from railsim.analysis.result import count, frame, minutes
from railsim.analysis.shown import Shown
from railsim.analysis.simulation import RULES, Simulation
from railsim.analysis.totals import totals
from railsim.graph import EventGraph
from railsim.model import DAY_S, InputError, Scenario, Timetable

if TYPE_CHECKING:
    import pandas as pd

MOST_RUNS = 10_000_000
THRESHOLDS_S = (60, 180, 300)

_RANKED = 5
_TOTALS = ("delay_s", "primary_s", "knock_on_s", "overtakings")


@frozen(repr=False)
class Robustness(Shown):
    """Figures are means over the runs in which every train arrived."""

    _study: Study
    _tally: Tally
    stopped: str
    """Why the runs ended: "runs", "time limit" or "interrupted"."""

    @property
    def scenario(self) -> Scenario:
        return self._study.scenario

    @property
    def plan(self) -> Timetable:
        return self._study.plan

    @property
    def runs(self) -> int:
        return self._tally.runs

    @property
    def passed(self) -> bool:
        """Whether every train arrived in every run."""
        return not self._tally.stuck

    @property
    def has_figures(self) -> bool:
        """Whether every train arrived in some run."""
        return self._tally.stuck < self.runs

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What should make a planner doubt these figures."""
        return tuple(doubts(self._study, self._tally))

    @cached_property
    def sample(self) -> Simulation:
        """One run in full: the first that got stuck, or else the first."""
        return self._study.simulate(EventGraph(self.scenario), self._study.draws.run(self._tally.first_stuck or 0))

    def summary(self) -> dict[str, Any]:
        study, tally, trains = self._study, self._tally, len(self.plan.calls)
        figures = {name: _plain(tally.estimates(name)) if self.has_figures else (None, None) for name in _TOTALS}
        shares = ((t, _plain(tally.shares(f"within_{t}", trains))) for t in study.thresholds_s if self.has_figures)
        return {
            "trains": trains,
            "arrived": trains - tally.missing / self.runs if tally.missing else trains,
            **{name: mean for name, (mean, _) in figures.items()},
            "waiting_s": self._waiting_s,
            "intervals": {name: interval for name, (_, interval) in figures.items()},
            "punctuality": [
                {"threshold_s": t, "share": share, "interval": interval} for t, (share, interval) in shares
            ],
            "spreading_trains": list(self._spreading("train", list(study.calls.trains))),
            "spreading_resources": list(self._spreading("resource", list(study.calls.resources))),
            "runs": self.runs,
            "stuck_runs": tally.stuck,
            "stopped": self.stopped,
            "seed": study.draws.seed,
            "engine": "fast" if study.network else "simpy",
            "dispatch": study.dispatch,
            "deadlock": [] if self.passed else self.sample.summary()["deadlock"],
            "notes": list(self._notes()),
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        figures = self.summary()
        engine = "on the fast path" if self._study.network else "in the SimPy model"
        how = f"dispatched {RULES[figures['dispatch']]}, {engine}"
        lines = [f"{count(self.runs, 'run')} of {count(figures['trains'], 'train')}, {how}."]
        if not self.passed:
            stuck = count(figures["stuck_runs"], "run")
            lines.append(f"Trains got stuck in {stuck}, which the figures leave out. In the first:")
            lines += ["  {train} waits for {waits_for} ({reason})".format(**wait) for wait in figures["deadlock"]]
        if self.has_figures:
            lines += _findings(figures)
        notes = (note for note in figures["notes"] if note not in self.warnings)
        return with_warnings([*lines, *notes], self.warnings)

    def tables(self) -> dict[str, "pd.DataFrame"]:
        """Every figure has the ends of its interval beside it."""
        return {**(self.estimates if self.has_figures else {}), "locks": self.sample.tables()["locks"]}

    @cached_property
    def estimates(self) -> dict[str, "pd.DataFrame"]:
        """The tables that need no sample run."""
        calls, tally = self._study.calls, self._tally
        visits = np.bincount(calls.station).astype(float)

        def columns(kind: str, per: Any, *added: str) -> dict[str, Estimates]:
            shares = {f"within_{t}": tally.shares(f"{kind} within_{t}", per) for t in self._study.thresholds_s}
            sums = {name: tally.estimates(f"{kind} {name}") for name in ("primary_s", "knock_on_s", *added)}
            return {"delay_s": tally.estimates(f"{kind} delay_s", per), **sums, **shares}

        resources = _table("resource", list(calls.resources), {"caused_s": tally.estimates("resource caused_s")})
        return {
            "trains": _table("train", list(calls.trains), columns("train", 1, "caused_s")),
            "stations": _table("station", list(calls.stations), columns("station", visits)),
            "resources": resources.sort_values("caused_s", ascending=False, kind="stable", ignore_index=True),
            "punctuality": _table("threshold_s", CURVE_S, {"share": tally.shares("curve", len(calls.trains))}),
        }

    @cached_property
    def _waiting_s(self) -> int:
        return totals(EventGraph(self.scenario), self.plan).waiting_s

    def _spreading(self, kind: str, names: Sequence[str]) -> Iterator[dict[str, Any]]:
        if self.has_figures:
            caused = self._tally.estimates(f"{kind} caused_s")
            for row in np.argsort(-caused.mean, kind="stable")[:_RANKED]:
                mean, interval = _plain(caused, row)
                if mean:
                    yield {kind: names[row], "caused_s": mean, "interval": interval}

    def _notes(self) -> Iterator[str]:
        yield from self._study.notes
        if reordered := self._tally.reordered:
            yield f"The planned order jammed in {count(reordered, 'run')}, which ran by priority instead."
        if self.scenario.delays:
            idle = (row for row, (_, events) in enumerate(self._study.draws.sources, 1) if not len(events))
            yield from (f"Row {row} of `delays` applies to no train." for row in idle)
        else:
            yield assumed_delays()
        if self.stopped != "runs":
            yield "Interrupted." if self.stopped == "interrupted" else "The time limit ended the runs."


def simulate_runs(
    scenario: Scenario,
    timetable: Timetable | None = None,
    *,
    runs: int,
    seed: int = 0,
    dispatch: str = "auto",
    thresholds_s: Sequence[int] = THRESHOLDS_S,
    time_limit_s: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> Robustness:
    """Run the timetable many times with random primary delays. `progress` is told how many runs are done.

    A train is punctual if it is late by at most a threshold. The time limit and Ctrl-C keep the runs that are done.
    """
    check_limits(seed=seed, time_limit_s=time_limit_s)
    if not 1 <= runs <= MOST_RUNS:
        raise InputError(f"must be from 1 to {MOST_RUNS:,}, not {runs:,}", place="runs")
    for threshold_s in thresholds_s:
        if not 0 <= threshold_s <= DAY_S or threshold_s % 1:
            raise InputError(f"must be whole seconds from 0 to {DAY_S:,}, not {threshold_s}", place="thresholds_s")
    deadline = Deadline.after(time_limit_s)
    study = Study.of(scenario, timetable, dispatch, seed, tuple(sorted(set(map(int, thresholds_s)))))
    # Starting processes takes longer than a single task does.
    processes = not study.network and runs > study.task_runs
    with catching_interrupt(), Workers(workers, processes=processes, scheduler=scheduler) as pool:
        tally = study.make(runs, pool, deadline, progress)
        stopped = "runs" if tally.runs == runs else "interrupted" if deadline.interrupted else "time limit"
    return Robustness(study, tally, stopped)


def _plain(estimates: Estimates, row: int = 0) -> tuple[float, list[float] | None]:
    mean, low, high = (float(values[row]) for values in estimates)
    return mean, None if math.isnan(low) else [low, high]


def _table(key: str, names: Sequence[object], columns: dict[str, Estimates]) -> "pd.DataFrame":
    headings = [key]
    for name in columns:
        stem = name.removesuffix("_s")
        headings += [name, *(f"{stem}_{end}{name.removeprefix(stem)}" for end in ("low", "high"))]
    return frame(zip(names, *(values.round(6) for column in columns.values() for values in column)), " ".join(headings))


def _findings(figures: dict[str, Any]) -> Iterator[str]:
    def told(form: Callable[[float], str], mean: float, interval: list[float] | None) -> str:
        return form(mean) + (f" ({form(interval[0]).removesuffix(' min')} to {form(interval[1])})" if interval else "")

    delay, primary, knock_on = (told(minutes, figures[name], figures["intervals"][name]) for name in _TOTALS[:3])
    for row in figures["punctuality"]:
        within = f"{row['threshold_s']} s" if row["threshold_s"] % 60 else minutes(row["threshold_s"])
        yield f"Punctual within {within}: {told('{:.1%}'.format, row['share'], row['interval'])}."
    yield f"Delay at the destinations, all trains together: {delay} a run."
    yield f"Primary delay: {primary}. Knock-on delay: {knock_on}."
    for kind in ("train", "resource"):
        if ranked := figures[f"spreading_{kind}s"][:3]:
            named = (f"{row[kind]}, {told('{:,.1f} s'.format, row['caused_s'], row['interval'])}" for row in ranked)
            yield f"The {kind}s that spread the most: {'; '.join(named)}."
    if figures["intervals"]["delay_s"]:
        yield "In brackets are 95% confidence intervals."
