"""Each result's answer at a glance."""

from typing import TYPE_CHECKING, NamedTuple

from railsim.analysis.checking import Check
from railsim.analysis.indexes.result import Indexes
from railsim.analysis.result import Result, count, minutes
from railsim.analysis.simulation import Simulation
from railsim.model import format_clock
from railsim.report.kinds import COMPRESSION, IMPORT, STATIONS, ByKind

if TYPE_CHECKING:
    from railsim.analysis.stations.result import Stations
    from railsim.analysis.uic406.result import Compression
    from railsim.io.importers import Import


class Headline(NamedTuple):
    """Plain text, with users' names in it: whoever shows it escapes it."""

    sentence: str
    figures: list[tuple[str, str]]
    """Labels and values."""


@ByKind
def headline(result: Result) -> Headline:
    return Headline(result.describe()[0], [])


@headline.register(Check)
def _check(result: Check) -> Headline:
    conflicts, trains = result.conflicts, len(result.timetable.calls)
    figures = [
        ("Trains", f"{trains:,}"),
        ("Conflicts", f"{len(conflicts):,}"),
        ("Trains in conflict", f"{len({train for conflict in conflicts for train in conflict.trains}):,}"),
    ]
    if result.passed:
        return Headline(f"The timetable runs: no conflicts among {count(trains, 'train')}.", figures)
    figures.append(("First conflict", format_clock(min(conflict.time_s for conflict in conflicts))))
    if worst_s := max(conflict.missing_s for conflict in conflicts):
        figures.append(("Most time missing", f"{worst_s:,} s"))
    found = f"{count(len(conflicts), 'conflict')} among {count(trains, 'train')}"
    return Headline(f"The timetable does not run as planned: {found}.", figures)


@headline.register(Simulation)
def _simulation(result: Simulation) -> Headline:
    run = result.summary()
    trains = count(run["trains"], "train")
    if not result.passed:
        sentence = f"Trains got stuck: only {run['arrived']:,} of {trains} arrived."
    elif run["delayed_trains"]:
        sentence = f"{run['delayed_trains']:,} of {trains} arrived late, by {minutes(run['delay_s'])} in all."
    else:
        sentence = f"{trains} arrived with no delay."
    figures = [
        ("Arrived", f"{run['arrived']:,} of {run['trains']:,}"),
        ("Total delay", minutes(run["delay_s"])),
        ("Worst delay", minutes(run["max_delay_s"])),
        ("Scheduled waiting", minutes(run["waiting_s"])),
        ("Overtakings and meets", f"{run['overtakings'] + run['meets']:,}"),
    ]
    return Headline(sentence, figures)


@headline.register(COMPRESSION)
def _compression(result: "Compression") -> Headline:
    whole = result.figures
    start, end = (format_clock(time_s)[:-3] for time_s in result.period)
    sentence = f"{result.fullest.name}: {whole.occupancy_rate:.0%} used from {start} to {end}; limit {whole.limit:.0%}"
    sentence += f"; tightest at {whole.bottleneck}." if whole.bottleneck else "."
    if not result.passed:
        sentence += " The compressed timetable failed its check or its replay."
    figures = [
        ("Occupancy", f"{whole.occupancy_rate:.1%}"),
        ("Peak hour", f"{result.peak[1].occupancy_rate:.1%}"),
        ("Capacity consumption", f"{whole.consumption:.0%}"),
        ("Mean headway", minutes(whole.mean_headway_s)),
    ]
    if whole.occupancy_s and not result.day_is_mostly_empty:
        figures.append(("Room for", count(whole.spare_trains or 0, "more train")))
    return Headline(sentence, figures)


@headline.register(Indexes)
def _indexes(result: Indexes) -> Headline:
    run, pax = result.operator, result.passenger
    pairs = f"{pax['od_coverage']:,} of {pax['od_pairs']:,}"
    figures = [("Trains", f"{run['trains']:,}"), ("Pairs with a direct train", pairs)]
    if "mean_speed_kmh" in run:
        figures.append(("Mean speed", f"{run['mean_speed_kmh']:g} km/h"))
    if not result.assignment:
        figures.append(("Extra stopping time", minutes(run["extra_stopping_s"])))
        return Headline(f"Direct trains serve {pairs} pairs of stations.", figures)
    if pax["carried"]:
        figures.append(("Mean wait", minutes(pax["mean_waiting_s"])))
    if "load_factor" in pax:
        figures.append(("Load factor", f"{pax['load_factor']:.1%}"))
    carried = f"{pax['carried']:,} of {count(int(pax['passengers']), 'passenger')}"
    return Headline(f"The trains carry {carried}, and leave {pax['left_behind']:,} behind.", figures)


@headline.register(STATIONS)
def _stations(result: "Stations") -> Headline:
    first = result.bottleneck
    when = "the day" if first.period == "day" else "its peak hour"
    place = f"station {first.place}" if first.kind == "station" else first.resource
    trackless = {train for found in result.assignments.values() for train in found.left_out}
    figures = [
        ("Bottleneck's occupancy", f"{first.occupancy_rate:.1%}"),
        ("Trains through it", f"{first.trains:,}"),
        ("Stations studied", f"{len(result.studies):,}"),
        ("Trains without a track", f"{len(trackless):,}"),
    ]
    return Headline(f"The bottleneck is {place}: {first.occupancy_rate:.0%} used in {when}.", figures)


@headline.register(IMPORT)
def _import(result: "Import") -> Headline:
    scenario = result.scenario
    figures = [
        ("Trains", f"{len(scenario.trains):,}"),
        ("Stations", f"{len(scenario.stations):,}"),
        ("Trains dropped", f"{len(result.dropped):,}"),
        ("Assumptions to check", f"{len(scenario.assumptions):,}"),
    ]
    return Headline(result.describe()[0], figures)
