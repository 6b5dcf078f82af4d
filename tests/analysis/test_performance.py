from attrs import evolve

from railsim import load_example
from railsim.analysis.performance import capacity, class_table, train_table
from railsim.graph import EventGraph
from railsim.model import Closure
from tests.support import headways, line, timetable, train

SCENARIO = line([2, 2, 2], [train("X", "AC", ideal=0), train("Y", "AC")], headways(open=0, close=36000))
PLAN = timetable(X="A 0:01, B 0:11-0:21, C 0:31", Y="A 0:30, B 0:40, C 0:50")


def test_each_train_has_its_waiting_and_its_deviation():
    table = train_table(EventGraph(SCENARIO), PLAN)
    assert list(table.waiting_s) == [600, 0]
    assert table.deviation_s[0] == 60 + 60 + 660
    assert list(table.deviation_s.isna()) == [False, True]


def test_technical_speed_leaves_out_the_standing():
    assert list(class_table(SCENARIO, PLAN).iloc[0]) == ["T", 2, 40, 60, 48]


def test_the_train_kilometres_of_shanghai_hangzhou_are_the_published_ones():
    scenario = load_example("shanghai-hangzhou")
    table = class_table(scenario, EventGraph(scenario).unhindered_timetable())
    assert list(zip(table.trains, table.train_km)) == [(81, 12879), (13, 2067), (94, 14946)]


def test_capacity_is_the_trains_over_their_share_of_the_open_day():
    assert capacity(SCENARIO, PLAN, 1800) == 40
    sections = tuple(evolve(section, closed=(Closure(3600, 7200),)) for section in SCENARIO.sections)
    assert capacity(evolve(SCENARIO, sections=sections), PLAN, 1800) == 36
    assert capacity(SCENARIO, PLAN, 0) is None


def test_a_train_that_becomes_another_is_one_row():
    scenario = line([2, 2], [train("X", "AB", becomes="Y"), train("Y", "BA")])
    plan = timetable(X="A 0:00, B 0:10-0:20, A 0:30")
    assert list(train_table(EventGraph(scenario), plan).train) == ["X"]
    assert list(class_table(scenario, plan).iloc[0])[:3] == ["T", 1, 20]
