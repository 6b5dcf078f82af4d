"""Track assignment, against trying every choice."""

import random
from itertools import combinations, product

import pytest
from attrs import evolve

from railsim import check
from railsim.analysis.assignment import assign_tracks
from railsim.graph import EventGraph
from railsim.io.examples import load_example
from railsim.model import StationRoute, StationTrack
from tests.support import line, train


def assign(stays, ways=None):
    """`stays` are arrival and departure at B; `ways` the switch group into each track, else two counted tracks."""
    trains = [train(name, "AC", stops="B", earliest=a - 600, dwell_s={"B": d - a}) for name, (a, d) in stays.items()]
    scenario = line([9, len(ways or "12"), 9], trains)
    if ways:
        routes = [StationRoute(station="B", origin="A", track=t, switches=(group,)) for t, group in ways.items()]
        routes += [StationRoute(station="B", origin="C", track=t) for t in ways]
        tracks = tuple(StationTrack(station="B", id=t) for t in ways)
        scenario = evolve(scenario, station_tracks=tracks, station_routes=tuple(routes))
    graph = EventGraph(scenario)
    return assign_tracks(graph, graph.plan(None))["B"]


def works(stays, ways, tracks):
    for x, y in combinations(tracks, 2):
        if tracks[x] == tracks[y] and stays[x][0] < stays[y][1] and stays[y][0] < stays[x][1]:
            return False
        if ways and ways[tracks[x]] == ways[tracks[y]] and abs(stays[x][0] - stays[y][0]) < 90:
            return False
    return True


@pytest.mark.parametrize("ways", [None, {"1": "a", "2": "a", "3": "b"}])
@pytest.mark.parametrize("seed", range(10))
def test_against_brute_force(seed, ways):
    draw = random.Random(seed)
    stays = {name: (a := draw.randrange(600, 1200, 30), a + draw.randrange(60, 600, 30)) for name in "UVWXYZ"}

    def fit(names):
        return any(works(stays, ways, dict(zip(names, c))) for c in product(ways or "12", repeat=len(names)))

    found = assign(stays, ways)
    most = max(n for n in range(7) if any(map(fit, combinations(stays, n))))
    assert (len(found.tracks), len(found.left_out)) == (most, 6 - most)
    assert works(stays, ways, {name: track for (name, _), track in found.tracks.items()})
    assert fit(found.clash) == (most == 6)
    assert all(fit(set(found.clash) - {name}) for name in found.clash)
    if not ways:
        assert found.tracks_needed == max(sum(a <= t < d for a, d in stays.values()) for t, _ in stays.values())


def test_the_first_free_track_can_be_the_wrong_one():
    # Y and Z come in together, so one of them needs track 1, the only one behind group a. X must leave it free.
    found = assign({"X": (600, 2000), "Y": (900, 2000), "Z": (930, 2000)}, {"1": "a", "2": "b", "3": "b"})
    assert (found.left_out, found.tracks["X", 1] != "1", found.tracks_needed) == ((), True, 3)


@pytest.mark.parametrize(("second_s", "needed"), [(900, 2), (630, None)])
def test_a_further_track_helps_unless_routes_cross(second_s, needed):
    found = assign({"X": (600, 2000), "Y": (second_s, 2000), "Z": (3000, 3100)}, {"1": "a"})
    assert (found.clash, found.tracks_needed) == (("X", "Y"), needed)


def test_the_terminal_example_passes_and_keeps_its_tracks():
    scenario = load_example("terminal")
    assert check(scenario).conflicts == ()
    found = assign_tracks(EventGraph(scenario), scenario.timetable)["EAST"]
    assert found.tracks == {(name, 1): calls[1].track for name, calls in scenario.timetable.calls.items()}
