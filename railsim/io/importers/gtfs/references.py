"""References from one table of a feed to an id that another lacks."""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from attrs import Factory, define

from railsim.analysis.result import count
from railsim.io.importers.published import some
from railsim.io.tables import Table
from railsim.model import InputError, unknown


@define
class Reference:
    """A column of ids from another table, and those of them that were not found there.

    Published feeds have such rows, and a planner cannot mend them. They are therefore reported, not refused.
    `outcome` says what the reader does about them.
    """

    table: Table
    column: str
    what: str
    valid: Collection[str]
    outcome: str
    missing: dict[str, int] = Factory(dict)
    """The first line on which each unknown id stands."""

    def holds(self, line: int, row: Mapping[str, str]) -> bool:
        """Return whether the row's id is known, and remember it if not."""
        if row[self.column] in self.valid:
            return True
        self.missing.setdefault(row[self.column], line)
        return False

    def error(self) -> InputError:
        """Return the error for the first unknown id, for a feed of which nothing else is left."""
        name, line = next(iter(self.missing.items()))
        return self.table.error(unknown(self.what, name, self.valid) if name else "is empty", line, self.column)

    def warnings(self) -> Iterator[str]:
        if self.missing:
            examples = some([f"{name!r} (line {line})" for name, line in self.missing.items()])
            number = count(len(self.missing), f"unknown {self.what}")
            yield f"{Path(self.table.file).name} names {number}: {examples}. {self.outcome}"
