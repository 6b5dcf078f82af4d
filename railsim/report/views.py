"""What a result offers to the interactive part of the page."""

from collections.abc import Sequence

from attrs import frozen

from railsim.analysis.conflicts import Conflict
from railsim.graph import Hold
from railsim.model import Scenario, Timetable


@frozen(eq=False)
class View:
    """A timetable to explore, and what is drawn with it."""

    label: str
    scenario: Scenario
    timetable: Timetable
    behind: tuple[str, Timetable] | None = None
    """Another timetable to draw in grey, after its name."""
    conflicts: Sequence[Conflict] = ()
    log: Sequence[Hold] | None = None
    """A simulation's locks, in place of those that the times imply."""
    chain: Sequence[tuple[str, str, str]] = ()
    """The critical chain: resource, leader and follower."""


@frozen
class Front:
    """Row `i` of the result's table "front" has the figures of view `i`. `axes` are columns of that table."""

    axes: tuple[str, ...]
    chosen: int


@frozen
class Site:
    """A place for a loop. Each saving is a mean and its interval in seconds, or None if it was not tried."""

    station: str
    built: bool
    alone: Sequence[float] | None
    in_best: Sequence[float] | None
