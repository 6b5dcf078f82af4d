"""Compile trains to a `Problem`, and read its solutions back as timetables."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from railsim.fast import problem as p
from railsim.fast.envelopes import Envelope, Span, Spans
from railsim.fast.jit import UNBOUNDED, Ints
from railsim.fast.roomy import roomy_tracks
from railsim.graph import EventGraph, Resource, Use
from railsim.model import Leg, Route, Timetable, calls_at

_Passage = tuple[tuple[Resource, int, int, Use], ...]
"""What a leg locks on its line, in seconds from its departure. Legs that lock alike share their separations."""


class Compiled:
    """`problem` holds `trains`, in this order. Those in `fixed` keep its stops and running times.

    With `every_pool`, station tracks are counted even where they cannot fill, so that their number can be changed.
    """

    def __init__(
        self,
        graph: EventGraph,
        trains: Iterable[str] | None = None,
        fixed: Timetable | None = None,
        *,
        every_pool: bool = False,
    ) -> None:
        self.graph = graph
        self.trains = list(graph.scenario.routes if trains is None else trains)
        self.routes = _on_chosen_tracks(graph, self.trains, fixed)
        self._envelopes = _envelopes(graph, self.routes, fixed)
        legs = {leg.line: leg for route in self.routes for leg in route.legs}
        self.lines = list(legs)
        self.stations = list(dict.fromkeys(station for route in self.routes for station in route.station_ids))
        self.pools = self._shared_resources(every_pool)
        """The resource behind each row of `problem.pools`."""
        self._first = np.cumsum([0, *(len(route.stations) for route in self.routes)]).tolist()
        calls = self._calls()
        runs, separations, lines, most_arcs = self._runs(calls)
        closures = _closures(list(legs.values()), lines)
        pools, holds = self._holds()
        most = graph.limits.max_overtaken, graph.limits.max_overtaking
        limits = (UNBOUNDED if limit is None else limit for limit in most)
        policy = ("any", "priority", "none").index(graph.limits.overtaking)
        numbers = np.array([policy, *limits, len(self.stations), most_arcs + 8 * len(calls) + 6 * len(holds)])
        self.problem = p.Problem(calls, runs, separations, self._trains(), lines, closures, pools, holds, numbers)

    def timetable(self, times: Ints, running: Sequence[bool] | None = None) -> Timetable:
        """The timetable of these event times, for all trains or for those that are `running`."""
        events = times.tolist()
        return Timetable(
            {
                route.train.id: calls_at(route, events[2 * first : 2 * (first + len(route.stations))])
                for number, (route, first) in enumerate(zip(self.routes, self._first))
                if running is None or running[number]
            }
        )

    def times(self, timetable: Timetable) -> Ints:
        """The event times of a timetable. Trains that it lacks get their unhindered run from their earliest time."""
        graph = self.graph
        events = (
            timetable.events(train) if train in timetable.calls else graph.unhindered(train, graph.earliest_s(train))
            for train in self.trains
        )
        return np.array([time for times in events for time in times], np.int64)

    def _calls(self) -> Ints:
        lines = {name: number for number, name in enumerate(self.lines)}
        stations = {name: number for number, name in enumerate(self.stations)}
        rows = []
        for number, (route, envelope) in enumerate(zip(self.routes, self._envelopes)):
            ideal_s, ids = route.train.ideal, route.station_ids
            ideal = None if ideal_s is None else self.graph.unhindered(route.train.id, ideal_s)
            for call, station in enumerate(route.stations):
                leg, turn = route.legs[call] if call < route.last else None, route.turns.get(call)
                stop, longest_s = self._stop_kind(envelope, call), route.max_dwell_s(call)
                rows.append(
                    (
                        number,
                        stations[station.id],
                        lines[leg.line] if leg else -1,
                        bool(leg and leg.down),
                        stop,
                        max(stop == p.MAY_STOP, route.min_dwell_s(call), envelope.own_clearance_s(call)),
                        UNBOUNDED if longest_s is None else longest_s,
                        ideal[2 * call] if ideal else p.NO_IDEAL,
                        station.tracks + station.through_tracks > 1,
                        self._first[number] + ids.index(station.id),
                        turn.earliest or 0 if turn else 0,
                        turn.latest if turn and turn.latest is not None else UNBOUNDED,
                        turn is not None,
                    )
                )
        # By column, as a kernel's pass over all calls reads only a few of them.
        return np.asfortranarray(_table(rows, 13))

    def _stop_kind(self, envelope: Envelope, call: int) -> int:
        if not envelope.optional[call]:
            return p.STOPS if envelope.stops[call] else p.PASSES
        pairs = [((call - 1, v), (call - 1, v + 1)) for v in (0, 2)] + [((call, v), (call, v + 2)) for v in (0, 1)]
        same_runs = all(
            envelope.run_s[a] == envelope.run_s[b] and _alike(envelope.on_leg[a], envelope.on_leg[b])
            for a, b in pairs
            if a in envelope.run_s
        )
        free = same_runs and _alike(envelope.at_call[call, False], envelope.at_call[call, True])
        return p.FREE_TO_STOP if free else p.MAY_STOP

    def _trains(self) -> Ints:
        close_s = self.graph.limits.close_s
        rows = (
            (
                first,
                first + route.last,
                self.graph.earliest_s(route.train.id),
                UNBOUNDED if route.train.latest is None else route.train.latest,
                UNBOUNDED if close_s is None else close_s,
                route.train_class.priority,
                self.graph.unhindered(route.train.id)[-1],
            )
            for route, first in zip(self.routes, self._first)
        )
        return _table(rows, 7)

    def _shared_resources(self, every_pool: bool) -> list[Resource]:
        """Station tracks that could fill, and the throats that more than one running line uses."""
        lines: dict[Resource, set[str]] = defaultdict(set)
        in_stations: dict[Resource, None] = {}
        for route, envelope in {id(e): (route, e) for route, e in zip(self.routes, self._envelopes)}.values():
            for (leg, _), spans in envelope.on_leg.items():
                for resource, _ in spans:
                    lines[resource].add(route.legs[leg].line)
            in_stations.update({resource: None for spans in envelope.at_call.values() for resource, _ in spans})
        roomy = set() if every_pool else roomy_tracks(self.graph, self.routes, self._envelopes)
        return [
            resource
            for resource in in_stations
            if (len(lines[resource]) != 1 or not resource.exclusive) and resource not in roomy
        ]

    def _runs(self, calls: Ints) -> tuple[Ints, Ints, Ints, int]:
        runs, pooled = np.zeros((len(calls), 4, 3), np.int64), set(self.pools)
        passages: list[dict[_Passage, int]] = [{} for _ in self.lines]
        done: dict[int, int] = {}
        for envelope, first in zip(self._envelopes, self._first):
            if (twin := done.setdefault(id(envelope), first)) != first:
                runs[first : first + len(envelope.stops)] = runs[twin : twin + len(envelope.stops)]
                continue
            for (leg, variant), run_s in envelope.run_s.items():
                spans, known = envelope.on_leg[leg, variant].items(), passages[calls[first + leg, p.LINE]]
                passage = tuple((r, span.start_s, span.end_s, span.use) for (r, _), span in spans if r not in pooled)
                runs[first + leg, variant] = run_s, 0, known.setdefault(passage, len(known))
        matrices = [_separations(list(known)) for known in passages]
        legs = np.flatnonzero(calls[:, p.LINE] >= 0)
        line_of = calls[legs, p.LINE]
        offsets, widths = np.cumsum([0, *(m.size for m in matrices)]), np.array([len(m) for m in matrices], np.int64)
        runs[legs, :, p.ROW] = offsets[line_of, None] + runs[legs, :, p.COLUMN] * widths[line_of, None]
        counts = np.bincount(line_of, minlength=len(self.lines))
        lines = np.zeros((len(self.lines), 6), np.int64)
        lines[:, p.END] = np.cumsum(counts)
        lines[:, p.BEGIN] = lines[:, p.END] - counts
        lines[:, p.LONGEST] = [matrix.max() for matrix in matrices]
        arcs = sum(n * min(n, m.max() // m.min() + 1 if m.min() > 0 else n) for n, m in zip(counts, matrices))
        return runs, np.concatenate([np.zeros(0, np.int64), *(m.ravel() for m in matrices)]), lines, int(arcs)

    def _holds(self) -> tuple[Ints, Ints]:
        rows: dict[Resource, list[tuple[int, ...]]] = {resource: [] for resource in self.pools}
        numbers = {resource: number for number, resource in enumerate(self.pools)}
        for envelope, first in zip(self._envelopes, self._first):
            for (call, stops), spans in envelope.at_call.items():
                for key, span in ((key, span) for key, span in spans.items() if key[0] in rows):
                    resource, other = key[0], envelope.at_call.get((call, not stops), {}).get(key)
                    either = other is not None and other[:5] == span[:5]
                    if not (either and stops):
                        timing = 2 * first + span.first, span.start_s, 2 * first + span.last, span.end_s, span.least_s
                        rows[resource].append((first + call, p.EITHER if either else stops, *timing, numbers[resource]))
        ends = np.cumsum([0, *map(len, rows.values())])
        pools = ((begin, end, resource.capacity) for begin, end, resource in zip(ends, ends[1:], rows))
        return _table(pools, 3), _table((row for group in rows.values() for row in group), 8)


def _on_chosen_tracks(graph: EventGraph, trains: Sequence[str], fixed: Timetable | None) -> list[Route]:
    calls = graph.unhindered_timetable().calls
    for given in filter(None, (graph.scenario.timetable, fixed)):
        calls |= {train: own for train, own in given.calls.items() if not graph.route_fault(given, train)}
    return list(graph.scenario.routes_in(graph.plan(Timetable({train: calls[train] for train in trains}))).values())


def _envelopes(graph: EventGraph, routes: Sequence[Route], fixed: Timetable | None) -> list[Envelope]:
    made: dict[Hashable, Envelope] = {}
    envelopes = []
    for route in routes:
        events = fixed.events(route.train.id) if fixed and route.train.id in fixed.calls else None
        pace = tuple(time - events[0] for time in events) if events else None
        key = graph.course(route), pace
        if key not in made:
            made[key] = Envelope(graph, route, events)
        envelopes.append(made[key])
    return envelopes


def _separations(passages: Sequence[_Passage]) -> Ints:
    """For each leader and follower, the least time between their departures at which no lock clashes."""
    users: dict[Resource, list[tuple[int, int, int, Use]]] = defaultdict(list)
    for number, passage in enumerate(passages):
        for resource, start_s, end_s, use in passage:
            users[resource].append((number, start_s, end_s, use))
    matrix = np.zeros((len(passages), len(passages)), np.int64)
    for resource, group in users.items():
        numbers, starts, ends = np.array([user[:3] for user in group]).T
        needed = ends[:, None] - starts[None, :]
        if resource.gap_s:
            uses = {user[3]: None for user in group}
            gaps = [[-UNBOUNDED if (gap := resource.gap_s(a, b)) is None else gap for b in uses] for a in uses]
            kinds = [list(uses).index(user[3]) for user in group]
            needed += np.array(gaps)[np.ix_(kinds, kinds)]
        matrix[np.ix_(numbers, numbers)] = np.maximum(matrix[np.ix_(numbers, numbers)], needed)
    # Two trains that left in the same second would have no order, and the other order may need a gap.
    matrix[(matrix == 0) & (matrix.T > 0)] = 1
    return matrix


def _alike(passing: Spans, stopping: Spans) -> bool:
    """Whether the two lock the same, and need the same gaps from whichever other train."""
    return passing.keys() == stopping.keys() and all(_same(key[0], passing[key], stopping[key]) for key in passing)


def _same(resource: Resource, passing: Span, stopping: Span) -> bool:
    return passing[:5] == stopping[:5] and (resource.kind == "line" or resource.max_gap_s == 0)


def _closures(legs: Sequence[Leg], lines: Ints) -> Ints:
    rows: list[tuple[int, int]] = []
    for line, leg in zip(lines, legs):
        line[p.SINGLE], line[p.CLOSURES_BEGIN] = leg.reversible, len(rows)
        rows += [(closure.start, closure.length_s) for closure in leg.section.closed]
        line[p.CLOSURES_END] = len(rows)
    return _table(rows, 2)


def _table(rows: Iterable[Sequence[int]], columns: int) -> Ints:
    return np.array(list(rows), np.int64).reshape(-1, columns)
