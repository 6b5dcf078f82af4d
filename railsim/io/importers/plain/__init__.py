"""The reader of plain CSV and XLSX timetables."""

from railsim.io.importers.plain.reader import read_plain

__all__ = ["read_plain"]
