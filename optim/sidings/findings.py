"""What a study of sidings hands over, before it is turned into tables and pictures.

Waiting is in seconds a train, weighted by class. A run is one drawn day of every mix.
"""

from attrs import frozen

from railsim.fast.jit import Floats
from railsim.model import Mix, Scenario, Site, Timetable


@frozen(eq=False)
class Survey:
    """The days with a loop at every site, by run and mix."""

    waiting_s: Floats
    encounters: list[list[list[tuple[str, str]]]]
    """For each day its overtakings and meets, as (kind, station)."""


@frozen(eq=False)
class Findings:
    sites: tuple[Site, ...]
    mixes: tuple[Mix, ...]
    budget: float
    seed: int
    scheduling: str
    method: str
    """Either "enumeration" or "search"."""
    stopped: str
    """One of "done", "time limit" or "interrupted". After an early stop the parts below may be empty."""
    survey: Survey
    tried: dict[tuple[str, ...], Floats]
    """For each placement, best first, the waiting by run with the mixes weighted, all on the same days. Of equal
    placements the cheaper comes first. The empty placement is among them."""
    confirmed: dict[tuple[str, ...], Floats]
    """The same on fresh days in the simulator. Those that dropped out of its race have only its first runs."""
    curves: dict[tuple[str, ...], dict[float, Floats]]
    """For the best placement and for no loops: the waiting by run, at multiples of the traffic."""
    trains_per_hour: float | None
    """At the multiple 1, with the mixes weighted. None if all trains want to leave at once."""
    built: Scenario
    """The scenario with the best placement's loops."""
    sample: tuple[Scenario, Timetable] | None
    """One day on it, for a diagram."""
