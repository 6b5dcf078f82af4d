import subprocess
import sys
import tomllib

import pytest
from attrs import evolve, fields
from hypothesis import given, settings
from hypothesis import strategies as st

from railsim.io.scenario_file import load_scenario
from railsim.io.scenario_saving import save_scenario, scenario_files
from railsim.io.schema import RULES, TABLES
from railsim.model import (
    Blocking,
    Call,
    Closure,
    Headway,
    HeadwayOverride,
    Headways,
    InputError,
    Rules,
    Scenario,
    Section,
    Station,
    Timetable,
    Train,
    TrainClass,
)
from tests.support import ROOT, SHARED, needs_shared

TEXT = """\
format = 1
name = "Gjøvik"
classes = [{ id = "P", min_dwell_s = 120.0 }]
stations = [{ id = "A", tracks = 2 }, { id = 7, tracks = 1 }]
sections = [{ from = "A", to = 7, length_km = 2.5, run_s = { P = 300 }, closed = ["00:30-04:30"] }]
trains = [{ id = "T1", class = "P", from = "A", to = "7", earliest = 06:05:00, latest = "25:00" }]
[rules.headway_s]
departure = 180
arrival = { stop_stop = 1, stop_pass = 2, pass_stop = 3, pass_pass = 4 }
overrides = [{ station = "A", departure = { stop_pass = 60 }, crossing = 30 }]
"""
EXPECTED = Scenario(
    name="Gjøvik",
    classes=(TrainClass(id="P", min_dwell_s=120),),
    stations=(Station(id="A", tracks=2), Station(id="7", tracks=1)),
    sections=(Section(origin="A", destination="7", length_km=2.5, run_s={"P": 300}, closed=(Closure(1800, 16200),)),),
    trains=(Train(id="T1", train_class="P", origin="A", destination="7", earliest=21900, latest=90000),),
    rules=Rules(
        headway_s=Headways(
            departure=Headway.of(180),
            arrival=Headway(stop_stop=1, stop_pass=2, pass_stop=3, pass_pass=4),
            overrides=(HeadwayOverride(station="A", departure=Headway(stop_pass=60), crossing=30),),
        )
    ),
)


def load(folder, text=TEXT, encoding="utf-8", **tables):
    """Loads the text, with the tables given as keywords moved into CSV files."""
    for name, content in tables.items():
        (folder / f"{name}.csv").write_text(content, encoding)
        text = "\n".join(f'{name} = "{name}.csv"' if row.startswith(name) else row for row in text.splitlines())
    (folder / "scenario.toml").write_text(text, encoding)
    return load_scenario(folder)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_inline_scenario(tmp_path, encoding):
    scenario = load(tmp_path, encoding=encoding)
    assert scenario == EXPECTED
    assert type(scenario.classes[0].min_dwell_s) is int


@pytest.mark.parametrize(
    "window", ['["00:30", "04:30"]', '{ from = "0:30", to = 04:30:00 }', '{ start = "00:30", end = "04:30" }']
)
def test_ways_to_write_a_window(tmp_path, window):
    assert load(tmp_path, TEXT.replace('"00:30-04:30"', window)) == EXPECTED


