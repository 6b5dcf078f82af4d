"""Running times and dwells that must be slips, such as 01:00 for 13:00."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from attrs import evolve

from railsim.analysis.result import count
from railsim.io.importers.geography import crow_km, within_reach
from railsim.io.importers.hops import ASSUMED_SPEED_KMH, Pair, pair
from railsim.io.importers.midnight import backwards, count_on
from railsim.io.importers.published import Dropped, Place, Published, Stop, Trip, some
from railsim.model import DAY_S

_HOUR_S = 3600
_LONGEST_DWELL_S = 6 * _HOUR_S
_LONGEST_NIGHT_S = 18 * _HOUR_S
"""Some long-distance trains stop for the night, while their passengers sleep in the town."""


class _Gap(NamedTuple):
    """How far apart two times must be to matter: by both a factor and a number of seconds."""

    factor: float
    seconds: int

    def between(self, short_s: float, long_s: float) -> bool:
        return long_s >= self.factor * short_s and long_s - short_s >= self.seconds


_IMPOSSIBLY_SLOW = _Gap(5, 6 * _HOUR_S)
_SLOW = _Gap(3, 45 * 60)
_FAST = _Gap(4, 10 * 60)
"""These three compare a run with the usual one. A slow train beside a high-speed one stays within them."""

_CRAWLING = _Gap(4, 2 * _HOUR_S)
"""Compares a run with a rough estimate, and so is wider."""


class _Run(NamedTuple):
    """A train's run from one timed call to the next. `trip` is its index, and `km` its rough length."""

    trip: int
    origin: str
    destination: str
    run_s: int
    km: float | None

    @property
    def hop(self) -> Pair:
        return pair(self.origin, self.destination)


def screen_running_times(published: Published) -> Published:
    """Return the timetable without the trains that are hours slower than the others, and warn of lesser oddities.

    Such a train would block its section for all those hours, and the conflicts would look like a lack of capacity.
    """
    trips, places = published.trips, published.places
    runs = [run for number, trip in enumerate(trips) for run in _runs(number, trip, places)]
    times: dict[Pair, list[int]] = defaultdict(list)
    for run in runs:
        # A run with no time is a matter of rounding, and no standard for the others.
        if run.run_s:
            times[run.hop].append(run.run_s)
    usual = {hop: median_low(own) for hop, own in times.items()}
    longest = sorted(usual, key=usual.__getitem__)[-2:]

    impossible: dict[int, str] = {}
    doubtful: dict[int, str] = {}
    for run in runs:
        usual_s = usual.get(run.hop, run.run_s)
        elsewhere_s = max((usual[hop] for hop in longest if hop != run.hop), default=None)
        if against := _oddity(run, usual_s, elsewhere_s):
            way = f"{places[run.origin].name} - {places[run.destination].name}"
            findings = impossible if _IMPOSSIBLY_SLOW.between(usual_s, run.run_s) else doubtful
            findings.setdefault(run.trip, f"takes {_duration(run.run_s)} for {way}, {against}")
    for number, trip in enumerate(trips):
        for finding in _long_dwells(trip, places):
            doubtful.setdefault(number, finding)
    doubtful = {number: finding for number, finding in doubtful.items() if number not in impossible}

    warnings = (
        *_warning("Dropped for a time that must be wrong", impossible, trips),
        *_warning("Kept with a time that looks wrong, and may cause false conflicts", doubtful, trips),
    )
    return evolve(
        published,
        trips=tuple(trip for number, trip in enumerate(trips) if number not in impossible),
        dropped=(*(Dropped(trips[number].id, reason) for number, reason in impossible.items()), *published.dropped),
        warnings=(*published.warnings, *warnings),
    )


def _timed(trip: Trip) -> list[Stop]:
    """Return the calls that have times. A train that goes back in time has none: it is dropped later, for that."""
    stops = count_on(trip.stops)
    return [] if backwards(stops) else [stop for stop in stops if stop.arrival is not None]


def _runs(number: int, trip: Trip, places: Mapping[str, Place]) -> Iterator[_Run]:
    for a, b in pairwise(_timed(trip)):
        if a.place != b.place:
            stated_km = None if a.km is None or b.km is None else abs(b.km - a.km)
            km = crow_km(places[a.place].position, places[b.place].position) or stated_km
            yield _Run(number, a.place, b.place, (b.arrival or 0) - (a.departure or 0), km)


def _oddity(run: _Run, usual_s: int, elsewhere_s: int | None) -> str | None:
    """Return what the run's time is at odds with, if anything. `elsewhere_s` is the longest usual run of other hops."""
    if _SLOW.between(usual_s, run.run_s) or _FAST.between(run.run_s, usual_s):
        return f"against the usual {_duration(usual_s)}"
    if run.km:
        crawling = _CRAWLING.between(run.km / ASSUMED_SPEED_KMH * _HOUR_S, run.run_s)
        return f"which is {run.km:,.0f} km" if crawling or not within_reach(run.km, run.run_s) else None
    if elsewhere_s and _IMPOSSIBLY_SLOW.between(elsewhere_s, run.run_s):
        return f"against at most {_duration(elsewhere_s)} between other stations"
    return None


def _long_dwells(trip: Trip, places: Mapping[str, Place]) -> Iterator[str]:
    for stop in _timed(trip)[1:-1]:
        arrival, departure = stop.arrival or 0, stop.departure or 0
        dwell_s = departure - arrival
        overnight = arrival // DAY_S < departure // DAY_S
        if dwell_s > (_LONGEST_NIGHT_S if overnight else _LONGEST_DWELL_S):
            yield f"stands for {_duration(dwell_s)} at {places[stop.place].name}"


def _warning(what: str, findings: Mapping[int, str], trips: Sequence[Trip]) -> Iterator[str]:
    if findings:
        examples = some([f"{trips[number].id} ({finding})" for number, finding in findings.items()], 3)
        yield f"{what}: {count(len(findings), 'train')}, {examples}."


def _duration(time_s: int) -> str:
    hours, minutes = divmod(round(time_s / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
