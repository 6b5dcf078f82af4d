"""The answer of `place_sidings`."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from attrs import frozen

from optim.intervals import Estimate
from optim.sidings import comparing, wording
from optim.sidings.comparing import Capacity, Simulated, Standing, Step
from optim.sidings.doubts import doubts
from optim.sidings.findings import Findings
from optim.sidings.tally import Tally, tally
from railsim.analysis.doubts import with_warnings
from railsim.analysis.result import frame
from railsim.analysis.shown import Shown
from railsim.model import Scenario

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]

_SETS_SHOWN = 10
_TIE_S = 1e-6
_WEIGHTED = "(weighted)"


@frozen(repr=False)
class Sidings(Shown):
    """Waiting is in seconds a train, weighted by class and mix."""

    scenario: Scenario
    findings: Findings
    admissible_s: float

    @property
    def best(self) -> tuple[str, ...]:
        """The sites that get a loop."""
        return next(iter(self.findings.tried))

    @property
    def built(self) -> Scenario:
        """The scenario with those loops."""
        return self.findings.built

    @property
    def runs(self) -> int:
        """Fewer than were asked for if the survey was cut short."""
        return len(self.findings.tried[self.best])

    @cached_property
    def placements(self) -> list[Standing]:
        """All that were tried, the best first."""
        return comparing.standings(self.findings)

    @property
    def told_apart(self) -> bool | None:
        """Whether the runner-up waits longer than the best beyond chance. None if there is no runner-up."""
        return self.placements[1].difference.low > 0 if len(self.placements) > 1 else None

    @cached_property
    def confirmation(self) -> list[Simulated]:
        """The placements on fresh days in the simulator: the best, and then the others in the simulator's order."""
        return comparing.simulated(self.findings)

    @property
    def agrees(self) -> bool | None:
        """Whether the simulator, too, finds no placement that waits less than the best. None if it compared none."""
        return self.confirmation[1].difference.mean >= -_TIE_S if self.confirmation[1:] else None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What should make a planner doubt the answer."""
        return tuple(doubts(self))

    @cached_property
    def steps(self) -> list[Step]:
        """The least waiting at each cost that buys something."""
        return comparing.steps(self.findings)

    @cached_property
    def capacities(self) -> list[Capacity]:
        return comparing.capacities(self.findings, self.admissible_s)

    @cached_property
    def survey(self) -> Tally:
        """With a loop at every site, and the mixes weighted."""
        return tally(self.findings)

    @cached_property
    def survey_by_mix(self) -> dict[str, Tally]:
        return {mix.id: tally(self.findings, mix.id) for mix in self.findings.mixes}

    def summary(self) -> dict[str, Any]:
        findings = self.findings
        confirmation = {
            "runs": len(findings.confirmed.get(self.best, ())),
            "agrees": self.agrees,
            "best": list(self.confirmation[1].sites if self.agrees is False else self.best),
            "placements": _rows(self.confirmation),
        }
        by_mix = [
            {"mix": mix.id, "weight": mix.weight, **_surveyed(self.survey_by_mix[mix.id], _SETS_SHOWN)}
            for mix in findings.mixes
        ]
        return {
            "best": list(self.best),
            "budget": findings.budget,
            "told_apart": self.told_apart,
            "placements": _rows(self.placements),
            "confirmation": confirmation if self.confirmation else None,
            "gains": _rows(self.steps),
            "sites": _rows(comparing.benefits(findings)),
            "survey": {**_surveyed(self.survey, _SETS_SHOWN), "mixes": by_mix},
            "trains_per_hour": _rounded(findings.trains_per_hour),
            "admissible_s": self.admissible_s,
            "capacity": [
                {
                    "sites": list(one.sites),
                    "trains_per_hour": _rounded(one.trains_per_hour),
                    "outcome": one.outcome,
                    "curve": _curve(one),
                }
                for one in self.capacities
            ],
            "runs": self.runs,
            "scheduling": findings.scheduling,
            "method": findings.method,
            "stopped": findings.stopped,
            "seed": findings.seed,
            "warnings": list(self.warnings),
        }

    def describe(self) -> list[str]:
        return with_warnings(wording.describe(self), self.warnings)

    def tables(self) -> dict[str, "pd.DataFrame"]:
        """A part that an early stop left out has no table."""
        tallies = [(_WEIGHTED, self.survey)] * (len(self.findings.mixes) > 1) + list(self.survey_by_mix.items())
        surveys = [(mix, _surveyed(one)) for mix, one in tallies]
        rows = {
            "placements": _rows(self.placements),
            "confirmation": _rows(self.confirmation),
            "gains": _rows(self.steps),
            "sites": _rows(comparing.benefits(self.findings)),
            "mixes": [{"mix": mix, **_estimated("waiting", one.waiting)} for mix, one in tallies],
            **{
                name: [{"mix": mix, **row} for mix, survey in surveys for row in survey[key]]
                for name, key in (("survey", "stations"), ("loop-sets", "loop_sets"), ("histogram", "histogram"))
            },
            "traffic": [{"sites": one.sites, **point} for one in self.capacities for point in _curve(one)],
        }
        return {name: _table(table) for name, table in rows.items() if table}


def _rows(records: Iterable[Standing | Simulated | Step | comparing.Benefit]) -> list[Row]:
    def cells(name: str, value: Any) -> Row:
        if value is None or isinstance(value, Estimate):
            return _estimated(name, value)
        return {name: list(value) if name == "sites" else value}

    return [{k: v for field in one._asdict().items() for k, v in cells(*field).items()} for one in records]


def _surveyed(survey: Tally, most_sets: int | None = None) -> Row:
    return {
        **_estimated("waiting", survey.waiting),
        "stations": [usage._asdict() for usage in survey.stations],
        "loop_sets": [{"sites": list(sites), "share": share} for sites, share in survey.loop_sets[:most_sets]],
        "histogram": [one._asdict() for one in survey.histogram],
    }


def _curve(capacity: Capacity) -> list[Row]:
    return [{"trains_per_hour": _rounded(rate), **_estimated("waiting", one)} for rate, one in capacity.curve.items()]


def _estimated(name: str, value: Estimate | None) -> Row:
    return dict(zip((f"{name}_s", f"{name}_low_s", f"{name}_high_s"), map(_rounded, value or [None] * 3)))


def _rounded(value: float | None) -> float | None:
    return None if value is None or math.isnan(value) else round(value, 3)


def _table(rows: Sequence[Row]) -> "pd.DataFrame":
    cells = ([wording.loops(value) if key == "sites" else value for key, value in row.items()] for row in rows)
    return frame(cells, " ".join(rows[0]))
