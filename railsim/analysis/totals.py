"""The figures by which timetables are compared."""

from attrs import frozen

from railsim.graph import EventGraph
from railsim.model import Timetable


@frozen
class Totals:
    travel_time_s: int
    waiting_s: int
    """Travel time beyond the trains' unhindered runs."""
    deviation_s: int
    """How far each departure from an origin, and every later arrival, is from the train's `ideal_events`."""
    makespan_s: int
    station_occupancy_s: int
    """The longest time from a station's first train to its last."""


def totals(graph: EventGraph, timetable: Timetable) -> Totals:
    travel_s = unhindered_s = 0
    times: dict[str, list[int]] = {}
    for train, calls in timetable.calls.items():
        travel_s += calls[-1].arrival - calls[0].departure
        unhindered_s += graph.unhindered(train)[-1]
        for call in calls:
            times.setdefault(call.station, []).extend((call.arrival, call.departure))
    return Totals(
        travel_time_s=travel_s,
        waiting_s=travel_s - unhindered_s,
        deviation_s=sum(deviation_s(graph, timetable, train) for train in timetable.calls),
        makespan_s=timetable.end_s - timetable.start_s,
        station_occupancy_s=max((max(group) - min(group) for group in times.values()), default=0),
    )


def deviation_s(graph: EventGraph, timetable: Timetable, train: str) -> int:
    ideal = ideal_events(graph, train)
    if ideal is None:
        return 0
    actual = timetable.events(train)
    return sum(abs(actual[event] - ideal[event]) for event in (1, *range(2, len(actual), 2)))


def ideal_events(graph: EventGraph, train: str) -> list[int] | None:
    """Return the times that the train's deviation is measured from, if it has any.

    They are its unhindered run from its `ideal`, or where no train has one, its times in the scenario's timetable.
    """
    ideal_s, published = graph.scenario.routes[train].train.ideal, graph.scenario.ideal_timetable
    if ideal_s is not None:
        return graph.unhindered(train, ideal_s)
    if published and train in published.calls and not graph.route_fault(published, train):
        return published.events(train)
    return None
