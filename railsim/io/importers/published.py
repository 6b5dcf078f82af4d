"""A published timetable in no particular format: what every reader gives and the builder takes."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from attrs import frozen

from railsim.model import DAY_S, Closure


class Place(NamedTuple):
    """A station, with its latitude and longitude if the source has them."""

    name: str
    position: tuple[float, float] | None = None


class Stop(NamedTuple):
    """A call. It has both times or neither; `km` counts along the trip from any zero.

    With `passes` it is a timing point at which the train does not stop.
    """

    place: str
    arrival: int | None = None
    departure: int | None = None
    km: float | None = None
    passes: bool = False


class Trip(NamedTuple):
    """One train. `kind` names its class. With `may_couple`, it may be a portion of one with the same times."""

    id: str
    kind: str
    stops: tuple[Stop, ...]
    may_couple: bool = False
    vehicle: str = ""
    """Trips with the same one are worked one after the other by one set of rolling stock."""
    operator: str = ""
    platforms: tuple[tuple[int, str], ...] = ()
    """The times at which it is at a known platform, each with that platform."""

    def platform_at(self, time_s: int | None) -> str:
        """Return the platform at which the trip arrives or departs at this time of day, or "" if it is not known."""
        if time_s is None:
            return ""
        return next((platform for at_s, platform in self.platforms if (at_s - time_s) % DAY_S == 0), "")

    def shifted(self, by_s: int) -> "Trip":
        """Return the trip with all its times later by this much."""
        stops = (
            stop
            if stop.arrival is None or stop.departure is None
            else stop._replace(arrival=stop.arrival + by_s, departure=stop.departure + by_s)
            for stop in self.stops
        )
        platforms = ((at_s + by_s, platform) for at_s, platform in self.platforms)
        return self._replace(stops=tuple(stops), platforms=tuple(platforms)) if by_s else self


class Timing(NamedTuple):
    """A row of a running-time table: pass to pass, and the supplements."""

    run_s: int
    start_s: int
    stop_s: int


class Stretch(NamedTuple):
    """A section that the source itself describes, in the down direction. `timings` are by running-time table."""

    origin: str
    destination: str
    km: float
    single: bool
    closed: tuple[Closure, ...]
    timings: Mapping[int, Timing]


class Dropped(NamedTuple):
    train: str
    reason: str


@frozen(kw_only=True)
class Published:
    """`places` is keyed by whatever the trips' stops call them. `notes` are the reader's own assumptions."""

    name: str
    places: dict[str, Place]
    trips: tuple[Trip, ...]
    date: datetime.date | None = None
    dropped: tuple[Dropped, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """What the reader left out, changed or doubts. Unlike notes, these are shown beside the result."""
    all_places: bool = False
    """Whether the places are the railway's own list, so that those which no train uses are kept too."""
    files: tuple[Path, ...] = ()
    line: tuple[Stretch, ...] = ()
    """The sections in down order. Without them, the lines are rebuilt from the trips."""
    exact: bool = False
    """Whether the times are a working timetable's, which are not moved to clear a collision."""


def call_times(times: Sequence[int]) -> tuple[int | None, int | None]:
    """A call's arrival and departure from the times that a source gives. A single time stands for both."""
    return (times[0], times[-1]) if times else (None, None)


def some(examples: Sequence[str], limit: int = 5) -> str:
    """A list cut short enough for a note."""
    rest = len(examples) - limit
    return ", ".join(examples[:limit]) + (f" and {rest:,} more" if rest > 0 else "")
