"""Small GTFS feeds, written from a few words."""

import math

from railsim.io.importers import import_timetable
from railsim.model import format_clock

KM_PER_DEGREE = 6371 * math.pi / 180
LINE = {name: (10 * number, 0) for number, name in enumerate("ABCDEFG")}
"""Stations 10 km apart, as km east and km north of a point on the equator."""

CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"


def write_feed(folder, trips, places=LINE, **tables):
    """Trips are written as "A 8:00, B 8:10-8:12, C, D 8:30@3.5": C has no time, and D has a distance.

    A keyword replaces the table of that name, or removes it if None. The trips run in the week from Monday 2024-01-01.
    """
    stop_times = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled"]
    for trip, calls in trips.items():
        for number, call in enumerate(calls.split(","), 1):
            call, _, distance = call.strip().partition("@")
            stop, _, times = call.partition(" ")
            arrival, _, departure = times.partition("-")
            stop_times.append(f"{trip},{arrival},{departure or arrival},{stop},{number},{distance}")
    stops = [
        f"{s},{s},{north / KM_PER_DEGREE:.7f},{1 + east / KM_PER_DEGREE:.7f}" for s, (east, north) in places.items()
    ]
    files = {
        "routes": "route_id,route_short_name,route_type\nr,R,2\n",
        "trips": "route_id,service_id,trip_id\n" + "".join(f"r,s,{trip}\n" for trip in trips),
        "calendar": CALENDAR + "s,1,1,1,1,1,1,1,20240101,20240107\n",
        "stops": "\n".join(["stop_id,stop_name,stop_lat,stop_lon", *stops]),
        "stop_times": "\n".join(stop_times),
    }
    files |= {name.removesuffix("_txt"): text for name, text in tables.items()}
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        if text is not None:
            (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    return folder


def imported(folder, trips, places=LINE, **options):
    return import_timetable(write_feed(folder, trips, places), **options).scenario


def calls(scenario, train):
    """A train's calls, written as for `write_feed`."""

    def text(call):
        times = dict.fromkeys(format_clock(t).removesuffix(":00") for t in (call.arrival, call.departure))
        return f"{call.station} {'-'.join(times)}"

    return ", ".join(map(text, scenario.timetable.calls[train]))


def sections(scenario):
    return [section.origin + section.destination for section in scenario.sections]


def noted(scenario, words):
    return any(words in assumption for assumption in scenario.assumptions)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def train_ids(result):
    return [train.id for train in result.scenario.trains]


def reasons(result):
    return dict(result.dropped)
