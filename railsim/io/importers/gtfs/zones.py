"""One clock for a feed whose agencies are in different time zones.

Stop times count in the agency's zone, never in the stop's. GTFS requires one zone for all agencies,
but a feed that was merged from several may break that rule.
"""

import datetime
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from railsim.analysis.result import count
from railsim.io.importers.gtfs.feed import Feed
from railsim.io.importers.published import Trip
from railsim.model import InputError


class Clock(NamedTuple):
    """The seconds to add to the times of each agency, and the warnings that say so."""

    shifts_s: dict[str, int]
    warnings: tuple[str, ...] = ()


def common_clock(feed: Feed, trips: Sequence[Trip], day: datetime.date) -> Clock:
    """Return the shifts into the zone of most trips, or into the easternmost if one would then start before 00:00."""
    if len({trip.operator for trip in trips}) < 2:
        return Clock({})
    try:
        table = feed.optional_table("agency.txt", ("agency_id",), ("agency_timezone",))
        zone_of = {row["agency_id"]: row["agency_timezone"] for _, row in table or () if row["agency_timezone"]}
    except InputError as error:
        return Clock({}, (f"All agencies are taken to be in one time zone, as agency.txt is faulty: {error.cause}.",))
    trips = [trip for trip in trips if trip.operator in zone_of]
    used = Counter(zone_of[trip.operator] for trip in trips)
    zones = [zone for zone in dict.fromkeys(zone_of.values()) if zone in used]
    if len(zones) < 2:
        return Clock({})
    fault = f"agency.txt has several time zones ({', '.join(zones)}), though GTFS allows only one."
    try:
        offsets_s = {zone: _offset_s(zone, day) for zone in zones}
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return Clock({}, (f"{fault} Not all are known zones, so the times are left as they are and may not agree.",))

    def shift_s(zone: str, into: str) -> int:
        return offsets_s[into] - offsets_s[zone]

    main = max(zones, key=used.__getitem__)
    if any(_first_s(trip) + shift_s(zone_of[trip.operator], main) < 0 for trip in trips):
        main = max(zones, key=offsets_s.__getitem__)
    moved = [
        f"{count(used[zone], 'train')} of {zone} by {shift_s(zone, main) / 60:+g} min"
        for zone in zones
        if shift_s(zone, main)
    ]
    if not moved:
        return Clock({})
    shifts_s = {agency: shift_s(zone, main) for agency, zone in zone_of.items() if zone in used}
    return Clock(shifts_s, (f"{fault} All times are now those of {main}, which moves {', '.join(moved)}.",))


def _offset_s(zone: str, day: datetime.date) -> int:
    """Return how far the zone is ahead of UTC at noon, from which GTFS counts a day's times."""
    noon = datetime.datetime.combine(day, datetime.time(12), ZoneInfo(zone))
    return round((noon.utcoffset() or datetime.timedelta()).total_seconds())


def _first_s(trip: Trip) -> float:
    return min((stop.arrival for stop in trip.stops if stop.arrival is not None), default=float("inf"))
