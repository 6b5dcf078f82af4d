"""Set up .venv from the lock file, then run railsim or its tests in it.

python3 run.py demo     any railsim command works in place of demo
python3 run.py test     further arguments go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("RAILSIM_VENV", ROOT / ".venv"))
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(lock: str) -> None:
    """Does nothing if this lock file is installed already."""
    stamp = VENV / f"{lock}.installed"
    digest = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in (lock, "pyproject.toml"))).hexdigest()
    if stamp.is_file() and stamp.read_text("utf-8") == digest:
        return
    print(f"Installing into {VENV}; this takes a minute or two, once.", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    for arguments in (["--requirement", str(ROOT / lock)], ["--no-deps", "--editable", str(ROOT)]):
        if subprocess.run([*pip, *arguments], stdout=sys.stderr, check=False).returncode:
            sys.exit("The installation failed; pip says why above.")
    stamp.write_text(digest, "utf-8")


def run(*arguments: str, cwd: Path | None = None) -> int:
    # Ctrl-C reaches the child too. Were it to end this process, a search would be killed before it had answered.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([PYTHON, "-m", *arguments], cwd=cwd)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("railsim needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("requirements-dev.lock")
        return run("pytest", "--numprocesses=auto", *arguments[1:], cwd=ROOT)
    install("requirements.lock")
    return run("railsim_cli", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
