"""UIC 406 occupancy: periods, line sections, the curve over the day, and the causes."""

import random
from itertools import combinations, pairwise

import pytest
from attrs import evolve
from hypothesis import given, settings
from scipy.optimize import linprog

from railsim import check, compress, load_example, load_scenario, stations
from railsim.analysis.encounters import encounters
from railsim.graph import EventGraph
from railsim.model import Blocking, Call, Rules, Section, Station, Timetable, TrainClass, calls_at, parse_clock
from tests.strategies import any_scenario, seeds
from tests.support import ROOT, headways, high_speed_line, line, timetable, train

HOUR = 3600


def fault(name):
    return load_scenario(ROOT / "tests" / "faults" / name)


def span(text):
    return tuple(map(parse_clock, text.split("-")))


def every(interval_s, count, way, first_s=0, kind="T", **fields):
    return [train(f"{kind}{way}{n}", way, kind, earliest=first_s + n * interval_s, **fields) for n in range(count)]


@pytest.mark.parametrize(("period", "hours"), [("08:00-09:00", 1), ("08:17-09:17", 1), ("08:00-12:00", 4)])
def test_hourly_trains_on_single_track_repeat_after_58_minutes(period, hours):
    # Between two meets each direction takes 3 x 8 min of running, 2 x 2 min of dwell and 1 min for the crossing.
    result = compress(fault("occupancy-hourly-single-track"), period=span(period))
    assert result.occupancy_s == hours * 2 * (3 * 480 + 2 * 120 + 60)
    assert result.summary()["cause"] == "single track"


def test_a_day_that_runs_past_midnight_is_one_day():
    summary = compress(fault("occupancy-day-past-midnight")).summary()
    assert (summary["occupancy_s"], summary["period_s"]) == (119 * 180, 86_400)


def test_trains_round_the_clock_meet_those_of_the_next_day():
    scenario = fault("occupancy-hourly-single-track")
    calls = {
        f"{way}{hour}": tuple(
            Call(call.station, call.arrival + (hour - 6) * HOUR, call.departure + (hour - 6) * HOUR)
            for call in scenario.timetable.calls[f"{way}6"]
        )
        for way in "DU"
        for hour in range(24)
    }
    trains = [evolve(scenario.routes[f"{name[0]}6"].train, id=name) for name in calls]
    result = compress(scenario.with_trains(trains, timetable=Timetable(calls)))
    # A meet with a train of another day is not known as one, so the spare minute of that stop stays.
    assert (result.occupancy_s, result.warnings) == (24 * 58 * 60 + 60, ())


def test_one_hour_of_trains_is_not_passed_off_as_a_day():
    result = compress(fault("occupancy-one-hour-given"))
    peak = result.summary()["peak"]
    assert (peak["period"], peak["occupancy_rate"]) == (["07:00:00", "08:00:00"], 15 * 180 / HOUR)
    assert "A whole day was assumed" in result.warnings[0]
    assert "75.0%" in result.describe()[1]
    assert "Room for" not in "".join(result.describe())


@pytest.mark.parametrize("minute", range(0, 60, 7))
def test_a_repeating_speed_mix_gives_one_figure_wherever_the_hour_starts(minute):
    # The fast train may leave 50 + 3 - 7 min after the slow one, and the next slow one 2 min after that.
    classes = [TrainClass(id="S"), TrainClass(id="F")]
    trains = every(HOUR, 6, "AB", kind="S") + every(HOUR, 6, "AB", 48 * 60, "F")
    scenario = line([2, 2], trains, headways(120, 180), classes, run_s={"S": 3000, "F": 420})
    summary = compress(scenario, period=(2 * HOUR + 60 * minute, 3 * HOUR + 60 * minute)).summary()
    assert (summary["occupancy_s"], summary["cause"]) == (48 * 60, "speed mix")
    assert "50 min" in summary["reason"] and "7 min" in summary["reason"]


def test_a_train_partly_in_the_period_counts_for_that_part():
    scenario = line([2, 2], [train("D", "AB"), train("U", "BA", earliest=2400)], single=True, run_s={"T": 2400})
    assert compress(scenario, period=(1200, 3000)).occupancy_s == 1800
    assert compress(scenario, period=(1200, 6000)).occupancy_s == 1200 + 2400


def test_more_trains_than_fit_take_more_than_the_hour():
    result = compress(line([9, 9], every(144, 25, "AB"), headways(180, 180)), period=(0, HOUR))
    assert result.figures.occupancy_rate == pytest.approx(25 * 180 / HOUR, abs=0.011)
    assert "conflicts" in result.warnings[0]


