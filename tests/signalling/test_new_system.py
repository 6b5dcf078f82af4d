"""A signalling system is one class and a registration. Every engine then keeps it."""

import pytest
from attrs import evolve

import optim
from railsim import InputError, check, compress, simulate
from railsim.graph import EventGraph
from railsim.model import Blocking, Rules
from railsim.report.geometry.boxes import lock_boxes
from railsim.report.geometry.corridors import choose
from railsim.report.geometry.runs import runs_on
from railsim.signalling import SYSTEMS
from railsim.signalling.locks import HOME, STARTER, CallSignals, Lock, Moment, Signal
from railsim.signalling.system import Signalling
from tests.strategies import any_scenario
from tests.support import line, overfull, train

HANDOVER_S = 45


class TokenWorking(Signalling):
    """A train needs the token of a running line, which takes a while to hand back."""

    def signals(self, run):
        return [CallSignals(self._home(run, call), self._starter(run, call)) for call in range(run.route.last + 1)]

    def _home(self, run, call):
        use = run.use(call, max(call - 1, 0))
        locks = self.resources.track_locks(run.route, call, Moment(2 * call), Moment(2 * call + 1), use)
        return Signal(HOME, Moment(2 * call), tuple(locks))

    def _starter(self, run, call):
        if call == run.route.last:
            return None
        leg, departure = run.route.legs[call], Moment(2 * call + 1)
        resources = self.resources.line(leg), self.resources.block(leg, 1)
        handed_back = Moment(2 * call + 2, 0, HANDOVER_S)
        return Signal(
            STARTER, departure, tuple(Lock(r, call, departure, handed_back, run.use(call, call)) for r in resources)
        )


TOKEN = Rules(separation="blocking", blocking=Blocking(system="token"))


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setitem(SYSTEMS, "token", TokenWorking)


def test_an_unknown_system_is_refused():
    with pytest.raises(InputError, match=r"rules.blocking.system: unknown signalling system 'token'"):
        check(line([2, 2], [train("X", "AB")], TOKEN))


@pytest.mark.usefixtures("registered")
def test_every_engine_keeps_the_new_system():
    scenario = line([3, 3], [train(name, "AB") for name in "XYZ"], TOKEN)
    headway_s = 600 + HANDOVER_S
    assert {conflict.missing_s for conflict in check(scenario).conflicts} == {headway_s}
    assert simulate(scenario).delay_s == headway_s + 2 * headway_s
    assert compress(scenario).occupancy_s == 3 * headway_s
    best = optim.optimize(scenario, "makespan", generations=1, workers=1).timetable
    assert best.end_s - best.start_s == 2 * headway_s + 600


@pytest.mark.usefixtures("registered")
@pytest.mark.parametrize("seed", range(30))
def test_the_invariants_hold_under_the_new_system(seed):
    scenario = any_scenario(seed, separation="blocking")
    scenario = evolve(scenario, rules=evolve(scenario.rules, blocking=TOKEN.blocking))
    run = simulate(scenario)
    assert run.passed
    assert overfull(run.tables()["locks"]) == []
    assert check(scenario, run.timetable).conflicts == ()
    assert simulate(scenario, run.timetable).timetable == run.timetable
    assert compress(scenario).passed


class Forgetful(TokenWorking):
    def _starter(self, run, call):
        starter = super()._starter(run, call)
        return starter and starter._replace(locks=starter.locks[1:])


def test_a_system_that_lets_opposing_trains_onto_one_track_is_refused(monkeypatch):
    monkeypatch.setitem(SYSTEMS, "token", Forgetful)
    with pytest.raises(ValueError, match="Forgetful must lock A - B at the starter signal at A"):
        check(line([2, 2], [train("X", "AB")], TOKEN, single=True))


class Halves(TokenWorking):
    def _starter(self, run, call):
        if call == run.route.last:
            return None
        halves = [self.resources.block(run.route.legs[call], number, [5000, 5000]) for number in (1, 2)]
        starter = super()._starter(run, call)
        token, _ = starter.locks
        return starter._replace(locks=(token, *(token._replace(resource=half) for half in halves)))


def test_blocks_of_a_systems_own_are_drawn_where_they_lie(monkeypatch):
    monkeypatch.setitem(SYSTEMS, "token", Halves)
    scenario = line([2, 2], [train("X", "AB")], TOKEN)
    graph, plan = EventGraph(scenario), check(scenario).timetable
    corridor = choose(scenario, plan, None)
    boxes = lock_boxes(graph, plan, corridor, runs_on(graph, plan, corridor))
    assert [(box.from_km, box.to_km) for box in boxes if box.kind == "block"] == [(0, 5), (5, 10)]
