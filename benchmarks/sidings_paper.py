"""Kim (2020), Table 14, beside the survey of the bundled example, and how that moves with the assumed headway."""

from attrs import evolve

import optim
import railsim
from benchmarks.tables import row, table
from optim.sidings.result import Sidings
from optim.sidings.tally import Tally
from railsim.model import Headway, Headways

TABLE_14 = {
    "Case 1": (68, 87, 0, 18, 0),
    "Case 2": (73, 86, 0, 40, 5),
    "Case 3": (94, 100, 0, 56, 28),
    "Case 4": (72, 95, 0, 52, 29),
    "Case 5": (93, 86, 7, 81, 60),
    "Case 6": (67, 93, 5, 64, 38),
}
STATIONS = ("S2", "S3", "S4", "S5", "S6")
HEADWAYS_MIN = (1, 2, 3, 4)
ASSUMED_MIN = 2


def studied(headway_min: int) -> Sidings:
    scenario, headway = railsim.load_example("sidings"), Headway.of(60 * headway_min)
    rules = evolve(scenario.rules, headway_s=Headways(departure=headway, arrival=headway))
    return optim.place_sidings(evolve(scenario, rules=rules), 2, runs=100)


def days(survey: Tally) -> list[int]:
    """Of 100, with an overtaking at each station."""
    shares = {usage.station: usage.needed_share for usage in survey.stations}
    return [round(100 * shares[station]) for station in STATIONS]


def main() -> None:
    results = {headway_min: studied(headway_min) for headway_min in HEADWAYS_MIN}
    assumed = results[ASSUMED_MIN]
    table("Paper / railsim", "High-speed, passenger, freight", *STATIONS)
    for mix in assumed.findings.mixes:
        pairs = zip(TABLE_14[mix.id], days(assumed.survey_by_mix[mix.id]))
        row(mix.id, ", ".join(map(str, mix.trains.values())), *(f"{theirs} / {ours}" for theirs, ours in pairs))
    table("Headway", *STATIONS, "Cases with S3 first or tied", "Best loop", "Best two loops")
    means = (round(sum(column) / len(column)) for column in zip(*TABLE_14.values()))
    row("Paper", *means, sum(counts[1] == max(counts) for counts in TABLE_14.values()), "", "")
    for headway_min, result in results.items():
        first = sum(counts[1] == max(counts) for counts in map(days, result.survey_by_mix.values()))
        best = (" + ".join(next(one.sites for one in result.placements if one.cost == cost)) for cost in (1, 2))
        row(f"{headway_min} min", *days(result.survey), first, *best)
    print("\nThe best two placements can be told apart:", {key: one.told_apart for key, one in results.items()})


if __name__ == "__main__":
    main()
