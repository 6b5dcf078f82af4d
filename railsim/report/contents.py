"""What each kind of result puts in its folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve, field, frozen

from railsim.analysis.checking import Check, check
from railsim.analysis.indexes.result import Indexes
from railsim.analysis.simulation import Simulation
from railsim.io.scenario_saving import scenario_files
from railsim.model import Scenario, Timetable
from railsim.report.kinds import COMPRESSION, IMPORT, STATIONS, ByKind
from railsim.report.pictures import (
    Picture,
    compression_pictures,
    indexes_pictures,
    stations_pictures,
    timetable_pictures,
)
from railsim.report.views import Front, Site, View

if TYPE_CHECKING:
    from railsim.analysis.stations.result import Stations
    from railsim.analysis.uic406.result import Compression
    from railsim.io.importers import Import

_MOST_BLOCKS_CHECKED = 100_000
"""An import whose trains pass more blocks than this leaves the checking, and most of the drawing, to `check`."""

_MOST_STATIONS_DRAWN = 300


@frozen(kw_only=True)
class Contents:
    """What is written besides the result's summary and tables."""

    title: str
    scenario: Scenario
    inputs: tuple[Path | None, ...] = ()
    """The files that were read besides the scenario's own. None stands for an input that came from no file."""
    timetables: Mapping[str, Timetable] = field(factory=dict)
    """By file name, without .csv."""
    pictures: tuple[Picture, ...] = ()
    pictures_first: bool = False
    """Whether they tell more of the answer than the diagram does."""
    files: Mapping[str, bytes] = field(factory=dict)
    views: tuple[View, ...] = ()
    """The page opens with the first, unless `front` chooses another."""
    front: Front | None = None
    sites: tuple[Site, ...] = ()

    @property
    def sources(self) -> list[Path]:
        return list(dict.fromkeys(path.absolute() for path in (*self.scenario.sources, *self.inputs) if path))


@ByKind
def contents_of(result: object) -> Contents:
    raise TypeError(f"there is no report for {type(result).__name__}; add one with {__name__}.contents_of.register")


@contents_of.register(Check)
def _check(result: Check) -> Contents:
    return Contents(
        title="Timetable check",
        scenario=result.scenario,
        inputs=(result.timetable.source,),
        pictures=timetable_pictures(result.scenario, result.timetable, conflicts=result.conflicts),
        views=(View("Timetable", result.scenario, result.timetable, conflicts=result.conflicts),),
    )


@contents_of.register(Simulation)
def _simulation(result: Simulation) -> Contents:
    return Contents(
        title="Simulation",
        scenario=result.scenario,
        inputs=(result.plan.source,),
        timetables={"timetable": result.timetable},
        pictures=timetable_pictures(result.scenario, result.timetable, planned=result.plan, log=result.holds),
        views=(View("Simulated", result.scenario, result.timetable, ("Planned", result.plan), log=result.holds),),
    )


@contents_of.register(COMPRESSION)
def _compression(result: "Compression") -> Contents:
    original = ("Original", result.original)
    chain = [(link.resource.name, link.leader.train, link.follower.train) for link in result.figures.chain]
    views = [
        View("Compressed", result.tightest_scenario, result.tightest, original, chain=chain),
        View("Original", result.scenario, result.original),
    ]
    if result.timetable != result.tightest:
        views.append(View("Compressed within the windows", result.scenario, result.timetable, original))
    return Contents(
        title="Capacity by compression (UIC 406)",
        scenario=result.scenario,
        inputs=(result.original.source,),
        timetables={"timetable": result.timetable},
        pictures=compression_pictures(result),
        pictures_first=True,
        views=tuple(views),
        files={f"uic406/{name}": data for name, data in scenario_files(result.tightest_scenario).items()},
    )


@contents_of.register(Indexes)
def _indexes(result: Indexes) -> Contents:
    return Contents(
        title="Operator and passenger indexes",
        scenario=result.scenario,
        inputs=(result.timetable.source, result.demand.source if result.demand else None),
        pictures=indexes_pictures(result),
        pictures_first=True,
        views=(View("Timetable", result.scenario, result.timetable),),
    )


@contents_of.register(STATIONS)
def _stations(result: "Stations") -> Contents:
    return Contents(
        title="Station capacity",
        scenario=result.scenario,
        inputs=(result.timetable.source,),
        pictures=stations_pictures(result),
        views=(View("Timetable", result.scenario, result.timetable),),
    )


@contents_of.register(IMPORT)
def _import(result: "Import") -> Contents:
    scenario = result.scenario
    blocks = sum(leg.section.block_count for route in scenario.routes.values() for leg in route.legs)
    pictures: tuple[Picture, ...]
    views: tuple[View, ...] = ()
    if len(scenario.stations) > _MOST_STATIONS_DRAWN:
        pictures = ()
    elif scenario.timetable and blocks > _MOST_BLOCKS_CHECKED:
        busiest = timetable_pictures(scenario, scenario.timetable, most_corridors=1)[0]
        pictures = (evolve(busiest, caption=f"{busiest.caption} Conflicts are not marked."),)
        views = (View("Timetable", scenario, scenario.timetable),)
    else:
        checked = check(scenario)
        pictures = timetable_pictures(scenario, checked.timetable, conflicts=checked.conflicts)
        views = (View("Timetable", scenario, checked.timetable, conflicts=checked.conflicts),)
    return Contents(
        title="Imported timetable", scenario=scenario, pictures=pictures, views=views, files=scenario_files(scenario)
    )
