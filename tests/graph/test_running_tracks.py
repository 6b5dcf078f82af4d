"""Sections of three and four tracks, worked out by hand."""

import pytest
from attrs import evolve

from railsim import InputError, check, compress, load_scenario, read_timetable, save_scenario, simulate, write_timetable
from railsim.model import Rules, SectionTrack, Timetable, TrainClass
from tests.support import headways, line, timetable, train

CLASSES = [TrainClass(id="S"), TrainClass(id="F")]
SYSTEMS = [headways(), Rules(separation="blocking")]


def wide(tracks, trains, rules=None, listed=(), stations=(4, 4)):
    """10 km on which class S takes 20 min and F takes 5. `listed` gives each track's direction and speed."""
    scenario = line(stations, trains, rules, CLASSES, run_s={"S": 1200, "F": 300}, blocks=5)
    rows = (
        SectionTrack(origin="A", destination="B", id=name, direction=direction, speed_kmh=speed_kmh)
        for name, direction, speed_kmh in listed
    )
    sections = tuple(evolve(section, tracks=tracks) for section in scenario.sections)
    return evolve(scenario, sections=sections, section_tracks=tuple(rows))


def on_lines(plan, **lines):
    calls = {name: (evolve(own[0], line=lines.get(name, "")), *own[1:]) for name, own in plan.calls.items()}
    return Timetable(calls)


def lines_of(plan):
    return {name: calls[0].line for name, calls in plan.calls.items()}


PAIR = [train("slow", "AB", "S"), train("fast", "AB", "F", earliest=300)]
PASSING = timetable(slow="A 0:00, B 0:20", fast="A 0:05, B 0:10")


@pytest.mark.parametrize(
    ("tracks", "down", "up"),
    [(1, "1", "1"), (2, "1", "2"), (3, "12", "32"), (4, "12", "34"), (5, "123", "453"), (8, "1234", "5678")],
)
def test_tracks_are_numbered_from_the_down_side(tracks, down, up):
    lines = wide(tracks, []).network.running_lines
    assert ("".join(lines["A", "B"]), "".join(lines["B", "A"])) == (down, up)


@pytest.mark.parametrize("rules", SYSTEMS)
@pytest.mark.parametrize(("tracks", "runs"), [(2, False), (3, True), (4, True)])
def test_a_train_overtakes_on_the_open_line_where_there_is_a_track_for_it(rules, tracks, runs):
    scenario = wide(tracks, PAIR, rules)
    assert check(scenario, PASSING).passed == runs
    summary = simulate(scenario, PASSING).summary()
    assert (summary["delay_s"] == 0, summary["overtakings"]) == (runs, int(runs))


@pytest.mark.parametrize("rules", SYSTEMS)
def test_a_given_track_stays(rules):
    scenario = wide(4, PAIR, rules)
    assert lines_of(check(scenario, on_lines(PASSING, fast="1")).timetable) == {"slow": "2", "fast": "1"}
    conflicts = check(scenario, on_lines(PASSING, slow="2", fast="2")).conflicts
    assert {conflict.resource[:13] for conflict in conflicts} == {"A > B track 2"}


@pytest.mark.parametrize("rules", SYSTEMS)
@pytest.mark.parametrize(("tracks", "runs"), [(3, False), (4, True)])
def test_a_reversible_track_takes_one_direction_at_a_time(rules, tracks, runs):
    trains = [*PAIR, train("slow up", "BA", "S"), train("fast up", "BA", "F")]
    up = timetable(**{"slow up": "B 0:00, A 0:20", "fast up": "B 0:05, A 0:10"})
    assert check(wide(tracks, trains, rules), Timetable(PASSING.calls | up.calls)).passed == runs


def test_the_chooser_looks_ahead():
    # The slow down train must leave the middle track to the two up trains, though the fast one sets off after it.
    trains = [train("fast", "AB", "F"), train("slow", "AB", "S"), train("U1", "BA", "S"), train("U2", "BA", "F")]
    plan = timetable(fast="A 0:00, B 0:05", slow="A 0:01, B 0:21", U1="B 0:06, A 0:26", U2="B 0:10, A 0:15")
    result = check(wide(3, trains), plan)
    assert (result.conflicts, result.timetable.calls["fast"][0].line) == ((), "2")


