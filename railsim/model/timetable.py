"""Timetables: when each train arrives at and leaves every station on its route."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve, field, frozen

from railsim.model.trains import Route

if TYPE_CHECKING:
    import pandas as pd


@frozen
class Call:
    station: str
    arrival: int
    departure: int
    track: str = ""


@frozen
class Timetable:
    """Each train's calls in route order, passes included."""

    calls: dict[str, tuple[Call, ...]]
    source: Path | None = field(default=None, eq=False)

    def events(self, train: str) -> list[int]:
        """The train's times in one list: event `2 * call` is an arrival and the next one its departure."""
        return [time for call in self.calls[train] for time in (call.arrival, call.departure)]

    @property
    def start_s(self) -> int:
        """The first departure."""
        return min((calls[0].departure for calls in self.calls.values()), default=0)

    @property
    def end_s(self) -> int:
        """The last arrival."""
        return max((calls[-1].arrival for calls in self.calls.values()), default=0)

    def to_frame(self) -> "pd.DataFrame":
        """One row a call, with times in seconds."""
        import pandas as pd

        rows = [
            (train, call.station, call.arrival, call.departure, call.track)
            for train, calls in self.calls.items()
            for call in calls
        ]
        return pd.DataFrame(rows, columns=["train", "station", "arrival_s", "departure_s", "track"])


def calls_at(route: Route, events: Sequence[int]) -> tuple[Call, ...]:
    places = enumerate(zip(route.stations, route.tracks))
    return tuple(Call(station.id, events[2 * i], events[2 * i + 1], track) for i, (station, track) in places)


def split_at_turns(train: str, calls: Sequence[Call], route: Route | None) -> dict[str, list[Call]]:
    """The calls of a train and of each that it becomes. At a turn, one only arrives and the next only leaves."""
    turns = route.turns if route else {}
    parts: dict[str, list[Call]] = {train: []}
    for position, call in enumerate(calls):
        if position in turns:
            parts[train].append(evolve(call, departure=call.arrival))
            train = turns[position].id
            parts[train] = [evolve(call, arrival=call.departure)]
        else:
            parts[train].append(call)
    return parts


def stops_made(route: Route, events: Sequence[int]) -> tuple[bool, ...]:
    """A train stops where that is planned, even with no dwell, and wherever else it stands."""
    return tuple(planned or events[2 * i + 1] > events[2 * i] for i, planned in enumerate(route.planned_stops))
