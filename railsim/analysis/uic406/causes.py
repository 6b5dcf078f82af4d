"""Why a line section is as full as it is, read from its critical chain."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from railsim.analysis.result import minutes
from railsim.analysis.uic406.occupation import Occupied
from railsim.analysis.uic406.passages import Passage
from railsim.analysis.uic406.precedences import Link
from railsim.model import Route

_MOSTLY = 2 / 3
"""Where the locks themselves take less than this share of the occupancy, the rest is lost between unlike trains."""


class Cause(NamedTuple):
    """`kind` is single track, speed mix, block, headway, terminus, station tracks or throat."""

    kind: str
    sentence: str


def cause_of(occupied: Occupied, passages: Sequence[Passage]) -> Cause:
    """Return what takes most of an occupancy time."""
    chain = occupied.chain
    if not chain:
        return Cause("", "")
    routes = {passage.train: passage.route for passage in passages}
    if any(_opposing_on_single_track(link, routes) for link in chain):
        return _single_track(chain, passages)
    held_s: Counter[str] = Counter()
    for link in chain:
        held_s[link.resource.name] += _held_s(link)
    if held_s.total() < _MOSTLY * occupied.occupancy_s * occupied.laps and (mix := _speed_mix(chain, passages)):
        return mix
    longest = held_s.most_common(1)[0][0]
    return _one_resource([link for link in chain if link.resource.name == longest], routes)


def _opposing_on_single_track(link: Link, routes: Mapping[str, Route]) -> bool:
    leader, follower = link
    if link.resource.in_station or leader.lock.use.down == follower.lock.use.down:
        return False
    return routes[leader.train].legs[leader.lock.call].reversible


def _single_track(chain: Sequence[Link], passages: Sequence[Passage]) -> Cause:
    """Name the run with no meet on the way that takes most of the chain's trains' time."""
    trains = {hold.train for link in chain for hold in link}
    runs_s: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for passage in (passage for passage in passages if passage.train in trains):
        stations, events = passage.route.station_ids, passage.events
        for first, last in pairwise(sorted({passage.first, *passage.give, passage.last})):
            runs_s[tuple(sorted((stations[first], stations[last])))].append(events[2 * last] - events[2 * first + 1])
    (origin, end), own_s = max(runs_s.items(), key=lambda item: sum(item[1]))
    is_single = all(leg.section.single for p in passages for leg in p.route.legs[p.first : p.last] if leg.reversible)
    return Cause(
        "single track",
        f"Opposing trains take turns on {'single track' if is_single else 'a reversible track'}. "
        f"Between {origin} and {end} they run for {minutes(sum(own_s) / len(own_s))} with no meet.",
    )


def _speed_mix(chain: Sequence[Link], passages: Sequence[Passage]) -> Cause | None:
    """Compare the chain's slowest and fastest trains over one stretch. None if no two differ."""
    trains = {hold.train for link in chain for hold in link}
    times_s: dict[tuple[str, str], list[tuple[int, str]]] = {}
    for passage in passages:
        if passage.train in trains:
            stations = passage.route.station_ids
            run_s = passage.events[2 * passage.last] - passage.events[2 * passage.first + 1]
            name = passage.route.train_at(passage.last).id
            times_s.setdefault((stations[passage.first], stations[passage.last]), []).append((run_s, name))
    (origin, end), runs = max(times_s.items(), key=lambda item: max(item[1])[0] - min(item[1])[0])
    (fast_s, fast), (slow_s, slow) = min(runs), max(runs)
    if fast_s == slow_s:
        return None
    return Cause(
        "speed mix",
        f"Trains of different speeds and stops share the line: from {origin} to {end}, {slow} takes {minutes(slow_s)} "
        f"and {fast} {minutes(fast_s)}. The gaps that open between such trains cannot be used.",
    )


def _one_resource(links: Sequence[Link], routes: Mapping[str, Route]) -> Cause:
    resource = links[0].resource
    each = minutes(sum(map(_held_s, links)) / len(links))
    if resource.kind in ("departure", "arrival"):
        return Cause("headway", f"The headway at {resource.name} keeps trains {each} apart.")
    if resource.kind in ("throat", "switch"):
        return Cause("throat", f"Trains queue for {resource.name}, which each holds for {each}.")
    if not resource.in_station:
        return Cause("block", f"The longest blocking time is that of {resource.name}: each train holds it for {each}.")
    turning = sum(_starts_ends_or_turns(routes[link.leader.train], link.leader.lock.call) for link in links)
    if 2 * turning > len(links):
        return Cause("terminus", f"Trains start, end or turn on {resource.name}, and hold a track for {each} each.")
    return Cause("station tracks", f"Trains queue for {resource.name}, and hold a track for {each} each.")


def _starts_ends_or_turns(route: Route, call: int) -> bool:
    return route.planned_stops[call] and (call in (0, route.last) or route.reverses(call))


def _held_s(link: Link) -> int:
    leader, follower = link
    return leader.end_s - leader.start_s + (link.resource.gap_between(leader.lock.use, follower.lock.use) or 0)
