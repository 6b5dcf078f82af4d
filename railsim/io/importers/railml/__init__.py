"""The reader of railML 2 timetables."""

from railsim.io.importers.railml.document import looks_like_railml
from railsim.io.importers.railml.reader import read_railml

__all__ = ["looks_like_railml", "read_railml"]
