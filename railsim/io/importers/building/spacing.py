"""Move trains clear of one another, as far as the source leaves their times open.

The order on each track and the minimum times form a network of precedences, and each time has a window. A train that
is too close is moved, and the move is passed along its run and to its neighbours until it dies out. If a time would
leave its window, all of the move is taken back.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from railsim.graph import EventGraph
from railsim.io.importers.building.leeway import Leeway
from railsim.io.importers.building.passages import Passage, missing_s, shortfalls
from railsim.io.importers.building.runs import Run
from railsim.model import stops_made
from railsim.signalling.locks import Moment

_EARLIER, _LATER = -1, 1


class Spacing:
    """Retimes runs in place. Trains that it has once put clear of each other on a track stay so."""

    def __init__(self, leeway: Mapping[Run, Leeway], graph: EventGraph) -> None:
        self.passages = {run: [Passage(run, leg, graph) for leg in range(run.last)] for run in leeway}
        self._graph = graph
        self._leeway = leeway
        self._bounds: dict[Run, tuple[list[int], Leeway]] = {}
        self._moves: list[tuple[Run, int, int]] = []

    def fit_all(self, tracks: Sequence[Sequence[Passage]]) -> bool:
        """Put the trains of each track clear of each other. If that cannot be done, change nothing and return False."""
        before = len(self._moves)
        neighbours = [pair for track in tracks for pair in pairwise(sorted(track, key=Passage.order))]
        if all(self._part(leader, follower) for leader, follower in neighbours):
            return True
        self._take_back(before)
        for leader, follower in neighbours:
            leader.behind = follower.ahead = None
        return False

    def fit_most(self, tracks: Sequence[Sequence[Passage]]) -> list[tuple[Passage, Passage]]:
        """Put the trains of each track clear of each other where possible, and return the pairs that stay too close."""
        neighbours = [pair for track in tracks for pair in pairwise(sorted(track, key=Passage.order))]
        return [(leader, follower) for leader, follower in neighbours if not self._part(leader, follower)]

    def _part(self, leader: Passage, follower: Passage) -> bool:
        """Make the leader earlier, which leaves no published time, else the follower later, else each by half."""
        before, lacking_s = len(self._moves), missing_s(leader, follower)
        for left_s in (0, lacking_s, lacking_s // 2):
            if not lacking_s or (
                self._pass_on(leader, follower, _EARLIER, left_s) and self._pass_on(leader, follower, _LATER, 0)
            ):
                leader.behind, follower.ahead = follower, leader
                return True
            self._take_back(before)
        return False

    def _pass_on(self, leader: Passage, follower: Passage, way: int, left_s: int) -> bool:
        """Move one of the two, and all that this brings too close, until the two lack no more than `left_s`."""
        pending = [(leader, follower, left_s)]
        while pending:
            ahead, behind, allowed_s = pending.pop()
            run = (behind if way == _LATER else ahead).run
            before = len(self._moves)
            for end, start, lacking_s in shortfalls(ahead, behind):
                if not self._shift(run, start if way == _LATER else end, way, lacking_s - allowed_s):
                    return False
            if moved := [event for _, event, _ in self._moves[before:]]:
                # The locks of a leg reach into the legs beside it.
                for own in self.passages[run][max(min(moved) // 2 - 2, 0) : max(moved) // 2 + 2]:
                    first, second = (own, own.behind) if way == _LATER else (own.ahead, own)
                    if first and second:
                        pending.append((first, second, 0))
        return True

    def _shift(self, run: Run, moment: Moment, way: int, by_s: float) -> bool:
        """Move a moment by way of the two events that it lies between, the nearer one first."""
        _, leeway = self._bounds_of(run)
        furthest = leeway.latest if way == _LATER else leeway.earliest
        for weight, event in sorted(((1 - moment.share, moment.event), (moment.share, moment.event + 1)), reverse=True):
            if by_s > 0 and weight > 0:
                step_s = max(0, min(math.ceil(by_s / weight), way * (furthest[event] - run.events[event])))
                self._move(run, event, way, run.events[event] + way * step_s)
                by_s -= weight * step_s
        return by_s <= 0

    def _move(self, run: Run, event: int, way: int, time_s: int) -> None:
        """Give an event a new time, and move those beyond it as far as the minimum times demand."""
        least_s, _ = self._bounds_of(run)
        if event ^ 1 == event - way and _is_instant(run, event // 2):
            event -= way
        while 0 <= event < len(run.events) and way * (time_s - run.events[event]) > 0:
            self._moves.append((run, event, run.events[event]))
            run.events[event] = time_s
            time_s += way * least_s[event if way == _LATER else event - 1]
            event += way

    def _take_back(self, kept: int) -> None:
        while len(self._moves) > kept:
            run, event, time_s = self._moves.pop()
            run.events[event] = time_s

    def _bounds_of(self, run: Run) -> tuple[list[int], Leeway]:
        """Return the least time from each event to the next, and the leeway that those times leave."""
        if run not in self._bounds:
            route = self._graph.scenario.routes[run.id]
            fastest = self._graph.fastest_events(route, 0, stops_made(route, run.events))
            least_s = [later - earlier for earlier, later in pairwise(fastest)]
            earliest, latest = map(list, self._leeway[run])
            for event, step_s in enumerate(least_s):
                earliest[event + 1] = max(earliest[event + 1], earliest[event] + step_s)
            for event, step_s in reversed(list(enumerate(least_s))):
                latest[event] = min(latest[event], latest[event + 1] - step_s)
            self._bounds[run] = [*least_s, 0], Leeway(earliest, latest)
        return self._bounds[run]


def _is_instant(run: Run, call: int) -> bool:
    """Return whether the call's arrival and departure are one time: at either end of the run, and at a pass."""
    return call in (0, run.last) or not run.stands(call)
