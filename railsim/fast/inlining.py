"""Kernels that are so short, and called so often, that passing them their arrays would take longer than they do."""

from typing import Any, cast

from railsim.fast.jit import Function, inner


def inlined(function: Function) -> Function:
    """Like `inner`, with numba's option `forceinline`."""
    dispatcher = inner(function)
    cast(Any, dispatcher).targetoptions["forceinline"] = True
    return dispatcher
