"""What a published timetable does not say, and is assumed."""

import math

from railsim.model import Blocking, Headway, Headways, Rules, Section

BLOCK_M = 1000.0
SHORTEST_BLOCK_M = 100.0
TRAIN_LENGTH_M = 200.0
HEADWAY_S = 120
TERMINUS_TRACKS = 2
SHORTEST_KM = 0.1

_BLOCKING = Blocking()
CLEARING_S = math.ceil(_BLOCKING.release_s + _BLOCKING.setup_s + _BLOCKING.sight_s)
"""From one train's arrival off a track until an opposing one can leave onto it."""

SUPPLEMENT_S = 30
"""What starting from a stop, or braking to one, adds to a run."""

SHORTEST_RUN_S = 30
"""What a section is given where the published times leave it none."""

SHORTEST_REVERSAL_S = 60
"""What a reversal is given where the published times leave it next to none."""

CHANGE_ENDS_S = 180
"""What a train needs to reverse. It gets less only where the timetable gives less."""

RUN_ON_S = 60
"""The same for a train that runs on in its direction as another."""

LONGEST_LAYOVER_S = 7200
"""A vehicle that stands longer between two trips is taken to leave the station's tracks."""

DEPARTURE_WINDOW_S = 600
"""How much later than published a search may have a train set off."""


def blocks_in(section: Section, block_m: float) -> int:
    """Return the number of equal blocks of about this length that a section is cut into."""
    return max(1, round(section.length_m / block_m))


def rules(separation: str) -> Rules:
    """Both kinds of rule, so that either can be tried.

    There is no crossing time, because timetables round to the minute and so show many meets with none.
    """
    headways = Headways(departure=Headway.of(HEADWAY_S), arrival=Headway.of(HEADWAY_S), crossing=0)
    return Rules(separation=separation, headway_s=headways, blocking=_BLOCKING)
