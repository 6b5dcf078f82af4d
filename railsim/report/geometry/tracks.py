"""The rows and bars of a station's track occupation chart."""

from collections.abc import Iterator, Sequence

from railsim.analysis.platforming import name_tracks
from railsim.graph import Hold, Resource
from railsim.model import Network, Timetable

NO_TRACK = "No track"


def track_rows(
    network: Network, held: dict[Resource, list[Hold]], given: Timetable, plan: Timetable, station: str
) -> dict[str, list[Hold]]:
    """Each track's holds in order of start; last, under a blank name, those that have no track."""
    groups = [holds for r, holds in held.items() if r.kind == "track"]
    holds = sorted((hold for group in groups for hold in group), key=lambda hold: hold.start_s)
    calls = [(hold.train, hold.lock.call) for hold in holds]
    tracks = {(train, call): given.calls[train][call].track for train, call in calls}
    layout = network.layouts.get(station)
    if not any(tracks.values()):
        if layout:
            tracks = {(train, call): plan.calls[train][call].track for train, call in calls}
        else:
            tracks = {call: track for group in groups for call, track in name_tracks(network, group).items()}
    names = layout.tracks if layout else sorted(set(tracks.values()) - {""}, key=_in_number_order)
    rows: dict[str, list[Hold]] = {name: [] for name in names}
    for hold, call in zip(holds, calls):
        rows.setdefault(tracks.get(call, ""), []).append(hold)
    return rows


def track_bars(plan: Timetable, track: str, holds: Sequence[Hold]) -> Iterator[tuple[str, int, int]]:
    free_s = min((hold.start_s for hold in holds), default=0)
    for hold in holds:
        call = plan.calls[hold.train][hold.lock.call]
        yield "Locked" if track else NO_TRACK, hold.start_s, hold.end_s
        if track and call.departure > call.arrival:
            yield "Standing", call.arrival, call.departure
        if track and hold.start_s < free_s:
            yield "Clash", hold.start_s, min(free_s, hold.end_s)
        free_s = max(free_s, hold.end_s)


def _in_number_order(track: str) -> tuple[str, int, str]:
    return track.rstrip("0123456789"), len(track), track