def test_a_network_is_divided_where_the_traffic_or_the_track_changes():
    trains = every(600, 10, "AE") + every(600, 10, "AC", 300)
    scenario = line([4] * 5, trains)
    scenario = evolve(scenario, sections=(*scenario.sections[:3], evolve(scenario.sections[3], tracks=1)))
    summary = compress(scenario).summary()
    rows = [(row["line_section"], row["occupancy_s"]) for row in summary["line_sections"]]
    assert rows == [("A - C", 20 * 120), ("C - D", 10 * 120), ("D - E", 10 * 120)]
    assert (summary["line_section"], summary["occupancy_s"]) == rows[0]


def test_one_train_in_twenty_does_not_divide_a_line():
    scenario = line([4] * 3, [*every(600, 19, "AC"), train("short", "AB", earliest=300)])
    assert [row["line_section"] for row in compress(scenario).summary()["line_sections"]] == ["A - C"]


def test_a_corridor_is_also_given_in_one_piece():
    classes = [TrainClass(id="S"), TrainClass(id="F")]
    trains = [train("S", "AC", "S"), train("F", "AC", "F", earliest=HOUR), train("X", "AB", "F", earliest=2 * HOUR)]
    scenario = line([2, 2, 2], trains, headways(), classes, run_s={"S": 900, "F": 300})
    summary = compress(scenario, corridor=("A", "C")).summary()
    assert (summary["occupancy_s"], summary["undivided"]["occupancy_s"]) == (600 + 3 * 120, 1200 + 3 * 120)


def test_every_figure_is_of_the_same_period():
    scenario = line([2, 2, 2], [*every(HOUR, 2, "AB"), *every(300, 6, "BC", 5 * HOUR)])
    summary = compress(scenario, period=(0, HOUR)).summary()
    assert [(row["section"], row["occupancy_s"]) for row in summary["sections"]] == [("A > B", 120), ("B > C", 0)]


def test_the_peak_is_the_fullest_hour_and_not_the_one_with_most_trains():
    classes = [TrainClass(id="S"), TrainClass(id="F")]
    mixed = [train("slow", "AB", "S", earliest=5 * HOUR), train("fast", "AB", "F", earliest=5 * HOUR + 2400)]
    scenario = line([2, 2], every(600, 6, "AB", kind="F") + mixed, headways(), classes, run_s={"S": 2400, "F": 300})
    result = compress(scenario, period="peak")
    assert (result.period, result.occupancy_s) == ((5 * HOUR, 6 * HOUR), 2100 + 2 * 120)
    assert result.tables()["curve"].occupancy_s.max() == result.occupancy_s


def test_a_long_block_is_named():
    scenario = high_speed_line(every(600, 3, "AC"), approach_blocks=0)
    long_block = evolve(scenario.sections[0], blocks=None, blocks_m=(2000, 10_000, 2000, 2000, 2000, 2000))
    summary = compress(evolve(scenario, sections=(long_block, scenario.sections[1]))).summary()
    assert (summary["cause"], summary["bottleneck"]) == ("block", "A > B block 2")
    assert summary["mean_headway_s"] == 8 + 100 + 4 + 5


def shuttle(turn_s, tracks):
    """One vehicle that makes six round trips on double track."""
    ways = ["AB", "BA"] * 6
    trains = [
        train(f"R{n}", way, earliest=n * 1800, becomes=f"R{n + 1}" if n < 11 else None, dwell_s={way[1]: turn_s})
        for n, way in enumerate(ways)
    ]
    return line([tracks, tracks], trains)


def test_a_terminus_is_named():
    summary = compress(shuttle(900, 1)).summary()
    assert (summary["occupancy_s"], summary["cause"]) == (6 * 900, "terminus")


def test_a_shuttle_does_not_fill_the_line_by_waiting_for_itself():
    assert compress(shuttle(60, 2)).occupancy_s == 6 * 120


def test_a_corridor_keeps_a_turn_whole():
    result = compress(shuttle(900, 1), corridor=("A", "B"))
    assert (result.occupancy_s, result.passed) == (6 * 900, True)
    assert not any("conflict" in warning for warning in result.warnings)


def test_trains_that_stand_all_hour_fill_the_station():
    scenario = line([2, 2, 2], [train(name, "AC", stops="B") for name in "XY"])
    plan = timetable(X="A 0:00, B 0:10-3:00, C 3:10", Y="A 0:05, B 0:15-3:05, C 3:15")
    assert compress(scenario, plan, period=(HOUR, 2 * HOUR)).occupancy_s == HOUR
    assert compress(scenario, Timetable({"X": plan.calls["X"]}), period=(HOUR, 2 * HOUR)).occupancy_s == HOUR // 2


