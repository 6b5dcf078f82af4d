"""Optional dependencies, and the command that installs them."""

import sys
from importlib.util import find_spec

from railsim.model import InputError

_PACKAGES = {"exact": "ortools", "cluster": "distributed"}


def require_extra(extra: str, place: str) -> None:
    """railsim is not on PyPI and its clone may be gone, so the command names the package itself and this Python."""
    if find_spec(package := _PACKAGES[extra]) is None:
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        # The environments that uv makes have no pip.
        install = f"{python} -m pip install" if find_spec("pip") else f"uv pip install --python {python}"
        raise InputError(f"needs the extra {extra}; install it with: {install} {package}", place=place)
