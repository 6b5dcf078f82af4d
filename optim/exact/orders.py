"""An order for each two legs that may share a line, the separations that follow from it, and the overtaking rules."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ortools.sat.python.cp_model import LiteralT

from optim.exact.gaps import Gap, Gaps
from optim.exact.model import Model, negated, undecided
from optim.exact.task import Way
from railsim.fast import problem as p
from railsim.fast.jit import UNBOUNDED


class Orders:
    def __init__(self, model: Model) -> None:
        self._model, self._task, self._gaps = model, model.task, Gaps(model.task)
        self._lines = [{way.line for way in ways} for ways in self._task.ways]
        self._legs_on: list[dict[int, list[int]]] = [defaultdict(list) for _ in self._task.trains]
        for leg, row in enumerate(self._task.calls):
            for line in self._lines[leg]:
                self._legs_on[row[p.TRAIN]][line].append(leg)
        self._longest = model.grid.ceil(max(line[p.LONGEST] for line in self._task.lines))
        # Both are by the rule that limits the count, and the train's first call at the station.
        self._overtakings: dict[tuple[int, int], list[LiteralT]] = defaultdict(list)
        self._among_fixed: Counter[tuple[int, int]] = Counter()

    def add_pair(self, one: int, other: int) -> None:
        """For two trains, or for one with itself, as it may use a line twice."""
        if self._long_before(one, other) or self._long_before(other, one):
            return
        task = self._task
        both = [self._model.running[one], self._model.running[other]]
        leads: dict[tuple[int, int], LiteralT] = {}
        shared: dict[tuple[int, int], LiteralT] = {}
        for a in task.legs(one):
            for b in sorted({b for line in self._lines[a] for b in self._legs_on[other].get(line, ())}):
                if one == other and b <= a:
                    continue
                same_way = (a - 1, b - 1) in leads and task.calls[a - 1][p.DOWN] == task.calls[b - 1][p.DOWN]
                same_way = same_way and not (task.calls[a][p.TURNS] or task.calls[b][p.TURNS])
                if task.is_fixed[one] and task.is_fixed[other]:
                    leads[a, b] = True
                    if same_way:
                        self._count_fixed(a, b)
                    continue
                shared[a, b] = self._on_one_line(a, b)
                together = [shared[a - 1, b - 1], shared[a, b]] if same_way else [False]
                if undecided(together) == [] and not (self._may_overtake(a, b) or self._may_overtake(b, a)):
                    leads[a, b] = leads[a - 1, b - 1]
                else:
                    leads[a, b] = True if one == other else self._order(a, b)
                    if same_way:
                        self._overtaking(a, b, [*both, *together, negated(leads[a - 1, b - 1]), leads[a, b]])
                        self._overtaking(b, a, [*both, *together, leads[a - 1, b - 1], negated(leads[a, b])])
                self._separate(a, b, [*both, leads[a, b]])
                self._separate(b, a, [*both, negated(leads[a, b])])

    def limit_overtakings(self) -> None:
        """Once all pairs are added. Fixed trains may be over a limit already, and then get no more."""
        for tally, overtakings in self._overtakings.items():
            most = max(0, self._task.rules[tally[0]] - self._among_fixed[tally])
            if len(overtakings) > most:
                self._model.sat.add(sum(overtakings) <= most)

    def _long_before(self, one: int, other: int) -> bool:
        ends, starts = 2 * self._task.trains[one][p.LAST], 2 * self._task.trains[other][p.FIRST] + 1
        return self._model.latest[ends] + self._longest < self._model.earliest[starts]

    def _order(self, a: int, b: int) -> LiteralT:
        """Whether leg `a` comes first: a variable, unless the windows leave no choice."""
        if not self._may_lead(a, b):
            return False
        return self._model.boolean(self._hint_leads(a, b)) if self._may_lead(b, a) else True

    def _ways(self, a: int, b: int) -> Iterator[tuple[Way, Way, list[LiteralT]]]:
        """The ways of two legs that are on one line, with the conditions that they are taken."""
        for mine, taken in self._model.ways[a].items():
            for theirs, other in self._model.ways[b].items():
                if mine.line == theirs.line:
                    yield mine, theirs, [taken, other]

    def _on_one_line(self, a: int, b: int) -> LiteralT:
        """A condition that holds at least when the two legs take the same line."""
        if len(self._lines[a]) == len(self._lines[b]) == 1:
            return True
        shared = self._model.boolean(self._hint_shared(a, b))
        for _, _, taken in self._ways(a, b):
            self._model.forbid([*taken, negated(shared)])
        return shared

    def _may_lead(self, leader: int, follower: int) -> bool:
        model = self._model
        return any(
            all(
                model.latest[2 * follower + 1 + gap.follower_end] - model.earliest[2 * leader + 1 + gap.leader_end]
                >= model.grid.steps(gap.least_s)
                for gap in self._gaps.between(ahead, behind)
                if not gap.if_stops
            )
            for ahead, behind, _ in self._ways(leader, follower)
        )

    def _hint_shared(self, a: int, b: int) -> bool:
        return self._model.hint_ways[a].line == self._model.hint_ways[b].line

    def _hint_leads(self, a: int, b: int) -> bool:
        hint = self._model.hint
        return (hint[2 * a + 1], hint[2 * a + 2], a) < (hint[2 * b + 1], hint[2 * b + 2], b)

    def _separate(self, leader: int, follower: int, conditions: list[LiteralT]) -> None:
        model = self._model
        for first, second, taken in self._ways(leader, follower):
            for gap in self._gaps.between(first, second):
                ahead, behind = 2 * leader + 1 + gap.leader_end, 2 * follower + 1 + gap.follower_end
                least = model.grid.steps(gap.least_s)
                if model.earliest[behind] - model.latest[ahead] < least:
                    stops = self._stops_of(gap, leader, follower)
                    model.require(model.times[behind] - model.times[ahead] >= least, conditions + taken + stops)

    def _stops_of(self, gap: Gap, leader: int, follower: int) -> list[LiteralT]:
        calls = leader, leader + 1, follower, follower + 1
        return [self._model.stopping(calls[place], stops) for place, stops in gap.if_stops]

    def _may_overtake(self, fast: int, slow: int) -> bool:
        """For two calls at one station."""
        calls, trains, rules = self._task.calls, self._task.trains, self._task.rules
        outranks = trains[calls[fast][p.TRAIN]][p.PRIORITY] > trains[calls[slow][p.TRAIN]][p.PRIORITY]
        allowed = rules[p.OVERTAKING] == p.ANY or (rules[p.OVERTAKING] == p.BY_PRIORITY and outranks)
        return allowed and bool(calls[slow][p.LOOP]) and calls[slow][p.STOP] != p.PASSES

    def _overtaking(self, fast: int, slow: int, conditions: list[LiteralT]) -> None:
        """What follows if the conditions hold, which mean that one train overtakes the other."""
        model = self._model
        if undecided(conditions) is None:
            return
        if not self._may_overtake(fast, slow):
            model.forbid(conditions)
            return
        model.forbid([*conditions, model.stopping(slow, 0)])
        if tallies := self._tallies(fast, slow):
            running = all(model.hint_running[self._task.calls[call][p.TRAIN]] for call in (fast, slow))
            together = self._hint_shared(slow - 1, fast - 1) and self._hint_shared(slow, fast)
            passes = self._hint_leads(slow - 1, fast - 1) and self._hint_leads(fast, slow)
            happens = model.boolean(running and together and passes)
            model.forbid([*conditions, negated(happens)])
            for tally in tallies:
                self._overtakings[tally].append(happens)

    def _count_fixed(self, a: int, b: int) -> None:
        times = self._task.fixed_s
        for fast, slow in ((a, b), (b, a)):
            if times[2 * slow] < times[2 * fast] and times[2 * fast + 1] < times[2 * slow + 1]:
                self._among_fixed.update(self._tallies(fast, slow))

    def _tallies(self, fast: int, slow: int) -> list[tuple[int, int]]:
        roles = (p.MAX_OVERTAKING, fast), (p.MAX_OVERTAKEN, slow)
        calls, rules = self._task.calls, self._task.rules
        return [(rule, calls[call][p.FIRST_VISIT]) for rule, call in roles if rules[rule] < UNBOUNDED]
