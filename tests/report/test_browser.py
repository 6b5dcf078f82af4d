"""report.html, driven in headless Chromium."""

import json
import shutil

import pandas as pd
import pytest
from attrs import evolve

from railsim import write_results
from railsim.analysis.checking import check
from railsim.analysis.compression import compress
from railsim.report.contents import Contents, contents_of
from railsim.report.interactive.assets import with_fewer_charts
from railsim.report.pictures import Picture
from railsim.report.views import Front, View
from tests.optim.sidings.test_sidings_result import result as sidings_result
from tests.support import line, timetable, train

webdriver = pytest.importorskip("selenium.webdriver", reason="selenium is not installed")

EVIL = "</script><b>"
SCENARIO = line([2, 2, 2], [train(name, "AC") for name in "PQR"], station={"B": {"name": EVIL}})
CLEAR = timetable(P="A 20:00, B 20:10, C 20:20", Q="A 23:00, B 23:10, C 23:20", R="A 25:00, B 25:10, C 25:20")
CLASH = timetable(P="A 20:00, B 20:10, C 20:20", Q="A 24:59, B 25:09, C 25:19", R="A 25:00, B 25:10, C 25:20")
FLAGS = (
    "headless no-sandbox disable-gpu disable-dev-shm-usage window-size=1200,1000 no-first-run disable-sync "
    "disable-background-networking disable-component-update"
)


@pytest.fixture(scope="module")
def browser():
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("chromium and chromedriver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    for flag in FLAGS.split():
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


@pytest.fixture
def show(browser, tmp_path, monkeypatch):
    """Opens a result's report. Whatever the test does there must log no error and fetch nothing."""
    monkeypatch.setattr(Picture, "files", lambda picture: {f"{picture.name}.svg": b"<svg/>"})
    address = (tmp_path / "report.html").as_uri()

    def opened(result):
        write_results(result, tmp_path)
        browser.get(address)
        return browser

    yield opened
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    sent = [event["params"] for event in events if event["method"] == "Network.requestWillBeSent"]
    urls = {one["request"]["url"] for one in sent if one["documentURL"] == address}
    assert {url for url in urls if not url.startswith("data:")} == {address}


def find(page, selector):
    found = page.find_element("css selector", selector)
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", found)
    return found


def texts(page, selector):
    return page.execute_script("return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector)


def window(page):
    return page.execute_script("return document.getElementById('diagram').layout.xaxis.range")


def test_names_stay_text_and_the_diagram_zooms_finds_and_tells_times(show):
    page = show(check(evolve(SCENARIO, name=EVIL), CLEAR))
    assert f"{EVIL}  10.0" in texts(page, "#diagram .ytick")
    assert EVIL in texts(page, "#station option")
    assert texts(page, "b") == []
    assert "25:00" in texts(page, "#diagram .xtick")
    start, end = window(page)
    paper = find(page, "#diagram .nsewdrag")
    webdriver.ActionChains(page).click_and_hold(paper).move_by_offset(150, 100).release().perform()
    assert start < window(page)[0] < window(page)[1] < end
    find(page, "#search").send_keys("q\n")
    assert window(page) == [23 * 3600 - 600, 23 * 3600 + 1800]
    webdriver.ActionChains(page).move_to_element(find(page, "#diagram .nsewdrag")).perform()
    assert f"23:10  {EVIL}" in texts(page, "#tip div")
    find(page, "#tracks")
    page.implicitly_wait(10)
    assert find(page, "#tracks .textpoint").text == "P"


def test_conflicts_sort_and_a_click_zooms_to_one(show):
    result = check(SCENARIO, CLASH)
    page = show(result)
    by_time = find(page, "[data-table] th:nth-child(4) button")
    by_time.click()
    by_time.click()
    times = texts(page, "[data-table] td:nth-child(4)")
    assert times == sorted(times, reverse=True) != sorted(times)
    find(page, "[data-table] tbody tr").click()
    start, end = window(page)
    assert start < result.conflicts[-1].time_s < end == start + 1800


def test_a_compression_has_its_layers(show):
    page = show(compress(SCENARIO, CLEAR))
    assert {"Original", "Critical chain"} <= set(texts(page, "#diagram .legendtext"))
    find(page, "#layer-behind").click()
    assert "Original" not in texts(page, "#diagram .legendtext")
    page.execute_script("dispatchEvent(new Event('beforeprint'))")
    assert texts(page, "#heat .ytick") and texts(page, "#heat .heatmaplayer image")
    assert "Locked" in texts(page, "#tracks .legendtext")


def test_only_the_kinds_of_chart_in_use_are_started(show):
    kinds = show(check(SCENARIO, CLEAR)).execute_script("return Object.keys(Plotly.PlotSchema.get().traces)")
    assert sorted(kinds) == ["heatmap", "scatter"]


def test_a_plotly_bundle_of_another_shape_is_left_whole():
    bundle = f"Plotly.register([{'kind(),' * 40}last()])"
    assert with_fewer_charts(bundle) == bundle


def test_each_site_has_its_saving_and_interval(show):
    page = show(sidings_result())
    assert "Build here" in texts(page, "#sites .legendtext")
    assert len(texts(page, "#sites .errorbar")) == 4


class Search:
    warnings = ()

    def summary(self):
        return {"seed": 7}

    def describe(self):
        return ["Two timetables."]

    def tables(self):
        return {"front": pd.DataFrame({"waiting_s": [100, 900], "makespan_s": [5000, 4000]})}


def test_a_click_on_the_front_shows_that_timetable_and_its_figures(show):
    late = timetable(P="A 30:00, B 30:10, C 30:20")
    views = (View("Point 1", SCENARIO, CLEAR), View("Point 2", SCENARIO, late))
    front = Front(("waiting_s", "makespan_s"), 0)
    contents_of.register(Search)(lambda _: Contents(title="Search", scenario=SCENARIO, views=views, front=front))
    page = show(Search())
    assert "Seed 7." in find(page, ".basis").text
    assert texts(page, "#point dd") == ["100", "5,000"]
    point = find(page, "#front .point:nth-child(2)")
    webdriver.ActionChains(page).move_to_element(point).pause(0.2).click().perform()
    assert texts(page, "#point dd") == ["900", "4,000"]
    assert window(page)[0] > 29 * 3600


def test_a_running_track_is_told_and_can_be_picked(show):
    wide = evolve(SCENARIO, sections=tuple(evolve(section, tracks=4) for section in SCENARIO.sections))
    page = show(check(wide, CLASH))
    assert {"4 tracks", "Running track"} <= set(texts(page, "#diagram .legendtext"))
    assert texts(page, "#running-track option") == ["All", "1", "2"]
    assert "On another track" not in texts(page, "#diagram .legendtext")
    find(page, "#running-track option:nth-child(3)").click()
    assert "On another track" in texts(page, "#diagram .legendtext")
    find(page, "#search").send_keys("p\n")
    webdriver.ActionChains(page).move_to_element(find(page, "#diagram .nsewdrag")).perform()
    assert "20:00  A, on by track 1" in texts(page, "#tip div")
