"""From the assumed double track to the tracks, blocks and throats that the timetable needs."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from railsim.io.importers.building.block_lengths import fewest_blocks, most_blocks
from railsim.io.importers.building.leeway import no_leeway, open_times
from railsim.io.importers.building.passages import as_single_track
from railsim.io.importers.building.running_tracks import Laid, lay_tracks
from railsim.io.importers.building.runs import Run
from railsim.io.importers.building.spacing import Spacing
from railsim.io.importers.hops import Pair, pair
from railsim.model import Scenario, Section


class Inferred(NamedTuple):
    sections: tuple[Section, ...]
    laid: dict[Pair, Laid]


def infer_sections(scenario: Scenario, runs: Sequence[Run], *, exact: bool, blocks_given: bool) -> Inferred:
    """Return the sections as the runs need them, and retime the runs in place within what the source leaves open.

    Blocking times decide, whichever rule the scenario uses. An `exact` source is a diagram of a line that it describes
    itself: no time moves, and only trains that pass between stations show another track.
    """
    assumed = [section.block_count for section in scenario.sections]
    most = assumed if exact or blocks_given else most_blocks(scenario)
    graph = as_single_track(scenario, most, "headway" if exact else "blocking")
    spacing = Spacing(no_leeway(runs) if exact else open_times(runs), graph)
    laid = lay_tracks(scenario.sections, spacing)
    blocks = fewest_blocks(scenario, most, (passage for own in spacing.passages.values() for passage in own))
    sections = (
        evolve(section, tracks=laid[pair(section.origin, section.destination)].tracks, blocks=own)
        for section, own in zip(scenario.sections, blocks)
    )
    return Inferred(tuple(sections), laid)
