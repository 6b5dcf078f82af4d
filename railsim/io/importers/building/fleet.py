"""Trains, and classes that are just fast enough for every one of them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from statistics import fmean, median_low, mode
from typing import NamedTuple

from railsim.io.importers.building.leeway import find_leeway, no_leeway, open_crossings, rounding_by_class
from railsim.io.importers.building.minimums import Bounds, Minimums, Supplements
from railsim.io.importers.building.reversals import visits
from railsim.io.importers.building.runs import Run
from railsim.io.importers.defaults import DEPARTURE_WINDOW_S, SUPPLEMENT_S, TRAIN_LENGTH_M
from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.published import Stretch, Timing
from railsim.model import Network, Train, TrainClass

_TOP_SPEED_KMH = (130, 350)
_TOP_TO_AVERAGE = 1.3
"""A class is believed to reach this many times its best average speed between published times, within those limits."""

_BEYOND_BELIEF = 1.25
"""That top speed is only a guess, so it takes this many times as much to be warned of."""

_LEAST_SUPPLEMENT_S = 10
_SHORTER_SUPPLEMENTS_S = (20, _LEAST_SUPPLEMENT_S, 0)
"""Tried in turn for a class whose runs are too short for the usual one. It has none only if nothing else fits."""

_LONGER_SUPPLEMENTS_S = (45, 60)
_BETTER_FIT = 0.9
"""A longer supplement is taken if it leaves at most this share of the time to spare: stops then cost more."""

_Leg = tuple[Pair, int, bool, bool]
"""A section, a train's time over it, and whether the train starts from a stand and comes to one."""


class Fleet(NamedTuple):
    classes: dict[str, TrainClass]
    run_s: dict[Pair, dict[str, int]]
    """Each section's pass-to-pass time by class."""
    dwell_s: dict[str, dict[str, int]]
    """Each class's shortest dwell by station."""
    too_fast: list[tuple[float, str, Pair]]
    """The speeds in km/h that the times force and that cannot be believed, each with its class and section."""


def fit_fleet(
    runs: Sequence[Run],
    network: Network,
    line: Mapping[Pair, Stretch],
    single: Collection[Pair],
    unmeasured: Collection[Pair],
    *,
    exact: bool,
) -> Fleet:
    """Return the classes, and retime the runs in place within their rounding, so that each keeps its class's times.

    A class that skips more stations ranks higher. `unmeasured` are the sections of unknown length.
    With `exact`, no time moves.
    """
    by_kind: dict[str, list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.kind):
        by_kind[run.kind].append(run)
    skipping = {kind: _share_skipped(group) for kind, group in by_kind.items()}
    ranks = sorted(set(skipping.values()))
    if single and not exact:
        open_crossings(runs, single)
    leeway = no_leeway(runs) if exact else find_leeway(runs, single)
    rounding_s = dict.fromkeys(by_kind, 0) if exact else rounding_by_class(runs)
    fleet = Fleet({}, defaultdict(dict), {}, [])
    for kind, group in by_kind.items():
        fastest_s = _fastest_times(group, network, rounding_s[kind])
        table = _nearest_table(group, line)
        lengths_m = {section: 1000 * _length_km(network, section) for section in fastest_s}
        bounds = Bounds(leeway, rounding_s[kind], fastest_s, lengths_m, unmeasured)
        minimums = Minimums(group, _table_supplements(group, table), bounds) if table else _best_fit(group, bounds)
        for run in group:
            run.events = minimums.times(run)
        for section, row in table.items():
            fleet.run_s[section][kind] = row.run_s
        for section, believable_s in fastest_s.items():
            run_s = min(minimums.least_s[section], fleet.run_s[section].get(kind, minimums.least_s[section]))
            fleet.run_s[section][kind] = run_s
            if _BEYOND_BELIEF * run_s < believable_s and not table:
                fleet.too_fast.append((3600 * _length_km(network, section) / run_s, kind, section))
        fleet.dwell_s[kind] = {where: time_s for where, time_s in minimums.least_s.items() if isinstance(where, str)}
        fleet.classes[kind] = TrainClass(
            id=kind,
            priority=ranks.index(skipping[kind]),
            start_s=minimums.supplements.start_s,
            stop_s=minimums.supplements.stop_s,
            min_dwell_s=mode(fleet.dwell_s[kind].values() or [0]),
            may_wait=True,
            length_m=TRAIN_LENGTH_M,
        )
    return fleet


def trains_of(run: Run, network: Network, fleet: Fleet) -> Iterator[Train]:
    """Yield the run's train, and then those that it becomes."""
    for name, first, last in run.parts:
        stations = run.stations[first : last + 1]
        origin, *between, destination = stations
        called = tuple(run.stations[call] for call in range(first + 1, last) if run.stops[call])
        # The least that pins the route: nothing, the stops, or every station.
        via = next(v for v in ((), called, tuple(between)) if network.path(origin, *v, destination) == stations)
        stopping = {s: [run.stops[call] for call in calls] for s, calls in visits(run, first, last).items()}
        departure_s = run.events[2 * first + 1]
        yield Train(
            id=name,
            train_class=run.kind,
            origin=origin,
            destination=destination,
            via=via,
            stops=tuple(station for station, stops in stopping.items() if any(stops)),
            stop_on_visit={s: stops.index(True) + 1 for s, stops in stopping.items() if any(stops) and not all(stops)},
            dwell_s=_own_dwells(run, range(first + 1, min(last + 1, run.last)), fleet),
            earliest=departure_s,
            latest=departure_s + DEPARTURE_WINDOW_S,
            becomes=run.turns.get(last),
        )


