"""Functions that only kernels call. Called from Python, they run as they are written.

They get no entry point for Python and no file of their own, which nearly halves the compiling.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.extending import register_jitable

from cavroute.base.jit import Function, has_option

# A routine is compiled anew for each type of argument, so indices are passed as this one.
signed = cast(Callable[[int], int], np.int64)


def routine(function: Function) -> Function:
    """A function that allocates nothing, and so counts no references."""
    return _register(function, _nrt=False)


def inline(function: Function) -> Function:
    """A routine of a few lines that belong inside their caller's loop."""
    return _register(function, _nrt=False, forceinline=True)


def _register(function: Function, **wishes: Any) -> Function:
    wishes |= {"no_cfunc_wrapper": True, "error_model": "numpy"}
    options = {name: value for name, value in wishes.items() if has_option(name)}
    return cast(Function, register_jitable(**options)(function))
