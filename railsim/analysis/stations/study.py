"""One station in one period: the formulas beside the measured answer."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import frozen

from railsim.analysis.occupancy import held_s
from railsim.analysis.stations.formulas import Load, switch_loads, track_loads
from railsim.analysis.stations.options import StationOptions
from railsim.analysis.stations.periods import Period
from railsim.analysis.stations.ranking import Ranked
from railsim.analysis.stations.visits import KINDS, Parts, Visit
from railsim.graph import Hold, Resource
from railsim.model import InputError, format_clock


@frozen(repr=False)
class Study:
    period: Period
    visits: Sequence[Visit]
    tracks: Mapping[Resource, Load]
    switches: Mapping[Resource, Load]
    log: Mapping[Resource, Sequence[Hold]]
    node: Ranked

    @classmethod
    def of(
        cls, period: Period, visits: Sequence[Visit], log: Sequence[Hold], node: Ranked, options: StationOptions
    ) -> "Study":
        visits = [visit for visit in visits if (visit.train, visit.call) in period.calls]
        fixed_s, idle = (
            (options.fixed_s, options.throat_idle) if node.period == "day" else (0, options.peak_throat_idle)
        )
        if fixed_s >= period.open_s:
            raise InputError(f"leaves {node.place} no time for trains: it is open {period.open_s} s", place="fixed_s")
        held = defaultdict(list)
        for hold in period.own(log):
            held[hold.lock.resource].append(hold)
        tracks = track_loads(visits, period.open_s, options)
        return cls(period, visits, tracks, switch_loads(visits, period.open_s - fixed_s, idle), held, node)

    def locked_rate(self, resource: Resource) -> float | None:
        """From the simulator's lock log. None for the default throats under fixed headways, which nothing locks."""
        holds = self.log.get(resource)
        return held_s(holds) / resource.capacity / self.period.open_s if holds else None

    def figures(self) -> dict[str, Any]:
        """A capacity counts all the station's trains, grown in the same mix until the fullest resource is full."""
        trains, kinds = len(self.visits), Counter(visit.kind for visit in self.visits)
        figures: dict[str, Any] = {
            "start": format_clock(self.period.span[0]),
            "end": format_clock(self.period.span[1]),
            "open_s": self.period.open_s,
            "trains": trains,
            **{kind: kinds[kind] for kind in KINDS},
            "mean_occupation_s": sum(sum(visit.parts) for visit in self.visits) / trains,
        }
        for name, loads in (("track", self.tracks), ("throat", self.switches)):
            # A route may list no switch group at all.
            fullest = max(loads, key=lambda resource: loads[resource].utilisation, default=None)
            figures |= {
                f"{name}_resource": fullest and fullest.name,
                f"{name}_capacity": fullest and trains / loads[fullest].utilisation,
                f"{name}_utilisation": fullest and loads[fullest].utilisation,
                f"{name}_locked_rate": fullest and self.locked_rate(fullest),
            }
        node = self.node
        return figures | {
            "occupancy_s": node.occupancy_s,
            "occupancy_rate": node.occupancy_rate,
            "critical": node.resource,
        }

    def by_kind(self) -> Iterator[tuple[object, ...]]:
        """The kind, its trains, the mean of each part and of their sum, and the mean in the lock log."""
        locked_s = {
            (hold.train, hold.lock.call): hold.end_s - hold.start_s
            for pool, holds in self.log.items()
            if pool.kind == "track"
            for hold in holds
        }
        for kind in KINDS:
            if own := [visit for visit in self.visits if visit.kind == kind]:
                means = [sum(visit.parts[part] for visit in own) / len(own) for part in range(len(Parts._fields))]
                measured_s = sum(locked_s.get((visit.train, visit.call), 0) for visit in own) / len(own)
                yield kind, len(own), *(round(seconds, 1) for seconds in (*means, sum(means), measured_s))
