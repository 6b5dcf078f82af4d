"""Trains, and classes that are just fast enough for every one of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import fmean, median_low

from railsim.io.importers.building.runs import Run
from railsim.io.importers.defaults import SUPPLEMENT_S, TRAIN_LENGTH_M
from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.published import Stretch, Timing
from railsim.model import Network, Train, TrainClass

_Leg = tuple[Pair, int, bool, bool]
"""A section, a train's time over it, and whether the train starts from a stand and comes to one."""


def train_of(run: Run, network: Network) -> Train:
    origin, *between, destination = run.stations
    stops = [station for station, stops in zip(run.stations, run.stops) if stops]
    called = tuple(station for station, stops in zip(between, run.stops[1:]) if stops)
    # The least that pins the route: nothing, the stops, or every station.
    via = next(v for v in ((), called, tuple(between)) if network.path(origin, *v, destination) == run.stations)
    return Train(
        id=run.id,
        train_class=run.kind,
        origin=origin,
        destination=destination,
        via=via,
        stops=tuple(dict.fromkeys(stops)),
        earliest=run.events[1],
    )


def fit_classes(
    runs: Sequence[Run], line: Mapping[Pair, Stretch]
) -> tuple[list[TrainClass], dict[Pair, dict[str, int]]]:
    """The classes, and each section's pass-to-pass time by class. A class that skips more stations ranks higher."""
    by_kind: dict[str, list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.kind):
        by_kind[run.kind].append(run)
    skipping = {kind: _share_skipped(group) for kind, group in by_kind.items()}
    ranks = sorted(set(skipping.values()))
    classes = []
    run_s: dict[Pair, dict[str, int]] = defaultdict(dict)
    for kind, group in by_kind.items():
        legs = [leg for run in group for leg in _legs(run)]
        table = _nearest_table(legs, line)
        # The supplements leave at least a third of even the shortest run.
        room_s = [2 * time_s // (3 * sum(stands)) for _, time_s, *stands in legs if any(stands)]
        start_s = min([median_low([row.start_s for row in table.values()] or [SUPPLEMENT_S]), *room_s])
        stop_s = min([median_low([row.stop_s for row in table.values()] or [SUPPLEMENT_S]), *room_s])
        for section, row in table.items():
            run_s[section][kind] = row.run_s
        for section, time_s, starts, stops in legs:
            pure_s = time_s - start_s * starts - stop_s * stops
            run_s[section][kind] = min(pure_s, run_s[section].get(kind, pure_s))
        classes.append(
            TrainClass(
                id=kind,
                priority=ranks.index(skipping[kind]),
                start_s=start_s,
                stop_s=stop_s,
                min_dwell_s=min((dwell_s for run in group for dwell_s in _dwells(run)), default=0),
                may_wait=True,
                length_m=TRAIN_LENGTH_M,
            )
        )
    return classes, run_s


def _nearest_table(legs: Sequence[_Leg], line: Mapping[Pair, Stretch]) -> dict[Pair, Timing]:
    """Of the source's running-time tables, the one that these legs keep to most closely."""
    misses: dict[int, list[int]] = defaultdict(list)
    for section, time_s, starts, stops in legs if line else ():
        for table, row in line[section].timings.items():
            misses[table].append(abs(row.run_s + row.start_s * starts + row.stop_s * stops - time_s))
    best = min(misses, key=lambda table: fmean(misses[table]), default=-1)
    return {section: stretch.timings[best] for section, stretch in line.items() if best in stretch.timings}


def _planned(run: Run) -> list[bool]:
    """A train's `stops` name stations, so one that it visits twice is a stop both times."""
    named = {station for station, stops in zip(run.stations, run.stops) if stops}
    return [station in named for station in run.stations]


def _legs(run: Run) -> Iterator[_Leg]:
    stands = [planned or run.events[2 * i + 1] > run.events[2 * i] for i, planned in enumerate(_planned(run))]
    for leg, ends in enumerate(pairwise(run.stations)):
        yield pair(*ends), run.events[2 * leg + 2] - run.events[2 * leg + 1], stands[leg], stands[leg + 1]


def _dwells(run: Run) -> list[int]:
    planned = _planned(run)
    return [run.events[2 * i + 1] - run.events[2 * i] for i in range(1, len(planned) - 1) if planned[i]]


def _share_skipped(runs: Sequence[Run]) -> float:
    """In tenths, so that classes which stop much alike rank alike."""
    return round(sum(run.stops.count(False) for run in runs) / sum(len(run.stops) for run in runs), 1)
