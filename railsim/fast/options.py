"""The tracks among which a search may choose for a train, and its running times on them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from railsim.fast import problem as p
from railsim.graph import Course, EventGraph
from railsim.model import Route

VARIANTS = tuple(product((False, True), repeat=2))
"""Whether a train stops before a leg and after it, in the order of the variants."""


class Options(NamedTuple):
    """By leg the running tracks, and by call the station tracks. A blank stands where there is none to name."""

    lines: tuple[tuple[str, ...], ...]
    """The fastest come first."""
    tracks: tuple[tuple[str, ...], ...]
    """Those on which the train can stand come first."""
    standing: tuple[int, ...]
    """The number of tracks on which it can stand."""

    @classmethod
    def of(cls, graph: EventGraph, route: Route, *, choosing: bool) -> "Options":
        """Return just the route's own tracks, or if `choosing` all that the scenario leaves open."""
        lines = tuple(
            tuple(sorted(route.running_lines[number], key=partial(_pace, graph, route, number)))
            if choosing and leg.track
            else (leg.track_id,)
            for number, leg in enumerate(route.legs)
        )
        tracks, standing = [], []
        for call, own in enumerate(route.tracks):
            usable = [own]
            if choosing and own:
                usable = [wanted] if (wanted := route.wanted_track(call)) else route.usable_tracks(call)
            platforms = [track for track in usable if not track or track in route.usable_tracks(call, standing=True)]
            tracks.append((*platforms, *(track for track in usable if track not in platforms)))
            standing.append(len(platforms))
        return cls(lines, tuple(tracks), tuple(standing))

    def route(self, route: Route, lines: Sequence[int], tracks: Sequence[int]) -> Route:
        """Return the route with these options taken."""
        if not route.has_tracks_to_name:
            return route
        return route.on_tracks(
            [own[number] for own, number in zip(self.tracks, tracks)],
            [own[number] for own, number in zip(self.lines, lines)],
        )


class Timings:
    """A train's running times on each of its running tracks.

    A slower track also slows the train on the legs around it, as it must brake for it and gather speed again. So an
    option has a safe time, with the slowest tracks all round, and perhaps quicker ones with the fastest on one side
    or both. `reach` is the number of legs before a leg, and after it, on whose times its locks depend.
    """

    def __init__(self, graph: EventGraph, route: Route, options: Options, reach: tuple[int, int]) -> None:
        self._graph = graph
        self._reach = reach
        self._route = route
        self._options = options
        self._courses: dict[tuple[int, ...], Course] = {}
        self._counts = [len(lines) for lines in options.lines]
        self._paces = paces = [
            [_pace(graph, route, leg, line) for line in own] for leg, own in enumerate(options.lines)
        ]
        self._fastest = [0] * route.last
        self._slowest = [own.index(max(own)) for own in paces]
        self.fast = [own.count(min(own)) for own in paces]
        """By leg, the number of its first options that are as fast as any."""
        self.run_s = [self._times(leg, self._slowest) for leg in range(route.last)]
        """By leg, row and variant. The rows are the options' safe times, and then any quicker ones, as in `Problem`."""
        self.near = [range(0)] * route.last
        """By leg, the legs that must be on fast tracks for it to run in the quicker times."""
        for leg in range(route.last if self._fastest != self._slowest else 0):
            quicker = self._times(leg, self._fastest)
            near = [other for other in self._reached(leg) if self._fastest[other] != self._slowest[other]]
            near += self._slowed_by(leg) if quicker != self.run_s[leg] else []
            if set(near) - {leg}:
                fast_before = self._times(leg, self._fastest[:leg] + self._slowest[leg:])
                fast_after = self._times(leg, self._slowest[:leg] + self._fastest[leg:])
                self.run_s[leg] += quicker + fast_before + fast_after
                self.near[leg] = range(min(leg, *near), max(leg, *near) + 1)

    def samples(self) -> Iterator[tuple[int, ...]]:
        """Return choices of running tracks that show every option, with the fastest and slowest tracks in its reach."""
        ranks = [[min(rank, count - 1) for count in self._counts] for rank in range(max(self._counts))]
        back, ahead = self._reach
        period, ends = back + 1 + ahead, (self._fastest, self._slowest)
        patterns = [[rank] * period for rank in ranks]
        if self._fastest != self._slowest:
            patterns += [
                [before] * back + [rank] + [after] * ahead for rank, before, after in product(ranks, ends, ends)
            ]
        samples = (
            tuple(pattern[(leg + shift) % period][leg] for leg in range(self._route.last))
            for pattern, shift in product(patterns, range(period))
        )
        return iter(dict.fromkeys(samples))

    def rows(self, leg: int, lines: Sequence[int]) -> list[int]:
        """Return the rows of a leg whose locks must cover those of a run on these tracks."""
        if not self.near[leg]:
            return [lines[leg]]
        slow = [other for other in self._reached(leg) if lines[other] >= self.fast[other]]
        before, after = all(other >= leg for other in slow), all(other <= leg for other in slow)
        paces = {p.SAFE: True, p.FAST_AROUND: before and after, p.FAST_BEFORE: before, p.FAST_AFTER: after}
        return [pace * self._counts[leg] + lines[leg] for pace, possible in paces.items() if possible]

    def _reached(self, leg: int) -> range:
        return range(max(leg - self._reach[0], 0), min(leg + self._reach[1] + 1, self._route.last))

    def _times(self, leg: int, others: Sequence[int]) -> list[list[int]]:
        # An option as fast as the one in `others` runs alike, so most legs share one course.
        paces = self._paces[leg]
        courses = (
            self._course(others, {} if paces[option] == paces[others[leg]] else {leg: option})
            for option in range(self._counts[leg])
        )
        return [[course.run_s(leg, *stops) for stops in VARIANTS] for course in courses]

    def _slowed_by(self, leg: int) -> list[int]:
        unslowed = self._course(self._fastest, {}).profile(leg, False, False)
        return [
            other
            for other, slowest in enumerate(self._slowest)
            if self._course(self._fastest, {other: slowest}).profile(leg, False, False) != unslowed
        ]

    def _course(self, lines: Sequence[int], changes: Mapping[int, int]) -> Course:
        taken = tuple(changes.get(leg, option) for leg, option in enumerate(lines)) if changes else tuple(lines)
        if taken not in self._courses:
            route = self._options.route(self._route, taken, [0] * len(self._options.tracks))
            self._courses[taken] = self._graph.course(route)
        return self._courses[taken]


def _pace(graph: EventGraph, route: Route, leg: int, line: str) -> tuple[int, float]:
    """Return a key by which the faster of a leg's running tracks sorts first."""
    others = route.running_lines[leg]
    if not line or not any(other.track and other.track.speed_kmh for other in others.values()):
        return 0, 0
    lines = [line if number == leg else next(iter(own)) for number, own in enumerate(route.running_lines)]
    course = graph.course(route.on_tracks([""] * len(route.stations), lines))
    speeds = others[line].speed_kmh, route.train_class.speed_kmh
    return course.run_s(leg, True, True), -min(speed or math.inf for speed in speeds)
