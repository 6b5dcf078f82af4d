"""Trains of earlier service days that are still running when the imported day begins."""

import datetime
from collections.abc import Iterator, Mapping, Sequence

from railsim.analysis.result import count
from railsim.io.importers.gtfs.calendar import Calendar
from railsim.io.importers.gtfs.trips import Entry, train_ids
from railsim.io.importers.midnight import count_on, events
from railsim.io.importers.published import Stop, some
from railsim.model import DAY_S, format_clock

_LONGEST_TRIP_DAYS = 8


class Overnight:
    """`days_before` has, for each trip that ran shortly before the day, how many days before it did."""

    def __init__(self, entries: Mapping[str, Entry], calendar: Calendar, day: datetime.date) -> None:
        self._entries = entries
        earlier = range(1, min(_LONGEST_TRIP_DAYS + 1, day.toordinal()))
        ran = {
            service: [days for days in earlier if calendar.runs(service, day - datetime.timedelta(days))]
            for service in {entry.service for entry in entries.values()}
        }
        self.days_before = {trip: ran[entry.service] for trip, entry in entries.items() if ran[entry.service]}

    def warnings(
        self, stops: Mapping[str, Sequence[Stop]], departures: Mapping[str, Sequence[int]], shifts_s: Mapping[str, int]
    ) -> Iterator[str]:
        """Count the trains that run into the day.

        `stops` are each trip's calls, `departures` those of the trips that run at a frequency,
        and `shifts_s` brings each agency to the day's clock.
        """
        ends: list[tuple[int, str]] = []
        for trip, name in train_ids({trip: self._entries[trip] for trip in stops}).items():
            # The first arrival is no part of the run.
            times = [time_s for _, time_s in events(count_on(stops[trip]))][1:]
            if not times:
                continue
            for start_s in departures.get(trip, times[:1]):
                end_s = start_s + times[-1] - times[0] + shifts_s.get(self._entries[trip].agency, 0)
                ends += [(end_s - days * DAY_S, name) for days in self.days_before[trip] if end_s > days * DAY_S]
        if ends:
            ends.sort(reverse=True)
            names = list(dict.fromkeys(name for _, name in ends))
            yield (
                f"Left out: {count(len(ends), 'train')} of the day before or earlier, still running after midnight "
                f"({some(names)}). Until {format_clock(ends[0][0]).removesuffix(':00')} the line is busier than shown."
            )
