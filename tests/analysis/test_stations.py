"""The station formulas and the ranking, against figures worked by hand with the default parts."""

import pytest
from attrs import evolve
from pytest import approx

from railsim import InputError, StationOptions, stations
from railsim.model import Closure, StationRoute, StationTrack
from tests.support import headways, high_speed_line, line, timetable, train

SHARED_B = {"B": {"shared": True}}


def at(result, station, period="day"):
    return next(row[period] for row in result.summary()["stations"] if row["station"] == station)


def stopping(tracks, every_s=600, dwell_s=480, **section):
    trains = [train(f"T{n}", "AC", stops="B", dwell_s={"B": dwell_s}, earliest=n * every_s) for n in range(12)]
    return line([4, tracks, 4], trains, headways(300, 300), **section)


def test_each_kind_of_train_has_its_own_parts():
    trains = [train("P", "AC"), train("S", "AC", stops="B"), train("O", "BC"), train("E", "AB")]
    trains += [train("R", "AB", becomes="R2"), train("R2", "BA")]
    plan = timetable(
        P="A 1:00, B 1:10, C 1:20",
        S="A 2:00, B 2:10-2:12, C 2:22",
        O="B 3:00, C 3:10",
        E="A 4:00, B 4:10-4:14",
        R="A 5:00, B 5:10-5:30, A 5:40",
    )
    tables = stations(line([2, 2, 2], trains, station=SHARED_B), plan).tables()
    kinds = tables["kinds"].query("station == 'B' and period == 'day'").set_index("kind")
    assert kinds.occupation_s.to_dict() == {
        "passing": 30 + 20 + 15,
        "stopping": 30 + 45 + 30 + 120 + 45 + 15,
        "originating": 30 + 90 + 30 + 300 + 45 + 15,
        "terminating": 30 + 45 + 30 + 240 + 90 + 15,
        "turning": 30 + 45 + 30 + 1200 + 45 + 15,
    }
    assert list(kinds.locked_s) == [1, 120, 1, 240, 1200]
    turn = tables["platforms"].query("kind == 'turning'").values.tolist()
    assert turn == [["R", "B", "1", "05:10:00", "05:30:00", "turning", "R2"]]


def test_trains_from_and_to_a_depot_originate_and_terminate_beside_it():
    trains = [train("O", "AC", stops="B"), train("E", "CA", stops="B", earliest=3600)]
    tables = stations(line([2, 2, 2], trains, station={"A": {"depot": True}})).tables()
    assert list(tables["platforms"].query("station == 'B'").kind) == ["originating", "terminating"]
    switches = tables["switches"].query("station == 'B' and period == 'day'")
    assert dict(zip(switches.resource, switches.occupied_s, strict=True)) == {
        "B down entry throat": 30 + 90 + 15,
        "B down exit throat": 30 + 45 + 15,
        "B up entry throat": 30 + 45 + 15,
        "B up exit throat": 30 + 90 + 15,
    }


def test_the_direct_and_utilisation_methods():
    # Closed for 240 min, so open for 1,200. A train takes a track for 165 + 480 s and a throat for 90 s.
    scenario = stopping(2, closed=(Closure(72_000, 86_400),))
    result = stations(scenario, options=StationOptions(fixed_s=3600))
    day, peak = at(result, "B"), at(result, "B", "peak")
    assert day["track_capacity"] == approx(2 * 1200 * 0.8 * 0.9 / 10.75)
    assert day["throat_utilisation"] == approx((12 * 1.5 + 300 - 300) / (0.75 * (1440 - 300)))
    assert day["throat_capacity"] == approx(570)
    assert (peak["start"], peak["trains"]) == ("00:18:00", 6)
    assert peak["track_capacity"] == approx(2 * 60 * 0.8 * 0.9 / 10.75)
    assert (peak["throat_utilisation"], peak["throat_capacity"]) == approx((6 * 1.5 / (0.9 * 60), 36))
    assert (day["track_locked_rate"], day["throat_locked_rate"]) == (approx(12 * 8 / 2 / 1200), None)


