"""The separation of two legs as few gaps between their events, each resting on as few of their stops as it can.

Under plain headways, sixteen separations by stopping variant come down to the departure and the arrival headway.
"""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

from optim.exact.task import Task, Way
from railsim.fast import problem as p

_ENDS = (0, 0), (1, 1), (1, 0)
_STOPS_TO_TRY = (), (0, 2), (1, 3), (0, 1, 2, 3)


class Gap(NamedTuple):
    """The least time from an end of the leader's leg to an end of the follower's: 0 is the departure, 1 the arrival."""

    leader_end: int
    follower_end: int
    least_s: int
    if_stops: tuple[tuple[int, int], ...]
    """A place and whether the train stops there. Places 0 and 1 are the leader's two calls, 2 and 3 the follower's."""


class Gaps:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._separations: list[int] = task.compiled.problem.separations.tolist()
        kinds: dict[object, tuple[int, Way]] = {}
        self._twin = {
            way.row: kinds.setdefault((tuple(task.run_s(leg, way)), *map(tuple, task.runs[way.row])), (leg, way))
            for leg, row in enumerate(task.calls)
            if row[p.LINE] >= 0
            for way in task.ways[leg]
        }
        self._known: dict[tuple[int, int], list[Gap]] = {}

    def between(self, leader: Way, follower: Way) -> list[Gap]:
        """For two ways on one line."""
        ahead, behind = self._twin[leader.row], self._twin[follower.row]
        if (pair := (ahead[1].row, behind[1].row)) not in self._known:
            self._known[pair] = self._cover(ahead, behind)
        return self._known[pair]

    def _cover(self, leader: tuple[int, Way], follower: tuple[int, Way]) -> list[Gap]:
        """Every candidate is true; take the simplest until each choice of stops has one that is its full separation."""
        needed: dict[tuple[int, int], dict[tuple[int, ...], int]] = {ends: {} for ends in _ENDS}
        for first, second in product(self._task.run_s(*leader), self._task.run_s(*follower)):
            ahead = self._task.runs[leader[1].row][2 * first[0] + first[1]]
            behind = self._task.runs[follower[1].row][2 * second[0] + second[1]]
            apart_s = self._separations[ahead[p.ROW] + behind[p.COLUMN]]
            for ends, by_stops in needed.items():
                by_stops[first + second] = apart_s - ends[0] * ahead[p.RUN] + ends[1] * behind[p.RUN]
        gaps, uncovered = [], set(needed[0, 0])
        for places in _STOPS_TO_TRY:
            candidates = []
            for ends, by_stops in needed.items():
                groups = defaultdict(list)
                for stops in by_stops:
                    groups[tuple((place, stops[place]) for place in places)].append(stops)
                for if_stops, group in groups.items():
                    least_s = min(by_stops[stops] for stops in group)
                    candidates.append((Gap(*ends, least_s, if_stops), {s for s in group if by_stops[s] == least_s}))
            for gap, covered in sorted(candidates, key=lambda candidate: -len(candidate[1])):
                if covered & uncovered:
                    gaps.append(gap)
                    uncovered -= covered
            if not uncovered:
                break
        return gaps
