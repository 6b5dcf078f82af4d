"""The track chooser: a running track for each leg and a station track for each call, at given times.

Options clash if their locks do: two on an exclusive resource, or one too many on a counted one. The choices are made
in order of time, and only those that could still clash with a later one are remembered. That is dynamic programming
over the frontier of the clashes. It keeps the best `_BEAM` frontiers at each choice, and so finds the fewest clashes
whenever there are no more frontiers than that.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from attrs import evolve

from railsim.graph.clashes import crowded_out, run_through, too_close
from railsim.graph.course import Course
from railsim.graph.meets import instant_meets
from railsim.graph.naming import require_tracks
from railsim.graph.spreading import preferred_lines
from railsim.model import Call, Route, Scenario, Timetable, stops_made
from railsim.signalling.locks import Hold, Resource

_BEAM = 256
_LONG_FRONTIER = 32
"""The beam narrows where more choices than this are remembered, or hundreds of trains at once would take hours."""
_CLASH = 10**9
_SECOND = _LAST_RESORT = 10**3
"""What a clash costs, each second that it lacks, and a last resort. An option costs 1 for each that comes before it."""


class Option(NamedTuple):
    """A track, the holds that taking it brings, and the seconds by which it is too slow for the timetable."""

    track: str
    holds: list[Hold]
    short_s: int = 0
    last_resort: bool = False
    """Whether it is taken only to avoid a clash, and then as seldom as can be."""


class Choice(NamedTuple):
    """A call and its options, best first. A track that is given is its only option."""

    time_s: int
    train: str
    call: int
    options: list[Option]


def choose_tracks(scenario: Scenario, timetable: Timetable, course_of: Callable[[Route], Course]) -> Timetable:
    """Return the timetable with a track wherever one is to be named. Its trains must follow their routes.

    A track that the timetable or the scenario gives stays. The others are chosen for the fewest clashes.
    """
    require_tracks(scenario, timetable)
    timetable = _filled(timetable, "line", _line_choices(scenario, timetable, course_of))
    layouts = scenario.network.layouts
    if all(call.track for calls in timetable.calls.values() for call in calls if call.station in layouts):
        return timetable
    return _filled(timetable, "track", named_choices(scenario, timetable, course_of, _open_tracks))


def fewest_clashes(choices: Sequence[Choice]) -> list[str]:
    """Return the track of each choice. They must be in order of time."""
    costs, crowds = _clashes(choices)
    chosen = [0] * len(choices)
    for group in _groups(costs):
        cost, options = _search(choices, costs, crowds, group, width=1)
        if cost >= _LAST_RESORT:
            cost, options = min((cost, options), _search(choices, costs, crowds, group, _BEAM))
        for number, option in zip(group, options):
            chosen[number] = option
    return [choice.options[option].track for choice, option in zip(choices, chosen)]


def _filled(timetable: Timetable, column: Literal["line", "track"], choices: list[Choice]) -> Timetable:
    choices.sort(key=lambda choice: choice[:3])
    calls = {choice.train: list(timetable.calls[choice.train]) for choice in choices}
    for choice, track in zip(choices, fewest_clashes(choices)):
        call = calls[choice.train][choice.call]
        calls[choice.train][choice.call] = evolve(call, line=track) if column == "line" else evolve(call, track=track)
    return evolve(timetable, calls=timetable.calls | {train: tuple(own) for train, own in calls.items()})


def _line_choices(scenario: Scenario, timetable: Timetable, course_of: Callable[[Route], Course]) -> list[Choice]:
    wanted = {
        train: {
            leg: [calls[leg].line] if calls[leg].line else list(lines)
            for leg, lines in enumerate(scenario.routes[train].running_lines)
            if scenario.routes[train].legs[leg].track
        }
        for train, calls in timetable.calls.items()
    }
    if all(timetable.calls[train][leg].line for train, own in wanted.items() for leg in own):
        return []
    choices, preferred = [], preferred_lines(scenario, timetable)
    for train, own in wanted.items():
        calls = timetable.calls[train]
        stops = stops_made(scenario.routes[train], timetable.events(train))
        options: dict[int, list[Option]] = defaultdict(list)
        for tracks in _side_by_side(own):
            route = scenario.routes[train].on_tracks([""] * len(calls), [tracks.get(i, "") for i in range(len(calls))])
            course = course_of(route)
            holds = _by_call(train, course, calls, lambda resource: not resource.in_station)
            for leg, track in tracks.items():
                run_s = calls[leg + 1].arrival - calls[leg].departure
                options[leg].append(Option(track, holds[leg], course.run_s(leg, stops[leg], stops[leg + 1]) - run_s))
        for leg in own:
            first = preferred.get((train, leg))
            ranked = sorted(options[leg], key=lambda option: option.track != first)
            choices.append(Choice(calls[leg].departure, train, leg, ranked))
    return choices


def named_choices(
    scenario: Scenario,
    timetable: Timetable,
    course_of: Callable[[Route], Course],
    tracks_of: Callable[[Route, int, str, bool], list[str]],
) -> list[Choice]:
    """Return a choice for each call at a station with named tracks.

    `tracks_of` gives the tracks to offer, from the route, the call, the timetable's track and whether the train stops.
    """
    routes = scenario.routes_in(timetable)
    events = {train: timetable.events(train) for train in routes}
    meets = instant_meets(routes, events)
    choices = []
    for train, route in routes.items():
        calls, stops = timetable.calls[train], stops_made(route, events[train])
        own = {i: tracks_of(route, i, call.track, stops[i]) for i, call in enumerate(calls) if route.layouts[i]}
        options: dict[int, list[Option]] = defaultdict(list)
        for tracks in _side_by_side(own):
            course = course_of(route.on_tracks([tracks.get(i, "") for i in range(len(calls))], [""] * len(calls)))
            holds = _by_call(train, course, calls, lambda resource: resource.kind in ("berth", "switch"))
            for call, track in tracks.items():
                meet = (train, call) in meets
                held = [hold.outlasting(calls[call].departure) if meet else hold for hold in holds[call]]
                options[call].append(Option(track, held))
        choices += [Choice(calls[call].arrival, train, call, options[call]) for call in own]
    return choices


def _open_tracks(route: Route, call: int, given: str, stops: bool) -> list[str]:
    if named := given or route.wanted_track(call):
        return [named]
    return route.usable_tracks(call, standing=stops) or route.usable_tracks(call)


def _side_by_side(tracks: dict[int, list[str]]) -> Iterator[dict[int, str]]:
    """Return the first track of every call, then the second of those that have one, and so on.

    A train's locks at one call hardly depend on its tracks at the others, so a few courses show all its options.
    """
    for rank in range(max(map(len, tracks.values()), default=0)):
        yield {call: own[rank] for call, own in tracks.items() if rank < len(own)}


def _by_call(
    train: str, course: Course, calls: Sequence[Call], wanted: Callable[[Resource], bool]
) -> dict[int, list[Hold]]:
    holds = defaultdict(list)
    for lock, start_s, end_s in course.spans(calls):
        if wanted(lock.resource):
            holds[lock.call].append(Hold(start_s, end_s, train, lock))
    return holds


_Costs = list[dict[int, dict[tuple[int, int], int]]]
"""For each choice, by each earlier one that it can clash with, the cost of each pair of its option and the other's."""

