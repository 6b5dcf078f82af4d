"""The model's variables, and the rules that each train keeps by itself: tracks, runs, dwells and maintenance."""

from collections.abc import Iterable, Sequence

from ortools.sat.python.cp_model import BoundedLinearExpression, CpModel, IntVar, LinearExpr, LinearExprT, LiteralT

from optim.exact.grid import Grid
from optim.exact.task import LEFT_OUT, Task, Way
from optim.exact.windows import windows
from railsim.fast import problem as p
from railsim.model import DAY_S, Timetable


class Model:
    """Times are in steps of the grid. Every variable is hinted with its value in `start`, if there is one."""

    def __init__(self, task: Task, grid: Grid, start: Timetable | None, most_cost: int | None) -> None:
        self.task, self.grid, self.sat = task, grid, CpModel()
        self._hinting = start is not None
        start = start or Timetable({})
        start_s: list[int] = task.compiled.times(start).tolist()
        self.earliest, self.latest, impossible = windows(task, grid, most_cost, max(start_s))
        self.hint = [min(max(grid.ceil(t), low), high) for t, low, high in zip(start_s, self.earliest, self.latest)]
        self.hint_running = [train in start.calls for train in task.compiled.trains]
        self.hint_stops = [
            start_s[2 * call + 1] > start_s[2 * call] if row[p.STOP] == p.MAY_STOP else row[p.STOP] != p.PASSES
            for call, row in enumerate(task.calls)
        ]
        self.running: list[LiteralT] = [
            self.boolean(hint) if task.cost == LEFT_OUT and not fixed else True
            for hint, fixed in zip(self.hint_running, task.is_fixed)
        ]
        self.stops: list[LiteralT] = [
            self.boolean(hint) if row[p.STOP] == p.MAY_STOP else hint for hint, row in zip(self.hint_stops, task.calls)
        ]
        options, self.hint_tracks = task.compiled.choices(start).tolist()
        self.hint_ways = [self._way_taken(leg, options) for leg in range(len(task.calls))]
        self.ways = [dict(zip(own, self._one_of(own, hint))) for own, hint in zip(task.ways, self.hint_ways)]
        """By leg, the condition that it is run in each of its ways."""
        self.tracks = [self._one_of(range(row[p.TRACKS]), hint) for row, hint in zip(task.calls, self.hint_tracks)]
        """By call, the condition that it is made on each of its tracks."""
        self.times: list[IntVar] = []
        self.travel: list[LinearExprT] = []
        """Every dwell and running time. Their sum bounds travel time better than the ends of the runs would."""
        for call in range(len(task.calls)):
            self._add_call(call)
        for train, fixed in enumerate(task.is_fixed):
            for leg in () if fixed else task.legs(train):
                self._add_pace(leg)
                self._add_run(leg, self.running[train])
                self._add_closures(leg, self.running[train])
        for train in impossible:
            self.forbid([self.running[train]])

    def integer(self, low: int, high: int, hint: int) -> IntVar:
        variable = self.sat.new_int_var(low, high, "")
        if self._hinting:
            self.sat.add_hint(variable, min(max(hint, low), high))
        return variable

    def boolean(self, hint: bool) -> IntVar:
        return self.integer(0, 1, int(hint))

    def require(self, rule: BoundedLinearExpression | bool, conditions: Iterable[LiteralT]) -> None:
        """The rule holds if all the conditions do."""
        if (unknown := undecided(conditions)) is not None:
            self.sat.add(rule).only_enforce_if(unknown)

    def forbid(self, conditions: Iterable[LiteralT]) -> None:
        """Not all of them hold."""
        if (unknown := undecided(conditions)) is not None:
            self.sat.add_bool_or([negated(condition) for condition in unknown])

    def stopping(self, call: int, stops: int) -> LiteralT:
        """The condition that the train stops here, or with 0 that it passes."""
        return self.stops[call] if stops else negated(self.stops[call])

    def _one_of(self, cases: Sequence[object], hint: object) -> list[LiteralT]:
        if len(cases) == 1:
            return [True]
        conditions: list[LiteralT] = [self.boolean(case == hint) for case in cases]
        self.sat.add_exactly_one(conditions)
        return conditions

    def _way_taken(self, leg: int, options: Sequence[int]) -> Way:
        calls = self.task.calls
        sides = [all(options[other] < calls[other][p.FAST] for other in side) for side in self.task.near(leg)]
        wanted = options[leg], *sides
        return next(way for way in self.task.ways[leg] if (way.option, way.fast_before, way.fast_after) == wanted)

    def _add_pace(self, leg: int) -> None:
        """A leg has its times for fast tracks on one side if, and only if, no leg near it there is on a slower one."""
        for side, near in enumerate(self.task.near(leg)):
            slower = [
                taken
                for other in near
                for way, taken in self.ways[other].items()
                if way.option >= self.task.calls[other][p.FAST]
            ]
            for way, taken in self.ways[leg].items() if near else ():
                if (way.fast_before, way.fast_after)[side]:
                    for slow in slower:
                        self.forbid([taken, slow])
                else:
                    self.forbid([taken, *map(negated, slower)])

    def _time(self, event: int) -> IntVar:
        return self.integer(self.earliest[event], self.latest[event], self.hint[event])

    def _add_call(self, call: int) -> None:
        least, most = map(self.grid.steps, self.task.dwell_s(call))
        arrival = self._time(2 * call)
        departure = self._time(2 * call + 1) if most else arrival
        self.times += [arrival, departure]
        if not most:
            return
        most = min(most, self.latest[2 * call + 1] - self.earliest[2 * call])
        dwell = self.integer(least, most, self.hint[2 * call + 1] - self.hint[2 * call])
        self.sat.add(departure == arrival + dwell)
        self.travel.append(dwell)
        if self.task.calls[call][p.STOP] == p.MAY_STOP:
            self.require(dwell >= self.grid.steps(self.task.calls[call][p.MIN_DWELL]), [self.stopping(call, 1)])
            self.require(dwell == 0, [self.stopping(call, 0)])
            for through in self.tracks[call][self.task.calls[call][p.STANDING] :]:
                self.forbid([through, self.stopping(call, 1)])

    def _add_run(self, leg: int, running: LiteralT) -> None:
        by_way = {
            way: {stops: self.grid.steps(run_s) for stops, run_s in self.task.run_s(leg, way).items()}
            for way in self.ways[leg]
        }
        runs = by_way[self.hint_ways[leg]]
        alike = all(own == runs for own in by_way.values())
        least, most = map(self.grid.steps, self.task.run_range_s(leg))
        (before, after), base = next(iter(runs.items()))
        starting, braking = runs.get((1, after), base) - base, runs.get((before, 1), base) - base
        run: LinearExpr
        if alike and all(time == base + starting * a + braking * b for (a, b), time in runs.items()):
            run = base + LinearExpr.weighted_sum(self.stops[leg : leg + 2], [starting, braking])
        else:
            run = self.integer(least, most, runs[self.hint_stops[leg], self.hint_stops[leg + 1]])
            for way, taken in self.ways[leg].items():
                for (a, b), time in by_way[way].items():
                    self.require(run == time, [taken, self.stopping(leg, a), self.stopping(leg + 1, b)])
        self.travel.append(run)
        # The windows are sure to admit a run that does not vary, so that rule can bind a train that is left out too.
        self.require(self.times[2 * leg + 2] == self.times[2 * leg + 1] + run, [running] if least < most else [])

    def _add_closures(self, leg: int, running: LiteralT) -> None:
        """The run lies between one day's maintenance and the next day's."""
        line, day = self.task.lines[self.task.calls[leg][p.LINE]], self.grid.steps(DAY_S)
        departure = 2 * leg + 1
        for closure in self.task.compiled.problem.closures[line[p.CLOSURES_BEGIN] : line[p.CLOSURES_END]].tolist():
            closes, length = map(self.grid.steps, closure)
            reopens = closes + length
            days = self.integer(
                *((time[departure] - reopens) // day for time in (self.earliest, self.latest, self.hint))
            )
            self.require(self.times[departure] >= reopens + day * days, [running])
            self.require(self.times[departure + 1] <= closes + day * (days + 1), [running])


def negated(condition: LiteralT) -> LiteralT:
    return not condition if isinstance(condition, int) else ~condition


def undecided(conditions: Iterable[LiteralT]) -> list[LiteralT] | None:
    """The conditions that are variables, or None if one of the others is false."""
    unknown: list[LiteralT] = []
    for condition in conditions:
        if condition is False:
            return None
        if condition is not True:
            unknown.append(condition)
    return unknown
