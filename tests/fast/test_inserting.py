import pytest

from railsim import check, compress
from railsim.analysis.conflicts import find_conflicts
from railsim.analysis.uic406.arrangement import lawful
from railsim.fast.inserting import insert_in_turn
from railsim.graph import EventGraph
from railsim.model import Closure, TrainClass
from tests.strategies import any_scenario
from tests.support import headways, line, timetable, train


def test_a_train_waits_at_its_stop_for_no_longer_than_it_may():
    """X is on B - C until 0:20, so Y leaves B then. It may stand 4 minutes, and so leaves A at 0:06."""
    kind = TrainClass(id="T", min_dwell_s=60, max_dwell_s=240)
    trains = [train("X", "DB"), train("Y", "AC", stops="B")]
    scenario = line([2, 2, 2, 2], trains, classes=[kind], single=True)
    wanted = timetable(X="D 0:00, C 0:10, B 0:20", Y="A 0:01, B 0:11-0:12, C 0:22")
    inserted = insert_in_turn(EventGraph(scenario), wanted)
    assert inserted.calls["X"] == wanted.calls["X"]
    assert inserted.calls["Y"][1].departure == 20 * 60
    assert check(scenario, inserted).passed


def test_slack_and_long_dwells_stay_and_maintenance_plays_no_part():
    trains = [train(name, "AC", stops="B", latest=0) for name in "XY"]
    scenario = line([2, 2, 2], trains, closed=(Closure(0, 7200),))
    run = "A 0:00, B 0:12-0:17, C 0:27"
    inserted = insert_in_turn(EventGraph(scenario), timetable(X=run, Y=run))
    assert inserted == timetable(X=run, Y="A 0:02, B 0:14-0:19, C 0:29")


def test_a_queue_may_reach_far_beyond_the_wanted_times():
    scenario = line([2, 2], [train(f"T{number}", "AB") for number in range(30)], headways(3600))
    graph = EventGraph(scenario)
    assert insert_in_turn(graph, graph.plan(None)).end_s == 29 * 3600 + 600


@pytest.mark.parametrize("seed", range(40))
def test_inserted_trains_have_no_conflict_and_keep_their_dwell_limits(seed):
    graph = EventGraph(any_scenario(seed, trains=12))
    plan = graph.plan(None)
    inserted = insert_in_turn(graph, lawful(graph, plan, plan, lambda train, call: False))
    assert {conflict.kind for conflict in find_conflicts(graph, inserted)} <= {"maintenance"}


def test_compress_fits_trains_in_where_their_orders_cannot_be_kept():
    """The two would have to meet at B, where neither may stop."""
    trains = [train("X", "AC"), train("Y", "CA")]
    scenario = line([2, 2, 2], trains, headways(crossing=60), [TrainClass(id="T")], single=True)
    result = compress(scenario, timetable(X="A 0:00, B 0:10, C 0:20", Y="C 0:00, B 0:10, A 0:20"))
    assert result.timetable == timetable(X="A 0:00, B 0:10, C 0:20", Y="C 0:21, B 0:31, A 0:41")
    assert "fitted in one by one" in result.notes[0]


def test_compress_copes_with_a_train_that_comes_back_within_its_own_headway():
    scenario = line([2, 2], [train("X", "ABAB", stops="AB")], headways(1500))
    result = compress(scenario, timetable(X="A 0:00, B 0:10, A 0:20, B 0:30"))
    assert result.timetable.calls["X"][2].departure == 1500
    assert check(scenario, result.timetable).passed