def test_tables_in_files(tmp_path):
    scenario = load(
        tmp_path,
        sections="From;To;Length km;run_s;closed\nA;7;2,5;P=300;0:30 - 4:30\n",
        trains="id,class,from,to,stops,earliest,latest\nT1,P,A,7,,6:05,25:00\n",
    )
    assert scenario == EXPECTED
    assert [path.name for path in scenario.sources] == ["scenario.toml", "sections.csv", "trains.csv"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2\nnovel = 1", "format: format 2 is newer"),
        ("format = 1", "format = true", "format: must be a number, not true"),
        ("format = 1", "", "format: is missing"),
        ("name =", "nmae =", "unknown key 'nmae'; the nearest is 'name'"),
        ('"Gjøvik"', "\u201cx\u201d", r"not valid TOML.*line 2.*curly quote"),
        ('"Gjøvik"', "[" * 5000, "not valid TOML"),
        ("120.0", "120.5", r"classes row 1 \(P\), min_dwell_s: must be a whole number, not 120.5"),
        ("120.0", "-1", "min_dwell_s: must be 0 or more"),
        ("120.0", '"120"', "must be a number, not the text '120'"),
        ("120.0", "9" * 5000, "a number is too long"),
        ("120.0", "0x" + "f" * 5000, "no larger than"),
        ("2.5", "nan", r"sections row 1 \(A - 7\), length_km: must be a number"),
        ("2.5", "1e-300", "no smaller than"),
        ("tracks = 2", "trakcs = 2", r"stations row 1 \(A\): unknown key 'trakcs'; the nearest is 'tracks'"),
        (", tracks = 2", "", r"stations row 1 \(A\), tracks: is missing"),
        ("06:05:00", "365", "earliest: must be a time"),
        ("06:05:00", "2024-01-01T06:05:00", "earliest: must be a time"),
        ("06:05:00", "06:05:00.5", "earliest: .* is not a time"),
        ('class = "P"', 'class = "PP"', r"trains row 1 \(T1\), class: unknown class 'PP'; the nearest is 'P'"),
        ('class = "P"', 'class = "P", stops = "A"', "stops: must be a list"),
        ("P = 300", "P = 0.5", "run_s: the value for 'P' must be a whole number"),
        ('"00:30-04:30"', '"00:30", "04:30"', "closed: must be a list of windows"),
        ("departure = 180", "departure = -1", r"rules\.headway_s\.departure: must be 0 or more"),
        ("stop_stop = 1, ", "", r"rules\.headway_s\.arrival: give a number"),
        ('station = "A"', 'station = "AA"', r"rules\.headway_s\.overrides row 1, station: unknown station 'AA'"),
        ("departure = 180", 'timetable = "t.csv"', r"move it above the first \[heading\]"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_name_the_file_and_key(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message) as caught:
        load(tmp_path, TEXT.replace(old, new))
    assert caught.value.file == tmp_path / "scenario.toml"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,1", "line 5, id: 'A' is listed twice"),
        ("B,two", "line 5, tracks: must be a number, not 'two'"),
        ("B,0", "line 5, tracks: a station needs a track"),
        ("B,", "line 5, tracks: is missing"),
        ("Total,3", "line 5: 'Total' looks like a row of sums"),
    ],
)
def test_faults_in_a_table_name_its_file_and_line(tmp_path, row, message):
    with pytest.raises(InputError, match=message) as caught:
        load(tmp_path, stations=f"id,tracks\nA,2\n\n7,1\n{row}\n")
    assert caught.value.file == tmp_path / "stations.csv"


@pytest.mark.parametrize("name", ["", "absent.toml", "a/b.toml", "x" * 5000, "a\0b"], ids=lambda name: repr(name[:12]))
def test_paths_that_lead_nowhere(tmp_path, name):
    with pytest.raises(InputError, match=r"not found|cannot be read"):
        load_scenario(tmp_path / name)


def test_any_value_for_any_key_loads_or_is_an_input_error(tmp_path):
    import tomli_w

    document = tomllib.loads(TEXT)
    headways = document["rules"]["headway_s"]
    places = [(document, ["timetable", "assumptions", *document]), (document["rules"], RULES.keys)]
    places += [(headways, list(headways))]
    places += [(document[key][0], record.keys) for key, record in TABLES.items() if key in document]
    odd = [True, -1, 10**400, float("inf"), "", "\0", [], [[]], [{}], [[1, 2]], {}, {"id": []}, [{"from": 1, "to": {}}]]
    files = set()
    for holder, keys in places:
        before = dict(holder)
        for key, value in ((key, value) for key in keys for value in odd):
            holder[key] = value
            try:
                load(tmp_path, tomli_w.dumps(document))
            except InputError as error:
                files.add(error.file)
            holder.clear()
            holder.update(before)
    assert files == {tmp_path / "scenario.toml", tmp_path / "\0"}


