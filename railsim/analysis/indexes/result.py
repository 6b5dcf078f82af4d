"""`indexes` and its result."""

from collections import Counter
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from attrs import frozen

from railsim.analysis.conflicts import find_conflicts
from railsim.analysis.doubts import conflict_warnings, scenario_warnings, with_warnings
from railsim.analysis.indexes.demand import Demand
from railsim.analysis.indexes.journeys import Assignment, Journeys
from railsim.analysis.indexes.operating import operator_indexes
from railsim.analysis.indexes.rides import Pair, passenger_stations, rides_by_pair
from railsim.analysis.result import count, frame, minutes
from railsim.analysis.shown import Shown
from railsim.graph import EventGraph
from railsim.model import InputError, Scenario, Timetable, format_clock

if TYPE_CHECKING:
    import pandas as pd


@frozen(repr=False)
class Indexes(Shown):
    scenario: Scenario
    timetable: Timetable
    demand: Demand | None
    direct_trains: dict[Pair, int]
    assignment: Assignment | None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        conflicts = len(find_conflicts(EventGraph(self.scenario), self.timetable, partial=True))
        found = conflict_warnings(conflicts, True, "The indexes take its times as they are.")
        return *found, *scenario_warnings(self.scenario)

    @cached_property
    def operator(self) -> dict[str, Any]:
        return operator_indexes(self.scenario, self.timetable)

    @cached_property
    def passenger(self) -> dict[str, float]:
        stations = len(passenger_stations(self.scenario))
        coverage = {"od_coverage": len(self.direct_trains), "od_pairs": stations * (stations - 1)}
        return {**coverage, **(self.assignment.indexes(self.scenario) if self.assignment else {})}

    def summary(self) -> dict[str, Any]:
        return {"operator": self.operator, "passenger": self.passenger, "warnings": list(self.warnings)}

    def describe(self) -> list[str]:
        return with_warnings(self._lines(), self.warnings)

    def _lines(self) -> list[str]:
        run, pax = self.operator, self.passenger
        groups = ", ".join(f"{number:,} {group}" for group, number in run["trains_by_group"].items())
        lines = [
            count(run["trains"], "train")
            + (f" ({groups})" if len(run["trains_by_group"]) > 1 else "")
            + (f" at a mean of {run['mean_speed_kmh']:g} km/h" if "mean_speed_kmh" in run else "")
            + f", with {count(run['service_frequency'], 'planned stop')}.",
            f"Extra stopping time {minutes(run['extra_stopping_s'])}, departure shift "
            f"{minutes(run['departure_shift_s'])}, heterogeneity {run['heterogeneity_s']:g} s.",
            f"Direct trains serve {pax['od_coverage']:,} of {pax['od_pairs']:,} origin-destination pairs.",
        ]
        if not self.assignment:
            return [*lines, "Give --demand for waiting, transfers and loads."]
        lines.append(
            f"Of {count(int(pax['passengers']), 'passenger')}, {pax['carried'] - pax['transferring']:,} travel direct, "
            f"{pax['transferring']:,} change trains and {pax['left_behind']:,} are left behind."
        )
        served = set(passenger_stations(self.scenario))
        if unserved := sorted({station for pair in self.assignment.journeys for station in pair} - served):
            lines.append(
                f"No train stops for passengers at {', '.join(unserved)}. "
                "Give a train a stop there, or move that demand to another station."
            )
        if pax["carried"]:
            waiting, on_board = minutes(pax["mean_waiting_s"]), minutes(pax["mean_on_board_s"])
            lines.append(f"Those carried wait {waiting} and travel {on_board} on average.")
        if "load_factor" in pax:
            lines.append(f"Load factor {pax['load_factor']:.1%}.")
        return lines

    def tables(self) -> dict[str, "pd.DataFrame"]:
        rows = [
            (side, name, key, value)
            for side, figures in (("operator", self.operator), ("passenger", self.passenger))
            for name, figure in figures.items()
            if name != "service_frequency_by_station"
            for key, value in (figure.items() if isinstance(figure, dict) else [("", figure)])
        ]
        tables = {"indexes": frame(rows, "side index group value"), "stations": self._stations(), "od": self._pairs()}
        return tables | ({"loads": self._loads(self.assignment)} if self.assignment else {})

    def _stations(self) -> "pd.DataFrame":
        reached = Counter(origin for origin, _ in self.direct_trains)
        stops = self.operator["service_frequency_by_station"]
        table = frame(((s, n, reached[s]) for s, n in stops.items()), "station service_frequency direct_destinations")
        if self.assignment:
            starting: dict[str, list[Journeys]] = {station: [] for station in stops}
            for (origin, _), journeys in self.assignment.journeys.items():
                starting[origin].append(journeys)
            totals = [Journeys.total(parts) for parts in starting.values()]
            table["passengers"] = [total.passengers for total in totals]
            table["left_behind"] = [total.left_behind for total in totals]
            table["mean_waiting_s"] = [total.indexes()["mean_waiting_s"] for total in totals]
            table["changing_here"] = [self.assignment.transfers[station] for station in stops]
        return table

    def _pairs(self) -> "pd.DataFrame":
        """The pairs that have a direct train or a passenger."""
        journeys = self.assignment.journeys if self.assignment else {}
        place = {station.id: number for number, station in enumerate(self.scenario.stations)}
        pairs = sorted({*self.direct_trains, *journeys}, key=lambda pair: (place[pair[0]], place[pair[1]]))
        names = list(Journeys().indexes()) if self.assignment else []
        figures = (journeys.get(pair, Journeys()).indexes() for pair in pairs)
        rows = ((*p, self.direct_trains.get(p, 0), *map(own.get, names)) for p, own in zip(pairs, figures))
        return frame(rows, " ".join(["origin destination direct_trains", *names]))

    def _loads(self, assignment: Assignment) -> "pd.DataFrame":
        rows = []
        for train, loads in assignment.loads.items():
            seats = self.scenario.routes[train].train_class.seats
            for (here, there), load in zip(pairwise(self.timetable.calls[train]), loads):
                factor = round(load / seats, 4) if seats else None
                rows.append((train, here.station, there.station, format_clock(here.departure), load, seats, factor))
        return frame(rows, "train from to departure passengers seats load_factor").astype({"seats": "Int64"})


