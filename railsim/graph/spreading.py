"""Which of several one-way running tracks each train would take, were no other train in its way.

Planners keep fast and slow trains on tracks of their own, as a mix of speeds wastes capacity. Trains of one speed take
the tracks in turn.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from railsim.graph.meets import Passage
from railsim.model import Scenario, Timetable

_MARKEDLY_SLOWER = 1.1
"""A train whose pace is this many times another's belongs to a slower kind."""


def preferred_lines(scenario: Scenario, timetable: Timetable) -> dict[Passage, str]:
    """Return the preferred track of each train and leg that has more than one one-way track to choose from."""
    tracks: dict[Passage, list[str]] = {}
    for train in timetable.calls:
        for leg, lines in enumerate(scenario.routes[train].running_lines):
            if len(lines) > 1 and len(one_way := [track for track, line in lines.items() if not line.reversible]) > 1:
                tracks[train, leg] = one_way
    pace = {train: _pace(scenario, timetable, train) for train, _ in tracks}
    by_way: dict[tuple[str, ...], list[Passage]] = defaultdict(list)
    for train, leg in sorted(tracks, key=lambda passage: timetable.calls[passage[0]][passage[1]].departure):
        by_way[scenario.routes[train].station_ids[leg : leg + 2]].append((train, leg))
    places: dict[Passage, int] = {}
    for passages in by_way.values():
        count = len(tracks[passages[0]])
        kinds = _kinds([train for train, _ in passages], pace, count)
        by_speed = any(kinds.values())
        for turn, (train, leg) in enumerate(passages):
            # A train that has had its turn keeps its side of the line.
            places[train, leg] = kinds[train] if by_speed else places.get((train, leg - 1), turn) % count
    return {passage: tracks[passage][place] for passage, place in places.items()}


def _pace(scenario: Scenario, timetable: Timetable, train: str) -> float:
    """Return the train's seconds for each kilometre, stops included, over the sections that offer it a choice."""
    route, calls = scenario.routes[train], timetable.calls[train]
    legs = [leg for leg, lines in enumerate(route.running_lines) if len(lines) > 1]
    dwells_s = sum(calls[leg].departure - calls[leg].arrival for leg in legs if leg and not route.reverses(leg))
    runs_s = sum(calls[leg + 1].arrival - calls[leg].departure for leg in legs)
    return max(runs_s + dwells_s, 1) / sum(route.legs[leg].section.length_km for leg in legs)


def _kinds(trains: Sequence[str], pace: Mapping[str, float], most: int) -> dict[str, int]:
    """Number the trains' kinds from the fastest, parting them at the widest steps in pace."""
    ranked = sorted(trains, key=pace.__getitem__)
    steps = [pace[slower] / pace[faster] for faster, slower in pairwise(ranked)]
    widest = sorted(range(len(steps)), key=lambda step: -steps[step])[: most - 1]
    parts = (step in widest and steps[step] >= _MARKEDLY_SLOWER for step in range(len(steps)))
    return dict(zip(ranked, accumulate(parts, initial=0)))
