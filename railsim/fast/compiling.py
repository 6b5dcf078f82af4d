"""Compile trains to a `Problem`, and read its solutions back as timetables."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import product

import numpy as np
from attrs import evolve

from railsim.fast import problem as p
from railsim.fast.choices import choices_in_force
from railsim.fast.envelopes import Envelope, Span, Spans
from railsim.fast.jit import UNBOUNDED, Ints
from railsim.fast.never_full import never_full
from railsim.fast.options import Options
from railsim.graph import EventGraph, Resource, Use
from railsim.model import Leg, Route, Timetable, calls_at

_Passage = tuple[tuple[Resource, int, int, Use], ...]
"""What a leg locks on its line, in seconds from its departure. Legs that lock alike share their separations."""


class Compiled:
    """`problem` holds `trains`, in this order. Those in `fixed` keep its tracks, stops, running times and waits.

    The tracks in force are those of the scenario's timetable, else the chooser's. With `choosing`, the problem lists
    every other track that a train could take too. Choices are two rows by call: the OPTION and the TRACK.
    With `every_pool`, station tracks are counted even where they cannot fill, so that their number can be changed.
    """

    def __init__(
        self,
        graph: EventGraph,
        trains: Iterable[str] | None = None,
        fixed: Timetable | None = None,
        *,
        every_pool: bool = False,
        choosing: bool = False,
    ) -> None:
        self.graph = graph
        self.trains = list(graph.scenario.routes if trains is None else trains)
        self.routes = _on_chosen_tracks(graph, self.trains, fixed)
        self._fixed = fixed.calls if fixed else {}
        self._envelopes = self._make_envelopes(choosing)
        self._kinds = list({id(own): (route, own) for route, own in zip(self.routes, self._envelopes)}.values())
        """One route for each envelope."""
        self.exact_separations = not any(envelope.by_shape for envelope in self._envelopes)
        """Whether the separations are the least that the locks allow, and not just safe."""
        legs = {
            leg.line: leg
            for route, envelope in self._kinds
            for number in range(route.last)
            for leg in _legs(route, envelope, number)
        }
        self.lines = list(legs)
        self._line_numbers = {name: number for number, name in enumerate(self.lines)}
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
        most_arcs += 8 * len(calls) + 6 * len(holds)
        choices = np.count_nonzero(calls[:, p.OPTIONS] * calls[:, p.TRACKS] > 1)
        numbers = np.array([policy, *limits, len(self.stations), most_arcs, choices])
        self.problem = p.Problem(calls, runs, separations, self._trains(), lines, closures, pools, holds, numbers)

    def timetable(self, times: Ints, running: Sequence[bool] | None = None, choices: Ints | None = None) -> Timetable:
        """The timetable of these event times and choices, for all trains or for those that are `running`."""
        events, timetable = times.tolist(), {}
        for number, (route, envelope, first) in enumerate(zip(self.routes, self._envelopes, self._first)):
            if running is None or running[number]:
                end = first + len(route.stations)
                taken = route if choices is None else envelope.options.route(route, *choices[:, first:end].tolist())
                calls = calls_at(taken, events[2 * first : 2 * end])
                if fixed := self._fixed.get(route.train.id):
                    calls = tuple(evolve(call, held=own.held) for call, own in zip(calls, fixed))
                timetable[route.train.id] = calls
        return Timetable(timetable)

    def choices(self, timetable: Timetable) -> Ints:
        """The choices of a timetable. Where it names no track, or one that is no option, those in force stay."""
        choices = choices_in_force(self.problem)
        for train, envelope, first in zip(self.trains, self._envelopes, self._first):
            lines, tracks, _ = envelope.options
            for number, call in enumerate(timetable.calls.get(train, ())):
                if number < len(lines) and call.line in lines[number]:
                    choices[0, first + number] = lines[number].index(call.line)
                if call.track in tracks[number]:
                    choices[1, first + number] = tracks[number].index(call.track)
        return choices

    def times(self, timetable: Timetable) -> Ints:
        """The event times of a timetable. Trains that it lacks get their unhindered run from their earliest time."""
        graph = self.graph
        events = (
            timetable.events(train) if train in timetable.calls else graph.unhindered(train, graph.earliest_s(train))
            for train in self.trains
        )
        return np.array([time for times in events for time in times], np.int64)

    def _make_envelopes(self, choosing: bool) -> list[Envelope]:
        made: dict[Hashable, Envelope] = {}
        envelopes = []
        for route in self.routes:
            fixed = self._fixed.get(route.train.id, ())
            free = choosing and not fixed and route.has_tracks_to_name
            # Trains that are free to choose are alike whichever tracks they are on now, unless some are named.
            course = self.graph.course(self.graph.scenario.routes[route.train.id] if free else route)
            named = tuple(map(route.wanted_track, range(len(route.stations)))) if free else None
            pace = tuple((c.arrival - fixed[0].arrival, c.departure - c.arrival, *c.held.items()) for c in fixed)
            if (key := (course, named, pace)) not in made:
                made[key] = Envelope(self.graph, route, Options.of(self.graph, route, choosing=free), fixed)
            envelopes.append(made[key])
        return envelopes

    def _calls(self) -> Ints:
        stations = {name: number for number, name in enumerate(self.stations)}
        stops = {
            id(own): [(_stop_kind(own, call), own.own_clearance_s(call)) for call in range(len(own.stops))]
            for _, own in self._kinds
        }
        rows = []
        for number, (route, envelope) in enumerate(zip(self.routes, self._envelopes)):
            ideal_s, ids = route.train.ideal, route.station_ids
            ideal = None if ideal_s is None else self.graph.unhindered(route.train.id, ideal_s)
            for call, station in enumerate(route.stations):
                leg, turn = route.legs[call] if call < route.last else None, route.turns.get(call)
                stop, clearance_s = stops[id(envelope)][call]
                longest_s = route.max_dwell_s(call)
                rows.append(
                    (
                        number,
                        stations[station.id],
                        self._line_numbers[leg.line] if leg else -1,
                        bool(leg and leg.down),
                        stop,
                        max(stop == p.MAY_STOP, route.min_dwell_s(call), clearance_s),
                        UNBOUNDED if longest_s is None else longest_s,
                        ideal[2 * call] if ideal else p.NO_IDEAL,
                        station.tracks + station.through_tracks > 1,
                        self._first[number] + ids.index(station.id),
                        turn.earliest or 0 if turn else 0,
                        turn.latest if turn and turn.latest is not None else UNBOUNDED,
                        turn is not None,
                        *_choice_columns(route, envelope, call, self._first[number]),
                    )
                )
        # By column, as a kernel's pass over all calls reads only a few of them.
        return np.asfortranarray(_table(rows, p.IN_FORCE + 1))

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
        """Station tracks that could fill, and the throats that more than one line uses or that depend on a track."""
        lines: dict[Resource, set[str]] = defaultdict(set)
        in_stations: dict[Resource, None] = {}
        by_track: set[Resource] = set()
        for route, envelope in self._kinds:
            for (leg, row, _), spans in envelope.on_leg.items():
                legs = _legs(route, envelope, leg)
                for resource, _ in spans:
                    lines[resource].add(legs[row % len(legs)].line)
            for (call, _, stops), spans in envelope.at_call.items():
                in_stations.update({resource: None for resource, _ in spans})
                by_track.update(key[0] for key, _ in spans.items() ^ envelope.at_call[call, 0, stops].items())
        shared = [r for r in in_stations if len(lines[r]) != 1 or not r.exclusive or r in by_track]
        skipped = set() if every_pool else never_full([envelope for _, envelope in self._kinds])
        return [resource for resource in shared if resource not in skipped]

    def _runs(self, calls: Ints) -> tuple[Ints, Ints, Ints, int]:
        """Return the runs, the separations, the lines and the most arcs, and give each call its rows."""
        passages: list[dict[_Passage, int]] = [{} for _ in self.lines]
        tables = {id(envelope): self._option_rows(route, envelope, passages) for route, envelope in self._kinds}
        rows = [table for envelope in self._envelopes for table in tables[id(envelope)]]
        in_force = [table[option] for table, option in zip(rows, calls[:, p.OPTION].tolist())]
        counts = np.array([len(table) * (len(table) > 1) for table in rows], np.int64)
        calls[:, p.FIRST_OPTION] = np.where(counts, len(calls) + np.cumsum(counts) - counts, np.arange(len(calls)))
        calls[:, p.IN_FORCE] = calls[:, p.FIRST_OPTION] + calls[:, p.OPTION]
        runs = np.array(in_force + [row for table in rows if len(table) > 1 for row in table], np.int64)
        runs = runs.reshape(-1, 4, 4)
        matrices = [_separations(list(known)) for known in passages]
        legs = np.flatnonzero(runs[:, 0, p.ON_LINE] >= 0)
        line_of = runs[legs, 0, p.ON_LINE]
        offsets, widths = np.cumsum([0, *(m.size for m in matrices)]), np.array([len(m) for m in matrices], np.int64)
        runs[legs, :, p.ROW] = offsets[line_of, None] + runs[legs, :, p.COLUMN] * widths[line_of, None]
        counts = np.bincount(line_of[legs < len(calls)], minlength=len(self.lines))
        lines = np.zeros((len(self.lines), p.MOST_LEGS + 1), np.int64)
        for option in range(calls[:, p.OPTIONS].max(initial=0)):
            having = (calls[:, p.OPTIONS] > option) & (calls[:, p.LINE] >= 0)
            np.add.at(lines[:, p.MOST_LEGS], runs[calls[having, p.FIRST_OPTION] + option, 0, p.ON_LINE], 1)
        lines[:, p.END] = np.cumsum(counts)
        lines[:, p.BEGIN] = lines[:, p.END] - counts
        lines[:, p.LONGEST] = [matrix.max() for matrix in matrices]
        most = lines[:, p.MOST_LEGS]
        arcs = sum(n * min(n, m.max() // m.min() + 1 if m.min() > 0 else n) for n, m in zip(most, matrices))
        return runs, np.concatenate([np.zeros(0, np.int64), *(m.ravel() for m in matrices)]), lines, int(arcs)

    def _option_rows(self, route: Route, envelope: Envelope, passages: list[dict[_Passage, int]]) -> list[Ints]:
        """Return each call's rows of `runs`, as yet without their ROW, and number the passages that are new."""
        pooled = set(self.pools)
        tables = [np.zeros((len(rows), 4, 4), np.int64) for rows in envelope.timings.run_s]
        for leg, table in enumerate(tables):
            lines = [self._line_numbers[option.line] for option in _legs(route, envelope, leg)]
            table[:, :, p.ON_LINE] = np.resize(lines, len(table))[:, None]
        for (leg, row, variant), run_s in envelope.run_s.items():
            run, spans = tables[leg][row, variant], envelope.on_leg[leg, row, variant].items()
            passage = tuple((r, span.start_s, span.end_s, span.use) for (r, _), span in spans if r not in pooled)
            known = passages[run[p.ON_LINE]]
            run[p.RUN], run[p.COLUMN] = run_s, known.setdefault(passage, len(known))
        return [*tables, np.array([[[0, 0, 0, -1]] * 4], np.int64)]

    def _holds(self) -> tuple[Ints, Ints]:
        rows: dict[Resource, list[tuple[int, ...]]] = {resource: [] for resource in self.pools}
        numbers = {resource: number for number, resource in enumerate(self.pools)}
        holds = {id(own): [hold for hold in _holds_of(own) if hold[0] in rows] for _, own in self._kinds}
        for envelope, first in zip(self._envelopes, self._first):
            for resource, call, if_stops, if_track, span in holds[id(envelope)]:
                timing = 2 * first + span.first, span.start_s, 2 * first + span.last, span.end_s, span.least_s
                rows[resource].append((first + call, if_stops, *timing, numbers[resource], if_track))
        ends = np.cumsum([0, *map(len, rows.values())])
        pools = ((begin, end, resource.capacity) for begin, end, resource in zip(ends, ends[1:], rows))
        return _table(pools, 3), _table((row for group in rows.values() for row in group), p.IF_TRACK + 1)


