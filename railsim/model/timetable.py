"""Timetables: when each train arrives at and leaves every station on its route."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve, field, frozen

from railsim.model.trains import Route

if TYPE_CHECKING:
    import pandas as pd


@frozen
class Call:
    """A train at a station. `track` is its track there, and `line` the running track that it takes on leaving.

    `held` has the seconds that it loses at signals, by their names: on its way in, on leaving, and on the line beyond.
    """

    station: str
    arrival: int
    departure: int
    track: str = ""
    line: str = ""
    held: Mapping[str, int] = field(factory=dict, eq=False)


@frozen
class Timetable:
    """Each train's calls in route order, passes included."""

    calls: dict[str, tuple[Call, ...]]
    source: Path | None = field(default=None, eq=False)

    def events(self, train: str) -> list[int]:
        """The train's times in one list: event `2 * call` is an arrival and the next one its departure."""
        return [time for call in self.calls[train] for time in (call.arrival, call.departure)]

    def retimed(self, events: Mapping[str, Sequence[int]]) -> "Timetable":
        """Return these trains at other times, on the same tracks and held at the same signals."""
        return Timetable(
            {
                train: tuple(
                    Call(call.station, times[2 * i], times[2 * i + 1], call.track, call.line, call.held)
                    for i, call in enumerate(self.calls[train])
                )
                for train, times in events.items()
            }
        )

    def never_held(self) -> "Timetable":
        """Return the same times with the waits at signals spread over their runs."""
        calls = {t: tuple(evolve(c, held={}) if c.held else c for c in own) for t, own in self.calls.items()}
        return evolve(self, calls=calls)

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
            (train, call.station, call.arrival, call.departure, call.track, call.line)
            for train, calls in self.calls.items()
            for call in calls
        ]
        return pd.DataFrame(rows, columns=["train", "station", "arrival_s", "departure_s", "track", "line"])


def calls_at(route: Route, events: Sequence[int]) -> tuple[Call, ...]:
    lines = (*(leg.track_id for leg in route.legs), "")
    return tuple(map(Call, route.station_ids, events[::2], events[1::2], route.tracks, lines))


def as_run(route: Route, calls: Sequence[Call]) -> Route:
    """Return the route on the tracks that its calls name."""
    if not route.has_tracks_to_name:
        return route
    return route.on_tracks([call.track for call in calls], [call.line for call in calls])


def split_at_turns(train: str, calls: Sequence[Call], route: Route | None) -> dict[str, list[Call]]:
    """The calls of a train and of each that it becomes. At a turn, one only arrives and the next only leaves."""
    turns = route.turns if route else {}
    parts: dict[str, list[Call]] = {train: []}
    for position, call in enumerate(calls):
        if position in turns:
            parts[train].append(evolve(call, departure=call.arrival, line="", held={}))
            train = turns[position].id
            parts[train] = [evolve(call, arrival=call.departure)]
        else:
            parts[train].append(call)
    return parts


def stops_made(route: Route, events: Sequence[int]) -> tuple[bool, ...]:
    """A train stops where that is planned, even with no dwell, and wherever else it stands."""
    return tuple(planned or events[2 * i + 1] > events[2 * i] for i, planned in enumerate(route.planned_stops))
