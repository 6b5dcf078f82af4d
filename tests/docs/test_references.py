"""The manual names all that exists, and nothing else."""

import re

import click
import pytest

import optim
import railsim
import railsim.report
from railsim_cli.app import app
from tests.docs.manual import DOCS, PAGES, prose, sections
from tests.promises import surface
from tests.support import ROOT

FLAG = r"(?<![\w-])--[a-z][a-z-]*"
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def options(command):
    return {one.opts[0]: one for one in command.params if isinstance(one, click.Option)}


@pytest.mark.parametrize("name", app.commands)
def test_the_reference_has_each_option_of_a_command(name):
    parts, real = sections(DOCS / "commands.md"), options(app.commands[name])
    texts = [parts[name], *(parts[shared] for shared in re.findall(r"\(#(\w+-options)\)", parts[name]))]
    cells = [cell for text in texts for cell in re.findall(r"^\| (`--.*?) \|", text, re.MULTILINE)]
    listed = {flag: cell for cell in cells for flag in re.findall(FLAG, cell)}
    assert set(listed) == set(real)
    for flag, option in real.items():
        assert listed[flag].endswith("*") == option.multiple, flag
        if choices := getattr(option.type, "choices", None):
            assert f"`{flag} " + r"\|".join(choices) + "`" in listed[flag]


@pytest.mark.parametrize("page", [page for page in PAGES if page.stem != "benchmarks"], ids=lambda page: page.stem)
def test_a_page_names_only_options_that_exist(page):
    real = {"--help", *(flag for command in [app, *app.commands.values()] for flag in options(command))}
    assert set(re.findall(FLAG, prose(page))) - real - {"--host"} == set()


def test_the_python_page_has_exactly_the_public_names():
    public = {f"{package.__name__}.{name}" for package in (railsim, railsim.report, optim) for name in package.__all__}
    assert set(re.findall(r"`((?:railsim|optim)\.[\w.]+)", prose(DOCS / "python.md"))) == {*public, "railsim.report"}


def test_the_python_page_has_exactly_the_promised_members_of_results():
    parts = sections(DOCS / "python.md")
    kinds = set(re.findall(r"`([A-Z]\w+)` \|$", parts["questions"], re.MULTILINE))
    listed = set()
    for names, owners in re.findall(r"^\| (`.*?) \|.*\| (.*) \|$", parts["results"], re.MULTILINE):
        named = set(re.findall(r"`(\w+)`", owners))
        having = kinds - named if owners.startswith("All") else named
        listed |= {(kind, name) for kind in having for name in re.findall(r"`(\w+)", names)}
    promised = re.findall(r"^member (\w+)\.(\w+)", "\n".join(surface.stored()), re.MULTILINE)
    assert listed == {(kind, name) for kind, name in promised if kind not in ("Scenario", "Timetable", "InputError")}


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.is_file(), path
        assert not anchor or anchor in sections(target), f"{path}#{anchor}"


@each_page
def test_source_files_that_a_page_names_exist(page):
    paths = re.findall(r"`((?:railsim|railsim_cli|optim|tests|benchmarks|docs|\.ci)/[\w./]*)`", prose(page))
    modules = [
        name.replace(".", "/") + ".py" for name in re.findall(r"python -m (\w+\.[\w.]+)", page.read_text("utf-8"))
    ]
    assert [path for path in paths + modules if not (ROOT / path).exists()] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"\(docs/([\w.]+)\)", sections(ROOT / "README.md")["manual"])
    assert sorted(listed) == sorted(page.name for page in DOCS.glob("*.md"))
