import pytest
from attrs import evolve

from railsim import InputError, check, compress, load_example
from railsim.analysis.uic406.occupation import Occupation
from railsim.analysis.uic406.passages import Booking, Passage
from railsim.graph import Hold, Lock, Moment, Resource, Use
from railsim.model import Closure, TrainClass
from tests.support import headways, high_speed_line, line, timetable, train


def hourly(count, way="AC", **fields):
    return [train(f"{way}{number}", way, earliest=3600 * number, **fields) for number in range(count)]


def stairways(**trains):
    """The passages of trains given as {resource: (locked, freed)} after their reference time, in this order."""
    resources, passages = {}, []
    scenario = line([2, 2], [train(name, "AB") for name in trains])
    for number, (name, spans) in enumerate(trains.items()):
        events, holds = [10_000 * number] * 4, []
        for key, (start, end) in spans.items():
            resource = resources.setdefault(key, Resource(str(key), "block", ""))
            lock = Lock(resource, 0, Moment(1, 0, start), Moment(1, 0, end), Use("T", False, True))
            holds.append(Booking(events[0], number, Hold(*lock.span(events), name, lock)))
        passages.append(Passage(scenario.routes[name], 0, 1, events, holds, {}))
    return Occupation(passages).every_day(86_400)


@pytest.mark.parametrize(("approach_blocks", "headway_s"), [(0, 37), (1, 57), (3, 97), (7, 177)])
def test_closed_form_headways(approach_blocks, headway_s):
    summary = compress(high_speed_line(hourly(5), approach_blocks)).summary()
    assert (summary["occupancy_s"], summary["mean_headway_s"]) == (5 * headway_s, headway_s)
    assert summary["makespan_s"] == 4 * headway_s + 400


def test_the_headway_example_of_egtrains_capacity_guide():
    freed = [146, 201, 257, 674, 748, 803, 859, 937]
    locked = [199, 193.5, 275.5, 342.5, 666.5, 871.5, 954.5, 1009.5]
    # The guide gives one edge of each stairway. The others lie 2,000 s out, which adds 4,000 s to the cycle.
    period_s, chain, *_ = stairways(
        leader={block: (-2000, time - 59) for block, time in enumerate(freed, 1)},
        follower={block: (time - 199, 2000) for block, time in enumerate(locked, 1)},
    )
    assert period_s == 4000 + 472
    assert [link.resource.name for link in chain if link.leader.train == "leader"] == ["4"]


def test_the_cycle_example_of_egtrains_capacity_guide():
    occupied = stairways(P={"Z": (0, 100)}, A={"X": (0, 120), "Y": (100, 220), "Z": (200, 320)})
    assert occupied.occupancy_s == 220


def test_rate_consumption_and_spare_trains():
    scenario = line([2, 2, 2], hourly(4), headways(300, 180))
    peak = compress(scenario, period=(0, 7200)).summary()
    assert (peak["trains"], peak["occupancy_s"], peak["limit"]) == (2, 600, 0.75)
    assert (peak["occupancy_rate"], peak["consumption"]) == pytest.approx((600 / 7200, 600 / 5400))
    assert peak["spare_trains"] == 5400 // 300 - 2
    assert compress(scenario, line_type="suburban").summary()["limit"] == 0.70
    assert compress(scenario, limit=0.5).summary()["spare_trains"] == 43_200 // 300 - 4


def test_of_like_trains_the_peak_is_the_hour_with_most():
    scenario = line([2, 2, 2], [*hourly(4), train("extra", "AC", earliest=9000)])
    assert compress(scenario, period="peak").period == (7200, 10_800)


def test_a_fast_train_behind_a_slow_one_and_the_critical_chain():
    classes = [TrainClass(id="slow"), TrainClass(id="fast")]
    trains = [train("S", "AB", "slow"), train("F", "AB", "fast", earliest=3600)]
    summary = compress(line([2, 2], trains, headways(120, 180), classes, run_s={"slow": 900, "fast": 300})).summary()
    assert (summary["makespan_s"], summary["occupancy_s"]) == (900 + 180, 900 + 180 - 300 + 120)
    assert [tuple(link.values()) for link in summary["critical"]] == [
        ("A > B arrival", "S", "F"),
        ("A > B departure", "F", "S"),
    ]


