"""Join the trips that one vehicle makes into workings, in which each train becomes the next."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from railsim.io.importers.building.runs import Run
from railsim.io.importers.defaults import LONGEST_LAYOVER_S, blocks_in
from railsim.model import Network, limits


class Workings(NamedTuple):
    runs: list[Run]
    """In the order of their first trains."""
    apart: dict[str, list[str]]
    """The trips of one vehicle that follow one another and are not joined, by the reason."""


def join_workings(runs: Sequence[Run], network: Network, block_m: float) -> Workings:
    """Return the runs with each vehicle's joined, wherever one leaves from where the last ended and soon enough."""
    by_vehicle: dict[str, list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.events[1]):
        if run.vehicle:
            by_vehicle[run.vehicle].append(run)
    workings = {run: [run] for run in runs}
    apart: dict[str, list[str]] = defaultdict(list)
    for own in by_vehicle.values():
        working = workings[own[0]]
        for arriving, leaving in pairwise(own):
            reason = _reason_apart(arriving, leaving)
            if not reason and _blocks([*working, leaving], network, block_m) > limits.ROUTE_BLOCKS.most:
                reason = "the working would have too many blocks"
            if reason:
                apart[reason].append(f"{arriving.id} to {leaving.id}")
                working = workings[leaving]
            else:
                working += workings.pop(leaving)
    return Workings([_joined(working) for working in workings.values()], dict(apart))


def _reason_apart(arriving: Run, leaving: Run) -> str | None:
    layover_s = leaving.events[1] - arriving.events[-1]
    if leaving.stations[0] != arriving.stations[-1]:
        return "the next trip starts at another station"
    if layover_s < 0:
        return "the next trip leaves before the last has arrived"
    if layover_s > LONGEST_LAYOVER_S:
        return f"the vehicle stands for over {LONGEST_LAYOVER_S // 60} min and is taken to go to a siding"
    return None


def _blocks(runs: Iterable[Run], network: Network, block_m: float) -> int:
    sections = (network.legs[a][b].section for run in runs for a, b in pairwise(run.stations))
    return sum(blocks_in(section, block_m) for section in sections)


def _joined(working: Sequence[Run]) -> Run:
    """Return the runs as one. A working has a single class, so one over several routes is named after them all."""
    whole, *later = working
    kind = "+".join(sorted({run.kind for run in working}))
    for run in later:
        whole = Run(
            whole.id,
            kind,
            whole.stations + run.stations[1:],
            (*whole.stops[:-1], True, *run.stops[1:]),
            whole.published[:-1] + run.published[1:],
            whole.events[:-1] + run.events[1:],
            turns={**whole.turns, whole.last: run.id},
        )
    return whole
