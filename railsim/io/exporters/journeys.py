"""A timetable as other tools see it: each train on its own."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from railsim.model import Call, InputError, Scenario, Timetable, stops_made
from railsim.model.timetable import split_at_turns


class Journey(NamedTuple):
    train: str
    train_class: str
    calls: tuple[Call, ...]
    stops: tuple[bool, ...]
    lengths_m: tuple[float, ...]
    """From each call to the next."""
    working: str
    """The first of the trains that become one another, or "" for a train on its own."""


def journeys(scenario: Scenario, timetable: Timetable) -> Iterator[Journey]:
    for id_, calls in timetable.calls.items():
        route, events = scenario.routes[id_], timetable.events(id_)
        if any(later < earlier for earlier, later in pairwise([0, *events])):
            raise InputError(f"{id_} goes back in time or runs before 00:00, so cannot be exported", timetable.source)
        stops, parts = stops_made(route, events), split_at_turns(id_, calls, route)
        for first, last in pairwise([*route.parts, route.last]):
            train = route.parts[first]
            own = tuple(parts[train.id])
            lengths_m = tuple(leg.section.length_m for leg in route.legs[first:last])
            working = id_ if route.turns else ""
            yield Journey(train.id, train.train_class, own, stops[first : last + 1], lengths_m, working)


def station_names(scenario: Scenario) -> dict[str, str]:
    """Readers take stations of one name for one station, so those go by their ids."""
    labels = {station.id: station.label for station in scenario.stations}
    return labels if len({label.casefold() for label in labels.values()}) == len(labels) else {s: s for s in labels}
