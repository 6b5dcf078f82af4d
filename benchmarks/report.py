"""The report of a day of 601 trains: under 15 MB and usable within 3 s. Run it as `python -m benchmarks.report`."""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from selenium import webdriver

from benchmarks.cases import SHARED
from railsim import import_timetable, write_results

MOST_MB, MOST_S = 15, 3
_FLAGS = "headless no-sandbox no-first-run disable-sync disable-background-networking disable-component-update"
_PAINTED = "requestAnimationFrame(() => setTimeout(() => arguments[0](performance.now() / 1000)))"


def seconds_to_open(page: Path) -> float:
    """Until the diagram is drawn and the browser is free again."""
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (binary and driver):
        sys.exit("This benchmark needs chromium and chromedriver.")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    for flag in (*_FLAGS.split(), "disable-gpu", "window-size=1280,1000"):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        # The browser's own start is no part of the page's time.
        time.sleep(3)
        browser.get(page.as_uri())
        seconds = float(browser.execute_async_script(_PAINTED))
        browser.find_element("css selector", "#diagram .js-line")
    return seconds


def main() -> None:
    result = import_timetable(SHARED / "real" / "etrc" / "beijing-shanghai.pyetgr")
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        write_results(result, folder)
        print(f"Written in {time.perf_counter() - began:.1f} s.")
        page = Path(folder) / "report.html"
        size_mb, seconds = page.stat().st_size / 1e6, seconds_to_open(page)
    print(f"{size_mb:.1f} MB (at most {MOST_MB}); usable after {seconds:.1f} s (at most {MOST_S}).")
    sys.exit(size_mb > MOST_MB or seconds > MOST_S)


if __name__ == "__main__":
    main()
