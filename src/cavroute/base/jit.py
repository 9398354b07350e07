"""How kernels are compiled.

Faster options and a sounder cache rest on Numba's private interfaces. Where a Numba lacks them,
kernels are plain `numba.njit` functions: slower, and compiled by each process, but the same.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

from cavroute.base.kernel_cache import cache_folder, keep_compiled

__all__ = ["cache_folder", "has_option", "inline", "inner", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def inner(function: Function) -> Function:
    """Compile a function that allocates nothing, without the cost of counting references."""
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Like `inner`, for a few lines that belong inside their caller's loop."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **wishes: Any) -> Function:
    options = {name: value for name, value in wishes.items() if has_option(name)}
    compiled: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT hands the function back
        keep_compiled(compiled, function)
    return cast(Function, compiled)


@cache
def has_option(name: str) -> bool:
    """Numba itself would refuse an unknown option only at the first call."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return False
    return hasattr(CPUTargetOptions, name)
