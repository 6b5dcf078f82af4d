"""Every kind of result has a headline, shows as a table and draws its main picture."""

from html import escape

import pytest
from attrs import evolve
from matplotlib import pyplot
from matplotlib.figure import Figure

import optim
import railsim
from railsim.io.importers import Import
from railsim.model import Site, TrainClass
from railsim.report.headlines import headline
from tests.support import headways, line, timetable, train

PAIR = line([2, 2, 2], [train("T1", "ABC", earliest=0), train("T2", "ABC", earliest=600)])
PLAN = timetable(T1="A 0:00, B 0:10, C 0:20", T2="A 0:10, B 0:20, C 0:30")
TIGHT = timetable(T1="A 0:00, B 0:10, C 0:20", T2="A 0:01, B 0:11, C 0:21")
MIXED = line(
    [4, 4],
    [train(f"X{i}", "AB", kind) for i, kind in enumerate("FSFS")],
    headways(open=0, close=36000),
    [TrainClass(id="S"), TrainClass(id="F")],
    run_s={"F": 300, "S": 600},
)
MEETING = evolve(
    line([2, 1, 2], [train("T1", "ABC", earliest=0), train("T2", "CBA", earliest=0)], single=True),
    sites=(Site(id="B"),),
)
QUICK = {"generations": 1, "workers": 1}

KINDS = {
    "check": (lambda: railsim.check(PAIR, PLAN), "The timetable runs: no conflicts among 2 trains."),
    "conflicts": (lambda: railsim.check(PAIR, TIGHT), "does not run as planned"),
    "simulate": (lambda: railsim.simulate(PAIR, PLAN), "2 trains arrived with no delay."),
    "late": (lambda: railsim.simulate(PAIR, TIGHT), "1 of 2 trains arrived late"),
    "compress": (
        lambda: railsim.compress(PAIR, PLAN, period=(0, 2400), limit=0.75),
        "A - C: 10% used from 00:00 to 00:40; limit 75%; tightest at ",
    ),
    "indexes": (lambda: railsim.indexes(PAIR, PLAN), "Direct trains serve 1 of "),
    "stations": (lambda: railsim.stations(PAIR, PLAN), "The bottleneck is "),
    "import": (lambda: Import(evolve(PAIR, timetable=PLAN), None, (), ()), "2 trains, 3 stations"),
    "optimize": (lambda: optim.optimize(PAIR, **QUICK), "travel time 40 min: the optimum."),
    "front": (lambda: optim.optimize(MIXED, ["travel-time", "station-occupancy"], **QUICK), "A front of "),
    "sweep": (lambda: optim.sweep(MIXED, shares=[0, 0.5], **QUICK), "6 min in the best mix"),
    "sidings": (lambda: optim.place_sidings(MEETING, 1, runs=3, workers=1), "Build at B: "),
    "runs": (lambda: optim.simulate_runs(PAIR, PLAN, runs=2, workers=1), "at most 5 min late, over 2 runs."),
    "saturate": (lambda: optim.saturate(PAIR, **QUICK), "Room for 2 trains; "),
}


@pytest.mark.parametrize(("make", "answer"), KINDS.values(), ids=KINDS)
def test_a_result_shows_its_answer_and_draws_on_the_given_axes(make, answer):
    result = make()
    sentence, figures = headline(result)
    assert answer in sentence
    assert 3 <= len(figures) <= 5
    text, html = repr(result), result._repr_html_()
    assert sentence in text and escape(sentence) in html
    for label, value in figures:
        assert f"{label}: {value}" in text and f"{escape(label)}</th><td>{escape(value)}</td>" in html
    ax = Figure().subplots()
    assert result.plot(ax=ax) is ax
    assert any(panel.has_data() for panel in (ax, *ax.child_axes))


def test_without_axes_the_picture_is_on_a_figure_that_a_notebook_shows():
    pyplot.switch_backend("agg")
    ax = railsim.check(PAIR, PLAN).plot()
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)


def test_names_show_as_text():
    html = Import(evolve(PAIR, name="</script><b>"), None, (), ())._repr_html_()
    assert "&lt;/script&gt;&lt;b&gt;" in html and "<b>" not in html


def test_a_search_that_found_nothing_says_so_and_has_no_picture():
    clash = line([2, 2], [train(name, "AB", earliest=0, latest=0) for name in ("T1", "T2")])
    result = optim.optimize(clash, **QUICK)
    assert "No feasible timetable" in repr(result)
    with pytest.raises(railsim.InputError, match="no picture"):
        result.plot()


def test_an_unknown_kind_is_headed_by_its_first_line():
    class Own:
        def describe(self):
            return ["First.", "Second."]

    assert headline(Own()) == ("First.", [])
