"""public.txt lists what users may rely on. Lines are added to it, and never changed or removed."""

import re

import pytest

from railsim_cli.app import app
from tests.promises import surface
from tests.support import ROOT

ADD = "python -m tests.promises.surface"


@pytest.fixture(scope="module")
def current():
    return surface.current()


def test_the_public_interface_is_the_stored_one(current):
    gone, new = sorted(surface.stored() - current), sorted(current - surface.stored())
    assert not gone, "\n".join(["Users rely on these, and they are gone or changed:", *gone, "New:", *new])
    assert not new, "\n".join([f"These are public but not stored. To promise them for good, run `{ADD}`:", *new])


def test_every_command_has_its_json_keys_stored():
    assert {text.split()[1].rstrip(":") for text in surface.stored() if text.startswith("json ")} == set(app.commands)


def test_what_the_manual_reads_from_a_result_is_stored():
    pages = "\n".join(page.read_text("utf-8") for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])
    mentioned = set(re.findall(r"(?<![\w./])result\.([a-z_]\w*)", pages))
    promised = set(re.findall(r"^member \w+\.(\w+)", "\n".join(surface.stored()), re.MULTILINE))
    assert mentioned
    assert not mentioned - promised, (
        "add a line `member Class.name` to public.txt for each, a method with its signature"
    )
