"""numba's cache of compiled kernels, made to notice edits in other files."""

import hashlib
import inspect
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from numba.core.caching import FunctionCache, NullCache

from railsim.fast.shortcuts import for_loading

_KERNEL_PACKAGES = ("railsim.fast.", "optim.")


class _KernelCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = super().load_overload(signature, for_loading(context))
        if compiled is None:
            _note("railsim is compiling its kernels, which takes up to a minute. Each is compiled once and then kept.")
        return compiled

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """A compiled kernel holds those that it calls, so it is stale if any of their files has changed."""
        return super()._index_key(signature, codegen), _digest(self._py_func.__module__)


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _note("railsim must compile its kernels on every run. Set NUMBA_CACHE_DIR to a folder where it may keep them.")


def cache_for(function: Callable[..., Any]) -> Any:
    """In `NUMBA_CACHE_DIR`, else beside the source, else in the user's cache folder: the first that is writable."""
    with suppress(RuntimeError):
        return _KernelCache(function)
    return _NoCache()


@cache
def _note(message: str) -> None:
    """Once a process. Python's own filter forgets what it has shown whenever numba compiles."""
    warnings.warn(message, stacklevel=1)


@cache
def _digest(name: str) -> str:
    """Of a module's source, and of the kernel modules that it takes anything from, however indirectly."""
    modules: dict[str, ModuleType] = {}
    waiting = [name]
    while waiting:
        if (name := waiting.pop()) not in modules:
            modules[name] = sys.modules[name]
            homes = (inspect.getmodule(value) for value in vars(modules[name]).values())
            waiting += [home.__name__ for home in homes if home and home.__name__.startswith(_KERNEL_PACKAGES)]
    sources = (Path(inspect.getfile(modules[name])).read_bytes() for name in sorted(modules))
    return hashlib.sha256(b"".join(sources)).hexdigest()
