"""The occupancy time of UIC Code 406: how much of a period is left once its buffers are gone.

All the passages stay in one order graph, so that each meet and overtaking keeps the train that it really involves.
A period adds its seams, which close the graph's paths into cycles. The occupancy time is the greatest cycle ratio: the
shortest period at which what happens in it could repeat. It is found by Lawler's parametric search, which raises the
period to the ratio of each cycle that Bellman-Ford still finds too long. A period costs time in proportion to the
trains near it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from railsim.analysis.conflicts import lock_conflicts
from railsim.analysis.uic406.passages import Booking, Passage
from railsim.analysis.uic406.precedences import Link, Precedences
from railsim.analysis.uic406.seams import HOLD, NO_HOLD, SEAM, Table, seams
from railsim.fast.jit import Ints
from railsim.fast.paths import shortest_period
from railsim.graph import Hold, Resource


class Occupied(NamedTuple):
    """An occupancy time, and the critical chain that sets it. The chain spans `laps` periods."""

    occupancy_s: int
    chain: tuple[Link, ...] = ()
    laps: int = 1
    cut: tuple[int, int] | None = None
    """The period that was cut out of the timetable, or None if all of it counts."""


class Occupation:
    """The orders of some passages, from which the occupancy time of any period follows."""

    def __init__(self, passages: Sequence[Passage]) -> None:
        self.passages = passages
        bookings = _bookings(passages)
        self._orders = {resource: [booking.hold for booking in own] for resource, own in bookings.items()}
        events = {str(number): passage.events for number, passage in enumerate(passages)}
        give = {str(number): passage.give for number, passage in enumerate(passages)}
        self._precedences = Precedences(events, self._orders, give)
        self.dropped_orders = self._precedences.drop_impossible_orders()
        """How many handovers were left out because the orders contradict one another, as only conflicts make them."""
        self._holds: list[Hold] = []
        # The open line comes first, so that it is named rather than a station that merely matches it.
        resources = sorted(self._orders, key=lambda resource: resource.in_station)
        self._tables = {resource: self._hold_table(bookings[resource]) for resource in resources}
        # The graph's own arcs take the form of seams with no laps, whose `follower` is their place in its list.
        arcs = self._precedences.arcs
        self._arcs = np.array([(0, *arc[:3], 0, NO_HOLD, place) for place, arc in enumerate(arcs)], SEAM)
        self._arc_times_s = np.array([arc.time_s for arc in arcs], np.int64)
        self._reach_s = max(_longest_run_s(passage) for passage in passages)

    @property
    def span(self) -> tuple[int, int]:
        """From the first lock to the time at which the last resource could be taken again."""
        taken_s, free_s = zip(*self._spans())
        return min(taken_s), max(free_s)

    def within(self, period: tuple[int, int]) -> Occupied:
        """Return the occupancy of what happens in a period, counting the trains that are partly in it."""
        start_s, end_s = period
        occupancy_s, cycle = next(self._critical_cycles(np.array([start_s]), end_s - start_s))
        if not occupancy_s:
            return Occupied(0, cut=period)
        cycle = np.roll(cycle, -1 - int(np.argmax(cycle["laps"])))
        links = tuple(link for arc in cycle if (link := self._link(arc)))
        return Occupied(occupancy_s, links, int(cycle["laps"].sum()), period)

    def curve_s(self, starts: Ints, length_s: int) -> list[int]:
        """Return the occupancy time of the period of this length from each of the ascending `starts`."""
        return [occupancy_s for occupancy_s, _ in self._critical_cycles(starts, length_s)]

    def every_day(self, day_s: int) -> Occupied:
        """Return the occupancy of all the passages, as a service that starts again every `day_s`."""
        start_s, end_s = self.span
        one_day = start_s, start_s + day_s
        if all(free_s - taken_s <= day_s for taken_s, free_s in self._spans()):
            # Every resource is done with one day's trains before the next day's first comes.
            return self.within((start_s, max(end_s, start_s + day_s)))._replace(cut=None)
        # The last trains run among the next day's first, so the days before and after are laid beside this one.
        days = range(-((end_s - start_s) // day_s) - 1, 2)
        overlap = [self._on_day(day * day_s, near=(start_s + day_s, end_s)) for day in days]
        days_clash = _conflicts(list(chain(*overlap))) > sum(map(_conflicts, overlap))
        if not days_clash:
            repeated = [passage for day in days for passage in self._on_day(day * day_s, near=one_day)]
            return Occupation(repeated).within(one_day)._replace(cut=None)
        # The days have no order to keep, so the next one starts after all of this one.
        in_turn = self.within((start_s, end_s))._replace(cut=None)
        # If that takes more than a day, the timetable is no daily one, and its first day stands for it.
        return in_turn if in_turn.occupancy_s <= day_s else self.within(one_day)

    def _spans(self) -> Iterator[tuple[int, int]]:
        for resource, table in self._tables.items():
            yield int(table["start_s"].min()), int(table["end_s"].max()) + resource.max_gap_s

    def _on_day(self, shift_s: int, near: tuple[int, int]) -> list[Passage]:
        """Return the passages as they run `shift_s` later, leaving out those too far from a period to bear on it."""
        from_s, to_s = near[0] - self._reach_s - shift_s, near[1] + self._reach_s - shift_s
        return [
            passage.shifted(shift_s) if shift_s else passage
            for passage in self.passages
            if passage.events[2 * passage.first] <= to_s and passage.events[2 * passage.last + 1] >= from_s
        ]

    def _critical_cycles(self, starts: Ints, length_s: int) -> Iterator[tuple[int, Table]]:
        parts = [
            part
            for resource, table in self._tables.items()
            for part in seams(resource, table, [hold.lock.use for hold in self._orders[resource]], starts, length_s)
        ]
        every_seam = _joined(parts)
        every_seam = every_seam[np.argsort(every_seam["period"], kind="stable")]
        own_seams = np.searchsorted(every_seam["period"], np.arange(len(starts) + 1))
        firsts = np.searchsorted(self._arc_times_s, starts - self._reach_s)
        stops = np.searchsorted(self._arc_times_s, starts + length_s + self._reach_s, "right")
        for (first_seam, stop_seam), first, stop in zip(pairwise(own_seams), firsts, stops):
            if first_seam == stop_seam:
                yield 0, every_seam[:0]
                continue
            arcs = _joined([self._arcs[first:stop], every_seam[first_seam:stop_seam]])
            nodes, ends = np.unique(np.concatenate([arcs["tail"], arcs["head"]]), return_inverse=True)
            tails, heads = ends[: len(arcs)], ends[len(arcs) :]
            occupancy_s, cycle = shortest_period(len(nodes), tails, heads, arcs["weight_s"], arcs["laps"])
            yield occupancy_s, arcs[cycle]

    def _hold_table(self, bookings: Sequence[Booking]) -> Table:
        rows = []
        for number, (order_s, _, hold) in enumerate(bookings, len(self._holds)):
            nodes = self._precedences.node_of[hold.train]
            first_node, last_node = nodes[hold.lock.start.event], nodes[hold.lock.end.event]
            rows.append((number, order_s, hold.start_s, hold.end_s, first_node, last_node))
            self._holds.append(hold)
        return np.array(rows, HOLD)

    def _link(self, arc: np.void) -> Link | None:
        """Return the handing over that an arc stands for, under the trains' own ids."""
        if not arc["laps"]:
            link = self._precedences.arcs[arc["follower"]].link
        else:
            link = None if arc["leader"] == NO_HOLD else Link(self._holds[arc["leader"]], self._holds[arc["follower"]])
        return link and Link(*(hold._replace(train=self.passages[int(hold.train)].train) for hold in link))


