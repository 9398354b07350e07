"""Ctrl-C during compiled code."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def interruptible(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Raise Ctrl-C as KeyboardInterrupt even if it came during a kernel that returns arrays.

    Numba runs Python to hand those back, and reports an interruption there as a SystemError.
    A named tuple is worse: Python crashes, so no kernel that Python calls may return one.
    """

    @wraps(function)
    def wrapped(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **keywords)
        except SystemError as error:
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise

    return wrapped
