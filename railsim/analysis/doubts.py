"""Warnings: what should make a planner doubt a figure, whichever question it answers."""

import re
from collections.abc import Iterator, Sequence

from railsim.analysis.result import count
from railsim.graph import EventGraph
from railsim.model import Route, Scenario

WARNING = "Warning: "

_SIGNALLING = re.compile(r"\b(signal\w*|block(s|ing)?|headways?)\b", re.IGNORECASE)
_TRACKS = re.compile(r"\btracks?\b", re.IGNORECASE)

_FASTEST_TRAIN_KMH = 440
"""Above the top speed of any train in service, the Shanghai maglev's 431 km/h included."""
_HIGHEST_RATE_MS2 = 1.5
"""No train in service accelerates or brakes harder than this."""
_ROUNDING = 1.05
"""A given running time may imply this much more than the speed limit before it is doubted."""


def scenario_warnings(scenario: Scenario) -> list[str]:
    """Return the warnings that hold for every result on this scenario."""
    patterns = {(r.train_class.id, r.station_ids, r.planned_stops): r for r in scenario.routes.values()}
    routes = list(patterns.values())
    signalling = EventGraph(scenario).warnings(routes)
    return [*scenario.warnings, *_assumed(scenario), *signalling, *_impossible_speed(routes)]


def conflict_warnings(conflicts: int, has_order: bool, consequence: str) -> list[str]:
    """Return the warning for an input with this many conflicts. `consequence` says what they mean for the result."""
    if not conflicts:
        return []
    subject = "The timetable has" if has_order else "There is no timetable, and the trains' unhindered runs have"
    return [f"{subject} {count(conflicts, 'conflict')}, which `check` lists. {consequence}"]


def with_warnings(lines: Sequence[str], warnings: Sequence[str]) -> list[str]:
    """Return a result's lines with its warnings right after the first, which is the answer."""
    return [*lines[:1], *(WARNING + warning for warning in warnings), *lines[1:]]


def tracks_are_assumed(scenario: Scenario) -> bool:
    return any(map(_TRACKS.search, scenario.assumptions))


def _assumed(scenario: Scenario) -> Iterator[str]:
    if any(map(_SIGNALLING.search, scenario.assumptions)):
        what = "The signalling and the tracks are" if tracks_are_assumed(scenario) else "The signalling is"
        yield f"{what} assumed, at least in part. Check the scenario's assumptions before you rely on a figure."


def _impossible_speed(routes: Sequence[Route]) -> Iterator[str]:
    runs = {line: (kmh, words) for route in routes for line, kmh, words in _impossible_runs(route)}
    if runs:
        _, worst = max(runs.values())
        others = f", and {count(len(runs) - 1, 'other line')} too" if len(runs) > 1 else ""
        yield f"A running time needs an impossible speed{others}: {worst}. Check the section's length_km and run_s."


def _impossible_runs(route: Route) -> Iterator[tuple[str, float, str]]:
    """Return each line whose given running time this train could not keep, with its mean speed and that in words."""
    train_class = route.train_class
    for call, leg in enumerate(route.legs):
        section = leg.section
        if not (given_s := section.run_s.get(train_class.id)):
            continue
        starts, stops = route.planned_stops[call : call + 2]
        run_s = given_s + starts * train_class.start_s + stops * train_class.stop_s
        kmh = 3600 * section.length_km / given_s
        limit_kmh = min(
            filter(None, (train_class.speed_kmh, None if leg.track else section.speed_kmh, _FASTEST_TRAIN_KMH))
        )
        words = f"class {train_class.id} covers the {section.length_km:g} km of {leg.line} in"
        if kmh > _ROUNDING * limit_kmh:
            yield leg.line, kmh, f"{words} {given_s} s, which is {kmh:,.0f} km/h"
        elif (starts or stops) and section.length_m > _HIGHEST_RATE_MS2 * run_s**2 / (2 * (starts + stops)):
            yield leg.line, kmh, f"{words} {run_s} s, {'from stop to stop' if starts and stops else 'with a stop'}"
