"""A saturation's groups in words."""

from collections.abc import Mapping


def mix(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{group_name(group)} {trains:,}" for group, trains in counts.items())


def group_name(group: str) -> str:
    return group or "no group"
