"""The earliest times that keep given orders.

A passing train cannot wait, so whatever holds it moves its whole run back to its last stop. A rule that the orders make
impossible is dropped and counted, which grades how far they are from a timetable.
"""

from railsim.fast import problem as p
from railsim.fast import work as w
from railsim.fast.choices import applies
from railsim.fast.jit import UNBOUNDED, Ints, index, inner
from railsim.fast.platforming import freed_s, replatform
from railsim.fast.work import Work, add_arc, add_node, time_of
from railsim.model import DAY_S

_MOVED, _CLEAN = 1, 2


@inner
def earliest_times(problem: p.Problem, work: Work, order: Ints, stops: Ints, held: Ints, tolerated: int) -> bool:
    """Build the graph and solve it. Gives up, with False, once the faults pass what is `tolerated`."""
    _add_trains(problem, work, stops)
    for leg in range(len(held)):
        node, offset_s = work.events[2 * leg + 1, w.NODE], work.events[2 * leg + 1, w.OFFSET]
        work.nodes[node, w.TIME] = max(work.nodes[node, w.TIME], min(held[leg] - offset_s, work.nodes[node, w.UPPER]))
    _add_lines(problem, work, order, stops)
    _rank_nodes(work)
    _add_longest_dwells(work)
    for row in range(len(work.taking)):
        work.taking[row, w.EXCUSED] = 0
    for _ in range(2 + len(problem.holds) + len(order)):
        if not _propagate(work, tolerated):
            return False
        if not (_leave_closures(problem, work, order) or _make_room(problem, work, stops)):
            return bool(work.counts[w.FAULTS] <= tolerated)
    work.counts[w.FAULTS] += w.FAULT_S
    return _propagate(work, tolerated)


@inner
def _add_trains(problem: p.Problem, work: Work, stops: Ints) -> None:
    calls, trains, nodes, events, counts = problem.calls, problem.trains, work.nodes, work.events, work.counts
    counts[w.NODES] = counts[w.ARCS] = 0
    add_node(nodes, counts, 0)
    for train in range(len(trains)):
        first, last = index(trains[train, p.FIRST]), trains[train, p.LAST]
        node, offset_s = add_node(nodes, counts, trains[train, p.EARLIEST]), 0
        nodes[node, w.UPPER] = trains[train, p.LATEST]
        for step in range(last + 1 - first):
            call = first + index(step)
            events[2 * call, w.NODE], events[2 * call, w.OFFSET] = node, offset_s
            if stops[call] and first < call < last:
                node = add_node(nodes, counts, calls[call, p.NOT_BEFORE])
                nodes[node, w.UPPER] = calls[call, p.NOT_AFTER]
                add_arc(nodes, work.arcs, counts, node - 1, node, offset_s + calls[call, p.MIN_DWELL])
                # Until the trains are placed, DISTANCE is how far a run may be behind the one before it.
                nodes[node, w.DISTANCE], offset_s = offset_s + calls[call, p.MAX_DWELL], 0
            events[2 * call + 1, w.NODE], events[2 * call + 1, w.OFFSET] = node, offset_s
            if call < last:
                offset_s += problem.runs[call, index(2 * stops[call] + stops[call + 1]), p.RUN]
        if trains[train, p.CLOSE] < UNBOUNDED:
            nodes[node, w.UPPER] = min(nodes[node, w.UPPER], trains[train, p.CLOSE] - offset_s)


@inner
def _add_lines(problem: p.Problem, work: Work, order: Ints, stops: Ints) -> None:
    """Separations need not add up, so a leg looks back past its leader until those between cover the longest one."""
    lines, runs, events, seen = problem.lines, problem.runs, work.events, work.heap
    for line in range(len(lines)):
        begin, row, leader, leader_s, before_s = index(lines[line, p.BEGIN]), 0, -1, 0, 0
        for number in range(lines[line, p.END] - begin):
            leg = index(order[begin + index(number)])
            variant = index(2 * stops[leg] + stops[leg + 1])
            node, offset_s = events[2 * leg + 1, w.NODE], events[2 * leg + 1, w.OFFSET]
            needed_s = problem.separations[index(row + runs[leg, variant, p.COLUMN])]
            row = runs[leg, variant, p.ROW]
            seen[number, 0], seen[number, 1] = row, needed_s
            if number:
                add_arc(work.nodes, work.arcs, work.counts, leader, node, leader_s + needed_s - offset_s)
            if number > 1 and needed_s + before_s < lines[line, p.LONGEST]:
                _look_back(problem, work, order, line, number, runs[leg, variant, p.COLUMN])
            leader, leader_s, before_s = node, offset_s, needed_s