def indexes(
    scenario: Scenario,
    timetable: Timetable | None = None,
    *,
    demand: Demand | None = None,
    seed: int = 0,
    min_connection_s: int = 600,
    max_wait_s: int | None = None,
) -> Indexes:
    """Rate a timetable, which may leave trains out. With `demand`, passengers book seats in an order drawn from `seed`.

    Nobody waits longer than `max_wait_s` for a first train, or changes trains in less than `min_connection_s`.
    """
    for name, value in (("seed", seed), ("min_connection_s", min_connection_s), ("max_wait_s", max_wait_s)):
        if value is not None and value < 0:
            raise InputError(f"must be 0 or more, not {value}", place=name)
    plan = EventGraph(scenario).runnable_plan(timetable)
    for train in plan.calls:
        if (events := plan.events(train)) != sorted(events):
            raise InputError(f"the times of {train} go back; after midnight, count the hours on from 24", plan.source)
    rides, assignment = rides_by_pair(scenario, plan), None
    if demand is not None:
        # numba is slow to load, and only passengers need it.
        from numpy.random import default_rng

        from railsim.analysis.indexes.assignment import assign

        assignment = assign(
            scenario, plan, rides, demand, default_rng(seed), min_connection_s=min_connection_s, max_wait_s=max_wait_s
        )
    direct = {pair: len({ride.train for ride in found}) for pair, found in rides.items()}
    return Indexes(scenario, plan, demand, direct, assignment)