@pytest.mark.parametrize("record", [*TABLES.values(), RULES], ids=lambda record: record.model.__name__)
def test_every_field_of_the_model_has_a_documented_key(record):
    manual = (ROOT / "docs" / "files.md").read_text("utf-8")
    assert len(record.keys) == len(fields(record.model))
    assert [key for key in record.keys if f"`{key}`" not in manual] == []


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.text("'\"=+-@,; \t\n\\07aé北", min_size=1, max_size=5), min_size=3, max_size=3, unique=True))
def test_any_ids_survive_saving(tmp_path_factory, ids):
    a, b, c = ids
    windows = (Closure(82800, 3600), Closure(43200, 43230))
    override = HeadwayOverride(station=a, leader=b, arrival=Headway.of(0))
    scenario = Scenario(
        name=a,
        assumptions=(b, c),
        classes=(TrainClass(id=a, priority=-1), TrainClass(id=b, speed_kmh=80.5)),
        stations=tuple(Station(id=name, name=a, tracks=1, shared=False) for name in ids),
        sections=(
            Section(origin=a, destination=b, length_km=1.234, run_s={a: 60, b: 90}, blocks_m=(1000, 233.999)),
            Section(origin=b, destination=c, length_km=1 / 3, blocks=2, closed=windows),
        ),
        trains=(Train(id=c, train_class=b, origin=a, destination=c, via=(b,), stops=(a, b), dwell_s={b: 0}, group=a),),
        rules=Rules(
            open=0,
            headway_s=evolve(EXPECTED.rules.headway_s, overrides=(override,)),
            blocking=Blocking(setup_s=1.5),
        ),
        timetable=Timetable({c: (Call(a, 0, 0, b), Call(b, 90000, 90001))}),
    )
    folder = tmp_path_factory.mktemp("saved")
    save_scenario(scenario, folder)
    assert load_scenario(folder) == scenario


def test_a_row_of_sums_is_not_an_observed_delay(tmp_path):
    (tmp_path / "seen.csv").write_text("train,delay_s\nT1,30\nT2,60\nTotal,90\n")
    delays = 'delays = [{ event = "entry", distribution = "observed", observed_s = "seen.csv" }]\n'
    with pytest.raises(InputError, match=r"seen\.csv, line 4: 'Total' looks like a row of sums"):
        load(tmp_path, delays + TEXT)


def test_a_switch_group_in_two_unicode_forms_is_refused(tmp_path):
    layout = 'station_tracks = [{ station = 7, id = 1 }]\nstation_routes = ""\n'
    routes = "station,from,track,use,switches\n7,A,1,in,S\xfcd\n7,A,1,out,Su\u0308d\n"
    with pytest.raises(InputError, match=r"line 3, switches: .*in two ways"):
        load(tmp_path, layout + TEXT, station_routes=routes)


def test_saved_tables_offer_every_column():
    assert scenario_files(EXPECTED)["sections.csv"].decode().splitlines() == [
        "from,to,length_km,tracks,run_s,speed_kmh,blocks,blocks_m,closed",
        "A,7,2.5,2,P=300,,,,00:30:00-04:30:00",
    ]


def test_saving_never_replaces_the_source(tmp_path):
    with pytest.raises(InputError, match="is an input"):
        save_scenario(load(tmp_path), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["scenario.toml"]


def test_loading_needs_no_heavy_library(tmp_path):
    save_scenario(EXPECTED, tmp_path)
    code = (
        "import sys; from railsim.io.scenario_file import load_scenario; load_scenario(sys.argv[1]);"
        "print(*{'pandas', 'numpy', 'openpyxl', 'charset_normalizer'} & set(sys.modules))"
    )
    result = subprocess.run(
        [sys.executable, "-c", code, tmp_path], capture_output=True, text=True, check=True, cwd=ROOT
    )
    assert result.stdout.split() == []


@needs_shared
@pytest.mark.parametrize("path", sorted(SHARED.glob("cases/*.toml")), ids=lambda path: path.stem)
def test_cases_load_and_survive_saving(path, tmp_path):
    scenario = load_scenario(path)
    assert [train.id for train in scenario.trains] == [
        t["id"] for t in tomllib.loads(path.read_text("utf-8"))["trains"]
    ]
    save_scenario(scenario, tmp_path)
    assert load_scenario(tmp_path) == scenario


def test_the_examples_in_the_manual_load(tmp_path):
    blocks = (ROOT / "docs" / "files.md").read_text("utf-8").split("```toml")[1:]
    scenario = load(tmp_path, "".join(block.split("```")[0] for block in blocks))
    assert scenario.routes["P1"].station_ids == ("A", "B", "C")
    assert scenario.rules.headway_s.following_s("departure", "B", ("P", True), ("P", False)) == 240


def test_a_mix_counts_trains_and_not_seconds(tmp_path):
    (tmp_path / "scenario.toml").write_text('mixes = [{ id = "M", trains = 5 }]\n' + TEXT, encoding="utf-8")
    with pytest.raises(InputError, match=r"mixes row 1 \(M\), trains: must be a table of trains by service"):
        load_scenario(tmp_path)
