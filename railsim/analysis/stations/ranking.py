"""Station resources and running lines on one scale: the share of the time that each takes, compressed alone."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from railsim.analysis.stations.periods import Period
from railsim.analysis.uic406.occupation import Occupation
from railsim.analysis.uic406.passages import Booking, Passages

_KINDS = {"track": "tracks", "platform": "platforms", "berth": "track", "switch": "switch group", "throat": "throat"}


class Ranked(NamedTuple):
    place: str
    """A station's id, or the name of a running line."""
    kind: str
    """What was compressed: "section", a whole "station", or one of its resources."""
    resource: str
    period: str
    trains: int
    occupancy_s: int
    period_s: int

    @property
    def occupancy_rate(self) -> float:
        return self.occupancy_s / self.period_s

    def figures(self) -> dict[str, str | int | float]:
        return {**self._asdict(), "occupancy_rate": self.occupancy_rate}


def rate(
    bookings: Sequence[Booking], passages: Passages, periods: Mapping[str, Period], kind: str = ""
) -> list[Ranked]:
    """Compress these bookings alone, and return a row for each period in which they have a train.

    Each call is a piece of its own that keeps its dwell, as what its train does elsewhere is no matter of this place.
    With no `kind` they are all on one resource. The ways in and out then part too, so that a switch group is not
    charged with the dwell between them.
    """
    pieces: dict[Hashable, list[Booking]] = defaultdict(list)
    for number, booking in enumerate(bookings):
        pieces[(booking.hold.train, booking.hold.lock.call) if kind else number].append(booking)
    occupation = Occupation([passages.alone(piece) for piece in pieces.values()])
    resources = dict.fromkeys(booking.hold.lock.resource for booking in bookings)
    rows = []
    for name, period in periods.items():
        if trains := len(period.own(piece[0].hold for piece in pieces.values())):
            start_s, end_s = period.span
            occupied = occupation.every_day(end_s - start_s) if name == "day" else occupation.within(period.span)
            passed = Counter(link.resource for link in occupied.chain)
            critical = max(resources, key=passed.__getitem__)
            what = kind or _KINDS[critical.kind]
            resource = critical.place if kind == "section" else critical.name
            rows.append(Ranked(critical.place, what, resource, name, trains, occupied.occupancy_s, period.open_s))
    return rows


def rank(rows: Sequence[Ranked], period: str) -> tuple[Ranked, ...]:
    """Fullest first, and a section before a station that merely matches it.

    A station as a whole is listed only where its resources together take longer than any one of them.
    It then names the fullest of them: its critical chain passes switch groups even where the time goes on dwell.
    """

    def order(row: Ranked) -> tuple[float, bool, str]:
        return -row.occupancy_rate, row.kind != "section", row.resource

    kept = sorted((row for row in rows if row.period == period and row.kind != "station"), key=order)
    fullest = {row.place: row for row in reversed(kept) if row.kind != "section"}
    for row in rows:
        if (row.period, row.kind) == (period, "station") and row.occupancy_s > fullest[row.place].occupancy_s:
            kept.append(row._replace(resource=fullest[row.place].resource))
    return tuple(sorted(kept, key=order))
