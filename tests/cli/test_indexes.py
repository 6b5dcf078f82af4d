import csv
import json
from pathlib import Path

from railsim import save_scenario
from tests.support import line, train


def test_the_hub_example_with_and_without_its_demand(railsim):
    railsim("example", "hub", "hub")
    assert set(json.loads(railsim("indexes", "hub", "--json")[1])["passenger"]) == {"od_coverage", "od_pairs"}
    status, out, _ = railsim("indexes", "hub", "--demand", "hub/demand.csv", "--json")
    wanted = sum(
        int(row["passengers"]) for row in csv.DictReader(Path("hub/demand.csv").read_text("utf-8").splitlines())
    )
    assert (status, json.loads(out)["passenger"]["passengers"]) == (0, wanted)


def test_the_folder_has_the_tables_and_pictures(railsim):
    save_scenario(line([1, 1], [train("X", "AB", earliest=600)]), "line")
    Path("demand.csv").write_text("origin,destination,time\nA,B,0:04\n")
    assert railsim("indexes", "line", "--demand", "demand.csv", "--out", "out")[0] == 0
    assert "passenger,mean_waiting_s,,360" in Path("out/indexes.csv").read_text("utf-8").splitlines()
    written = {path.name for path in Path("out").iterdir()}
    assert written >= {"stations.csv", "od.csv", "loads.csv", "od-coverage.png", "loads.png", "report.html"}
