"""A study of sidings from end to end: survey, choose, confirm, and find the practical capacity."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import takewhile
from typing import Any, TypeVar

import numpy as np
from attrs import evolve

from optim.sidings.booking import ABSENT, book_days
from optim.sidings.choosing import Chooser, affordable
from optim.sidings.confirming import race
from optim.sidings.days import FRESH, Traffic
from optim.sidings.findings import Findings, Survey
from optim.sidings.layouts import candidate_sites, with_loops
from optim.sidings.result import Sidings
from optim.sidings.trials import Layouts, Placement, Replays, Trial, in_batches, replay_days, run_trial
from optim.workers import Deadline, Workers, catching_interrupt, check_limits
from railsim.analysis.encounters import encounters
from railsim.fast import problem as p
from railsim.fast.jit import Floats, Ints
from railsim.model import InputError, Scenario, Site, Timetable, require_known

Answer = TypeVar("Answer")

MOST_RUNS = 100_000
_DENSITIES = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0)
_BATCH = 25
_CURVE_RUNS, _CURVE_DAYS = 50, 120
_MOST_SEARCHED_TO_CONFIRM = 60
_SIMULATED_BATCH = 5
_CHOOSING_SHARE = 0.7


def place_sidings(
    scenario: Scenario,
    budget: float,
    *,
    runs: int = 100,
    admissible_s: float = 300,
    seed: int = 0,
    candidates: Collection[str] = (),
    scheduling: str = "priority",
    method: str = "auto",
    time_limit_s: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float | None, str], None] | None = None,
) -> Sidings:
    """Find the loops within the budget that leave the least waiting, over `runs` drawn days of every mix.

    A loop costs 1 unless its site says otherwise. `progress` is given the share done of the present step, and its name.
    """
    check_limits(seed=seed, time_limit_s=time_limit_s, generations=generations)
    _check_options(scenario, budget, runs, admissible_s, scheduling, method)
    traffic = Traffic(scenario, seed)
    named = [candidates] if isinstance(candidates, str) else candidates
    sites = candidate_sites(evolve(traffic.pool, sites=scenario.sites), named)
    if not sites:
        raise InputError("no station on the way has just one track; add sites, or name candidates", table="sites")
    with catching_interrupt(), Workers(workers, scheduler=scheduler) as pool:
        work = _Study(traffic, sites, runs, seed if scheduling == "ga" else None, pool, progress or (lambda *_: None))
        deadline = Deadline.after(time_limit_s)
        choosing = Deadline.after(time_limit_s and time_limit_s * _CHOOSING_SHARE)
        survey = work.survey(choosing)
        costs = [site.cost for site in sites]
        every = affordable(costs, budget) if method == "auto" else None
        work.judge([frozenset()], Deadline(interruptible=False))
        if every:
            work.judge(every, choosing)
        else:
            rng = np.random.default_rng(seed)
            chooser = Chooser(costs, budget, work.nearness(), lambda some: work.judge(some, choosing), rng)
            chooser.search(30 if generations is None else generations)
        cut_short, ranked = choosing.passed, work.ranked()
        confirmed = work.confirm(ranked if every else ranked[:_MOST_SEARCHED_TO_CONFIRM], deadline)
        curves = work.curves(ranked[0], admissible_s, deadline)
        stopped = "interrupted" if deadline.interrupted else "time limit" if cut_short or deadline.passed else "done"
    findings = Findings(
        sites=tuple(sites),
        mixes=traffic.mixes,
        budget=budget,
        seed=seed,
        scheduling=scheduling,
        method="enumeration" if every else "search",
        stopped=stopped,
        survey=survey,
        tried={work.names(placement): work.tried[placement] for placement in ranked},
        confirmed={work.names(placement): waiting for placement, waiting in confirmed.items()},
        curves={work.names(placement): curve for placement, curve in curves.items()},
        trains_per_hour=work.trains_per_hour,
        built=with_loops(scenario, work.chosen(ranked[0])),
        sample=work.sample(ranked[0]),
    )
    return Sidings(scenario, findings, admissible_s)


def _check_options(
    scenario: Scenario, budget: float, runs: int, admissible_s: float, scheduling: str, method: str
) -> None:
    if not 0 < admissible_s < math.inf:
        raise InputError(f"must be more than 0 seconds, not {admissible_s}", place="admissible_s")
    if not 0 <= budget < math.inf:
        raise InputError(f"must be 0 or more, not {budget}", place="budget")
    if not 2 <= runs <= MOST_RUNS:
        raise InputError(f"must be from 2 to {MOST_RUNS:,}, not {runs}", place="runs")
    require_known("scheduling", scheduling, ("priority", "ga"), "scheduling")
    require_known("method", method, ("auto", "search"), "method")
    if not scenario.trains and not scenario.services:
        raise InputError("there is no train and no service", table="trains")


class _Study:
    def __init__(
        self,
        traffic: Traffic,
        sites: Sequence[Site],
        runs: int,
        ga_seed: int | None,
        workers: Workers,
        progress: Callable[[float | None, str], None],
    ) -> None:
        self._traffic, self._sites, self._ga_seed = traffic, sites, ga_seed
        self._workers, self._progress = workers, progress
        self._layouts, self._days = Layouts(traffic, sites), traffic.days(range(runs))
        self.tried: dict[Placement, Floats] = {}
        # The kernels compile before the clock starts.
        problem = self._layouts.compiled.problem
        book_days(problem, self._days[0, :1], traffic.weights)
        run_trial(Trial(problem, self._days[:1, :1], traffic.weights, Deadline(interruptible=False)))

    def survey(self, deadline: Deadline) -> Survey:
        """If it is cut short, the rest of the study uses only the runs that it finished."""
        compiled, everywhere = self._layouts.compiled, frozenset(range(len(self._sites)))
        trials = [evolve(trial, with_times=True) for trial in self._trials(everywhere, self._days, deadline)]
        trials[0] = evolve(trials[0], deadline=Deadline(interruptible=False))
        waiting, found = [], []
        for trial, answer in zip(trials, self._finished(run_trial, trials, "a loop everywhere")):
            waiting.append(answer[0])
            schedules = iter(answer[1])
            for run in trial.days:
                timetables = (self._layouts.timetable(day, next(schedules)) for day in run)
                found.append([[e[:2] for e in encounters(compiled.graph.scenario, t)] for t in timetables])
        self._days = self._days[: len(found)]
        return Survey(np.concatenate(waiting), found)

    def judge(self, placements: Sequence[Placement], deadline: Deadline) -> dict[Placement, float]:
        new = [placement for placement in dict.fromkeys(placements) if placement not in self.tried]
        batches = len(in_batches(range(len(self._days)), _BATCH))
        trials = [trial for placement in new for trial in self._trials(placement, self._days, deadline)]
        best = f", best {' '.join(self.names(self.ranked()[0])) or 'none'}" if self.tried else ""
        answers = [a[0] for a in self._finished(run_trial, trials, f"{len(self.tried)} placements tried{best}")]
        for number, placement in enumerate(new[: len(answers) // batches]):
            self.tried[placement] = np.concatenate(answers[number * batches :][:batches]) @ self._traffic.shares
        return {placement: float(self.tried[placement].mean()) for placement in placements if placement in self.tried}

    def ranked(self) -> list[Placement]:
        def rank(placement: Placement) -> tuple[float, float, list[int]]:
            return self.tried[placement].mean(), sum(site.cost for site in self.chosen(placement)), sorted(placement)

        return sorted(self.tried, key=rank)

    def confirm(self, ranked: Sequence[Placement], deadline: Deadline) -> dict[Placement, Floats]:
        """The simulator's waiting by run. The best, the runner-up and no loops get all of its runs."""
        traffic, bare = self._traffic, frozenset[int]()

        def simulate(field: Sequence[Placement], runs: range) -> list[Floats]:
            scenarios = [with_loops(traffic.pool, self.chosen(placement)) for placement in field]
            batches = [traffic.days(batch, FRESH) for batch in in_batches(runs, _SIMULATED_BATCH)]
            tasks = [Replays(scenario, days, traffic.weights, deadline) for days in batches for scenario in scenarios]
            answers = self._finished(replay_days, tasks, f"ranking {len(field)} in the simulator")
            whole = answers[: len(answers) - len(answers) % len(field)]
            return [np.concatenate(whole[n :: len(field)]) @ traffic.shares for n in range(len(field)) if whole]

        trains = self._layouts.compiled.problem.trains
        legs = int(((self._days[0] != ABSENT) @ (trains[:, p.LAST] - trains[:, p.FIRST])).sum())
        field = list(dict.fromkeys([*ranked, bare]))
        return race(field, {*ranked[:2], bare}, len(self._days), legs, simulate)

    def curves(self, best: Placement, admissible_s: float, deadline: Deadline) -> dict[Placement, dict[float, Floats]]:
        """The waiting by run at multiples of the traffic, for the best placement and for no loops.

        A timetable that needs no loop also runs with loops, so the scheduler is told each day's. A loop can then never
        seem to add waiting because the search had less luck with it.
        """
        bare = frozenset[int]()
        curves: dict[Placement, dict[float, Floats]] = {best: {}, bare: {}}
        runs = min(len(self._days), _CURVE_RUNS, max(10, _CURVE_DAYS // len(self._traffic.mixes)))
        for density in _DENSITIES if self.trains_per_hour else ():
            days = self._traffic.days(range(runs), density=density)
            trials = [evolve(trial, with_times=True) for trial in self._trials(bare, days, deadline)]
            answers = {bare: self._finished(run_trial, trials, "waiting against traffic")}
            if best:
                pairs = zip(self._trials(best, days, deadline), answers[bare])
                informed = [evolve(trial, known=schedules) for trial, (_, schedules) in pairs]
                answers[best] = self._finished(run_trial, informed, "waiting against traffic")
            if len(answers[best]) < len(trials):
                break
            for placement, own in answers.items():
                curves[placement][density] = np.concatenate([answer[0] for answer in own]) @ self._traffic.shares
            # Both capacities are now known, and an overloaded day takes longest to schedule.
            if density > 1 and curves[best][density].mean() > admissible_s:
                break
        return curves

    def sample(self, placement: Placement) -> tuple[Scenario, Timetable]:
        layouts = Layouts(self._traffic, self.chosen(placement))
        day = self._days[:1, :1]
        unhurried = Deadline(interruptible=False)
        trial = Trial(layouts.compiled.problem, day, self._traffic.weights, unhurried, self._ga_seed, with_times=True)
        answer = run_trial(trial)
        assert answer is not None
        return layouts.compiled.graph.scenario, layouts.timetable(day[0, 0], answer[1][0])

    def nearness(self) -> list[list[int]]:
        # Slow to load, and only the GA needs it.
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(site.id for site in self._sites)
        sections = self._layouts.compiled.graph.scenario.sections
        graph.add_weighted_edges_from((s.origin, s.destination, s.length_km) for s in sections)
        distances = (nx.single_source_dijkstra_path_length(graph, site.id) for site in self._sites)
        return [np.argsort([km.get(s.id, math.inf) for s in self._sites], kind="stable").tolist() for km in distances]

    @property
    def trains_per_hour(self) -> float | None:
        start_s, end_s = self._traffic.period_s
        trains = float((self._days[0] != ABSENT).sum(axis=1) @ self._traffic.shares)
        return 3600 * trains / (end_s - start_s) if end_s > start_s else None

    def chosen(self, placement: Placement) -> list[Site]:
        return [self._sites[number] for number in sorted(placement)]

    def names(self, placement: Placement) -> tuple[str, ...]:
        return tuple(site.id for site in self.chosen(placement))

    def _trials(self, placement: Placement, days: Ints, deadline: Deadline) -> list[Trial]:
        problem, weights = self._layouts.problem(placement), self._traffic.weights
        batches = in_batches(range(len(days)), _BATCH)
        return [Trial(problem, days[b.start : b.stop], weights, deadline, self._ga_seed) for b in batches]

    def _finished(self, function: Callable[[Any], Answer | None], tasks: Sequence[Any], words: str) -> list[Answer]:
        """The answers up to the first task that the deadline cut off."""
        answers: Iterable[Answer | None] = self._workers.map(function, tasks)
        finished = []
        for answer in takewhile(lambda answer: answer is not None, answers):
            assert answer is not None
            finished.append(answer)
            self._progress(len(finished) / len(tasks), words)
            # Workers on a cluster do not hear of Ctrl-C.
            if len(finished) < len(tasks) and tasks[len(finished)].deadline.interrupted:
                break
        return finished
