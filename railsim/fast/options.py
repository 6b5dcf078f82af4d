"""The tracks among which a search may choose for a train, and its running times on them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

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
    def of(cls, route: Route, *, choosing: bool) -> "Options":
        """Return just the route's own tracks, or if `choosing` all that the scenario leaves open."""
        lines = tuple(
            tuple(others) if choosing and leg.track else (leg.track_id,)
            for leg, others in zip(route.legs, route.running_lines)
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
    or both.
    """

    def __init__(self, graph: EventGraph, route: Route, options: Options) -> None:
        self._graph = graph
        self._route = route
        self._options = options
        self._courses: dict[tuple[int, ...], Course] = {}
        self._counts = [len(lines) for lines in options.lines]
        paces = [[self._pace(leg, option) for option in range(count)] for leg, count in enumerate(self._counts)]
        self._fastest = [own.index(min(own)) for own in paces]
        self._slowest = [own.index(max(own)) for own in paces]
        self.fast = [next((k for k, pace in enumerate(own) if pace > min(own)), len(own)) for own in paces]
        """By leg, the number of its first options that are as fast as any."""
        self.run_s = [self._times(leg, self._slowest) for leg in range(route.last)]
        """By leg, row and variant. The rows are the options' safe times, and then any quicker ones, as in `Problem`."""
        self.near = [range(0)] * route.last
        """By leg, the legs that must be on fast tracks for it to run in the quicker times."""
        for leg in range(route.last if self._fastest != self._slowest else 0):
            if (quicker := self._times(leg, self._fastest)) != self.run_s[leg]:
                fast_before = self._times(leg, self._fastest[:leg] + self._slowest[leg:])
                fast_after = self._times(leg, self._slowest[:leg] + self._fastest[leg:])
                self.run_s[leg] += quicker + fast_before + fast_after
                self.near[leg] = self._slowed_by(leg)

    def samples(self, *, by_shape: bool) -> Iterator[tuple[int, ...]]:
        """Return choices of running tracks that between them show every option.

        With `by_shape` they show it with the fastest and the slowest track on either side too.
        """
        ranks = [[min(rank, count - 1) for count in self._counts] for rank in range(max(self._counts))]
        patterns = [(rank,) * 3 for rank in ranks]
        if by_shape and self._fastest != self._slowest:
            ends = self._fastest, self._slowest
            for rank, before, after in product(ranks, ends, ends):
                patterns += [(before, rank, after), (after, before, rank), (rank, after, before)]
        legs = range(self._route.last)
        return iter(dict.fromkeys(tuple(pattern[leg % 3][leg] for leg in legs) for pattern in patterns))

    def _pace(self, leg: int, option: int) -> tuple[int, float]:
        """Return a key by which faster tracks sort first."""
        if self._counts[leg] == 1:
            return 0, 0
        course = self._course([min(option, count - 1) for count in self._counts], {})
        track = self._route.running_lines[leg][self._options.lines[leg][option]]
        return course.run_s(leg, True, True), -(track.speed_kmh or float("inf"))

    def _times(self, leg: int, others: Sequence[int]) -> list[list[int]]:
        # An option as fast as the one in `others` runs alike, so most legs share one course.
        alike = self._pace(leg, others[leg])
        courses = (
            self._course(others, {} if self._pace(leg, option) == alike else {leg: option})
            for option in range(self._counts[leg])
        )
        return [[course.run_s(leg, *stops) for stops in VARIANTS] for course in courses]

    def _slowed_by(self, leg: int) -> range:
        unslowed = self._course(self._fastest, {}).profile(leg, False, False)
        near = [leg] + [
            other
            for other, slowest in enumerate(self._slowest)
            if self._course(self._fastest, {other: slowest}).profile(leg, False, False) != unslowed
        ]
        return range(min(near), max(near) + 1)

    def _course(self, lines: Sequence[int], changes: Mapping[int, int]) -> Course:
        taken = tuple(changes.get(leg, option) for leg, option in enumerate(lines)) if changes else tuple(lines)
        if taken not in self._courses:
            route = self._options.route(self._route, taken, [0] * len(self._options.tracks))
            self._courses[taken] = self._graph.course(route)
        return self._courses[taken]
