"""Push the trains of a conflict-free timetable together."""

import numpy as np

from railsim.analysis.uic406.arrangement import as_timetabled
from railsim.analysis.uic406.precedences import Precedences
from railsim.fast.jit import Ints
from railsim.graph import EventGraph
from railsim.graph.closures import closure_hit, open_from
from railsim.model import Timetable


class Packing:
    """A timetable's trains pushed together in their orders, with or without their windows."""

    def __init__(self, graph: EventGraph, timetable: Timetable) -> None:
        self._graph, self._start_s = graph, timetable.start_s
        self._timetable = timetable
        arrangement = as_timetabled(graph, timetable)
        self.precedences = Precedences(arrangement.events, arrangement.orders, arrangement.give)

    def tightest(self) -> Timetable:
        """The shortest makespan from the same first departure. Departure windows and maintenance play no part."""
        moves = self.precedences.earliest(self._from(self._start_s))
        assert moves is not None, "a conflict-free timetable keeps its own orders"
        return self._moved(self.precedences.least_waiting(moves, self.precedences.bounds([], upper=True)))

    def tightest_in_windows(self) -> Timetable | None:
        """The earliest end that windows, opening hours and maintenance allow, and then the latest start; if any."""
        routes, close_s = self._graph.scenario.routes, self._graph.limits.close_s
        trains = self.precedences.events
        parts = [(t, 2 * call + 1, part) for t in trains for call, part in routes[t].parts.items()]
        latest = [(t, event, part.latest) for t, event, part in parts if part.latest is not None]
        latest += [(t, -2, close_s) for t in trains if close_s is not None]
        upper = self.precedences.bounds(latest, upper=True)
        opening = self.precedences.bounds(
            [(t, e, max(part.earliest or 0, self._graph.earliest_s(t))) for t, e, part in parts]
        )

        def place(start_s: int) -> Ints | None:
            moves = self._around_closures(np.maximum(opening, self._from(start_s)))
            return moves if (moves <= upper).all() else None

        low_s = self._start_s if place(self._start_s) is not None else 0
        if (best := place(low_s)) is None:
            return None
        end_s = high_s = self._end_s(best)
        while low_s < high_s:
            middle_s = (low_s + high_s + 1) // 2
            moves = place(middle_s)
            if moves is not None and self._end_s(moves) <= end_s:
                low_s, best = middle_s, moves
            else:
                high_s = middle_s - 1
        relaxed = self.precedences.least_waiting(best, upper)
        return self._moved(best if self._reopenings(relaxed) else relaxed)

    def _from(self, start_s: int) -> Ints:
        return self.precedences.bounds(
            [limit for t in self.precedences.events for limit in ((t, 0, 0), (t, 1, start_s))]
        )

    def _end_s(self, moves: Ints) -> int:
        return max(
            times[-2] + int(moves[self.precedences.node_of[t][-2]]) for t, times in self.precedences.events.items()
        )

    def _around_closures(self, lower: Ints) -> Ints:
        # Each round moves one run behind a closure. A train that passes several closed sections without a stop may
        # never find them all open, so the rounds are limited to about one for each run.
        for _ in range(2 + sum(map(len, self.precedences.events.values()))):
            moves = self.precedences.earliest(lower)
            assert moves is not None
            if not (reopenings := self._reopenings(moves)):
                return moves
            lower = np.maximum(moves, self.precedences.bounds(reopenings))
        return self.precedences.bounds([], upper=True) + 1

    def _reopenings(self, moves: Ints) -> list[tuple[str, int, int]]:
        """For the first run that falls into maintenance: its train, its departure event and when it could go."""
        scenario = self._graph.scenario
        if not any(section.closed for section in scenario.sections):
            return []
        hits = [
            (times[2 * i + 1], train, 2 * i + 1, leg.section, times[2 * i + 2] - times[2 * i + 1])
            for train, times in self.precedences.moved(moves).items()
            for i, leg in enumerate(scenario.routes[train].legs)
            if leg.section.closed and closure_hit(leg.section, times[2 * i + 1], times[2 * i + 2])
        ]
        if not hits:
            return []
        time_s, train, event, section, run_s = min(hits, key=lambda hit: hit[:3])
        return [(train, event, open_from(section, time_s, run_s))]

    def _moved(self, moves: Ints) -> Timetable:
        return self._timetable.retimed(self.precedences.moved(moves))
