"""The figures of the page's heat map."""

from railsim.graph import EventGraph
from railsim.report.interactive.occupation import heat_data
from tests.support import line, timetable, train


def test_time_that_two_trains_share_counts_once_and_is_split_at_the_hour():
    scenario = line([2, 2], [train("P", "AB"), train("Q", "BA")], single=True)
    heat = heat_data(EventGraph(scenario).holds(timetable(P="A 0:45, B 1:15", Q="B 1:00, A 1:30")))
    assert heat["hours"] == [0, 3600]
    assert heat["rows"][0][1] == [25, 50]
