"""The tables that the delay kernel reads, and the array that it works in.

The events of all trains are numbered in one row, so a call's number is half its arrival's. A slot keeps the time at
which a lock ends; the locks that follow one another on a block or a track share one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = NDArray[Any]


def _record(whole: str, *moments: str) -> np.dtype[Any]:
    fields = [(name, "i4") for name in whole.split()]
    for name in moments:
        fields += [(f"{name}_event", "i4"), (f"{name}_share", "f8"), (f"{name}_offset_s", "f8")]
    return np.dtype(fields, align=True)


CALL = _record("train origin last stops run_s dwell_s stop_s start_s arrival_s departure_s")
"""`last` is its train's last call. `run_s` is the least time to here; `stop_s` and `start_s` are that run's losses."""

STEP = _record("call enters leaves on_sight setup_s foresight waits takes frees closures", "asked", "due")
"""A request for a signal.

Its rows in the other tables run from its own numbers to the next step's. `foresight` is how many calls ahead the
train's locks reach.
"""

WAIT = _record("slot gap_s train resource")
TAKE = _record("slot least_s")
FREE = _record("slot", "end")
CLOSURE = _record("start_s length_s wait")


class Tables(NamedTuple):
    calls: Table
    steps: Table
    waits: Table
    takes: Table
    frees: Table
    closures: Table


class Rows(NamedTuple):
    """Where each part of the work array begins. With an array for each, the kernel takes far longer to compile.

    It has a column for each run. Times are whole, but kept as floats so that no loop has to convert them.
    """

    clock: int
    primary: int
    events: int
    """These three have a row for each event."""
    knock_on: int
    """By call."""
    by_train: int
    by_resource: int
    """The knock-on delay that each causes. `by_train` has a last row for what no train does."""
    lost: int
    asked: int
    now: int
    cause: int
    """These four are the state of each train; `cause` is the wait that held it last."""
    extra: int
    """One row: what the train that is leaving a station will lose on its next run."""
    slots: int