@inner
def _look_back(problem: p.Problem, work: Work, order: Ints, line: int, number: int, column: int) -> None:
    events, seen, begin = work.events, work.heap, index(problem.lines[line, p.BEGIN])
    covered_s, follower = seen[number, 1], 2 * index(order[begin + number]) + 1
    for earlier in range(number - 2, -1, -1):
        covered_s += seen[index(earlier) + 1, 1]
        if covered_s >= problem.lines[line, p.LONGEST]:
            break
        needed_s = problem.separations[index(seen[index(earlier), 0] + column)]
        if needed_s > covered_s:
            leader, covered_s = 2 * order[begin + earlier] + 1, needed_s
            weight = events[leader, w.OFFSET] + needed_s - events[follower, w.OFFSET]
            add_arc(work.nodes, work.arcs, work.counts, events[leader, w.NODE], events[follower, w.NODE], weight)


@inner
def _add_longest_dwells(work: Work) -> None:
    for node in range(1, work.counts[w.NODES]):
        if work.nodes[node, w.DISTANCE] < UNBOUNDED:
            add_arc(work.nodes, work.arcs, work.counts, node, node - 1, -work.nodes[node, w.DISTANCE])


@inner
def _rank_nodes(work: Work) -> None:
    """Fill the queue so that arcs point forwards in it, as far as their cycles allow: one pass then does most."""
    nodes, arcs, queue, count, filled = work.nodes, work.arcs, work.queue, work.counts[w.NODES], 0
    for node in range(count):
        if nodes[node, w.WAITS_FOR] == 0:
            queue[filled], filled = node, filled + 1
    for rank in range(count):
        if rank == filled:
            best = -1
            for node in range(count):
                if nodes[node, w.WAITS_FOR] > 0 and (best < 0 or nodes[node, w.EXCESS] > nodes[best, w.EXCESS]):
                    best = node
            nodes[best, w.WAITS_FOR], queue[filled], filled = 0, best, filled + 1
        arc = nodes[queue[rank], w.OUT]
        while arc >= 0:
            head, arc = index(arcs[arc, w.HEAD]), arcs[arc, w.NEXT_OUT]
            nodes[head, w.WAITS_FOR] -= 1
            # EXCESS is free until the trains are placed; here it says how recently a node came nearer to being ready.
            nodes[head, w.EXCESS] = rank + 1
            if nodes[head, w.WAITS_FOR] == 0:
                queue[filled], filled = head, filled + 1


@inner
def _propagate(work: Work, tolerated: int) -> bool:
    nodes, arcs, again = work.nodes, work.arcs, True
    while again:
        again = False
        for rank in range(work.counts[w.NODES]):
            tail = index(work.queue[rank])
            if nodes[tail, w.MARK] == _CLEAN:
                continue
            nodes[tail, w.MARK], arc = _CLEAN, nodes[tail, w.OUT]
            while arc >= 0:
                head = index(arcs[arc, w.HEAD])
                short_s = nodes[tail, w.TIME] + arcs[arc, w.WEIGHT] - nodes[head, w.TIME]
                if short_s > 0 and nodes[head, w.MARK] == _CLEAN and _set_by(nodes, tail, head):
                    arcs[arc, w.WEIGHT] = -UNBOUNDED
                    work.counts[w.FAULTS] += w.FAULT_S + min(short_s, w.FAULT_S)
                    if work.counts[w.FAULTS] > tolerated:
                        return False
                elif short_s > 0:
                    nodes[head, w.TIME] += short_s
                    nodes[head, w.VIA] = tail
                    if nodes[head, w.MARK] == _CLEAN:
                        nodes[head, w.MARK], again = _MOVED, True
                arc = arcs[arc, w.NEXT_OUT]
    return True


@inner
def _set_by(nodes: Ints, node: int, ancestor: int) -> bool:
    """Whether one node's time comes from the other's, so that to raise the other would go round in a circle."""
    for _ in range(len(nodes)):
        if node == ancestor or node < 0:
            break
        node = nodes[node, w.VIA]
    return node >= 0


@inner
def closed_around(problem: p.Problem, line: int, departure_s: int) -> tuple[int, int, int]:
    """The end of the last maintenance window before a departure, and the start and end of the next."""
    reopened_s, closes_s, reopens_s = -UNBOUNDED, UNBOUNDED, UNBOUNDED
    for closure in range(problem.lines[line, p.CLOSURES_BEGIN], problem.lines[line, p.CLOSURES_END]):
        length_s = problem.closures[closure, 1]
        end_s = departure_s + DAY_S - (departure_s - problem.closures[closure, 0] - length_s) % DAY_S
        reopened_s = max(reopened_s, end_s - DAY_S)
        if end_s - length_s < closes_s:
            closes_s, reopens_s = end_s - length_s, end_s
    return reopened_s, closes_s, reopens_s


