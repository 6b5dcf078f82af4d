"""A scenario's locks as the arrays that the kernels read, with the names of their columns.

Calls are numbered through all trains, and the leg that leads on from a call has its number. Event `2 * call` is the
arrival and the next one the departure. A leg's variant is `2 * (stops before it) + (stops after it)`.
"""

from typing import NamedTuple

from railsim.fast.jit import Ints

TRAIN, STATION, LINE, DOWN, STOP, MIN_DWELL, MAX_DWELL, IDEAL, LOOP, FIRST_VISIT, NOT_BEFORE, NOT_AFTER, TURNS = range(
    13
)
PASSES, STOPS, MAY_STOP, FREE_TO_STOP = range(4)
"""The values of STOP. A train is free to stop where doing so changes neither its running times nor its locks."""
RUN, ROW, COLUMN = range(3)
FIRST, LAST, EARLIEST, LATEST, CLOSE, PRIORITY, IDEAL_COST = range(7)
BEGIN, END, LONGEST, SINGLE, CLOSURES_BEGIN, CLOSURES_END = range(6)
CAPACITY = 2
CALL, IF_STOPS, FROM_EVENT, FROM_S, TO_EVENT, TO_S, LEAST_S, POOL = range(8)
EITHER = 2
OVERTAKING, MAX_OVERTAKEN, MAX_OVERTAKING, STATIONS, MAX_ARCS = range(5)
ANY, BY_PRIORITY, NONE = range(3)
NO_IDEAL = -(1 << 40)


class Problem(NamedTuple):
    calls: Ints
    """By call. LINE is -1 at a train's last. IDEAL is the ideal arrival, or at the first call the departure.
    LOOP says whether the station has room for two trains. FIRST_VISIT is the train's first call at this station.
    Where a train TURNS into another, NOT_BEFORE and NOT_AFTER are that one's window, and nobody overtakes."""
    runs: Ints
    """By leg and variant: RUN is the running time; ROW and COLUMN are its places in `separations`."""
    separations: Ints
    """At the leader's ROW plus the follower's COLUMN: the least time between their departures onto a line."""
    trains: Ints
    """FIRST and LAST are calls. IDEAL_COST is the travel time of the unhindered run."""
    lines: Ints
    """By running line: its legs stand from BEGIN to END in an order, and LONGEST is its longest separation."""
    closures: Ints
    """The start and length of each daily maintenance window."""
    pools: Ints
    """What no one line's order settles, such as station tracks: rows BEGIN to END of `holds`, and CAPACITY."""
    holds: Ints
    """A CALL's lock on a POOL, from an event plus seconds to another, that applies IF_STOPS is 0, 1 or EITHER."""
    rules: Ints
