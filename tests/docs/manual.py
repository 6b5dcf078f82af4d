"""Reading the manual's pages."""

import re
from typing import NamedTuple

from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]

_FENCED = re.compile(r"^ *```(\w*) ?(.*)\n((?:.*\n)*?) *```$", re.MULTILINE)


class Block(NamedTuple):
    language: str
    file: str
    """What follows the language on the opening line: the file that a csv block is, or that a diff changes."""
    code: str
    line: int


def blocks(page):
    text = page.read_text("utf-8")
    return [Block(*found.groups(), text.count("\n", 0, found.start()) + 1) for found in _FENCED.finditer(text)]


def prose(page):
    return _FENCED.sub("", page.read_text("utf-8"))


def sections(page):
    """The text under each heading, by the anchor that GitHub gives it."""
    parts = re.split(r"^#+ (.*)\n", prose(page), flags=re.MULTILINE)
    return {
        re.sub(r"[^\w -]", "", title).lower().replace(" ", "-"): text for title, text in zip(parts[1::2], parts[2::2])
    }
