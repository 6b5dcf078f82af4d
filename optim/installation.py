"""Which railsim this is, so that a cluster's workers can be held to the same one."""

from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import railsim


@cache
def identity() -> str:
    """Return the version with a digest of the code, as two clones of one version can give different results."""
    digest = sha256()
    for folder in (Path(railsim.__file__).parent, Path(__file__).parent):
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            # git may change the line ends on Windows.
            digest.update((folder / name).read_bytes().replace(b"\r\n", b"\n"))
    try:
        release = version("railsim")
    except PackageNotFoundError:
        release = "of no known version"
    return f"{release} (code {digest.hexdigest()[:8]})"
