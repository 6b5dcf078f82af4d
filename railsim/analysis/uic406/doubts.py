"""What should make a planner doubt an occupancy figure, beyond the doubts about its input."""

from collections.abc import Iterator

from railsim.analysis.doubts import tracks_are_assumed
from railsim.analysis.result import count
from railsim.analysis.uic406.consumption import Consumption
from railsim.analysis.uic406.line_sections import LineSection
from railsim.analysis.uic406.loading import Basis, Loading
from railsim.analysis.uic406.periods import HOUR_S
from railsim.model import Scenario, Timetable

_MARKEDLY = 0.15
"""A difference between two rates that would change a planner's mind."""
_FEW_TRAINS = 3


def impossible_orders(loading: Loading) -> Iterator[str]:
    if sections := loading.with_impossible_orders():
        others = f" and {count(len(sections) - 1, 'other line section')}" if len(sections) > 1 else ""
        yield (
            f"On {sections[0].name}{others}, trains pass one another where there is no track for it. "
            "The figures let them, and so may be too low."
        )


def assumed_tracks(scenario: Scenario, *figures: Consumption) -> Iterator[str]:
    at_stations = {part.bottleneck: part for part in figures[::-1] if part.cause.kind in ("terminus", "station tracks")}
    for tracks, part in at_stations.items() if tracks_are_assumed(scenario) else ():
        yield (
            f"The {part.occupancy_rate:.1%} is set by {tracks} rather than by the line, and their number may be "
            "assumed. One more track would lower it."
        )


def idle_tracks(scenario: Scenario, plan: Timetable, section: LineSection) -> Iterator[str]:
    """A second track in a direction lowers the occupancy only if some of the trains take it."""
    used = {leg.line for route in scenario.routes_in(plan).values() for leg in route.legs}
    ways = (scenario.network.running_lines[leg.origin, leg.destination].values() for leg in section.both_ways)
    names = [[leg.line for leg in way] for way in ways]
    if idle := list(dict.fromkeys(name for way in names if used.intersection(way) for name in way if name not in used)):
        others = f" or {count(len(idle) - 1, 'other running track')}" if len(idle) > 1 else ""
        yield (
            f"No train takes {idle[0]}{others} on {section.name}, so there is more room than this. "
            "The timetable's `line` column can put trains there."
        )


def shortened_turns(loading: Loading, basis: Basis, figures: Consumption) -> Iterator[str]:
    turnround = loading.fullest_turnround(basis.period)
    if turnround and turnround[1] > figures.occupancy_rate + _MARKEDLY:
        tracks, share = turnround
        yield (
            f"The figure gives each turn only its shortest time. As timetabled, {tracks} are held for {share:.0%} of "
            "the period. If the trains need that long to turn, say so in their dwell_s."
        )


def brief_peak(loading: Loading, section: LineSection, peak: Consumption, hour: tuple[int, int]) -> Iterator[str]:
    """A long single track is full for the hour in which its two trains run, however empty the next hour is."""
    if peak.trains <= _FEW_TRAINS and peak.occupancy_rate > peak.limit:
        two_hours = ((start_s, start_s + 2 * HOUR_S) for start_s in (hour[0] - HOUR_S, hour[0]))
        parts = (loading.of(section, Basis(period, peak.limit)) for period in two_hours)
        around = max(parts, key=lambda part: part.occupancy_rate)
        if around.occupancy_rate < peak.occupancy_rate - _MARKEDLY:
            yield (
                f"The peak hour on {section.name} has only {count(peak.trains, 'train')}, so an hour is too short to "
                f"judge it by. With the hour before or after, it is {around.occupancy_rate:.1%} full."
            )
