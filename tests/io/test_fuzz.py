"""Whatever a file holds, reading it gives a result or an InputError."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsim import reading
from railsim.io.cells import csv_bytes
from railsim.io.demand_file import read_demand
from railsim.io.scenario_file import load_scenario
from railsim.io.schema import TABLES
from railsim.io.tables import parse_table
from railsim.io.timetable_file import read_timetable
from railsim.io.xlsx import xlsx_bytes
from railsim.model import InputError

SOUND = {
    "classes": "id,speed_kmh\nP,100",
    "stations": "id,tracks\nA,2\nB,1\nC,2",
    "sections": "from,to,length_km\nA,B,9\nB,C,8",
    "section_tracks": "from,to,id,direction\nA,B,x,down\nA,B,y,both",
    "trains": "id,class,from,to,becomes\nT,P,A,C,U\nU,P,C,A,",
    "station_tracks": "station,id\nB,1",
    "station_routes": "station,from,track,switches\nB,A,1,w\nB,C,1,e",
    "services": "id,class,from,to,trains,start,end\nS,P,A,C,2,6:00,7:00",
    "mixes": "id,trains\nM,S=3",
    "sites": "id,from,to,km\nL,A,C,4",
    "delays": "event,mean_s\nentry,60",
    "timetable": "train,station,arrival,departure,line,held\nT,A,,6:00,x,home=5\nT,C,6:20,,,\nU,C,,6:30,,",
    "demand": "origin,destination,time,until,passengers\nA,C,6:00,7:00,5",
    "observed": "delay_s\n30\n-5",
}
TOML = "".join(f'{key} = "{key}.csv"\n' for key in TABLES) + 'format = 1\n[rules]\nseparation = "blocking"\n'
OBSERVED = '[{ event = "entry", distribution = "observed", observed_s = "observed.csv" }]'
WORDS = (
    "|A|B|C|P|T|U|S|0|1|-1|2.5|1,200|1e999|1e-6|nan|10000000|6:00|9999:00|10001:00|6:00-5:00|A;B;A|B=1|P=0|S=1e7|yes|in"
)
CELLS = st.sampled_from(WORDS.split("|")) | st.text("\"'=;:,.-1A\n\0²北", max_size=5)
SPLICES = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), st.binary(max_size=3) | CELLS.map(str.encode)))


def seeded(examples):
    return settings(derandomize=True, database=None, deadline=None, max_examples=examples)


def spliced(data, splices):
    for share, length, new in splices[:3]:
        at = int(share * len(data))
        data = data[:at] + new + data[at + length :]
    return data


def read_all(folder):
    scenario = load_scenario(folder)
    load_scenario(folder / "observed.toml")
    read_timetable(folder / "timetable.csv", scenario)
    read_demand(folder / "demand.csv", scenario)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    for key, text in SOUND.items():
        (folder / f"{key}.csv").write_text(text)
    (folder / "scenario.toml").write_text(TOML)
    (folder / "observed.toml").write_text(TOML.replace('"delays.csv"', OBSERVED))
    read_all(folder)
    return folder


def assert_read_or_refused(file, data):
    sound = file.read_bytes()
    file.write_bytes(data)
    try:
        read_all(file.parent)
    except InputError as error:
        assert error.file, "the message names a file"
    finally:
        file.write_bytes(sound)


@pytest.mark.parametrize("key", SOUND)
@seeded(20)
@given(data=st.data())
def test_any_cells(folder, key, data):
    header, *lines = (line.split(",") for line in SOUND[key].split("\n"))
    columns = list(TABLES[key].keys) if key in TABLES else header
    rows = [dict(zip(header, line)) for line in lines]
    edits = st.dictionaries(st.sampled_from(columns), CELLS, min_size=1, max_size=2)
    rows[data.draw(st.integers(0, len(rows) - 1))].update(data.draw(edits))
    assert_read_or_refused(folder / f"{key}.csv", csv_bytes([columns, *(map(row.get, columns) for row in rows)]))


@seeded(100)
@given(name=st.sampled_from(["observed.toml", *(f"{key}.csv" for key in SOUND)]), splices=SPLICES)
def test_any_damage(folder, name, splices):
    assert_read_or_refused(folder / name, spliced((folder / name).read_bytes(), splices))


@seeded(100)
@given(
    st.sampled_from([b"", b"id;n\nA;1,200\n", "id\tn\n北\t1".encode("utf-16"), xlsx_bytes([["id"], ["A"]])]),
    SPLICES,
    st.sampled_from([None, "gbk", "utf-16", "ascii"]),
)
def test_any_bytes_as_a_table(data, splices, encoding):
    with suppress(InputError), reading(encoding):
        assert all(set(row) == {"id", "n"} for _, row in parse_table(spliced(data, splices), "t", ["id"], ["n"]))