def _own_dwells(run: Run, calls: range, fleet: Fleet) -> dict[str, int]:
    """Return the shortest dwell at each of these stops where it is not the class's."""
    dwells: dict[str, int] = {}
    for call in calls:
        if run.stops[call]:
            station = run.stations[call]
            time_s = run.shortest_turn_s(call) if run.turns_at(call) else fleet.dwell_s[run.kind][station]
            dwells[station] = min(time_s, dwells.get(station, time_s))
    return {station: time_s for station, time_s in dwells.items() if time_s != fleet.classes[run.kind].min_dwell_s}


def _best_fit(runs: Sequence[Run], bounds: Bounds) -> Minimums:
    """Return the minimums under the supplement that suits the class: as a rule the usual one."""
    fastest_s = bounds.fastest_s

    @cache
    def fit(supplement_s: int) -> Minimums:
        return Minimums(runs, Supplements(supplement_s, supplement_s), bounds)

    def needed_s(section: Pair) -> int:
        """Return what the supplements must leave of the run over a section that is too fast with them."""
        whole_s = fit(0).least_s[section]
        # Where no supplement makes the speed believable, the source is at fault and tells nothing about them.
        attainable_s = fit(_LEAST_SUPPLEMENT_S).least_s[section] if whole_s >= fastest_s[section] else 0
        return max(attainable_s, math.ceil(whole_s / 3))

    def believable(minimums: Minimums) -> bool:
        least_s = minimums.least_s
        return all(least_s[s] >= fastest_s[s] or least_s[s] >= needed_s(s) for s in fastest_s)

    best = fit(SUPPLEMENT_S)
    if not believable(best):
        return next(filter(believable, map(fit, _SHORTER_SUPPLEMENTS_S)))
    # Only trains that pass where others stop show what a stop costs.
    if not all(all(run.stops) for run in runs):
        for longer in map(fit, _LONGER_SUPPLEMENTS_S):
            if believable(longer) and 0 <= longer.spare_s < _BETTER_FIT * best.spare_s:
                best = longer
    return best


def _fastest_times(runs: Sequence[Run], network: Network, rounding_s: int) -> dict[Pair, int]:
    """Return the time over each section that the runs use at the highest speed that is believable for them."""
    best_kmh, lengths_km = 0.0, {}
    for run in runs:
        km, left_s = 0.0, run.events[1]
        for call, ends in enumerate(pairwise(run.stations), 1):
            lengths_km[pair(*ends)] = _length_km(network, ends)
            km += lengths_km[pair(*ends)]
            if run.published[2 * call] is not None or call == run.last:
                best_kmh = max(best_kmh, 3600 * km / (run.events[2 * call] - left_s + rounding_s))
                km, left_s = 0.0, run.events[2 * call + 1]
    lowest_kmh, highest_kmh = _TOP_SPEED_KMH
    top_kmh = min(max(_TOP_TO_AVERAGE * best_kmh, lowest_kmh), highest_kmh)
    return {section: math.ceil(3600 * km / top_kmh) for section, km in lengths_km.items()}


def _length_km(network: Network, ends: Pair) -> float:
    return network.legs[ends[0]][ends[1]].section.length_km


def _nearest_table(runs: Sequence[Run], line: Mapping[Pair, Stretch]) -> dict[Pair, Timing]:
    """Of the source's running-time tables, the one that these runs keep to most closely."""
    misses: dict[int, list[int]] = defaultdict(list)
    for section, time_s, starts, stops in _legs(runs) if line else ():
        for table, row in line[section].timings.items():
            misses[table].append(abs(row.run_s + row.start_s * starts + row.stop_s * stops - time_s))
    best = min(misses, key=lambda table: fmean(misses[table]), default=-1)
    return {section: stretch.timings[best] for section, stretch in line.items() if best in stretch.timings}


def _table_supplements(runs: Sequence[Run], table: Mapping[Pair, Timing]) -> Supplements:
    """Return the table's usual supplements, cut so as to leave at least a third of even the shortest run."""
    room_s = [2 * time_s // (3 * sum(stands)) for _, time_s, *stands in _legs(runs) if any(stands)]
    start_s = median_low(row.start_s for row in table.values())
    stop_s = median_low(row.stop_s for row in table.values())
    return Supplements(min([start_s, *room_s]), min([stop_s, *room_s]))


def _legs(runs: Sequence[Run]) -> Iterator[_Leg]:
    for run in runs:
        for leg, ends in enumerate(pairwise(run.stations)):
            yield pair(*ends), run.events[2 * leg + 2] - run.events[2 * leg + 1], run.stands(leg), run.stands(leg + 1)


def _share_skipped(runs: Sequence[Run]) -> float:
    """In tenths, so that classes which stop much alike rank alike."""
    return round(sum(run.stops.count(False) for run in runs) / sum(len(run.stops) for run in runs), 1)