def _on_chosen_tracks(graph: EventGraph, trains: Sequence[str], fixed: Timetable | None) -> list[Route]:
    """The fixed trains have their tracks chosen first, as the others may yet run at any time."""
    calls = graph.unhindered_timetable().calls
    for given in filter(None, (graph.scenario.timetable, fixed and graph.plan(fixed))):
        calls |= {train: own for train, own in given.calls.items() if not graph.route_fault(given, train)}
    return list(graph.scenario.routes_in(graph.plan(Timetable({train: calls[train] for train in trains}))).values())


def _legs(route: Route, envelope: Envelope, leg: int) -> list[Leg]:
    """Return the leg on each of its options."""
    return [route.running_lines[leg][line] if line else route.legs[leg] for line in envelope.options.lines[leg]]


def _choice_columns(route: Route, envelope: Envelope, call: int, first: int) -> tuple[int, ...]:
    """Return a call's columns from OPTION on. Its rows of `runs` are not known yet."""
    options, timings = envelope.options, envelope.timings
    option, count, fast, near = 0, 1, 1, range(0)
    if call < route.last:
        option, count = options.lines[call].index(route.legs[call].track_id), len(options.lines[call])
        fast, near = timings.fast[call], timings.near[call]
    tracks = options.tracks[call]
    track = tracks.index(route.tracks[call]) if route.tracks[call] in tracks else 0
    standing = options.standing[call]
    return option, track, count, len(tracks), standing, fast, first + near.start, first + near.stop, 0, 0


