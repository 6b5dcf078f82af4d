import os
import subprocess
import sys
from pathlib import Path

import railsim
from railsim.fast import shortcuts

CALLEE = "from railsim.fast.jit import inner\n@inner\ndef step(x):\n    return x + {}\n"
CALLER = """from optim.callee import step
from railsim.fast.jit import kernel
@kernel
def run(x, rng):
    return 2 * step(x) + int(rng.random())
"""
SCRIPT = """import sys, numpy, optim
optim.__path__.append(".")
from optim.caller import run
print(run(1, numpy.random.default_rng(0)), "numba.np.arraymath" in sys.modules)
"""


def run_in(folder, **variables):
    (folder / "caller.py").write_text(CALLER)
    os.utime(folder / "caller.py", (0, 0))
    environment = {**os.environ, "PYTHONPATH": str(Path(railsim.__file__).parents[1]), **variables}
    done = subprocess.run(
        [sys.executable, "-B", "-c", SCRIPT], cwd=folder, env=environment, capture_output=True, text=True, check=True
    )
    return *done.stdout.split(), done.stderr


def test_a_kernel_compiles_once_and_again_when_one_that_it_calls_changes(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    answer, compiler_loaded, notes = run_in(tmp_path)
    assert (answer, compiler_loaded) == ("4", "True") and "compiled once" in notes
    assert run_in(tmp_path) == ("4", "False", "")
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert run_in(tmp_path)[0] == "6"


def test_with_no_folder_for_the_cache_a_kernel_still_runs(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    # A file where a folder should be stops even root from writing there.
    (blocked := tmp_path / "__pycache__").touch()
    places = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(blocked))
    answer, _, notes = run_in(tmp_path, **places)
    assert answer == "4" and ("NUMBA_CACHE_DIR" in notes or os.name == "nt")


def test_the_shortcuts_are_for_the_locked_numba():
    """After an upgrade, raise the release in shortcuts.py if these tests pass with it."""
    assert shortcuts.TESTED
