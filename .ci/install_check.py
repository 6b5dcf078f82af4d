"""Install railsim as a user would, make the install read-only, and run the demo and every example outside the checkout.

python .ci/install_check.py wheel    builds a wheel; the dependencies are those of the Python that runs this
python .ci/install_check.py git      installs the last commit and its dependencies into a new environment
"""

import argparse
import json
import os
import shutil
import stat
import subprocess
import sys
import tempfile
import venv
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("railsim", "railsim_cli", "optim")
# Any other example is simulated. No search is among these, as each would compile kernels of its own.
COMMANDS = {"beijing-tianjin": "compress", "hub": "indexes", "terminal": "stations", "valley": "check"}
# Permission bits bind root only once it has given up its capabilities. Another user might not reach root's Python.
UNPRIVILEGED = ("setpriv", "--bounding-set=-all", "--inh-caps=-all")


@dataclass(frozen=True)
class Install:
    folder: Path
    python: Path
    command: Path
    environment: dict[str, str]


@dataclass(frozen=True)
class User:
    """Someone with an empty home, who works in an empty folder."""

    folder: Path
    environment: dict[str, str]
    prefix: tuple[str, ...]

    def attempt(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [*self.prefix, *command],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    def run(self, *command: str | Path) -> str:
        done = self.attempt(*command)
        require(done.returncode == 0, f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
        return done.stdout


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(f"Install check: {otherwise}")


def pip(python: str | Path, action: str, *arguments: str | Path) -> None:
    subprocess.run([python, "-m", "pip", action, "--quiet", "--disable-pip-version-check", *arguments], check=True)


def install_wheel(scratch: Path) -> Install:
    folder = scratch / "install"
    pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", scratch / "dist", ROOT)
    pip(sys.executable, "install", "--no-deps", "--target", folder, *(scratch / "dist").glob("*.whl"))
    return Install(folder, Path(sys.executable), folder / "bin" / "railsim", {"PYTHONPATH": str(folder)})


def install_git(scratch: Path) -> Install:
    folder = scratch / "install"
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    venv.create(folder, with_pip=True)
    pip(scripts / "python", "install", f"git+{ROOT.as_uri()}")
    return Install(folder, scripts / "python", scripts / "railsim", {})


def make_read_only(folder: Path) -> None:
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o555 if path.stat().st_mode & stat.S_IXUSR else 0o444)


def new_user(scratch: Path, install: Install) -> User:
    home, folder = scratch / "home", scratch / "work"
    home.mkdir()
    folder.mkdir()
    kept = {name: os.environ[name] for name in ("PATH", "SYSTEMROOT", "LD_LIBRARY_PATH") if name in os.environ}
    homes = dict.fromkeys(("HOME", "USERPROFILE", "LOCALAPPDATA", "TMPDIR", "TEMP"), str(home))
    environment = kept | homes | install.environment | {"PYTHONIOENCODING": "utf-8"}
    if sys.platform != "win32" and os.geteuid() == 0 and shutil.which(UNPRIVILEGED[0]):
        user = User(folder, environment, UNPRIVILEGED)
        if user.attempt(install.python, "--version").returncode == 0:
            return user
    return User(folder, environment, ())


def check_files(user: User, install: Install) -> None:
    for package in PACKAGES:
        found = Path(user.run(install.python, "-c", f"import {package}; print({package}.__path__[0])").strip())
        require(found.is_relative_to(install.folder), f"{package} is imported from {found}, not from the install")
        require((found / "py.typed").is_file(), f"{package} has no py.typed")


def check_commands(user: User, install: Install) -> None:
    user.run(install.command, "--version")
    user.run(install.command, "demo")
    for step in "simulate", "compress", "optimize":
        require((user.folder / "railsim-demo" / step / "report.html").is_file(), f"the demo has no report of {step}")
    names = sorted(json.loads(user.run(install.command, "example", "--json"))["examples"])
    bundled = sorted(path.parent.name for path in ROOT.glob("scenarios/*/scenario.toml"))
    require(names == bundled, f"the install has the examples {names}, not {bundled}")
    for name in names:
        user.run(install.command, "example", name)
        for path in (user.folder / name, *(user.folder / name).iterdir()):
            require(bool(path.stat().st_mode & stat.S_IWUSR), f"the copy {path} cannot be edited")
        user.run(install.command, COMMANDS.get(name, "simulate"), name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", choices=("wheel", "git"))
    source = parser.parse_args().source
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        install = (install_wheel if source == "wheel" else install_git)(scratch)
        make_read_only(install.folder)
        user = new_user(scratch, install)
        probe = user.attempt(install.python, "-c", "import os, sys; os.mkdir(sys.argv[1])", install.folder / "probe")
        check_files(user, install)
        check_commands(user, install)
    state = "read-only" if probe.returncode else "writable, as this user is not bound by its permissions"
    print(f"The {source} install runs the demo and every example. Its folder was {state}.")


if __name__ == "__main__":
    main()