def _stop_kind(envelope: Envelope, call: int) -> int:
    if not envelope.optional[call]:
        return p.STOPS if envelope.stops[call] else p.PASSES
    variants = [(call - 1, v, v + 1) for v in (0, 2)] + [(call, v, v + 2) for v in (0, 1)]
    pairs = [
        ((leg, row, passing), (leg, row, stopping))
        for leg, passing, stopping in variants
        for row in range(len(envelope.timings.run_s[leg]))
    ]
    same_runs = all(
        envelope.run_s[a] == envelope.run_s[b] and _alike(envelope.on_leg[a], envelope.on_leg[b])
        for a, b in pairs
        if a in envelope.run_s
    )
    same_holds = all(
        track < envelope.options.standing[call]
        and _alike(envelope.at_call[call, track, False], envelope.at_call[call, track, True])
        for track in range(len(envelope.options.tracks[call]))
    )
    return p.FREE_TO_STOP if same_runs and same_holds else p.MAY_STOP


def _holds_of(envelope: Envelope) -> Iterator[tuple[Resource, int, int, int, Span]]:
    """Return each lock in a station with its call, IF_STOPS and IF_TRACK. What several cases share is listed once."""
    for (call, track, stops), spans in envelope.at_call.items():
        tracks = range(len(envelope.options.tracks[call]))
        for key, span in spans.items():
            cases = {
                (other, stopping)
                for other, stopping in product(tracks, (False, True))
                if envelope.at_call.get((call, other, stopping), {}).get(key, ())[:5] == span[:5]
            }
            everywhere = [all((other, stopping) in cases for other in tracks) for stopping in (False, True)]
            any_track = everywhere[stops]
            either = (track, not stops) in cases and everywhere[not stops] == any_track
            if not (either and stops) and not (any_track and track):
                yield key[0], call, p.EITHER if either else stops, p.ANY_TRACK if any_track else track, span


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
