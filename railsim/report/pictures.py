"""Which pictures a report shows."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from attrs import frozen

from railsim.analysis.conflicts import Conflict
from railsim.analysis.indexes.result import Indexes
from railsim.analysis.result import count
from railsim.graph import EventGraph, Hold
from railsim.model import Scenario, Timetable
from railsim.report.geometry.corridors import corridors, on_route
from railsim.report.geometry.runs import runs_on
from railsim.report.geometry.windows import HOUR_S, busiest

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from railsim.analysis.stations.result import Stations
    from railsim.analysis.uic406.result import Compression

MOST_CORRIDORS = 4

_MOST_STATIONS = 3
_CROWD = 40
_DETAIL_S = 3 * HOUR_S


@frozen
class Picture:
    """`draw` makes a new figure and returns its axes."""

    name: str
    caption: str
    draw: Callable[[], "Axes"]
    embedded: bool = True
    """False if the page has an interactive chart that shows the same."""

    def files(self) -> dict[str, bytes]:
        from railsim.report.plots.saving import rendered

        return {f"{self.name}.{suffix}": data for suffix, data in rendered(self.draw).items()}


def plotter(module: str) -> Callable[..., "Axes"]:
    """Calls a module's plot functions by name, so that matplotlib loads only when a picture is drawn."""
    return lambda function, *args, **options: getattr(import_module(module), function)(*args, **options)


_plot = plotter("railsim.report.plots")


def timetable_pictures(
    scenario: Scenario,
    timetable: Timetable,
    *,
    planned: Timetable | None = None,
    conflicts: Sequence[Conflict] = (),
    log: Sequence[Hold] | None = None,
    most_corridors: int = MOST_CORRIDORS,
) -> tuple[Picture, ...]:
    """Time-distance diagrams of the busiest corridors, the busiest hours of a long day, and the stairways."""
    drawn = on_route(scenario, timetable)
    planned = None if planned == timetable else planned
    every = corridors(scenario, planned or drawn)
    left_out = len((planned or timetable).calls) - len(drawn.calls)
    notes = " The plan is drawn in grey." if planned else ""
    if left_out:
        notes += f" {count(left_out, 'train')} " + ("did not arrive." if planned else "off route: not drawn.")
    if len(every) > most_corridors:
        notes += f" Of {len(every)} corridors, the " + (
            "busiest is shown." if most_corridors == 1 else f"{most_corridors} busiest are shown."
        )
    diagram = partial(_plot, "plot_time_distance", scenario, drawn, planned=planned, conflicts=conflicts)
    pictures = [
        Picture(
            numbered("time-distance", number),
            f"Time-distance diagram, {corridor.title}.{notes}",
            partial(diagram, corridor=corridor.ids),
            embedded=False,
        )
        for number, corridor in enumerate(every[:most_corridors])
    ]
    if not drawn.calls:
        return tuple(pictures)
    if len(drawn.calls) > _CROWD and drawn.end_s - drawn.start_s > 2 * _DETAIL_S:
        window = busiest(runs_on(EventGraph(scenario), drawn, every[0]), _DETAIL_S)
        detail = partial(diagram, corridor=every[0].ids, window=window)
        pictures.append(
            Picture("time-distance-peak", f"The busiest three hours, {every[0].title}.", detail, embedded=False)
        )
    where = "around the first conflicts" if any(len(c.trains) > 1 for c in conflicts) else "at the busiest time"
    stairways = partial(_plot, "plot_stairways", scenario, drawn, conflicts=conflicts, log=log)
    return (*pictures, Picture("stairways", f"{_locks(scenario)} {where}.", stairways, embedded=False))


def compression_pictures(result: "Compression") -> tuple[Picture, ...]:
    scenario = result.tightest_scenario
    pictures = [
        Picture(
            numbered("compression", number),
            f"Before and after compression, {corridor.title}. The figures are those of the fullest line section.",
            partial(_plot, "plot_compression", result, corridor=corridor.ids),
            embedded=False,
        )
        for number, corridor in enumerate(corridors(scenario, result.tightest)[:MOST_CORRIDORS])
    ]
    caption = f"{_locks(scenario)} after compression, at the busiest time. Where two touch, no buffer is left."
    stairways = partial(_plot, "plot_stairways", scenario, result.tightest, conflicts=())
    each_hour = "Occupancy of the line sections in each hour of the day. The highest point is the peak."
    curve = Picture("curve", each_hour, partial(_plot, "plot_curve", result))
    return (*pictures, curve, Picture("stairways", caption, stairways, embedded=False))


def indexes_pictures(result: Indexes) -> tuple[Picture, ...]:
    od = partial(_plot, "plot_od", result)
    pictures = [Picture("od-coverage", "Direct trains from each station to each other. A blank has none.", od)]
    if result.passenger.get("left_behind"):
        caption = "Passengers who find no seat, direct or with one change."
        pictures.append(Picture("left-behind", caption, partial(od, left_behind=True)))
    if result.passenger.get("carried"):
        caption = "Passengers and seats on the busiest sections."
        pictures.append(Picture("loads", caption, partial(_plot, "plot_loads", result)))
    return tuple(pictures)


def stations_pictures(result: "Stations") -> tuple[Picture, ...]:
    """The fullest stations. A depot is left out, as nothing is known of how long trains stay in it."""
    known, pictures = result.scenario.network.stations, []
    for number, station in enumerate([s for s in result.studies if not known[s].depot][:_MOST_STATIONS]):
        day, peak = result.studies[station].values()
        name, (start_s, end_s) = known[station].label, peak.period.span
        tracks = partial(_plot, "plot_tracks", result.scenario, result.timetable, station)
        pictures.append(Picture(numbered("tracks", number), f"Track occupation at {name}.", tracks, embedded=False))
        if not number and day.visits[-1].times.arrival - day.visits[0].times.arrival > _DETAIL_S:
            detail = partial(tracks, window=(start_s - HOUR_S // 2, end_s + HOUR_S // 2))
            pictures.append(
                Picture("tracks-peak", f"Track occupation at {name}, around its peak hour.", detail, embedded=False)
            )
        if day.switches:
            caption = f"Throat utilisation at {name}. K allows for idle time; the simulator's share does not."
            pictures.append(
                Picture(numbered("throats", number), caption, partial(_plot, "plot_throats", result, station))
            )
    return tuple(pictures)


def numbered(name: str, number: int) -> str:
    return f"{name}-{number + 1}" if number else name


def _locks(scenario: Scenario) -> str:
    return "Blocking-time stairways" if scenario.rules.separation == "blocking" else "Headways and track locks"
