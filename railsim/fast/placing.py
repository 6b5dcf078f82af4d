"""Place the trains, in their orders, where they suit the objective best.

Earliest times make trains leave early and wait on the way. The best times solve a linear programme whose dual is a
minimum-cost flow, solved here exactly by successive shortest paths: a node that gains by moving pushes on its arcs,
and moves with all that it pushes until it meets a node that loses as much, or a limit.
"""

from railsim.fast import problem as p
from railsim.fast import work as w
from railsim.fast.earliest import closed_around, hand_over
from railsim.fast.jit import UNBOUNDED, Ints, inner
from railsim.fast.work import MIDNIGHT, Work, add_arc, add_node, time_of

TRAVEL, DEVIATION, MAKESPAN, OCCUPANCY, OCCUPANCY_CAP = range(5)
"""A goal is a whole weight for each objective. Occupancy counts at each station, and only beyond its cap."""


@inner
def place(problem: p.Problem, work: Work, order: Ints, stops: Ints, goal: Ints) -> None:
    """Move the nodes from their earliest times. No train gets further outside its window than it was."""
    nodes, runs = work.nodes, work.counts[w.NODES]
    for pool in range(len(problem.pools)):
        hand_over(problem, work, stops, pool, True)
    _stay_between_closures(problem, work, order)
    for node in range(runs):
        nodes[node, w.EXCESS] = 0
    for node in range(1, runs):
        if nodes[node, w.UPPER] < UNBOUNDED:
            add_arc(nodes, work.arcs, work.counts, node, MIDNIGHT, -max(nodes[node, w.UPPER], nodes[node, w.TIME]))
        add_arc(nodes, work.arcs, work.counts, MIDNIGHT, node, nodes[node, w.LOWER])
    _weigh_trains(problem, work, goal)
    if goal[OCCUPANCY]:
        _weigh_stations(problem, work, order, goal)
    for node in range(work.counts[w.NODES]):
        nodes[node, w.MARK] = 0
    search = 0
    for sign in (1, -1):
        for rank in range(work.counts[w.NODES] - 1, 0, -1):
            node = work.queue[rank] if rank < runs else rank
            while node != MIDNIGHT and sign * nodes[node, w.EXCESS] > 0:
                search += 1
                _push(work, node, sign, search)


@inner
def _stay_between_closures(problem: p.Problem, work: Work, order: Ints) -> None:
    nodes, events = work.nodes, work.events
    for leg in order if len(problem.closures) else order[:0]:
        node, departure_s = events[2 * leg + 1, w.NODE], time_of(nodes, events, 2 * leg + 1)
        reopened_s, closes_s, _ = closed_around(problem, problem.calls[leg, p.LINE], departure_s)
        nodes[node, w.LOWER] = max(nodes[node, w.LOWER], reopened_s - events[2 * leg + 1, w.OFFSET])
        if closes_s < UNBOUNDED:
            nodes[node, w.UPPER] = min(nodes[node, w.UPPER], closes_s - events[2 * leg + 2, w.OFFSET])


@inner
def _weigh_trains(problem: p.Problem, work: Work, goal: Ints) -> None:
    calls, trains, nodes, events, counts = problem.calls, problem.trains, work.nodes, work.events, work.counts
    opening = closing = MIDNIGHT
    if goal[MAKESPAN]:
        opening, closing = add_node(nodes, counts, UNBOUNDED), add_node(nodes, counts, 0)
        nodes[opening, w.EXCESS], nodes[closing, w.EXCESS] = goal[MAKESPAN], -goal[MAKESPAN]
    for train in range(len(trains)):
        first, last = trains[train, p.FIRST], trains[train, p.LAST]
        nodes[events[2 * first, w.NODE], w.EXCESS] += goal[TRAVEL]
        nodes[events[2 * last, w.NODE], w.EXCESS] -= goal[TRAVEL]
        if goal[MAKESPAN]:
            _enclose(work, opening, closing, 2 * first, 2 * last)
        if goal[DEVIATION] and calls[first, p.IDEAL] != p.NO_IDEAL:
            weight = 0
            for call in range(first, last + 1):
                node, wanted_s = events[2 * call, w.NODE], calls[call, p.IDEAL] - events[2 * call, w.OFFSET]
                weight += goal[DEVIATION]
                same_run = call < last and events[2 * call + 2, w.NODE] == node
                if not (same_run and calls[call + 1, p.IDEAL] - events[2 * call + 2, w.OFFSET] == wanted_s):
                    # |t - wanted| is a pull towards later, and twice that pull back once it is past.
                    nodes[node, w.EXCESS] += weight
                    _add_spring(work, node, MIDNIGHT, -wanted_s, 2 * weight)
                    weight = 0


@inner
def _weigh_stations(problem: p.Problem, work: Work, order: Ints, goal: Ints) -> None:
    """A station's first and last events belong to the first and last trains, each way, on the lines beside it."""
    calls, lines, base = problem.calls, problem.lines, work.counts[w.NODES]
    for _ in range(problem.rules[p.STATIONS]):
        add_node(work.nodes, work.counts, UNBOUNDED)
        add_node(work.nodes, work.counts, 0)
    for line in range(len(lines)):
        for down in range(2):
            first, last = lines[line, p.BEGIN], lines[line, p.END] - 1
            while first <= last and calls[order[first], p.DOWN] != down:
                first += 1
            while first <= last and calls[order[last], p.DOWN] != down:
                last -= 1
            for end in range(2 if first <= last else 0):
                opening = base + 2 * calls[order[first] + end, p.STATION]
                _enclose(work, opening, opening + 1, 2 * order[first] + 1 + end, 2 * order[last] + 1 + end)
    for opening in range(base, work.counts[w.NODES], 2):
        _add_spring(work, opening + 1, opening, -goal[OCCUPANCY_CAP], goal[OCCUPANCY])


