"""Random small railways: junctions, rings, single and double track, reversals, and every kind of rule."""

import random
from itertools import product

from attrs import evolve
from hypothesis import strategies as st

from railsim.model import (
    Blocking,
    Closure,
    Headway,
    HeadwayOverride,
    Headways,
    InputError,
    Rules,
    Scenario,
    Section,
    SectionTrack,
    Station,
    StationRoute,
    StationTrack,
    Train,
    TrainClass,
)

seeds = st.integers(0, 2**32 - 1)


def scenarios(**options):
    return seeds.map(lambda seed: any_scenario(seed, **options))


def any_scenario(seed, **options):
    """One in three has stations in detail, and one in two more running tracks."""
    return random_scenario(seed, **{"detailed": seed % 3 == 0, "wide": seed % 2 == 0, **options})


def random_scenario(
    seed, separation=None, refereed=False, trains=8, windows=False, single=0.5, detailed=False, wide=False
):
    """With `refereed`, only what the referee knows: headways, given running times, no station visited twice."""
    rng = random.Random(seed)
    separation = "headway" if refereed else separation or rng.choice(["headway", "blocking"])
    while True:
        classes = tuple(_class(rng, name, refereed) for name in "PF"[: rng.randint(1, 2)])
        stations = tuple(_station(rng, name, refereed) for name in "ABCDEFG"[: rng.randint(2, 7)])
        ids = [station.id for station in stations]
        pairs = {frozenset((b, rng.choice(ids[max(0, i - 2) : i]))) for i, b in enumerate(ids) if i}
        pairs |= {frozenset(rng.sample(ids, 2)) for _ in range(rng.random() < 0.3)}
        ordered = sorted(map(sorted, pairs))
        sections = tuple(_section(rng, pair, classes, refereed, single) for pair in ordered)
        rules = _rules(rng, separation, ids, refereed)
        parts = {"classes": classes, "stations": stations, "sections": sections, "rules": rules}
        parts |= _layouts(random.Random(seed), stations, sections) if detailed else {}
        parts |= _more_tracks(random.Random(seed), sections) if wide else {}
        chosen = []
        for number in range(rng.randint(1, trains)):
            try:
                train = _train(rng, f"T{number}", Scenario(**parts, trains=()), refereed, windows)
                Scenario(**parts, trains=(train,))
            except InputError:
                continue
            chosen.append(train)
        if chosen:
            scenario = Scenario(**parts, trains=tuple(chosen))
            return _with_turn(scenario) if detailed else scenario


def single_track_scenario(seed, **options):
    """Mostly single track, with nothing to keep opposing trains apart in time: no crossing time, no clearing time."""
    scenario = random_scenario(seed, separation="headway", single=0.9, **options)
    headways = evolve(scenario.rules.headway_s, crossing=0)
    return evolve(scenario, rules=evolve(scenario.rules, headway_s=headways, track_clear_s=0))


def _more_tracks(rng, sections):
    """Up to four running tracks a section. Some are listed, with any direction and a speed of their own."""
    wider, tracks = [], []
    for section in sections:
        wider.append(evolve(section, tracks=rng.choice([section.tracks, 2, 3, 4])))
        if rng.random() < 0.5:
            for number in range(wider[-1].tracks):
                direction = rng.choice(["down", "up", "both"]) if number else "both"
                ends = {"origin": section.origin, "destination": section.destination}
                speed_kmh = rng.choice([None, None, 60])
                tracks.append(SectionTrack(**ends, id="wxyz"[number], direction=direction, speed_kmh=speed_kmh))
    return {"sections": tuple(wider), "section_tracks": tuple(tracks)}


def _layouts(rng, stations, sections):
    tracks, routes = [], []
    for station in (station for station in stations if rng.random() < 0.6):
        ends = ({section.origin, section.destination} for section in sections)
        neighbours = sorted(other for pair in ends if station.id in pair for other in pair - {station.id})
        for number in range(station.tracks + station.through_tracks):
            tracks.append(StationTrack(station=station.id, id=str(number), through=number >= station.tracks))
            for neighbour, use in product(neighbours, ("in", "out")):
                switches = tuple(f"{neighbour}{k}" for k in rng.sample(range(3), rng.randint(0, 2)))
                routes.append(
                    StationRoute(station=station.id, origin=neighbour, track=str(number), switches=switches, use=use)
                )
    return {"station_tracks": tuple(tracks), "station_routes": tuple(routes)}


