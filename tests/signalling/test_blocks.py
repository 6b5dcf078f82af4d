from attrs import evolve

from railsim.graph import EventGraph
from tests.support import high_speed_line, timetable, train


def spans(scenario, plan=None):
    graph = EventGraph(scenario)
    holds = graph.holds(plan or graph.unhindered_timetable())
    return {resource.name: group[0][:2] for resource, group in holds.items()}


def test_a_passing_train_holds_a_block_for_its_six_parts():
    # Block 3 is entered at 40 s: set-up 5, sight 3 and approach 20 before; running 20, clearing 4, release 5 after.
    assert spans(high_speed_line([train("X", "AC")]))["A > B block 3"] == (12, 69)


def test_overlap_delays_the_release():
    assert spans(high_speed_line([train("X", "AC")], overlap_m=300))["A > B block 3"] == (12, 72)


def test_a_passing_train_holds_a_station_no_longer_than_the_blocks_beside_it():
    held = spans(high_speed_line([train("X", "AC")]))
    assert held["B down entry throat"] == (172, 205)
    assert held["B down tracks"] == (172, 209)
    assert held["B down exit throat"] == (172, 211)
    assert held["B > C block 1"] == (172, 229)


def test_a_stopping_train_frees_the_line_and_throat_but_keeps_its_track():
    # It brakes from km 10 at 100 s, enters the last block sqrt(2 * 2000 / 0.5) = 89.4 s before its arrival at 300 s,
    # and leaves at 420 s. Its tail clears the starter sqrt(2 * 400 / 0.5) = 40 s later.
    held = spans(high_speed_line([train("X", "AC", stops="B")]))
    assert held["A > B block 10"][1] == 305
    assert held["B down entry throat"] == (202, 305)
    assert held["B down tracks"] == (202, 465)


def test_a_departing_train_has_no_approach_time():
    held = spans(high_speed_line([train("X", "AC", stops="B")], approach_blocks=3))
    assert [held[f"B > C block {number}"][0] for number in range(1, 6)] == [412, 412, 412, 412, 501]


def test_the_stairway_stretches_with_the_running_time():
    plan = timetable(X="A 0:00, B 0:06:40, C 0:13:20")
    assert spans(high_speed_line([train("X", "AC")]), plan)["A > B block 3"] == (32, 133)


def test_lock_starts_round_down_and_ends_round_up():
    held = spans(high_speed_line([train("X", "AC")], setup_s=5.5, release_s=4.5))
    assert held["A > B block 3"] == (11, 69)


def test_unequal_blocks_are_met_in_reverse_on_the_way_up():
    scenario = high_speed_line([train("X", "CA")])
    first = evolve(scenario.sections[0], blocks=None, blocks_m=(4000.0, 16000.0))
    held = spans(evolve(scenario, sections=(first, scenario.sections[1])))
    assert (held["B > A block 2"], held["B > A block 1"]) == ((172, 369), (192, 409))