def _joined(tables: Sequence[Table]) -> Table:
    """Concatenate tables of seams as plain numbers, which numpy does many times faster."""
    return np.concatenate([table.view(np.int64) for table in tables]).view(SEAM)


def _longest_run_s(passage: Passage) -> int:
    """Return the longest time from locking the first resource to freeing the last, in one direction.

    A critical chain can follow a train this far out of its period before it has to turn back.
    """
    route, events = passage.route, passage.events
    turns = [call for call in range(passage.first + 1, passage.last) if route.reverses(call)]
    if not turns:
        holds = [booking.hold for booking in passage.bookings]
        return max(hold.end_s for hold in holds) - min(hold.start_s for hold in holds)
    return max(
        events[2 * end + 1] - events[2 * start] for start, end in pairwise([passage.first, *turns, passage.last])
    )


def _bookings(passages: Sequence[Passage]) -> dict[Resource, list[Booking]]:
    """Return each resource's bookings in order. A hold goes by its passage's number, as a train may make several."""
    bookings: dict[Resource, list[Booking]] = defaultdict(list)
    for number, passage in enumerate(passages):
        name = str(number)
        for order_s, rank, (start_s, end_s, _, lock) in passage.bookings:
            bookings[lock.resource].append(Booking(order_s, rank, Hold(start_s, end_s, name, lock)))
    for own in bookings.values():
        own.sort(key=lambda booking: booking[:2])
    return bookings


def _conflicts(passages: Sequence[Passage]) -> int:
    orders = {
        resource: sorted((booking.hold for booking in own), key=lambda hold: hold.start_s)
        for resource, own in _bookings(passages).items()
    }
    return sum(1 for _ in lock_conflicts(orders))