def test_an_overtaking_stays_and_its_buffers_go():
    scenario = line([2, 2, 2], [train("X", "AC"), train("Y", "AC")])
    result = compress(scenario, timetable(X="A 0:00, B 0:10-0:50, C 1:00", Y="A 0:20, B 0:30, C 0:40"))
    assert result.timetable == timetable(X="A 0:00, B 0:10-0:14, C 0:24", Y="A 0:02, B 0:12, C 0:22")


def test_stops_and_running_times_stay():
    scenario = line([2, 2, 2], [train("X", "AC", stops="B"), train("Y", "AC")])
    result = compress(scenario, timetable(X="A 0:00, B 0:12-0:15, C 0:25", Y="A 2:00, B 2:10, C 2:20"))
    assert result.timetable == timetable(X="A 0:00, B 0:12-0:15, C 0:25", Y="A 0:07, B 0:17, C 0:27")


def test_single_track_is_used_by_one_direction_after_the_other():
    trains = [train("D", "AB"), train("U", "BA", earliest=3600)]
    summary = compress(line([2, 2], trains, headways(crossing=60), single=True)).summary()
    assert (summary["occupancy_s"], summary["directions"]) == (2 * (600 + 60), {})


def test_directions_sections_and_the_bottleneck():
    scenario = line([2, 2, 2], [*hourly(2), *hourly(1, "CA"), train("short", "BC", earliest=1800)])
    summary = compress(scenario).summary()
    assert {name: part["occupancy_s"] for name, part in summary["directions"].items()} == {"down": 360, "up": 120}
    assert [(row["section"], row["occupancy_s"]) for row in summary["sections"][:2]] == [("B > C", 360), ("A > B", 240)]
    assert compress(scenario, direction="up").occupancy_s == 120
    part = compress(scenario, corridor=("A", "B"))
    assert (part.occupancy_s, part.makespan_s, part.passed) == (240, 720, True)


def test_what_if():
    scenario = high_speed_line(hourly(3))
    assert compress(scenario, approach_blocks=3).occupancy_s == 3 * 97
    assert compress(scenario, speed_kmh=180).occupancy_s == 3 * (8 + 40 + 40 + 8 + 5)
    with_headways = evolve(scenario, rules=evolve(scenario.rules, headway_s=headways(200, 100).headway_s))
    assert compress(with_headways, separation="headway").occupancy_s == 3 * 200
    with pytest.raises(InputError, match=r"separation: needs departure .* under \[rules.headway_s\]"):
        compress(scenario, separation="headway")


def test_conflicts_are_named_and_resolved_by_a_replay():
    scenario = line([2, 2, 2], [train("X", "AC"), train("Y", "CA", earliest=300)], single=True)
    result = compress(scenario)
    assert "unhindered runs have 1 conflict" in result.warnings[-1]
    assert check(scenario, result.timetable).passed


def test_the_timetable_keeps_windows_that_the_figures_ignore():
    scenario = line([2, 2], [train("X", "AB", latest=600), train("Y", "AB", earliest=7200)])
    result = compress(scenario)
    assert result.makespan_s == 720
    assert result.timetable == timetable(X="A 0:10, B 0:20", Y="A 2:00, B 2:10")
    assert check(result.tightest_scenario).passed


def test_windows_that_cannot_be_kept_are_reported():
    result = compress(line([2, 2], [train(name, "AB", latest=0) for name in "XY"]))
    assert (result.keeps_windows, result.passed, result.timetable) == (False, True, result.tightest)


def test_maintenance_is_kept_clear_and_shortens_the_period():
    scenario = line([2, 2], [train("X", "AB"), train("Y", "AB", earliest=3000)], closed=(Closure(3300, 7200),))
    result = compress(scenario)
    assert check(scenario, result.timetable).passed
    assert result.summary()["period_s"] == 86_400 - 3900


def test_the_beijing_tianjin_example_has_the_papers_size():
    scenario = load_example("beijing-tianjin")
    assert (len(scenario.trains), sum(section.blocks for section in scenario.sections)) == (131, 56)
    assert compress(scenario, approach_blocks=3).makespan_s < compress(scenario).makespan_s


def test_an_empty_direction_is_blamed_and_not_the_corridor():
    with pytest.raises(InputError, match="direction: no train runs up there"):
        compress(line([2, 2, 2], hourly(2)), corridor=("A", "B"), direction="up")


def test_one_train_is_told_in_the_singular():
    assert compress(line([2, 2, 2], hourly(1))).describe()[0].startswith("1 train occupies 2 min")
