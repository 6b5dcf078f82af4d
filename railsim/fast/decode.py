"""The fast path: train orders in, times and objective values out.

Genes are rows by call. ORDER lists the legs of each running line, line after line, as trains enter it; overtakings and
meets follow from it. STOPPING says for each call whether the train stops.

A problem with choices has four more rows. OPTION is each leg's running track, and WANTED each call's station track.
A decode moves a train off that where another track is freer, and writes the one that it takes in TRACK.
Trains take switches and tracks first come, first served. To let another go first, a leg may be HELD until a time of
day while those orders are found; placing then moves it wherever they allow.
"""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from railsim.fast import problem as p
from railsim.fast import work as w
from railsim.fast.choices import choices_in_force, own_copy, take_lines
from railsim.fast.earliest import earliest_times
from railsim.fast.jit import UNBOUNDED, Ints, index, inner, kernel
from railsim.fast.overtaking import settle_encounters
from railsim.fast.placing import DEVIATION, MAKESPAN, OCCUPANCY, TRAVEL, place
from railsim.fast.platforming import take_tracks
from railsim.fast.work import Work, new_work, time_of

ORDER, STOPPING, OPTION, TRACK, WANTED, HELD = range(6)
FAULTS, LATE, SPANS = range(4, 7)
VALUES = 7
"""The values are the four objectives in seconds; FAULTS for rules that the orders make impossible; the seconds by which
trains are LATE for their windows; and SPANS, the occupancy of all stations added up."""


def genes_of(problem: p.Problem, times: Ints, choices: Ints | None = None) -> Ints:
    """The orders and stops of these event times, which need not keep the rules. By default the choices stay."""
    calls = problem.calls
    choices = choices_in_force(problem) if choices is None else choices
    legs = np.flatnonzero(calls[:, p.LINE] >= 0)
    lines = problem.runs[calls[legs, p.FIRST_OPTION] + choices[0, legs], 0, p.ON_LINE]
    genes = np.zeros((2, len(calls)), np.int64)
    if problem.rules[p.CHOICES]:
        genes = np.vstack([genes, choices, choices[1], genes[0]])
    genes[ORDER, : len(legs)] = legs[np.lexsort((times[2 * legs + 2], times[2 * legs + 1], lines))]
    genes[STOPPING] = np.where(calls[:, p.STOP] == p.MAY_STOP, times[1::2] > times[::2], calls[:, p.STOP] != p.PASSES)
    return genes


def choices_of(genes: Ints) -> Ints | None:
    """The choices of genes that have been decoded, if they have any."""
    return genes[OPTION : TRACK + 1] if len(genes) > TRACK else None


def decode_population(
    problem: p.Problem, population: Ints, goal: Ints | None = None, workers: int | None = None
) -> tuple[Ints, Ints]:
    """The values and event times of every individual, on all cores. With no goal the times are the earliest."""
    values = np.zeros((len(population), VALUES), np.int64)
    times = np.empty((len(population), 2 * len(problem.calls)), np.int64)
    weights = np.zeros(5, np.int64) if goal is None else goal
    threads = max(1, min(workers or os.cpu_count() or 1, len(population)))
    bounds = np.linspace(0, len(population), threads + 1).astype(int)

    def share(begin: int, end: int) -> None:
        own = own_copy(problem)
        _decode_each(own, new_work(own), population[begin:end], weights, values[begin:end], times[begin:end])

    if threads == 1:
        share(0, len(population))
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(share, bounds, bounds[1:]))
    return values, times


@kernel
def _decode_each(problem: p.Problem, work: Work, population: Ints, goal: Ints, values: Ints, times: Ints) -> None:
    anything = np.int64(UNBOUNDED)
    for number in range(len(population)):
        decode(problem, work, population[number], goal, anything, anything, values[number], times[number])


@inner
def decode(
    problem: p.Problem,
    work: Work,
    genes: Ints,
    goal: Ints,
    most_faults: np.int64,
    most_late: np.int64,
    values: Ints,
    times: Ints,
) -> bool:
    """Fill `values` and `times`, and add to the genes the stops that their orders need.

    The problem is left with their choices in force.
    Gives up, with False, as soon as it is clear that the faults or the lateness pass these limits.
    """
    order, stops = genes[ORDER, : len(problem.calls) - len(problem.trains)], genes[STOPPING]
    choosing = problem.rules[p.CHOICES] > 0
    if choosing:
        take_lines(problem, genes[OPTION])
    for position in range(len(order)):
        work.position[index(order[position])] = position
    work.counts[w.FAULTS] = w.FAULT_S * settle_encounters(problem, work, order, stops)
    if choosing:
        take_tracks(problem, genes[WANTED], stops)
    held = genes[HELD] if choosing else stops[:0]
    if work.counts[w.FAULTS] > most_faults or not earliest_times(problem, work, order, stops, held, int(most_faults)):
        return False
    values[FAULTS], values[LATE] = work.counts[w.FAULTS], 0
    for node in range(work.counts[w.NODES]):
        values[LATE] += max(0, work.nodes[node, w.TIME] - work.nodes[node, w.UPPER])
    if values[LATE] > most_late:
        return False
    if values[FAULTS] == 0 and (goal[TRAVEL] or goal[DEVIATION] or goal[MAKESPAN] or goal[OCCUPANCY]):
        place(problem, work, order, stops, goal)
    for call in range(len(problem.calls) if choosing else 0):
        genes[TRACK, call] = problem.calls[call, p.TRACK]
    _measure(problem, work, values, times)
    return True


@inner
def _measure(problem: p.Problem, work: Work, values: Ints, times: Ints) -> None:
    calls, trains, spans = problem.calls, problem.trains, work.spans
    for station in range(len(spans)):
        spans[station, 0], spans[station, 1] = UNBOUNDED, 0
    deviation_s = 0
    for call in range(len(calls)):
        station = index(calls[call, p.STATION])
        times[2 * call] = arrival_s = time_of(work.nodes, work.events, 2 * call)
        times[2 * call + 1] = departure_s = time_of(work.nodes, work.events, 2 * call + 1)
        spans[station, 0], spans[station, 1] = min(spans[station, 0], arrival_s), max(spans[station, 1], departure_s)
        if calls[call, p.IDEAL] != p.NO_IDEAL:
            deviation_s += abs(arrival_s - calls[call, p.IDEAL])
    values[DEVIATION], values[TRAVEL], values[OCCUPANCY], values[SPANS] = deviation_s, 0, 0, 0
    for train in range(len(trains)):
        values[TRAVEL] += times[2 * trains[train, p.LAST]] - times[2 * trains[train, p.FIRST]]
    first_s, last_s = UNBOUNDED, 0
    for station in range(len(spans)):
        first_s, last_s = min(first_s, spans[station, 0]), max(last_s, spans[station, 1])
        values[OCCUPANCY] = max(values[OCCUPANCY], spans[station, 1] - spans[station, 0])
        values[SPANS] += spans[station, 1] - spans[station, 0]
    values[MAKESPAN] = last_s - first_s
