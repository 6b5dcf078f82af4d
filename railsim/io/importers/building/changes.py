"""Keep account of the published times that an import moves."""

from collections.abc import Sequence
from typing import NamedTuple

from railsim.io.importers.building.runs import Run


class Move(NamedTuple):
    train: str
    station: str
    by_s: int


class Changes:
    """Tells which step of the import moved which published time."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self._before: dict[Run, Sequence[int | None]] = {run: run.published for run in runs}

    def since_last(self) -> list[Move]:
        """Return the published times that have moved since this was last asked."""
        moves = []
        for run, before in self._before.items():
            # The first and the last event only repeat their neighbours.
            for event in range(1, 2 * run.last + 1):
                was_s = before[event]
                if run.published[event] is not None and was_s is not None and run.events[event] != was_s:
                    moves.append(Move(run.train_at(event), run.stations[event // 2], run.events[event] - was_s))
            self._before[run] = tuple(run.events)
        return moves
