"""Trips laid on the network, with a time at every station."""

from collections.abc import Collection, Iterator
from itertools import accumulate, groupby, pairwise

from attrs import define, field

from railsim.io.importers.defaults import CHANGE_ENDS_S, RUN_ON_S, SHORTEST_RUN_S, SUPPLEMENT_S
from railsim.io.importers.published import Trip
from railsim.model import Network


@define(eq=False)
class Run:
    """Events are as in a timetable: `2 * call` is an arrival and the next one its departure.

    `published` has the source's time for each event, or None where the time is ours to choose.
    """

    id: str
    kind: str
    stations: tuple[str, ...]
    stops: tuple[bool, ...]
    published: tuple[int | None, ...]
    events: list[int]
    vehicle: str = ""
    turns: dict[int, str] = field(factory=dict)
    """For a working, the trains that the first becomes, by the call from which each leaves."""

    @property
    def last(self) -> int:
        """The position of the last call."""
        return len(self.stations) - 1

    @property
    def parts(self) -> list[tuple[str, int, int]]:
        """Each of the run's trains, with its first and its last call."""
        names = {0: self.id, **self.turns}
        return [(names[first], first, last) for first, last in pairwise([*names, self.last])]

    def train_at(self, event: int) -> str:
        """Return the train that an event belongs to."""
        return next((name for call, name in reversed(self.turns.items()) if 2 * call < event), self.id)

    def dwell_s(self, call: int) -> int:
        return self.events[2 * call + 1] - self.events[2 * call]

    def stands(self, call: int) -> bool:
        """Whether the train comes to a stand here, for a stop of its own or for another train."""
        return self.stops[call] or self.dwell_s(call) > 0

    def reverses(self, call: int) -> bool:
        return 0 < call < self.last and self.stations[call - 1] == self.stations[call + 1]

    def turns_at(self, call: int) -> bool:
        """Whether the train reverses here, or becomes another."""
        return call in self.turns or self.reverses(call)

    def shortest_turn_s(self, call: int) -> int:
        """Return the least time for a turn, which is never more than the timetable gives it."""
        return min(self.dwell_s(call), CHANGE_ENDS_S if self.reverses(call) else RUN_ON_S)


def lay_out(trip: Trip, network: Network) -> Run:
    """Follow the shortest way from stop to stop, and interpolate the times that the source leaves out."""
    first, *_, last = trip.stops
    stations, stops = [first.place], [not first.passes]
    published = [first.departure, first.departure]
    for before, stop in pairwise(trip.stops):
        *passed, _ = network.path(before.place, stop.place)[1:]
        stations += [*passed, stop.place]
        stops += [False] * len(passed) + [not stop.passes]
        published += [None, None] * len(passed) + [stop.arrival, stop.departure]
    published[-1] = last.arrival
    lengths_km = [network.legs[a][b].section.length_km for a, b in pairwise(stations)]
    events = _interpolate(published, stops, lengths_km)
    return Run(trip.id, trip.kind, tuple(stations), tuple(stops), tuple(published), events, trip.vehicle)


def _interpolate(published: list[int | None], stops: list[bool], lengths_km: list[float]) -> list[int]:
    events = [time_s or 0 for time_s in published]
    timed = [call for call in range(len(stops)) if published[2 * call] is not None]
    for start, end in pairwise(timed):
        legs, left = range(start, end), events[2 * start + 1]
        if events[2 * end] - left < len(legs):
            events[2 * end] = left + SHORTEST_RUN_S * len(legs)
            events[2 * end + 1] = max(events[2 * end : 2 * end + 2])
        # Each leg has its second first, so that rounding leaves none without.
        spare_s = events[2 * end] - left - len(legs)
        ends = [stops[leg] + stops[leg + 1] for leg in legs]
        supplement_s = min(SUPPLEMENT_S, spare_s / (3 * sum(ends) or 1))
        s_per_km = (spare_s - supplement_s * sum(ends)) / sum(lengths_km[start:end])
        shares = accumulate(1 + lengths_km[leg] * s_per_km + supplement_s * n for leg, n in zip(legs, ends))
        for call, elapsed_s in zip(range(start + 1, end), shares):
            events[2 * call] = events[2 * call + 1] = left + int(elapsed_s + 0.5)
    return events


def within(run: Run, corridor: Collection[tuple[str, str]]) -> Iterator[Run]:
    """The parts of a run that are on these legs."""
    for inside, group in groupby(enumerate(pairwise(run.stations)), key=lambda leg: leg[1] in corridor):
        if inside:
            legs = [number for number, _ in group]
            calls, between = slice(legs[0], legs[-1] + 2), slice(2 * legs[0] + 1, 2 * legs[-1] + 3)
            published, events = run.published[between], run.events[between]
            yield Run(
                run.train_at(2 * legs[0] + 1),
                run.kind,
                run.stations[calls],
                run.stops[calls],
                (published[0], *published, published[-1]),
                [events[0], *events, events[-1]],
                turns={call - legs[0]: name for call, name in run.turns.items() if legs[0] < call <= legs[-1]},
            )