def test_no_station_of_the_terminal_takes_more_than_its_peak_hour():
    assert all(row["peak"]["occupancy_rate"] <= 1 for row in stations(load_example("terminal")).summary()["stations"])


@settings(max_examples=150)
@given(seeds)
def test_a_conflict_free_timetable_never_occupies_more_than_its_period(seed):
    rng = random.Random(seed)
    scenario = compress(any_scenario(seed, trains=12)).tightest_scenario
    plan = scenario.timetable
    start_s = rng.randrange(plan.start_s, plan.end_s)
    result = compress(scenario, period=(start_s, start_s + rng.choice([300, 1800, HOUR]) + plan.end_s - start_s))
    for start_s in (plan.start_s, rng.choice([calls[0].departure for calls in plan.calls.values()])):
        summary = compress(scenario, period=(start_s, start_s + rng.choice([120, 900, HOUR]))).summary()
        assert all(row["occupancy_rate"] <= 1 for row in summary["line_sections"] + summary["sections"])
    assert result.tables()["curve"].occupancy_rate.max() <= 1


def repeating_line(rng):
    """A few trains over a whole line, repeated with no conflict at a period that interleaves them if it can."""
    classes = [TrainClass(id=name, length_m=200, min_dwell_s=60, may_wait=True) for name in "SF"]
    rules = rng.choice([headways(120, 180, 60), Rules(separation="blocking", blocking=Blocking())])
    single = rng.random() < 0.5
    ids = "ABCDE"
    pattern = [
        train(f"P{n}", rng.choice(["AE", "EA"]), rng.choice("SF"), stops="BCD", earliest=rng.randrange(0, 1800, 60))
        for n in range(rng.randint(2, 3))
    ]
    scenario = evolve(
        line([2, 2], [], rules, classes, run_s={}),
        stations=tuple(Station(id=name, tracks=20) for name in ids),
        sections=tuple(
            Section(
                origin=a,
                destination=b,
                length_km=8,
                tracks=1 if single else 2,
                blocks=2,
                run_s={"S": rng.randrange(420, 900), "F": rng.randrange(240, 420)},
            )
            for a, b in pairwise(ids)
        ),
    ).with_trains(pattern)
    one = compress(scenario).tightest
    for period_s in range(rng.randrange(600, 1800), 10 * HOUR, 97):
        laps = 6 * (one.end_s - one.start_s) // period_s + 6
        trains = [evolve(t, id=f"{t.id}/{lap}", earliest=None) for lap in range(laps) for t in pattern]
        routes = scenario.routes
        calls = {
            f"{name}/{lap}": calls_at(routes[name], [time_s + lap * period_s for time_s in one.events(name)])
            for lap in range(laps)
            for name in one.calls
        }
        repeated = scenario.with_trains(trains, timetable=Timetable(calls))
        if check(repeated).passed:
            return repeated, period_s, laps
    raise AssertionError("the trains never get clear of their repeats")


def shortest_period_by_linear_programme(scenario, middle_lap):
    """Every pair of locks keeps its order. A train moves as its repeats do, and may stand longer where it waits."""
    plan = scenario.timetable
    waits = {
        (visit.train.split("/")[0], visit.call)
        for met in encounters(scenario, plan)
        for visit in ((met.first, met.second) if met.kind == "meet" else (met.first,))
        if visit.train.endswith(f"/{middle_lap}") and 0 < visit.call < 4
    }
    columns = {"period": 0}

    def column(name, event):
        return columns.setdefault((name, sum(t == name and 2 * call < event for t, call in waits)), len(columns))

    rules = []  # The first column plus laps of the period is at least the second plus the seconds.
    for name, call in waits:
        arrival_s, departure_s = plan.events(f"{name}/0")[2 * call : 2 * call + 2]
        rules.append((column(name, 2 * call + 1), column(name, 2 * call), 0, 60 - (departure_s - arrival_s)))
    period_s = plan.calls["P0/1"][0].departure - plan.calls["P0/0"][0].departure
    for resource, holds in EventGraph(scenario).holds(plan).items():
        for leader, follower in combinations(holds, 2) if resource.exclusive else ():
            (one, lap), (other, other_lap) = leader.train.split("/"), follower.train.split("/")
            gap_s = resource.gap_between(leader.lock.use, follower.lock.use)
            if gap_s is not None and int(lap) == middle_lap:
                laps = int(other_lap) - int(lap)
                needed_s = leader.end_s + gap_s - follower.start_s + laps * period_s
                rules.append(
                    (column(other, follower.lock.start.event), column(one, leader.lock.end.event), laps, needed_s)
                )
    rows = [[0] * len(columns) for _ in rules]
    for row, (later, earlier, laps, _) in zip(rows, rules):
        row[later] -= 1
        row[earlier] += 1
        row[0] -= laps
    costs = [1] + [0] * (len(columns) - 1)
    return linprog(costs, rows, [-needed_s for *_, needed_s in rules], bounds=(None, None)).fun