@inner
def _enclose(work: Work, opening: int, closing: int, first: int, last: int) -> None:
    """Keep one node no later than the event `first`, and another no earlier than `last`."""
    nodes, events = work.nodes, work.events
    add_arc(nodes, work.arcs, work.counts, opening, events[first, w.NODE], -events[first, w.OFFSET])
    add_arc(nodes, work.arcs, work.counts, events[last, w.NODE], closing, events[last, w.OFFSET])
    nodes[opening, w.TIME] = min(nodes[opening, w.TIME], time_of(nodes, events, first))
    nodes[closing, w.TIME] = max(nodes[closing, w.TIME], time_of(nodes, events, last))


@inner
def _add_spring(work: Work, tail: int, head: int, weight: int, price: int) -> None:
    """A rule that may be broken, at a price for each second."""
    nodes, arcs = work.nodes, work.arcs
    arc = add_arc(nodes, arcs, work.counts, tail, head, weight)
    arcs[arc, w.LIMIT] = price
    if nodes[head, w.TIME] < nodes[tail, w.TIME] + weight:
        arcs[arc, w.FLOW] = price
        nodes[tail, w.EXCESS] -= price
        nodes[head, w.EXCESS] += price


@inner
def _push(work: Work, source: int, sign: int, search: int) -> None:
    """Dijkstra over the arcs' slack, to later times or with a negative `sign` to earlier. MARK is the last search."""
    nodes, arcs, heap, size, node = work.nodes, work.arcs, work.heap, 0, source
    nodes[source, w.MARK], nodes[source, w.DISTANCE], moved, distance = search, 0, -1, 0
    while node != MIDNIGHT and sign * nodes[node, w.EXCESS] >= 0:
        nodes[node, w.WAITS_FOR], moved = moved, node
        for outward in range(2):
            arc = nodes[node, w.OUT if outward else w.IN]
            while arc >= 0:
                along = (sign > 0) == (outward == 1)
                if arcs[arc, w.FLOW] < arcs[arc, w.LIMIT] if along else arcs[arc, w.FLOW] > 0:
                    slack_s = nodes[arcs[arc, w.HEAD], w.TIME] - nodes[arcs[arc, w.TAIL], w.TIME] - arcs[arc, w.WEIGHT]
                    other, reach = arcs[arc, w.HEAD if outward else w.TAIL], distance + abs(slack_s)
                    if nodes[other, w.MARK] != search or reach < nodes[other, w.DISTANCE]:
                        nodes[other, w.MARK], nodes[other, w.DISTANCE] = search, reach
                        nodes[other, w.VIA] = 2 * arc + along
                        size = _heap_add(heap, size, reach, other)
                arc = arcs[arc, w.NEXT_OUT if outward else w.NEXT_IN]
        while True:
            distance, node = heap[0, 0], heap[0, 1]
            size = _heap_drop(heap, size)
            if distance == nodes[node, w.DISTANCE]:
                break
    while moved >= 0:
        nodes[moved, w.TIME] += sign * (distance - nodes[moved, w.DISTANCE])
        moved = nodes[moved, w.WAITS_FOR]
    _augment(nodes, arcs, source, node, sign)


@inner
def _augment(nodes: Ints, arcs: Ints, source: int, target: int, sign: int) -> None:
    amount = sign * nodes[source, w.EXCESS]
    if target != MIDNIGHT:
        amount = min(amount, -sign * nodes[target, w.EXCESS])
    for sending in range(2):
        node = target
        while node != source:
            arc, along = divmod(nodes[node, w.VIA], 2)
            if sending:
                arcs[arc, w.FLOW] += amount if along else -amount
            else:
                amount = min(amount, arcs[arc, w.LIMIT] - arcs[arc, w.FLOW] if along else arcs[arc, w.FLOW])
            node = arcs[arc, w.TAIL] + arcs[arc, w.HEAD] - node
    nodes[source, w.EXCESS] -= sign * amount
    nodes[target, w.EXCESS] += sign * amount


@inner
def _heap_add(heap: Ints, size: int, key: int, node: int) -> int:
    place = size
    while place and heap[(place - 1) // 2, 0] > key:
        heap[place, 0], heap[place, 1] = heap[(place - 1) // 2, 0], heap[(place - 1) // 2, 1]
        place = (place - 1) // 2
    heap[place, 0], heap[place, 1] = key, node
    return size + 1


@inner
def _heap_drop(heap: Ints, size: int) -> int:
    size, place = size - 1, 0
    while 2 * place + 1 < size:
        child = 2 * place + 1 + (2 * place + 2 < size and heap[2 * place + 2, 0] < heap[2 * place + 1, 0])
        if heap[child, 0] >= heap[size, 0]:
            break
        heap[place, 0], heap[place, 1], place = heap[child, 0], heap[child, 1], child
    heap[place, 0], heap[place, 1] = heap[size, 0], heap[size, 1]
    return size
