"""Results as Markdown tables, printed as they come."""

missed: list[str] = []
"""The targets that this run has missed."""


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|---" * len(headings) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def target(words: str, met: bool) -> str:
    if not met:
        missed.append(words)
    return f"{words}: {'met' if met else 'missed'}"