@pytest.mark.parametrize("seed", range(25))
def test_a_repeating_timetable_occupies_the_shortest_period_at_which_it_can_repeat(seed):
    rng = random.Random(seed)
    scenario, period_s, laps = repeating_line(rng)
    expected_s = shortest_period_by_linear_programme(scenario, laps // 2)
    for _ in range(2):
        start_s = (scenario.timetable.start_s + scenario.timetable.end_s) // 2 - rng.randrange(period_s)
        assert compress(scenario, period=(start_s, start_s + period_s)).occupancy_s == pytest.approx(expected_s, abs=1)


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def repeated(period_s, laps, **pattern):
    one = timetable(**pattern)
    return Timetable(
        {
            f"{name}{lap}": one.retimed({name: [time_s + lap * period_s for time_s in one.events(name)]}).calls[name]
            for lap in range(laps)
            for name in pattern
        }
    )


def on_line(tracks, plan, stops="", **section):
    trains = [train(name, own[0].station + own[-1].station, stops=stops) for name, own in plan.calls.items()]
    return evolve(line(tracks, trains, headways(crossing=60), single=True, **section), timetable=plan)


def test_single_track_is_not_divided_where_trains_cannot_cross():
    through = {"D": "A 0:00, B 0:10, C 0:20", "U": "C 0:22, B 0:32, A 0:42"}
    scenario = on_line([2, 1, 2], repeated(66 * 60, 4, **through, d="A 0:43, B 0:53", u="B 0:54, A 1:04"))
    summary = compress(scenario, period=(66 * 60, 132 * 60)).summary()
    assert (summary["line_section"], summary["occupancy_s"]) == ("A - C", 2 * 21 * 60 + 2 * 11 * 60)


def test_a_terminus_that_is_full_of_long_turns_is_warned_of():
    scenario = shuttle(60, 1)
    assert warns(compress(scenario, period=(0, 6 * HOUR)), "B down tracks are held for 33%")


def test_a_peak_of_two_trains_is_warned_of_unless_it_lasts():
    pair = {"D": "A 0:00, B 0:28", "U": "B 0:29, A 0:57"}
    run = {"run_s": {"T": 28 * 60}}
    assert warns(compress(on_line([2, 2], repeated(2 * HOUR, 8, **pair), **run)), "too short to judge")
    assert not warns(compress(on_line([2, 2], repeated(HOUR, 16, **pair), **run)), "too short to judge")


def test_one_direction_of_single_track_is_warned_of():
    assert warns(compress(fault("occupancy-hourly-single-track"), direction="down"), "leaves out the opposing trains")


def test_a_second_day_that_is_mostly_empty_is_warned_of():
    assert warns(compress(line([2, 2], every(HOUR, 32, "AB"))), "Whole days were assumed")


def test_a_faster_repeating_timetable_still_has_one_figure():
    # At twice the speed the runs between two meets take 3 x 4 min, with 2 x 2 min of dwell and 1 min to cross.
    scenario = fault("occupancy-hourly-single-track")
    result = compress(scenario, period=span("09:00-10:00"), speed_kmh=150)
    assert result.occupancy_s == 2 * (3 * 240 + 2 * 120 + 60)
    assert warns(result, "75 km/h, was taken as its top speed")
    assert warns(compress(scenario, speed_kmh=50), "no longer fit")


def test_each_running_track_is_a_section_of_its_own():
    scenario = line([4, 4], [*every(600, 3, "AB"), train("beside", "AB"), train("up", "BA")])
    summary = compress(evolve(scenario, sections=(evolve(scenario.sections[0], tracks=3),))).summary()
    rows = {row["section"]: row["occupancy_s"] for row in summary["sections"]}
    assert rows == {"A > B track 1": 3 * 120, "A - B track 2": 120, "B > A track 3": 120}
    assert summary["directions"] == {}