def test_removing_a_track_moves_the_bottleneck_from_the_line_to_the_station():
    # Twelve trains take 300 s each on the line, and 480 s each on B's tracks.
    roomy, tight = stations(stopping(2)), stations(stopping(1))
    assert [(row.resource, row.occupancy_s) for row in roomy.ranking[:3]] == [
        ("A > B", 3600),
        ("B > C", 3600),
        ("B down tracks", 2880),
    ]
    assert tight.bottleneck[:6] == ("B", "tracks", "B down tracks", "day", 12, 5760)
    assert stations(stopping(1), options=StationOptions(rank_by="peak")).bottleneck.occupancy_rate == 0.8


def test_a_switch_group_that_both_directions_cross_is_the_bottleneck():
    ways = {("A", "1"): ("x",), ("C", "1"): ()}
    scenario = evolve(
        line([2, 1, 2], [train("X", "AC"), train("Y", "CA", earliest=1800)]),
        station_tracks=(StationTrack(station="B", id="1"),),
        station_routes=tuple(StationRoute(station="B", origin=o, track=t, switches=s) for (o, t), s in ways.items()),
    )
    result = stations(scenario)
    assert result.bottleneck[:6] == ("B", "switch group", "B switch group x", "day", 2, 2 * 90)
    assert at(result, "B")["throat_locked_rate"] == approx(180 / 86_400)


def test_a_switch_group_is_not_charged_with_the_dwell_of_a_train_that_turns_behind_it():
    scenario = evolve(
        line([2, 1], [train("X", "AB", becomes="Y"), train("Y", "BA", earliest=1800)]),
        station_tracks=(StationTrack(station="B", id="1"),),
        station_routes=(StationRoute(station="B", origin="A", track="1", switches=("x",)),),
    )
    ranking = stations(scenario).ranking
    # The train stands from 600 to 1,800 s, and the next can come in only when it has cleared x, 90 s later.
    assert ranking[0][:6] == ("B", "station", "B track 1", "day", 1, 1200 + 90)
    assert [row.occupancy_s for row in ranking if row.kind == "switch group"] == [2 * 90]


def test_under_blocking_a_section_takes_its_blocking_time():
    result = stations(high_speed_line([train("X", "AC"), train("Y", "AC", earliest=600)]))
    assert result.bottleneck[:6] == ("A > B", "section", "A > B", "day", 2, 2 * 57)


def test_a_timetable_with_conflicts_is_rated_and_its_clash_named():
    trains = [train(name, "AC", stops="B", dwell_s={"B": 600}, earliest=s) for name, s in (("X", 0), ("Y", 180))]
    result = stations(line([2, 1, 2], trains))
    first = result.summary()["stations"][0]
    assert (first["station"], sorted(first["clash"]), len(first["left_out"])) == ("B", ["X", "Y"], 1)
    assert (first["tracks_needed"], result.bottleneck.occupancy_s) == (2, 1200)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("pause=1", "the nearest is 'pause_s'"),
        ("pause_s=1.5", "must be whole seconds"),
        ("pause_s=-1", "must be 0 or more"),
        ("track_idle=20", "must be a share below 1"),
        ("track_use=90", "must be a share up to 1"),
        ("fixed_s=86400", "no time for trains"),
    ],
)
def test_bad_settings_are_named(setting, message):
    with pytest.raises(InputError, match=message):
        stations(stopping(2), options=StationOptions().with_settings([setting]))


def test_parallel_routes_multiply_the_capacity_of_a_throat():
    # Six trains in the peak hour each take a throat for 90 s, of the 54 min that each route has.
    scenario = stopping(2, station={"B": {"parallel_routes": 2}})
    assert at(stations(scenario), "B", "peak")["throat_capacity"] == approx(2 * 54 / 1.5)
