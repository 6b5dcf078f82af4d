"""Results as Markdown tables, printed as they come."""


class Report:
    def __init__(self) -> None:
        self.missed = False

    def table(self, *headings: str) -> None:
        print()
        self.row(*headings)
        print("|---" * len(headings) + "|")

    def row(self, *cells: object) -> None:
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    def target(self, words: str, met: bool) -> str:
        self.missed |= not met
        return f"{words}: {'met' if met else 'missed'}"
