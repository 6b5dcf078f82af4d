"""Shorter blocks, where trains follow each other more closely than the assumed ones allow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import median

from railsim.dynamics.running import ASSUMED_RATE_MS2
from railsim.graph import EventGraph
from railsim.io.importers.building.passages import Passage, are_near, as_single_track, shortfalls
from railsim.io.importers.defaults import SHORTEST_BLOCK_M
from railsim.io.importers.hops import pair
from railsim.model import Scenario, Section, limits


def most_blocks(scenario: Scenario) -> list[int]:
    """Return the most blocks that are believable for each section, within the limits on a scenario's size."""
    most = [_most_blocks(section) for section in scenario.sections]
    of_section = dict(zip(scenario.sections, most))
    longest = max(sum(of_section[leg.section] for leg in route.legs) for route in scenario.routes.values())
    if longest > limits.ROUTE_BLOCKS.most or sum(most) > limits.BLOCKS.most:
        return [section.block_count for section in scenario.sections]
    return most


def fewest_blocks(scenario: Scenario, most: Sequence[int], passages: Iterable[Passage]) -> list[int]:
    """Return the blocks of each section: as assumed, else twice as many, else the most.

    It is the first of those with which each passage is clear of the one behind it.
    """
    blocks = [section.block_count for section in scenario.sections]
    number = {pair(section.origin, section.destination): n for n, section in enumerate(scenario.sections)}

    def sections_to(passage: Passage, first_leg: int) -> set[int]:
        """Return the sections from a leg up to the passage's own. The approach to its first block lies in those."""
        return {number[pair(*passage.run.stations[leg : leg + 2])] for leg in range(max(first_leg, 0), passage.leg + 1)}

    def is_open(passage: Passage) -> bool:
        return any(blocks[section] < most[section] for section in sections_to(passage, passage.leg - 1))

    def on(graph: EventGraph, *both: Passage) -> Iterator[Passage]:
        return (Passage(own.run, own.leg, graph) for own in both)

    assumed = EventGraph(scenario)
    pairs = [(own, own.behind) for own in passages if own.behind and are_near(*on(assumed, own, own.behind))]
    for more in ([2 * own for own in blocks], most):
        if not (pairs := [(leader, follower) for leader, follower in pairs if is_open(follower)]):
            break
        # The other sections have no bearing, and are quickest to compile as one block.
        concerned = set().union(*(sections_to(own, own.leg - 1) for _, own in pairs))
        graph = as_single_track(scenario, [own if n in concerned else 1 for n, own in enumerate(blocks)], "blocking")
        too_long: dict[tuple[Passage, Passage], set[int]] = defaultdict(set)
        for leader, follower in pairs:
            for _, start, _ in shortfalls(*on(graph, leader, follower)):
                too_long[leader, follower] |= sections_to(follower, start.event // 2)
        pairs = list(too_long)
        for section in set().union(*too_long.values()):
            blocks[section] = min(most[section], more[section])
    return blocks


def _most_blocks(section: Section) -> int:
    """A block is at least as long as the braking distance from the section's usual speed."""
    if not section.run_s:
        return section.block_count
    speed_ms = section.length_m / median(section.run_s.values())
    shortest_m = max(SHORTEST_BLOCK_M, speed_ms**2 / (2 * ASSUMED_RATE_MS2))
    return max(section.block_count, min(int(section.length_m / shortest_m), limits.SECTION_BLOCKS.most))
