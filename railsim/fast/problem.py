"""A scenario's locks as the arrays that the kernels read, with the names of their columns.

Calls are numbered through all trains, and the leg that leads on from a call has its number. Event `2 * call` is the
arrival and the next one the departure. A leg's variant is `2 * (stops before it) + (stops after it)`.

A problem always has one choice of tracks in force: a call's OPTION, TRACK and LINE, the row `runs[leg]`, which is a
copy of the row IN_FORCE, and each line's BEGIN and END. If it was compiled with `choosing`, it lists the others too:

- A leg has OPTIONS running tracks, fastest first. Option `k` is the row `calls[leg, FIRST_OPTION] + k` of `runs`.
  Its times and separations are safe whichever tracks the train takes elsewhere.
- A call has TRACKS station tracks, and a train may stop on the first STANDING of them. A hold applies on the track
  that its IF_TRACK names, or on ANY_TRACK.
- A slower track also slows the train on the legs around it. A leg's first FAST options are as fast as any. If the
  legs from its NEAR_BEGIN to its NEAR_END are on such options, on one side of it or on both, it runs quicker. The row
  for that stands OPTIONS times FAST_AROUND, FAST_BEFORE or FAST_AFTER further on. Where the range is empty there are
  no such rows.

A call with nothing to choose has one option and one track, and its FIRST_OPTION is its own row.
"""

from typing import NamedTuple

from railsim.fast.jit import Ints

TRAIN, STATION, LINE, DOWN, STOP, MIN_DWELL, MAX_DWELL, IDEAL, LOOP, FIRST_VISIT, NOT_BEFORE, NOT_AFTER, TURNS = range(
    13
)
OPTION, TRACK, OPTIONS, TRACKS, STANDING, FAST, NEAR_BEGIN, NEAR_END, FIRST_OPTION, IN_FORCE = range(13, 23)
SAFE, FAST_AROUND, FAST_BEFORE, FAST_AFTER = range(4)
PASSES, STOPS, MAY_STOP, FREE_TO_STOP = range(4)
"""The values of STOP. A train is free to stop where doing so changes neither its running times nor its locks."""
RUN, ROW, COLUMN, ON_LINE = range(4)
FIRST, LAST, EARLIEST, LATEST, CLOSE, PRIORITY, IDEAL_COST = range(7)
BEGIN, END, LONGEST, SINGLE, CLOSURES_BEGIN, CLOSURES_END, MOST_LEGS = range(7)
CAPACITY = 2
CALL, IF_STOPS, FROM_EVENT, FROM_S, TO_EVENT, TO_S, LEAST_S, POOL, IF_TRACK = range(9)
EITHER = 2
ANY_TRACK = -1
OVERTAKING, MAX_OVERTAKEN, MAX_OVERTAKING, STATIONS, MAX_ARCS, CHOICES = range(6)
ANY, BY_PRIORITY, NONE = range(3)
NO_IDEAL = -(1 << 40)


class Problem(NamedTuple):
    calls: Ints
    """By call. LINE is -1 at a train's last. IDEAL is the ideal arrival, or at the first call the departure.
    LOOP says whether the station has room for two trains. FIRST_VISIT is the train's first call at this station.
    Where a train TURNS into another, NOT_BEFORE and NOT_AFTER are that one's window, and nobody overtakes."""
    runs: Ints
    """By leg and variant, and after the legs by option and variant: RUN is the running time, ROW and COLUMN are its
    places in `separations`, and ON_LINE is its running line."""
    separations: Ints
    """At the leader's ROW plus the follower's COLUMN: the least time between their departures onto a line."""
    trains: Ints
    """FIRST and LAST are calls. IDEAL_COST is the travel time of the unhindered run."""
    lines: Ints
    """By running line: its legs stand from BEGIN to END in an order, and LONGEST is its longest separation.
    MOST_LEGS is the number that could choose it."""
    closures: Ints
    """The start and length of each daily maintenance window."""
    pools: Ints
    """What no one line's order settles, such as station tracks: rows BEGIN to END of `holds`, and CAPACITY."""
    holds: Ints
    """A CALL's lock on a POOL, from an event plus seconds to another, that applies IF_STOPS is 0, 1 or EITHER."""
    rules: Ints
    """The overtaking limits, the number of STATIONS, the MAX_ARCS of a decode, and the number of calls with CHOICES."""
