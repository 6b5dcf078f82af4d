"""How a timetable serves each train and each class, and how many such trains a day would hold."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from railsim.analysis.result import frame
from railsim.analysis.totals import ideal_events, totals
from railsim.analysis.uic406.periods import open_s, whole_day
from railsim.graph import EventGraph
from railsim.model import Scenario, Timetable, format_clock

if TYPE_CHECKING:
    import pandas as pd


def train_table(graph: EventGraph, timetable: Timetable) -> "pd.DataFrame":
    """A train with no ideal times has no deviation."""
    rows = []
    for train in (route.train for route in graph.scenario.routes.values()):
        calls = timetable.calls[train.id]
        own = totals(graph, Timetable({train.id: calls}))
        times = map(format_clock, (calls[0].departure, calls[-1].arrival))
        deviation_s = None if ideal_events(graph, train.id) is None else own.deviation_s
        rows.append((train.id, train.train_class, train.group, *times, own.travel_time_s, own.waiting_s, deviation_s))
    table = frame(rows, "train class group departure arrival travel_time_s waiting_s deviation_s")
    return table.astype({"deviation_s": "Int64"})


def class_table(scenario: Scenario, timetable: Timetable) -> "pd.DataFrame":
    """Technical speed leaves out the time spent standing; travel speed does not. The last row is for all trains."""
    by_class = {c.id: [t for t, r in scenario.routes.items() if r.train_class.id == c.id] for c in scenario.classes}
    groups = [*by_class.items(), ("all classes", list(scenario.routes))]
    rows = ((name, len(trains), *_km_and_speeds(scenario, timetable, trains)) for name, trains in groups if trains)
    return frame(rows, "class trains train_km technical_speed_kmh travel_speed_kmh")


def capacity(scenario: Scenario, timetable: Timetable, station_occupancy_s: int) -> int | None:
    """The trains divided by the share of the day that they use, rounded down. None if they use none of it."""
    if not station_occupancy_s:
        return None
    sections = {leg.section for train in timetable.calls for leg in scenario.routes[train].legs}
    day_s = open_s(sections, whole_day(scenario, timetable))
    return len(timetable.calls) * day_s // station_occupancy_s


def _km_and_speeds(scenario: Scenario, timetable: Timetable, trains: Sequence[str]) -> tuple[float, float, float]:
    km = sum(leg.section.length_km for train in trains for leg in scenario.routes[train].legs)
    runs = [timetable.calls[train] for train in trains]
    travel_s = sum(calls[-1].arrival - calls[0].departure for calls in runs)
    standing_s = sum(call.departure - call.arrival for calls in runs for call in calls[1:-1])
    return round(km, 3), round(3600 * km / (travel_s - standing_s), 1), round(3600 * km / travel_s, 1)
