"""Every later version must read the files in format1/, and take them to mean what is written here."""

# ruff: noqa: C408

import shutil
import tomllib
from collections import defaultdict
from pathlib import Path

import attrs
import numpy as np
import pytest

import optim
import railsim
from railsim.io import schema

FOLDER = Path(__file__).parent / "format1"
HEATH = ["inline.toml", "csv/scenario.toml", "xlsx/scenario.toml"]


def at(hours, minutes=0, seconds=0):
    return 3600 * hours + 60 * minutes + seconds


def by_stops(*seconds):
    return dict(zip(("stop_stop", "stop_pass", "pass_stop", "pass_pass"), seconds))


def ends(origin, destination, **more):
    return dict(origin=origin, destination=destination, **more)


def assert_has(found, expected, where="it"):
    """Only the attributes that are expected count, so that a later version may add others."""
    if attrs.has(type(found)):
        for name, value in expected.items():
            assert_has(getattr(found, name), value, f"{where}.{name}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), where
        for row, (one, value) in enumerate(zip(found, expected)):
            assert_has(one, value, f"{where}[{row}]")
    else:
        assert found == expected, where


P = dict(id="P", priority=2, start_s=20, stop_s=10, min_dwell_s=30, max_dwell_s=900, may_wait=False, seats=200)
P |= dict(speed_kmh=120, length_m=150, accel_ms2=0.8, brake_ms2=0.6, weight=2.5)
P1 = ends("A", "C", id="P1", train_class="P", via=["B"], stops=["B"], dwell_s={"B": 60}, group="local")
P1 |= dict(earliest=at(6), latest=at(6, 10, 30), ideal=at(6, 5), tracks={"B": "1"}, becomes="P2")
GOODS = ends("A", "C", id="goods", train_class="F", via=["B"], stops=["B"], dwell_s={"B": 120})
GOODS |= dict(trains=2, start=at(10), end=at(12), spacing="random")
CLOSED = [
    dict(start=start, end=end)
    for start, end in [(at(23, 30), at(1)), (at(2), at(2, 30)), (at(3), at(3, 10)), (at(4), at(4, 5))]
]
OVERRIDE = dict(station="B", leader="F", follower="P", crossing=50)
OVERRIDE |= dict(departure=by_stops(None, 300, None, None), arrival=by_stops(200, 200, 200, 200))
HEATH_LINE = dict(
    name="Heath line",
    assumptions=["Every figure is invented."],
    classes=[P, dict(id="F", may_wait=True, speed_kmh=80)],
    stations=[
        dict(id="A", name="Älvby", tracks=2, through_tracks=0, shared=False, boundary=True),
        dict(id="B", tracks=2, through_tracks=1, shared=True),
        dict(id="C", tracks=3, track_length_m=600, throat_m=150),
        dict(id="007", tracks=4, depot=True),
    ],
    sections=[
        ends("A", "B", length_km=9, tracks=2, run_s={"P": 300, "F": 480}, blocks=3),
        ends("B", "C", length_km=4.5, tracks=1, speed_kmh=90, blocks_m=[2000, 2500], closed=CLOSED),
        ends("C", "007", length_km=1, speed_kmh=30),
    ],
    trains=[P1, ends("C", "A", id="P2"), ends("007", "C", id="91", train_class="F", earliest=at(25, 10))],
    station_tracks=[dict(station="B", id="1", through=False, length_m=400), dict(id="2"), dict(id="M", through=True)],
    station_routes=[
        dict(station="B", origin="A", track="1", switches=["w1", "w2"], use="in"),
        dict(origin="A", switches=["w3"], use="out"),
        dict(origin="C", switches=["e1"], use="both"),
    ],
    services=[GOODS],
    mixes=[dict(id="harvest", weight=0.5, trains={"goods": 5})],
    sites=[ends("A", "B", id="Moor", km=4, cost=1.5, length_m=750), dict(id="C")],
    delays=[
        dict(event="entry", train_class="F", station="A", share=0.25, distribution="exponential", mean_s=240),
        dict(event="dwell", distribution="lognormal", mean_s=20, sd_s=15),
        dict(event="run", distribution="observed", observed_s=[0, 45, 130]),
    ],
    rules=dict(
        separation="headway",
        open=at(5),
        close=at(26),
        overtaking="priority",
        max_overtaken=2,
        max_overtaking=1,
        track_clear_s=15,
        switch_s=75,
        headway_s=dict(
            departure=by_stops(180, 240, 120, 150),
            arrival=by_stops(100, 100, 100, 100),
            crossing=40,
            overrides=[OVERRIDE],
        ),
    ),
)


@pytest.mark.parametrize("name", HEATH)
def test_the_same_line_in_each_kind_of_table(name):
    scenario = railsim.load_scenario(FOLDER / name)
    assert_has(scenario, HEATH_LINE)
    calls = scenario.timetable.calls
    # P1 becomes P2, so their rows are one working.
    assert {train: [(c.station, c.arrival, c.departure, c.track) for c in calls[train]] for train in calls} == {
        "P1": [
            ("A", at(6, 5), at(6, 5), ""),
            ("B", at(6, 11), at(6, 12), "1"),
            ("C", at(6, 17), at(6, 25), ""),
            ("B", at(6, 29, 30), at(6, 29, 30), "1"),
            ("A", at(6, 35), at(6, 35), ""),
        ],
        "91": [("007", at(25, 10), at(25, 10), ""), ("C", at(25, 13), at(25, 13), "")],
    }


@pytest.mark.parametrize("name", ["csv/demand.csv", "xlsx/tables.xlsx"])
def test_demand(name):
    flows = [
        ends("A", "C", time=at(5, 50), until=None, passengers=12),
        ends("B", "C", time=at(5, 30), until=at(6), passengers=30),
        ends("C", "A", time=at(6), until=at(6, 20), passengers=7),
    ]
    assert_has(railsim.read_demand(FOLDER / name, railsim.load_scenario(FOLDER / "inline.toml")).flows, flows)


def test_blocking_times_and_a_table_of_observed_delays():
    blocking = dict(setup_s=7.5, sight_s=12, release_s=6, overlap_m=50, approach_blocks=2)
    expected = dict(rules=dict(separation="blocking", blocking=blocking), delays=[dict(observed_s=[30, 95.5])])
    expected["all_trains"] = [dict(id="S-1", earliest=at(6)), dict(id="S-2", earliest=at(6, 30))]
    assert_has(railsim.load_scenario(FOLDER / "blocking.toml"), expected)


def test_what_a_missing_key_means():
    def unset(names, **values):
        return dict.fromkeys(names.split()) | values

    kind = unset("max_dwell_s seats speed_kmh accel_ms2 brake_ms2", may_wait=False, weight=1)
    kind |= dict.fromkeys(("priority", "start_s", "stop_s", "min_dwell_s", "length_m"), 0)
    station = unset("shared track_length_m", through_tracks=0, boundary=False, depot=False, throat_m=200)
    rules = unset("open close max_overtaken max_overtaking", separation="headway", overtaking="any")
    rules |= dict(track_clear_s=0, switch_s=90, headway_s=dict(crossing=0, overrides=[]))
    rules["blocking"] = dict(setup_s=5, sight_s=3, release_s=5, overlap_m=0, approach_blocks=1)
    expected = dict(
        timetable=None,
        classes=[kind],
        stations=[station, station],
        sections=[unset("speed_kmh", tracks=2, block_count=1, closed=[])],
        trains=[unset("earliest latest ideal", via=[], stops=[], dwell_s={}, tracks={})],
        station_tracks=[unset("length_m", through=False)],
        station_routes=[dict(switches=[], use="both")],
        services=[dict(spacing="even")],
        mixes=[dict(weight=1, trains={})],
        sites=[unset("length_m", cost=1)],
        delays=[unset("train_class station", share=1, distribution="exponential")],
        rules=rules,
    )
    assert_has(railsim.load_scenario(FOLDER / "defaults.toml"), expected)


@pytest.mark.parametrize("form", ["inline", "csv", "xlsx"])
def test_a_stop_on_one_visit(form):
    route = railsim.load_scenario(FOLDER / "visits" / f"{form}.toml").routes["X"]
    assert route.planned_stops == (True, False, True, True, True)


@pytest.mark.parametrize("form", ["inline", "csv", "xlsx"])
def test_running_tracks_and_waits_at_signals(form):
    scenario = railsim.load_scenario(FOLDER / "tracks" / f"{form}.toml")
    assert [scenario.network.parallel_routes(station) for station in "AB"] == [1, 2]
    # The relief track takes 600 s at 60 km/h, and the wait comes on top.
    result = railsim.check(scenario)
    assert [(c.kind, c.resource, c.missing_s) for c in result.conflicts] == [("running", "A - B track relief", 60)]
    assert result.warnings[0] == "The relief track may be out of use."


@pytest.mark.parametrize(
    "names",
    [
        ["inline.toml", "blocking.toml", "visits/inline.toml", "tracks/inline.toml"],
        ["csv/scenario.toml", "visits/csv.toml", "tracks/csv.toml"],
        ["xlsx/scenario.toml", "visits/xlsx.toml", "tracks/xlsx.toml"],
    ],
)
def test_every_key_of_the_schema_is_in_a_fixture(names, monkeypatch):
    used, read = defaultdict(set), schema.Record.read

    def noting(record, value):
        used[record.model] |= set(value)
        return read(record, value)

    # Every table is read through this, whether inline or from a file.
    monkeypatch.setattr(schema.Record, "read", noting)
    documents = [tomllib.loads((FOLDER / name).read_text("utf-8")) for name in names]
    for name in names:
        railsim.load_scenario(FOLDER / name)
    unused = set(schema.TOP_KEYS).difference(*documents)
    unused |= {
        f"{name}.{key}" for name, table in schema.TABLES.items() for key in table.keys.keys() - used[table.model]
    }
    assert not unused, "add a fixture that uses these keys, and a test of what they mean"


def test_every_key_of_the_rules_is_in_a_fixture():
    def tables_in(value):
        if isinstance(value, dict):
            yield set(value)
        for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
            yield from tables_in(inner)

    documents = [tomllib.loads(file.read_text("utf-8")) for file in FOLDER.rglob("*.toml")]
    tables = [keys for document in documents for keys in tables_in(document["rules"])]
    records = [r for r in vars(schema).values() if isinstance(r, schema.Record) and r not in schema.TABLES.values()]
    assert schema.RULES in records
    for record in records:
        unused = set(record.keys).difference(*(keys for keys in tables if keys <= set(record.keys)))
        assert not unused, "add a fixture that uses these keys, and a test of what they mean"


def test_a_newer_format_is_refused_before_its_new_keys(tmp_path):
    text = (FOLDER / "defaults.toml").read_text("utf-8").replace("format = 1", "format = 99\nviaducts = []")
    (tmp_path / "scenario.toml").write_text(text, "utf-8")
    with pytest.raises(railsim.InputError, match=r"scenario\.toml.*format 99 is newer .* upgrade railsim"):
        railsim.load_scenario(tmp_path)


def test_a_newer_checkpoint_is_refused(tmp_path):
    np.savez(tmp_path / "run.npz", format=99, key="")
    with pytest.raises(railsim.InputError, match="checkpoint of format 99"):
        optim.optimize(railsim.load_example("valley"), "makespan", checkpoint=tmp_path / "run.npz")


def test_a_checkpoint_resumes(tmp_path):
    """It was saved after generation 2, so a search that starts afresh would stop sooner."""
    saved, line = shutil.copy(FOLDER / "checkpoint.npz", tmp_path), railsim.load_scenario(FOLDER / "inline.toml")
    objectives = ["deviation", "makespan"]
    result = optim.optimize(line, objectives, generations=0, checkpoint=saved)
    assert result.passed and result.tables()["convergence"].generation.max() == 2
    with pytest.raises(railsim.InputError, match="checkpoint of another scenario"):
        optim.optimize(
            attrs.evolve(line, rules=attrs.evolve(line.rules, track_clear_s=1)), objectives, checkpoint=saved
        )
