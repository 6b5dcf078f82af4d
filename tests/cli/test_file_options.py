import pytest

from railsim.report.pictures import Picture

TOML = """format = 1
classes = [{ id = "P", speed_kmh = 60 }]
stations = [{ id = "Łódź", tracks = 2 }, { id = "../B", tracks = 2 }]
sections = "sections.csv"
trains = [{ id = "=T", class = "P", from = "Łódź", to = "../B", earliest = "6:00" }]
rules = { headway_s = { departure = 60, arrival = 60 } }
"""


def test_messages_lead_to_the_options_that_settle_them(railsim, tmp_path, monkeypatch):
    monkeypatch.setattr(Picture, "files", lambda picture: {f"{picture.name}.svg": b"<svg/>"})
    (tmp_path / "scenario.toml").write_text(TOML, encoding="utf-8")
    (tmp_path / "sections.csv").write_text("from\tto\tlength_km\nŁódź\t../B\t1,500\n", encoding="cp1250")
    assert "--encoding" in railsim("simulate", ".")[2]
    assert "--decimal" in railsim("simulate", ".", "--encoding", "cp1250")[2]
    assert railsim("simulate", ".", "--encoding=cp1250", "--decimal=comma", "--tables=xlsx", "--out=out")[0] == 0
    assert [path.name for path in tmp_path.glob("out/*.csv")] == ["timetable.csv"]
    assert list(tmp_path.glob("out/*.xlsx"))
    assert "'=T,../B,06:01:30" in (tmp_path / "out" / "timetable.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("option", ["--encoding", "--decimal", "--tables"])
def test_a_wrong_value_is_refused_before_any_file_is_read(railsim, option):
    status, _, errors = railsim("optimize", "absent", option, "hex")
    assert status == 2
    assert errors.startswith(f"Error: {option}: ")
