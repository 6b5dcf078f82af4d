"""Writing a result's folder."""

import json
from pathlib import Path

from railsim.analysis.result import Result
from railsim.io.output import write_files
from railsim.io.table_writing import frame_rows, table_bytes, table_format
from railsim.io.timetable_file import timetable_csv
from railsim.report.contents import contents_of
from railsim.report.page import report_html


def write_results(result: Result, out: str | Path, tables: str = "csv") -> list[Path]:
    """Writes the summary, tables, pictures and report.html, whole or not at all and never over an input.

    `tables` is "csv" or "xlsx". Timetables and scenarios are CSV either way.
    """
    kind, parts, frames = table_format(tables), contents_of(result), result.tables()
    figures = result.summary()
    summary = json.dumps(figures, indent=2, ensure_ascii=False) + "\n"
    named = [
        ("summary.json", summary.encode("utf-8", "backslashreplace")),
        *((f"{name}.{kind}", table_bytes(frame_rows(frame), kind)) for name, frame in frames.items()),
        *((f"{name}.csv", timetable_csv(timetable, parts.scenario)) for name, timetable in parts.timetables.items()),
        *parts.files.items(),
        *(file for picture in parts.pictures for file in picture.files().items()),
    ]
    named.append(("report.html", report_html(result, parts, frames, dict(named), figures.get("seed"))))
    files = dict(named)
    if len(files) < len(named):
        raise ValueError(f"two outputs have the same name among {[name for name, _ in named]}")
    return write_files(Path(out), files, parts.sources)
