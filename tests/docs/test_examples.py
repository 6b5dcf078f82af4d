"""Each page's blocks run in order in an empty folder. A `text` block is what the block above it printed last."""

import io
import re
import shlex
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import pytest
from matplotlib import pyplot

import optim
import railsim
from railsim.report.pictures import Picture
from railsim_cli import main
from railsim_cli.app import app
from tests.docs.manual import PAGES, blocks

NOT_RUN = ("pip install ", "python3 run.py ", "python -m benchmarks", "uv pip compile ", "dask ")
NEEDS_A_CLUSTER = "--scheduler"
CAPS = {
    "optimize": {"generations": 0},
    "sweep": {"generations": 0},
    "saturate": {"generations": 0},
    "place_sidings": {"runs": 2},
    "simulate_runs": {"runs": 2},
}
"""They hold unless the page shows the output."""


class Reader:
    """Does what a page says."""

    def __init__(self, monkeypatch):
        self.hurried, self.printed, self._names, self._toml = True, None, {}, ""
        for name, caps in CAPS.items():
            monkeypatch.setattr(optim, name, partial(self._search, getattr(optim, name), caps))

    def _search(self, search, caps, *arguments, **options):
        return search(*arguments, **options | {"workers": 1} | (caps if self.hurried else {}))

    def sh(self, block):
        for line in block.code.splitlines():
            if line.startswith(NOT_RUN):
                continue
            program, command, *arguments = shlex.split(line, comments=True)
            assert program == "railsim", f"cannot run: {line}"
            if NEEDS_A_CLUSTER in arguments:
                app.commands[command].make_context(command, arguments)
                continue
            with redirect_stdout(io.StringIO()) as printed, pytest.raises(SystemExit) as end:
                main([command, *arguments])
            self.printed = printed.getvalue()
            assert end.value.code == 0, f"{line}\n{self.printed}"

    def python(self, block):
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile("\n" * block.line + block.code, "the page", "exec"), self._names)
        pyplot.close("all")
        self.printed = printed.getvalue()

    def text(self, block):
        assert self.printed is not None, "a text block is the output of the block above it"
        pattern = "".join("(.*\n)*" if line == "..." else re.escape(line) + "\n" for line in block.code.splitlines())
        assert re.fullmatch(pattern, self.printed), f"line {block.line} should show:\n{self.printed}"
        self.printed = None

    def toml(self, block):
        """A page's blocks add up to one scenario."""
        self._toml += block.code
        Path("page.toml").write_text(self._toml, "utf-8")
        railsim.load_scenario("page.toml")

    def csv(self, block):
        Path(block.file).write_text(block.code, "utf-8")

    def diff(self, block):
        lines, text = block.code.splitlines(keepends=True), Path(block.file).read_text("utf-8")
        before, after = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        assert text.count(before) == 1, f"{block.file} does not have, once:\n{before}"
        Path(block.file).write_text(text.replace(before, after), "utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_a_reader_can_follow_the_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page.stem != "tutorial":
        monkeypatch.setattr(Picture, "files", lambda _: {})
        monkeypatch.setattr("railsim.report.writing.report_html", lambda *_: b"")
    reader, found = Reader(monkeypatch), blocks(page)
    for block, following in zip(found, [*found[1:], None]):
        assert hasattr(reader, block.language), f"line {block.line}: no way to check a block of {block.language!r}"
        reader.hurried = not following or following.language != "text"
        getattr(reader, block.language)(block)
    if page.stem == "tutorial":
        named = re.findall(r"`(\w+/[\w./-]+)`", page.read_text("utf-8"))
        assert named
        assert [path for path in named if not Path(path).exists()] == []