_Crowds = dict[tuple[int, int], list[tuple[int, list[tuple[int, int]]]]]
"""By a choice and its option, each counted resource that it could overfill: the capacity, and the rival options."""


def _clashes(choices: Sequence[Choice]) -> tuple[_Costs, _Crowds]:
    by_resource: dict[Resource, list[Hold]] = defaultdict(list)
    owner = {}
    for number, choice in enumerate(choices):
        for rank, option in enumerate(choice.options):
            for hold in option.holds:
                by_resource[hold.lock.resource].append(hold)
                owner[id(hold)] = number, rank
    costs: _Costs = [defaultdict(dict) for _ in choices]
    crowds: _Crowds = defaultdict(list)
    for resource, holds in by_resource.items():
        holds.sort(key=lambda hold: hold[:2])
        if not resource.exclusive:
            for present, entering, _ in crowded_out(resource, holds):
                *rivals, (later, mine) = sorted(owner[id(hold)] for hold in (*present, entering))
                crowds[later, mine].append((resource.capacity, rivals))
                for earlier, _ in rivals:
                    costs[later].setdefault(earlier, {})
            continue
        passing = run_through(holds) if resource.kind == "line" else ()
        for leader, follower, missing_s in (*too_close(resource, holds), *passing):
            (earlier, theirs), (later, mine) = sorted((owner[id(leader)], owner[id(follower)]))
            if earlier != later:
                pairs = costs[later][earlier]
                pairs[mine, theirs] = max(pairs.get((mine, theirs), 0), _CLASH + _SECOND * missing_s)
    return costs, crowds


def _groups(costs: _Costs) -> list[list[int]]:
    """Return the sets of choices that clashes tie together, each in order."""
    group_of = [[number] for number in range(len(costs))]
    for number, rivals in enumerate(costs):
        for rival in rivals:
            smaller, larger = sorted((group_of[number], group_of[rival]), key=len)
            if smaller is not larger:
                larger += smaller
                for member in smaller:
                    group_of[member] = larger
    return [sorted(group) for group in {id(group): group for group in group_of}.values()]


class _Trail(NamedTuple):
    """The options taken so far, as a list linked backwards, and their cost."""

    cost: int
    option: int
    before: "_Trail | None"


def _search(
    choices: Sequence[Choice], costs: _Costs, crowds: _Crowds, group: Sequence[int], width: int
) -> tuple[int, list[int]]:
    """Return the least cost that a beam of this width finds for a group of choices, and the option of each."""
    last_rival = {rival: number for number in group for rival in costs[number]}
    remembered: list[int] = []
    beam: dict[tuple[int, ...], _Trail] = {(): _Trail(0, 0, None)}
    for number in group:
        place_of = {choice: place for place, choice in enumerate(remembered)}
        rivals = [(place_of[rival], pairs) for rival, pairs in costs[number].items() if pairs]
        remembered.append(number)
        kept = [place for place, choice in enumerate(remembered) if last_rival.get(choice, choice) > number]
        remembered = [remembered[place] for place in kept]
        reached: dict[tuple[int, ...], _Trail] = {}
        for frontier, trail in beam.items():
            for rank, option in enumerate(choices[number].options):
                cost = trail.cost + rank + _LAST_RESORT * option.last_resort
                cost += _CLASH + _SECOND * option.short_s if option.short_s > 0 else 0
                cost += sum(pairs.get((rank, frontier[place]), 0) for place, pairs in rivals)
                for capacity, others in crowds.get((number, rank), ()):
                    present = sum(frontier[place_of[other]] == theirs for other, theirs in others)
                    cost += _CLASH * max(0, present + 1 - capacity)
                taken = (*frontier, rank)
                following = tuple(taken[place] for place in kept)
                if following not in reached or cost < reached[following].cost:
                    reached[following] = _Trail(cost, rank, trail)
        room = max(1, width * _LONG_FRONTIER**2 // max(len(remembered), _LONG_FRONTIER) ** 2)
        beam = dict(sorted(reached.items(), key=lambda item: item[1].cost)[:room])
    (trail,) = beam.values()
    cost, options = trail.cost, []
    while trail.before:
        options.append(trail.option)
        trail = trail.before
    return cost, options[::-1]
