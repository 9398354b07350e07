"""How kernels are compiled, and where the machine code is kept.

Numba's own cache notices a change to a kernel's file but not to the kernels that it calls, lets
processes race for one index, and runs whatever it finds. Here each compiled kernel is one whole
file with a checksum, named after all that it depends on. Any number of machines can share the
folder without a lock, and whatever cannot be read or written is compiled in memory.
"""

import contextlib
import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from cavroute.base.files import whole_file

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


@cache
def cache_folder(package: Path) -> Path:
    """Where this CPU keeps the kernels of one package, which call no kernel outside it."""
    settings = ("CPU_NAME", "CPU_FEATURES", "BOUNDSCHECK")
    machine = [sys.version, numba.__version__, *(getattr(numba.config, key) for key in settings)]
    machine += [binding.get_process_triple(), binding.get_host_cpu_name()]
    with contextlib.suppress(RuntimeError):  # LLVM cannot list them on every system
        machine += [binding.get_host_cpu_features().flatten()]
    sources = [path.read_bytes() for path in (Path(__file__), *sorted(package.glob("*.py")))]
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    root = root or os.path.expanduser("~/.cache")  # noqa: PTH111, as Path raises without a home
    digest = _checksum(b"".join([repr(machine).encode(), *sources]))
    return Path(root, "cavroute", f"{package.name}-{digest[:16].decode()}")


def _compile(function: Function, **options: Any) -> Function:
    compiled: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT hands the function back
        compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


class _KernelCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        source = Path(function.__code__.co_filename)
        self.folder = cache_folder(source.parent)
        self.name = f"{source.stem}.{function.__name__}-{function.__code__.co_firstlineno}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            checksum, _, code = self._path(sig).read_bytes().partition(b"\n")
        except OSError:
            return None
        if checksum != _checksum(code):
            return None
        # Machine code needs only the runtime. Readying the compiler too would take half a second.
        rtsys.initialize(target_context)
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # addresses, which hold in this process alone
            return
        code = serialize.dumps(cres._reduce())
        with contextlib.suppress(OSError), whole_file(self._path(sig)) as draft:
            draft.write_bytes(_checksum(code) + b"\n" + code)

    def _path(self, signature: Any) -> Path:
        return self.folder / f"{self.name}-{_checksum(repr(signature).encode())[:16].decode()}"


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest().encode()
