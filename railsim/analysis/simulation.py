"""`simulate`: run a timetable in the SimPy model and account for what happened."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from railsim.analysis.conflicts import find_conflicts, lock_conflicts, overruns, overtaking_conflicts
from railsim.analysis.doubts import conflict_warnings, scenario_warnings, with_warnings
from railsim.analysis.encounters import Encounter, encounters, open_line_overtakings
from railsim.analysis.occupancy import occupancy_table
from railsim.analysis.result import count, first_few, frame, minutes
from railsim.analysis.shown import Shown
from railsim.analysis.totals import totals
from railsim.graph import EventGraph, Hold, Resource
from railsim.graph.closures import passes_into_closure
from railsim.model import Scenario, Timetable, format_clock, require_known
from railsim.sim.dispatch import Dispatcher, FirstComeFirstServed
from railsim.sim.engine import Hindrance, Primary, Replay, replay
from railsim.sim.interlocking import Wait
from railsim.sim.planned import KeepToPlan, PlannedOrder
from railsim.sim.priority import Priority
from railsim.sim.traffic import Traffic

if TYPE_CHECKING:
    import pandas as pd

RULES = {"planned": "in the planned order", "fcfs": "first come, first served", "priority": "by priority"}


@frozen(repr=False)
class Simulation(Shown):
    """`plan` is what was meant to run and `timetable` what did. Stuck trains are not in `timetable`."""

    scenario: Scenario
    plan: Timetable
    dispatch: str
    notes: tuple[str, ...]
    _graph: EventGraph = field(eq=False)
    _replay: Replay = field(eq=False)
    _has_order: bool = True

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        conflicts = len(find_conflicts(self._graph, self.plan, partial=True))
        found = conflict_warnings(conflicts, self._has_order, "Any delay here comes from them, not from a disturbance.")
        return *found, *_on_closed_sections(self._graph, self.timetable), *scenario_warnings(self.scenario)

    @property
    def timetable(self) -> Timetable:
        return self._replay.timetable

    @property
    def passed(self) -> bool:
        """Whether every train arrived."""
        return not self._replay.stuck

    @property
    def delay_s(self) -> int:
        """The lateness of the trains at their destinations, added up."""
        return sum(self._delays_s.values())

    @property
    def waiting_s(self) -> int:
        """Scheduled waiting: the time that the plan itself gives the trains beyond their unhindered runs."""
        return totals(self._graph, self.plan).waiting_s

    def summary(self) -> dict[str, Any]:
        kinds = [encounter.kind for encounter in self._encounters]
        return {
            "trains": len(self.plan.calls),
            "arrived": len(self.timetable.calls),
            "delay_s": self.delay_s,
            "max_delay_s": max(self._delays_s.values(), default=0),
            "delayed_trains": sum(delay_s > 0 for delay_s in self._delays_s.values()),
            "waiting_s": self.waiting_s,
            "overtakings": kinds.count("overtaking"),
            "meets": kinds.count("meet"),
            "dispatch": self.dispatch,
            "deadlock": [{"train": t, "waits_for": other, "reason": why} for t, other, why in _jam(self._replay.stuck)],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        return with_warnings(self._lines(), self.warnings)

    def _lines(self) -> list[str]:
        figures = self.summary()
        how = RULES.get(self.dispatch, f"by {self.dispatch}")
        lines = [f"{figures['arrived']:,} of {count(figures['trains'], 'train')} arrived, dispatched {how}."]
        if not self.passed:
            lines.append("That order is impossible. These trains wait on each other:")
            return lines + [f"  {t} waits for {other} ({why})" for t, other, why in _jam(self._replay.stuck)]
        if figures["delay_s"]:
            worst = max(self._delays_s, key=self._delays_s.__getitem__)
            late = f"{count(figures['delayed_trains'], 'train')} late by {minutes(figures['delay_s'])} in all"
            lines.append(f"Delay: {late}; the worst is {worst}, by {minutes(figures['max_delay_s'])}.")
        else:
            lines.append("Delay: none at any destination.")
        lines.append(f"Scheduled waiting: {minutes(figures['waiting_s'])}.")
        lines.append(f"{count(figures['overtakings'], 'overtaking')} and {count(figures['meets'], 'meet')}.")
        return [*lines, *self.notes]

    def tables(self) -> dict[str, "pd.DataFrame"]:
        calls = frame(self._calls(), "train station planned_arrival planned_departure waiting_s delay_s added_delay_s")
        sums = ["waiting_s", "added_delay_s"]
        trains = calls.groupby("train", sort=False)[sums].sum().rename(columns={"added_delay_s": "delay_s"})
        locks = ((h.lock.resource.name, h.lock.resource.capacity, h.train, h.start_s, h.end_s) for h in self.holds)
        events = ((e.kind, e.station, format_clock(e.time_s), e.first.train, e.second.train) for e in self._encounters)
        return {
            "trains": trains.reset_index(),
            "stations": calls.groupby("station", sort=False)[sums].sum().reset_index(),
            "calls": calls,
            "encounters": frame(events, "kind station time first_train second_train"),
            "occupancy": occupancy_table(self.holds),
            "locks": frame(locks, "resource capacity train start_s end_s"),
        }

    @property
    def holds(self) -> list[Hold]:
        """The lock log."""
        return self._replay.holds

    @property
    def hindrances(self) -> list[Hindrance]:
        return self._replay.hindrances

    @cached_property
    def _delays_s(self) -> dict[str, int]:
        return {t: calls[-1].arrival - self.plan.calls[t][-1].arrival for t, calls in self.timetable.calls.items()}

    @cached_property
    def _encounters(self) -> list[Encounter]:
        found = encounters(self.scenario, self.timetable) + open_line_overtakings(self.scenario, self.timetable)
        return sorted(found, key=lambda encounter: encounter.second)

    def _calls(self) -> Iterator[tuple[str, str, str, str, int, int, int]]:
        """A call is charged with the run up to it and its dwell. Its delay is on leaving, or at the end on arriving."""
        for train, calls in self.timetable.calls.items():
            plan, actual, free = self.plan.events(train), self.timetable.events(train), self._graph.unhindered(train)
            waited_s = late_s = 0
            for position, call in enumerate(calls):
                event = min(2 * position + 1, len(plan) - 2)
                waiting_s, delay_s = plan[event] - plan[1] - free[event], actual[event] - plan[event]
                arrival, departure = map(format_clock, plan[2 * position : 2 * position + 2])
                yield train, call.station, arrival, departure, waiting_s - waited_s, delay_s, delay_s - late_s
                waited_s, late_s = waiting_s, delay_s


def simulate(scenario: Scenario, timetable: Timetable | None = None, *, dispatch: str = "auto") -> Simulation:
    """Run the timetable. `dispatch` is "planned", "fcfs", "priority" or "auto".

    "auto" keeps the planned order if there is one that can be kept, and otherwise dispatches by priority.
    """
    graph = EventGraph(scenario)
    return run_plan(graph, graph.runnable_plan(timetable), dispatch, has_order=is_planned(scenario, timetable))


def is_planned(scenario: Scenario, timetable: Timetable | None) -> bool:
    """Whether somebody chose the order of the trains, which their unhindered runs only happen to have."""
    return timetable is not None or scenario.timetable is not None


def run_plan(
    graph: EventGraph,
    plan: Timetable,
    dispatch: str = "auto",
    *,
    has_order: bool = True,
    primary: Primary | None = None,
) -> Simulation:
    require_known("dispatching rule", dispatch, ("auto", *RULES), "dispatch")

    def run(name: str, dispatcher: Callable[[Traffic], Dispatcher], *notes: str) -> Simulation:
        replayed = replay(graph, plan, dispatcher, primary)
        return Simulation(graph.scenario, plan, name, notes, graph, replayed, has_order)

    if dispatch in ("fcfs", "priority"):
        return run(dispatch, Priority if dispatch == "priority" else FirstComeFirstServed)
    holds = graph.holds(plan)
    clashes = not _can_keep_to(graph, plan, holds)
    keep = PlannedOrder if clashes else partial(KeepToPlan, holds=holds)
    if dispatch == "planned":
        return run("planned", keep)
    if clashes and not has_order:
        return run("priority", Priority, "There is no timetable, and the trains' unhindered runs conflict.")
    if any(overtaking_conflicts(graph, plan)):
        return run("priority", Priority, "The planned order breaks the overtaking rules, so it was not kept.")
    result = run("planned", keep, *["The timetable has conflicts; `check` lists them."] * clashes)
    if result.passed:
        return result
    jam = ", ".join(f"{train} waits for {other}" for train, other, _ in _jam(result._replay.stuck))
    return run("priority", Priority, f"The planned order is impossible ({jam}), so it was not kept.")


def keeps_to_plan(graph: EventGraph, plan: Timetable, holds: dict[Resource, list[Hold]], dispatch: str) -> bool:
    """Whether `run_plan` will have the trains take every resource in the planned order."""
    planned = dispatch == "planned" or (dispatch == "auto" and not any(overtaking_conflicts(graph, plan)))
    return planned and _can_keep_to(graph, plan, holds)


def runs_as_planned(graph: EventGraph, timetable: Timetable) -> bool:
    """The test of every timetable that railsim makes: it passes the check, and the simulator runs it to the second."""
    if find_conflicts(graph, timetable, partial=True):
        return False
    replayed = run_plan(graph, timetable, "planned").timetable
    return all(
        train in replayed.calls and replayed.events(train) == timetable.events(train) for train in timetable.calls
    )


def _can_keep_to(graph: EventGraph, plan: Timetable, holds: dict[Resource, list[Hold]]) -> bool:
    for train, route in graph.scenario.routes_in(plan).items():
        calls, events = plan.calls[train], plan.events(train)
        stands = (position for position, call in enumerate(calls) if call.departure > call.arrival)
        if events != sorted(events) or not all(map(route.can_stand, stands)):
            return False
        # A plan that has the train held is a record of a run, and may overrun.
        if not any(call.held for call in calls) and passes_into_closure(route, events):
            return False
    return not any(lock_conflicts(holds))


def _on_closed_sections(graph: EventGraph, timetable: Timetable) -> list[str]:
    if not any(section.closed for section in graph.scenario.sections):
        return []
    caught = [conflict.message for conflict in overruns(graph, timetable) if conflict.kind == "maintenance"]
    return [f"Trains that are held at signals delay the maintenance: {first_few(caught, 1)}."] if caught else []


def _jam(stuck: dict[str, Wait]) -> list[tuple[str, str, str]]:
    """One cycle of the wait-for graph, as (train, the train it waits for, why)."""
    path: dict[str, tuple[str, str, str]] = {}
    train = next(iter(stuck), None)
    while train is not None and train not in path:
        other = next((name for name in stuck[train].trains if name in stuck), train)
        path[train] = train, other, stuck[train].reason
        train = other
    return list(path.values())[list(path).index(train) :] if train else []