def _with_turn(scenario):
    """The first train turns and runs back, if it can stand at its end."""
    out, *others = scenario.trains
    back = evolve(
        out, id="back", origin=out.destination, destination=out.origin, via=(), stops=(), dwell_s={}, latest=None
    )
    out = evolve(out, becomes="back", dwell_s={**out.dwell_s, out.destination: 300})
    try:
        return evolve(scenario, trains=(out, evolve(back, earliest=out.earliest + 1500), *others))
    except InputError:
        return scenario


def _class(rng, name, refereed):
    physics = {"speed_kmh": rng.choice([80, 160]), "length_m": rng.choice([0, 200, 700])}
    if rng.random() < 0.5:
        physics |= {"accel_ms2": 0.5, "brake_ms2": 0.7}
    return TrainClass(
        id=name,
        priority=rng.randint(0, 1),
        start_s=rng.choice([0, 60]),
        stop_s=rng.choice([0, 60]),
        min_dwell_s=rng.choice([0, 60, 120]),
        max_dwell_s=rng.choice([None, None, 600]),
        may_wait=rng.random() < 0.6,
        **({} if refereed else physics),
    )


def _station(rng, name, refereed):
    tracks = rng.choice([0, 1, 1, 2, 2, 2, 3])
    return Station(
        id=name,
        tracks=tracks,
        through_tracks=rng.choice([0, 0, 1]) if tracks else 1,
        shared=rng.choice([None, None, None, True, False]),
        boundary=rng.random() < 0.2,
        track_length_m=None if refereed else rng.choice([None, None, 400]),
    )


def _section(rng, pair, classes, refereed, single):
    origin, destination = pair if rng.random() < 0.8 else pair[::-1]
    given = refereed or rng.random() < 0.5
    start = rng.randrange(0, 3600, 60)
    return Section(
        origin=origin,
        destination=destination,
        length_km=rng.choice([0.6, 3, 8]),
        tracks=1 if rng.random() < single else 2,
        run_s={c.id: rng.choice([60, 180, 420]) for c in classes} if given else {},
        blocks=None if refereed else rng.choice([1, 2, 5]),
        closed=(Closure(start, start + 900),) if not refereed and rng.random() < 0.1 else (),
    )


def _rules(rng, separation, ids, refereed):
    def headway():
        kinds = ("stop_stop", "stop_pass", "pass_stop", "pass_pass")
        return Headway(**{kind: rng.choice([60, 120, 300]) for kind in kinds})

    override = HeadwayOverride(station=rng.choice(ids), leader="P", departure=Headway.of(400), crossing=200)
    overrides = (override,) if not refereed and rng.random() < 0.3 else ()
    return Rules(
        separation=separation,
        overtaking=rng.choice(["any", "any", "priority", "none"]),
        max_overtaken=rng.choice([None, None, 1]),
        max_overtaking=rng.choice([None, None, 1]),
        track_clear_s=rng.choice([0, 0, 60]),
        headway_s=Headways(departure=headway(), arrival=headway(), crossing=rng.choice([0, 60]), overrides=overrides),
        blocking=Blocking(overlap_m=rng.choice([0, 200]), approach_blocks=rng.choice([0, 1, 1, 2, 4])),
    )


def _train(rng, name, scenario, refereed, windows):
    ids = list(scenario.network.stations)
    origin, destination = rng.sample(ids, 2)
    via = (rng.choice(ids),) if not refereed and rng.random() < 0.25 else ()
    path = scenario.network.path(origin, *via, destination)
    turns = [b for a, b, c in zip(path, path[1:], path[2:]) if a == c]
    earliest = rng.randrange(0, 1800, 60)
    return Train(
        id=name,
        train_class=rng.choice(scenario.classes).id,
        origin=origin,
        destination=destination,
        via=via,
        stops=tuple(sorted({*turns, *(station for station in path if rng.random() < 0.4)})),
        dwell_s=dict.fromkeys(turns, 300),
        earliest=earliest,
        latest=earliest + rng.choice([600, 3600]) if windows else None,
    )
