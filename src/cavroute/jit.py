"""How kernels are compiled, and where the machine code is kept.

Numba's own cache notices a change to a kernel's file but not to the kernels that it calls, and
machines with different CPUs race for one index. So each combination of sources, Numba and CPU gets
a folder of its own. Where that folder cannot be written, kernels are compiled in memory.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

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


def _compile(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    folder = _cache_folder(function.__module__.rpartition(".")[0], function.__code__.co_filename)
    if folder and compiled is not function:  # NUMBA_DISABLE_JIT hands the function back
        config: Any = numba.config
        users_folder, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            config.CACHE_DIR = users_folder
    return cast(Function, compiled)


@cache
def _cache_folder(package: str, source: str) -> Path | None:
    """A writable folder for the kernels of one package, which call no kernel outside it."""
    machine = numba.__version__ + binding.get_host_cpu_features().flatten()
    digest = hashlib.sha256(machine.encode())
    for path in [Path(__file__), *sorted(Path(source).parent.glob("*.py"))]:
        digest.update(path.read_bytes())
    try:
        root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
        folder = Path(root or Path.home() / ".cache", "cavroute")
        folder /= f"{package}-{digest.hexdigest()[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
