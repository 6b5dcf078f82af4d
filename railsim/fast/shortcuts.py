"""Two shortcuts through numba's insides. They are taken only with the release that they were tested with."""

from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.runtime import rtsys

TESTED = numba.version_info.short == (0, 68)


def for_loading(context: Any) -> Any:
    """To load a cached kernel, numba would first import its whole compiler and SciPy, which takes a second."""
    return _RuntimeOnly(context) if TESTED else context


class _RuntimeOnly:
    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        rtsys.initialize(self._context)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


class _ForLinking(Compiler):  # type: ignore[misc]
    """numba would optimise an inner kernel and make machine code of it, and then do both again in every caller."""

    def define_pipelines(self) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """Keep a copy for the callers, and mark what is left as code that need not be made."""
        self._finalized = True
        self._get_module_for_linking()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"


INNER_COMPILER = _ForLinking if TESTED else Compiler
