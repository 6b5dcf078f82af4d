"""The figures by which timetables are compared."""

from attrs import frozen

from railsim.model import Timetable
from railsim.timing.railway import Railway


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


def totals(railway: Railway, timetable: Timetable) -> Totals:
    travel_s = unhindered_s = 0
    times: dict[str, list[int]] = {}
    for train, calls in timetable.calls.items():
        travel_s += calls[-1].arrival - calls[0].departure
        unhindered_s += railway.unhindered(train)[-1]
        for call in calls:
            times.setdefault(call.station, []).extend((call.arrival, call.departure))
    return Totals(
        travel_time_s=travel_s,
        waiting_s=travel_s - unhindered_s,
        deviation_s=sum(deviation_s(railway, timetable, train) for train in timetable.calls),
        makespan_s=timetable.end_s - timetable.start_s,
        station_occupancy_s=max((max(group) - min(group) for group in times.values()), default=0),
    )


def deviation_s(railway: Railway, timetable: Timetable, train: str) -> int:
    ideal = ideal_events(railway, train)
    if ideal is None:
        return 0
    actual = timetable.events(train)
    return sum(abs(actual[event] - ideal[event]) for event in (1, *range(2, len(actual), 2)))


def ideal_events(railway: Railway, train: str) -> list[int] | None:
    """Return the times that the train's deviation is measured from, if it has any.

    They are its unhindered run from its `ideal`, or where no train has one, its times in the scenario's timetable.
    """
    ideal_s, published = railway.scenario.routes[train].train.ideal, railway.scenario.ideal_timetable
    if ideal_s is not None:
        return railway.unhindered(train, ideal_s)
    if published and train in published.calls and not railway.route_fault(published, train):
        return published.events(train)
    return None
