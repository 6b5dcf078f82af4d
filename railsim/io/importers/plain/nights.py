"""Night trains that run for half a day or more between two times of a table.

Such a step looks like one back in time: 18:32 to 08:15. It is believed unless the table shows it to be a mistake.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from railsim.io.importers.hops import Pair, pair
from railsim.io.importers.midnight import backwards, count_on, events
from railsim.io.importers.published import Stop, Trip, some
from railsim.model import DAY_S, format_clock

_HALF_DAY_S = DAY_S // 2
_LONGEST_STEP_S = 20 * 3600
_USUAL_STEP_S = 2 * 3600
"""A mistake is the likelier reading if it explains the times with a step no longer than this."""
_LAST_ON_12_HOUR_CLOCK_S = 13 * 3600
_SLOWEST_KMH = 15
_TIMES_THE_FASTEST = 4


def run_overnight(trips: Sequence[Trip]) -> tuple[list[Trip], list[str]]:
    """Return the trips, those of night trains counted on past 24:00, and a warning that names their long steps."""
    fastest_s = _fastest_s(trips)
    result = []
    named = []
    for trip in trips:
        stops = count_on(trip.stops, within_s=_LONGEST_STEP_S + 1)
        timed = events(stops)
        long = [at for at in range(1, len(timed)) if timed[at][1] - timed[at - 1][1] >= _HALF_DAY_S]
        only_overnight = backwards(count_on(trip.stops)) and not backwards(stops)
        if only_overnight and long and not any(_is_mistake(timed, at, fastest_s) for at in long):
            trip = trip._replace(stops=stops)
            ends = (f"{stop.place} {format_clock(time_s)}" for stop, time_s in timed[long[0] - 1 : long[0] + 1])
            named.append(f"{trip.id} ({' to '.join(ends)})")
        result.append(trip)
    warning = f"Times that go back are read as the next day's, with 12 hours or more between two times: {some(named)}."
    return result, [warning] if named else []


def _fastest_s(trips: Sequence[Trip]) -> dict[Pair, int]:
    """The shortest time in which any train goes from one station to its next."""
    fastest_s: dict[Pair, int] = {}
    for trip in trips:
        for (a, left_s), (b, arrived_s) in pairwise(events(count_on(trip.stops))):
            if a.place != b.place and arrived_s > left_s:
                hop = pair(a.place, b.place)
                fastest_s[hop] = min(arrived_s - left_s, fastest_s.get(hop, DAY_S))
    return fastest_s


def _is_mistake(timed: Sequence[tuple[Stop, int]], at: int, fastest_s: Mapping[Pair, int]) -> bool:
    """Whether the long step that ends at this event is better explained by a wrong time."""
    (a, left_s), (b, arrived_s) = timed[at - 1 : at + 1]
    step_s = arrived_s - left_s
    twelve_hour_clock = left_s < _LAST_ON_12_HOUR_CLOCK_S and step_s - _HALF_DAY_S <= _USUAL_STEP_S
    # A single wrong time shows in the ones after it, which carry on from the time before it.
    carries_on = any((time_s - left_s) % DAY_S <= _USUAL_STEP_S for _, time_s in timed[at + 1 : at + 3])
    if twelve_hour_clock or carries_on:
        return True
    if a.place == b.place:
        return False
    crawls = a.km is not None and b.km is not None and abs(b.km - a.km) < _SLOWEST_KMH * step_s / 3600
    return crawls or step_s > _TIMES_THE_FASTEST * fastest_s.get(pair(a.place, b.place), step_s)