@inner
def _leave_closures(problem: p.Problem, work: Work, order: Ints) -> bool:
    """Move the first run that falls into maintenance behind it."""
    nodes, events, first, first_s, wait_s = work.nodes, work.events, -1, UNBOUNDED, 0
    for leg in order if len(problem.closures) else order[:0]:
        departure_s = time_of(nodes, events, 2 * leg + 1)
        _, closes_s, reopens_s = closed_around(problem, problem.calls[leg, p.LINE], departure_s)
        if time_of(nodes, events, 2 * leg + 2) > closes_s and departure_s < first_s:
            first, first_s, wait_s = events[2 * leg + 1, w.NODE], departure_s, reopens_s - departure_s
    if first >= 0:
        nodes[first, w.TIME] += wait_s
        nodes[first, w.VIA], nodes[first, w.MARK] = -1, _MOVED
    return first >= 0


@inner
def _make_room(problem: p.Problem, work: Work, stops: Ints) -> bool:
    """In each pool, the first train that finds it full changes its track, or waits for the one that is freed first."""
    crowded = False
    for pool in range(len(problem.pools)):
        _sort_holds(problem, work, pool)
    for pool in range(len(problem.pools)):
        crowded |= hand_over(problem, work, stops, pool, False)
    return crowded


@inner
def _sort_holds(problem: p.Problem, work: Work, pool: int) -> None:
    holds, taking, begin = problem.holds, work.taking, problem.pools[pool, p.BEGIN]
    for row in range(begin, problem.pools[pool, p.END]):
        hold, place = taking[row, w.HOLD], row
        start_s = time_of(work.nodes, work.events, holds[hold, p.FROM_EVENT]) + holds[hold, p.FROM_S]
        while place > begin and (taking[place - 1, w.START_S], taking[place - 1, w.HOLD]) > (start_s, hold):
            taking[place, w.START_S], taking[place, w.HOLD] = taking[place - 1, w.START_S], taking[place - 1, w.HOLD]
            place -= 1
        taking[place, w.START_S], taking[place, w.HOLD] = start_s, hold


@inner
def hand_over(problem: p.Problem, work: Work, stops: Ints, pool: int, every: bool) -> bool:
    """Add the arc from a track's last train to its next: for `every` train, or just for the first that is too early."""
    taking, tracks = work.taking, work.heap
    capacity, used = problem.pools[pool, p.CAPACITY], 0
    for row in range(problem.pools[pool, p.BEGIN], problem.pools[pool, p.END]):
        hold, start_s = taking[row, w.HOLD], taking[row, w.START_S]
        if not applies(problem, stops, hold):
            continue
        track = used
        if used < capacity:
            used += 1
        else:
            track = 0
            for other in range(1, capacity):
                track = other if tracks[other, 0] < tracks[track, 0] else track
            early = tracks[track, 0] > start_s
            if every and not early:
                _follow(problem, work, tracks[track, 1], hold)
            elif early and not every:
                if replatform(problem, work, stops, hold) or replatform(problem, work, stops, tracks[track, 1]):
                    return True
                # Twice behind the same train means that the arc was dropped as impossible, and counted.
                if taking[hold, w.EXCUSED] <= capacity:
                    taking[hold, w.EXCUSED] += 1 if _follow(problem, work, tracks[track, 1], hold) else capacity + 1
                    return True
                work.counts[w.FAULTS] = max(work.counts[w.FAULTS], w.FAULT_S)
        tracks[track, 0], tracks[track, 1] = freed_s(problem, work, hold, start_s), hold
    return False


@inner
def _follow(problem: p.Problem, work: Work, leader: int, follower: int) -> bool:
    holds, nodes, arcs, events, counts = problem.holds, work.nodes, work.arcs, work.events, work.counts
    if counts[w.ARCS] + 4 * len(events) + 2 > len(arcs):
        counts[w.FAULTS] += w.FAULT_S
        return False
    start, end, wants = holds[leader, p.FROM_EVENT], holds[leader, p.TO_EVENT], holds[follower, p.FROM_EVENT]
    head, ahead_s = events[wants, w.NODE], events[wants, w.OFFSET] + holds[follower, p.FROM_S]
    add_arc(nodes, arcs, counts, events[end, w.NODE], head, events[end, w.OFFSET] + holds[leader, p.TO_S] - ahead_s)
    nodes[events[end, w.NODE], w.MARK] = _MOVED
    shortest_s = holds[leader, p.FROM_S] + holds[leader, p.LEAST_S]
    if shortest_s > holds[leader, p.TO_S]:
        add_arc(nodes, arcs, counts, events[start, w.NODE], head, events[start, w.OFFSET] + shortest_s - ahead_s)
        nodes[events[start, w.NODE], w.MARK] = _MOVED
    return True
