"""Writing results: whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from railsim.model import InputError


def write_files(folder: Path, files: Mapping[str, bytes], protect: Iterable[Path] = ()) -> list[Path]:
    """Writes all the files into the folder and returns their paths, or raises and leaves the folder as it was.

    A name may hold sub-folders. No file in `protect` is replaced, under whatever name it is reached.
    """
    inputs = list(protect)
    try:
        targets = {_target(folder, name, inputs): data for name, data in files.items()}
        if len(targets) < len(files):
            raise InputError("two outputs have the same name", folder)
        _write_all(folder, targets)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:  # the last two: a NUL in a name, a loop of links
        raise InputError(f"cannot be written: {getattr(error, 'strerror', None) or error}", folder) from None
    return list(targets)


def _target(folder: Path, name: str, inputs: list[Path]) -> Path:
    relative, target = Path(name), folder / name
    inside = relative.parts and not relative.anchor and ".." not in relative.parts
    if not inside or not target.parent.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"the output {name!r} would lie outside this folder", folder)
    # Resolved first, because a path such as new/../inputs leads nowhere until the folder new has been made.
    real = target.resolve()
    if real.is_dir():
        raise InputError("is a folder, so no file can be written in its place", target)
    if real.exists() and any(source.exists() and real.samefile(source) for source in inputs):
        raise InputError("is an input and will not be overwritten; choose another place for the output", target)
    return target


def _write_all(folder: Path, targets: dict[Path, bytes]) -> None:
    with ExitStack() as undo:
        _make_folder(folder, undo)
        # Staged inside the folder, because a rename is atomic only within one file system.
        # Not with mkdtemp: on Windows the files would keep its permissions, and only their owner could open them.
        stage = folder / f".railsim-{os.urandom(8).hex()}"
        stage.mkdir()
        undo.callback(_discard, stage)
        for number, data in enumerate(targets.values()):
            (stage / f"new-{number}").write_bytes(data)
        for number, target in enumerate(targets):
            _make_folder(target.parent, undo)
            if target.is_symlink() or target.is_file():
                undo.callback(_set_aside(target, stage / f"old-{number}").replace, target)
            undo.callback((stage / f"new-{number}").replace(target).unlink)
        undo.pop_all()
    shutil.rmtree(stage, ignore_errors=True)


def _set_aside(target: Path, place: Path) -> Path:
    try:
        return target.replace(place)
    except PermissionError as error:  # Windows does not move a file that a spreadsheet has open
        raise InputError(f"cannot be replaced: {error.strerror}; close it if a program has it open", target) from None


def _discard(stage: Path) -> None:
    """Removes the stage, unless it holds an earlier file that could not be put back."""
    if not any(stage.glob("old-*")):
        shutil.rmtree(stage, ignore_errors=True)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for path in (*reversed(folder.parents), folder):
        if not path.is_dir():
            # Asked again, because another run may just have made the folder.
            if path.exists() and not path.is_dir():
                raise InputError("is a file, but the output needs a folder here", path)
            path.mkdir(exist_ok=True)
            undo.callback(_remove_if_empty, path)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
