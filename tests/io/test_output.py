import errno
from pathlib import Path

import pandas as pd
import pytest

from railsim.io.output import write_files
from railsim.io.table_writing import frame_rows, table_bytes
from railsim.model import InputError


def contents(folder):
    """Each file's bytes, and None for each sub-folder."""
    return {p.relative_to(folder).as_posix(): p.read_bytes() if p.is_file() else None for p in folder.rglob("*")}


def test_writes_replaces_and_leaves_the_rest(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "mine").write_bytes(b"kept")
    assert write_files(tmp_path, {"a": b"1", "sub/b": b"2"}, []) == [tmp_path / "a", tmp_path / "sub" / "b"]
    assert contents(tmp_path) == {"a": b"1", "mine": b"kept", "sub": None, "sub/b": b"2"}


@pytest.mark.parametrize(
    ("method", "failing_call"), [("write_bytes", 1), ("write_bytes", 3), *(("replace", call) for call in range(1, 6))]
)
def test_a_failure_at_any_step_leaves_the_folder_as_it_was(tmp_path, monkeypatch, method, failing_call):
    (tmp_path / "a").write_bytes(b"old a")
    (tmp_path / "c").write_bytes(b"old c")
    real, calls = getattr(Path, method), []

    def flaky(*arguments):
        calls.append(arguments)
        if len(calls) == failing_call:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(Path, method, flaky)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        write_files(tmp_path, {"a": b"1", "sub/b": b"2", "c": b"3"}, [])
    assert contents(tmp_path) == {"a": b"old a", "c": b"old c"}


def test_a_file_that_is_open_elsewhere_is_named(tmp_path, monkeypatch):
    (tmp_path / "a").write_bytes(b"old a")
    (tmp_path / "open.csv").write_bytes(b"in use")
    real = Path.replace

    def as_on_windows(source, target):
        if source.name == "open.csv":
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match=r"open\.csv: cannot be replaced: .*close it"):
        write_files(tmp_path, {"a": b"1", "open.csv": b"2"}, [])
    assert contents(tmp_path) == {"a": b"old a", "open.csv": b"in use"}


def test_a_failure_removes_the_folders_it_made(tmp_path):
    with pytest.raises(InputError, match="needs a folder here"):
        write_files(tmp_path / "new" / "out", {"a": b"1", "a/b": b"2"}, [])
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_an_input_is_protected_under_any_name(tmp_path, link):
    (tmp_path / "input").write_bytes(b"precious")
    link(tmp_path / "alias", tmp_path / "input")
    for folder, name, protected in [(".", "alias", "input"), (".", "input", "alias"), ("new/..", "input", "input")]:
        with pytest.raises(InputError, match="is an input"):
            write_files(tmp_path / folder, {"first": b"", name: b""}, [tmp_path / protected])
    assert contents(tmp_path) == {"input": b"precious", "alias": b"precious"}


@pytest.mark.parametrize("name", ["../x", "{root}/x", "link/x", ""])
def test_no_name_escapes_the_folder(tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "link").symlink_to(tmp_path)
    with pytest.raises(InputError, match="outside this folder"):
        write_files(tmp_path / "out", {name.format(root=tmp_path): b""}, [])
    assert not (tmp_path / "x").exists()


def test_a_folder_in_the_way(tmp_path):
    (tmp_path / "a").mkdir()
    with pytest.raises(InputError, match="is a folder"):
        write_files(tmp_path, {"a": b""}, [])


def frame_csv(frame):
    return table_bytes(frame_rows(frame), "csv")


def test_frame_csv():
    frame = pd.DataFrame(
        {
            "train": ["=T", "007", None],
            "delay_s": [-5, 0, 7],
            "rate": [0.25, None, 3.0],
            "ok": [True, False, True],
            "with": [("A", "B"), (), ("C",)],
        }
    )
    assert frame_csv(frame) == b'train,delay_s,rate,ok,with\n\'=T,-5,0.25,true,"A; B"\n007,0,,false,\n,7,3,true,C\n'


def test_text_beyond_ascii_is_marked_for_excel():
    assert frame_csv(pd.DataFrame({"name": ["北京"]})) == "name\n北京\n".encode("utf-8-sig")
