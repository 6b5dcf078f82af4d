"""How kernels are compiled: once, into numba's cache on disk. They release the GIL, so threads use all cores."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from railsim.fast.cache import cache_for
from railsim.fast.shortcuts import INNER_COMPILER

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

UNBOUNDED = 1 << 40

_LEAN = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A way in from Python. It may allocate nothing: counting references would take most of a kernel's time."""
    dispatcher = numba.njit(nogil=True, **_LEAN)(function)
    dispatcher._cache = cache_for(function)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call. It needs no way in from Python, which is slow to compile."""
    dispatcher = numba.njit(no_cpython_wrapper=True, pipeline_class=INNER_COMPILER, **_LEAN)(function)
    # numba would compile the function, and all that it calls, again for each constant that it is given.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: template(tuple(map(numba.types.unliteral, given)), named)
    return cast(Function, dispatcher)


@inner
def index(number: int) -> int:
    """Tells the compiler that a number is not negative, which spares a test wherever it is used as an index."""
    return number & 0x7FFFFFFF
