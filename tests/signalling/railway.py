"""An invented railway whose times can be worked out by hand.

    station     A                 B           C           D
    signal, m   0   600   1600   3000  3400  5000  5800  7000
    passed, s   0    30     80    150   170   250   290   350

Trains are 100 m long and run at 20 m/s, so the tail passes 5 s after the head. Starting at 0.5 m/s² takes 400 m and
loses 20 s: the first x metres take 2 √x s. Braking at 0.25 m/s² takes 800 m and loses 40 s: the last x take √(8 x) s.
Each station has tracks of 150 m and throats of 300 m. A and D are boundaries.
"""

from itertools import pairwise

from attrs import evolve

from railsim.graph import EventGraph
from railsim.model import Blocking, Rules, Scenario, Section, Station, StationRoute, StationTrack, TrainClass

SETUP_S, SIGHT_S, RELEASE_S, TAIL_S = 7, 4, 3, 5
LEAD_S = SETUP_S + SIGHT_S
KIND = TrainClass(id="T", speed_kmh=72, length_m=100, accel_ms2=0.5, brake_ms2=0.25, min_dwell_s=60, may_wait=True)
BLOCKS_M = (600, 1000, 1400), (400, 1600), (800, 1200)


def blocking(track_clear_s=0, **changes):
    values = {"setup_s": SETUP_S, "sight_s": SIGHT_S, "release_s": RELEASE_S, **changes}
    return Rules(separation="blocking", blocking=Blocking(**values), track_clear_s=track_clear_s)


def railway(*trains, rules=None, kind=KIND, blocks_m=BLOCKS_M, tracks=2, **stations):
    """Return the railway with these trains. A station's letter as a keyword changes that station's keys."""
    usual = {"tracks": 2, "track_length_m": 150, "throat_m": 300}
    return Scenario(
        classes=(kind,),
        stations=tuple(Station(id=s, **usual | {"boundary": s in "AD"} | stations.get(s, {})) for s in "ABCD"),
        sections=tuple(
            Section(origin=a, destination=b, length_km=sum(lengths) / 1000, blocks_m=lengths, tracks=tracks)
            for (a, b), lengths in zip(pairwise("ABCD"), blocks_m)
        ),
        trains=trains,
        rules=rules or blocking(),
    )


def with_layout(scenario, track=None, length_m=None, from_a="abc"):
    """Return the railway with named tracks at B, and with every train on `track` if that is given.

    Track 1 is reached from A over the switch groups `from_a`, and from C over y and z. Track 2 is reached over none.
    """
    ways = {("A", "1"): from_a, ("C", "1"): "yz", ("A", "2"): "", ("C", "2"): ""}
    routes = (StationRoute(station="B", origin=o, track=t, switches=tuple(groups)) for (o, t), groups in ways.items())
    tracks = (StationTrack(station="B", id=name, length_m=length_m) for name in "12")
    trains = tuple(evolve(train, tracks={"B": track} if track else {}) for train in scenario.trains)
    return evolve(scenario, trains=trains, station_tracks=tuple(tracks), station_routes=tuple(routes))


def holds(scenario, plan=None):
    """Return the holds of each resource, by its name."""
    graph = EventGraph(scenario)
    return {resource.name: own for resource, own in graph.holds(graph.plan(plan)).items()}


def spans(scenario, plan=None):
    """Return the start and end of each resource's first hold, by its name."""
    return {name: own[0][:2] for name, own in holds(scenario, plan).items()}


def resources(scenario, plan=None):
    return {name: own[0].lock.resource for name, own in holds(scenario, plan).items()}