def test_a_slow_track_lengthens_the_run():
    scenario = wide(3, PAIR, listed=[("fast", "down", None), ("relief", "down", 60), ("up", "up", None)])
    assert lines_of(check(scenario, PASSING).timetable) == {"slow": "relief", "fast": "fast"}
    (conflict,) = check(scenario, on_lines(PASSING, fast="relief")).conflicts
    assert (conflict.kind, conflict.missing_s) == ("running", 600 - 300)


def test_trains_on_parallel_tracks_leave_together_unless_the_throat_is_narrow():
    scenario = wide(4, [train("X", "AB", "F"), train("Y", "AB", "F")], Rules(separation="blocking"))
    assert check(scenario).passed
    narrow = evolve(scenario, stations=(evolve(scenario.stations[0], parallel_routes=1), scenario.stations[1]))
    assert {conflict.resource for conflict in check(narrow).conflicts} == {"A down exit throat"}


def test_two_tracks_each_way_halve_the_occupancy():
    trains = [train(f"T{n}", "AB", "F", earliest=120 * (n // 2)) for n in range(20)]
    assert compress(wide(4, trains)).occupancy_s == 10 * 120
    assert compress(wide(2, trains)).occupancy_s == 20 * 120


def test_the_tracks_are_saved_and_read(tmp_path):
    scenario = wide(3, PAIR, listed=[("a", "down", None), ("b", "both", 80), ("c", "up", None)])
    save_scenario(scenario, tmp_path)
    assert load_scenario(tmp_path) == scenario
    plan = simulate(scenario, PASSING).timetable
    write_timetable(plan, scenario, tmp_path / "run.csv")
    assert (tmp_path / "run.csv").read_text().splitlines()[:2] == [
        "train,station,arrival,departure,line",
        "slow,A,00:00:00,00:00:00,b",
    ]
    assert read_timetable(tmp_path / "run.csv", scenario) == plan


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wide(9, []), "tracks: must be from 1 to 8"),
        (
            lambda: wide(3, [], listed=[("a", "down", None)]),
            "row 1, id: 1 track is listed for a section with tracks = 3",
        ),
        (lambda: wide(2, [], listed=[("a", "down", None), ("a", "up", None)]), "row 2, id: .* is listed twice"),
        (lambda: wide(1, PAIR, listed=[("a", "up", None)]), "slow finds no down track from A to B"),
        (
            lambda: check(wide(4, PAIR), on_lines(PASSING, fast="3")),
            "line: fast cannot use track '3' .* it can use 1, 2",
        ),
        (lambda: check(wide(2, PAIR), on_lines(PASSING, fast="2")), "fast cannot use track '2'"),
    ],
)
def test_bad_tracks_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def _every_20_min(*classes):
    starts = range(0, 7200, 1200 // len(classes))
    return [train(f"T{n}", "AB", classes[n % len(classes)], earliest=start_s) for n, start_s in enumerate(starts)]


def test_fast_and_slow_trains_take_tracks_of_their_own():
    lines = lines_of(check(wide(4, _every_20_min("F", "S"))).timetable)
    assert list(lines.values()) == ["1", "2"] * 6


def test_like_trains_take_the_tracks_in_turn_which_halves_the_occupancy():
    trains, rules = _every_20_min("F"), headways(departure=180, arrival=180)
    two, four = (compress(wide(tracks, trains, rules), period=(0, 7200)).summary() for tracks in (2, 4))
    assert (two["occupancy_s"], four["occupancy_s"]) == (6 * 180, 3 * 180)


def test_compress_warns_of_a_track_that_no_train_takes():
    warned = [
        any("No train takes A - B track 2" in warning for warning in compress(wide(n, _every_20_min("F"))).warnings)
        for n in (2, 3, 4)
    ]
    assert warned == [False, True, False]


def test_with_no_timetable_a_train_on_a_slower_track_takes_the_time_that_it_needs():
    listed = [("main", "down", None), ("relief", "down", 100), ("up", "up", None)]
    result = check(wide(3, [train(name, "AB", "F") for name in "XY"], listed=listed))
    assert result.passed
    # 10 km at 100 km/h.
    assert [calls[-1].arrival for calls in result.timetable.calls.values()] == [300, 360]


def test_an_overtaking_on_the_open_line_is_timed_where_the_two_are_level():
    # t / 20 = (t - 5) / 5 at t = 6 min 40 s.
    assert list(simulate(wide(4, PAIR), PASSING).tables()["encounters"]["time"]) == ["00:06:40"]
