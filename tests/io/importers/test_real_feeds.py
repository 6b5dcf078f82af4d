import pytest

from railsim.analysis.checking import check
from railsim.analysis.compression import compress
from railsim.analysis.simulation import simulate
from railsim.io.importers import import_timetable
from railsim.io.scenario_file import load_scenario
from railsim.io.scenario_saving import save_scenario
from railsim.model import parse_clock
from tests.support import SHARED, needs_shared

pytestmark = needs_shared


def real(name, date, **options):
    return import_timetable(SHARED / "real" / "gtfs" / f"{name}.zip", date=date, **options)


@pytest.mark.parametrize(
    ("name", "date", "single_track", "trains", "stations"),
    [
        ("caltrain-2023", "2023-09-25", False, 104, 29),
        ("gjovikbanen-2018", "2018-10-01", False, 59, 22),
        ("gjovikbanen-2018", "2018-10-01", True, 59, 22),
    ],
)
def test_a_real_line_runs_with_no_editing(tmp_path, name, date, single_track, trains, stations):
    scenario = real(name, date, single_track=single_track).scenario
    assert (len(scenario.trains), len(scenario.stations), len(scenario.sections)) == (trains, stations, stations - 1)
    save_scenario(scenario, tmp_path)
    assert load_scenario(tmp_path) == scenario
    assert simulate(scenario).summary()["arrived"] == trains
    assert check(scenario, compress(scenario).timetable).passed


def test_caltrain_overtakes_on_the_tracks_through_lawrence():
    scenario = real("caltrain-2023", "2023-09-25").scenario
    assert scenario.timetable.end_s == parse_clock("25:43")
    assert simulate(scenario).summary()["overtakings"] == 12
    assert check(scenario).passed
    assert {"Lawrence" in (s.origin, s.destination) for s in scenario.sections if s.tracks > 2} == {True}


@pytest.mark.parametrize(("name", "date"), [("septa-2018", "2018-08-24"), ("via-rail-2021", "2021-08-06")])
def test_few_further_tracks_explain_a_real_day(name, date):
    scenario = real(name, date).scenario
    assert len(check(scenario).conflicts) <= len(scenario.routes) / 10
    km = [section.length_km for section in scenario.sections]
    assert sum(s.length_km for s in scenario.sections if s.tracks > 2) < sum(km) / 10


def test_gjovik_looks_single_from_grefsen_until_all_of_that_is_given():
    def day(*single_track):
        return real("gjovikbanen-2018", "2018-10-01", single_track=single_track).scenario

    assert '"Grefsen:Gjøvik"' in day().warnings[0]
    assert (
        '"Grefsen:Snippen", --single-track "Hakadal:Grua"'
        in day(("Snippen", "Hakadal"), ("Grua", "Gjøvik")).warnings[0]
    )
    single = day(("Grefsen", "Gjøvik"))
    assert not single.warnings
    assert check(single).passed


@pytest.mark.parametrize(("name", "date"), [("gjovikbanen-2018", "2018-10-01"), ("via-rail-2021", "2021-08-06")])
def test_a_single_track_railway_looks_it(name, date):
    assert any("looks single track" in warning for warning in real(name, date).warnings)


@pytest.mark.parametrize(
    ("name", "date", "line_kmh"), [("gjovikbanen-2018", "2018-10-01", 160), ("caltrain-2023", "2023-09-25", 130)]
)
def test_no_class_outruns_its_trains(name, date, line_kmh):
    sections = real(name, date).scenario.sections
    assert max(3600 * s.length_km / run_s for s in sections for run_s in s.run_s.values()) <= line_kmh


def test_sao_paulo_expands_its_frequencies():
    summary = real("sao-paulo", "2019-10-01").summary()
    assert (summary["trains"], summary["stations"]) == (2324, 93)


def test_renfe_accounts_for_every_trip():
    summary = real("renfe-2022", "2022-07-08").summary()
    assert (summary["trains"] + len(summary["dropped"]), summary["stations"]) == (1187, 796)
    assert sum("coupled" not in dropped["reason"] for dropped in summary["dropped"]) == 24


@pytest.mark.parametrize(
    ("name", "trains", "stations", "km", "looks_single"),
    [
        ("xian-chengdu.json", 154, 17, 314.4, False),
        ("beijing-shanghai.pyetgr", 601, 29, 1290.1, False),
        ("dazhou-chengdu.pyetgr", 14, 20, 161, True),
    ],
)
def test_a_real_diagram_keeps_its_trains_and_its_line(name, trains, stations, km, looks_single):
    result = import_timetable(SHARED / "real" / "etrc" / name)
    assert (len(result.scenario.trains), len(result.scenario.stations)) == (trains, stations)
    assert sum(section.length_km for section in result.scenario.sections) == pytest.approx(km)
    assert any("looks single track" in line for line in result.warnings) == looks_single
