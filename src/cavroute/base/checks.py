"""Single arguments, taken for what they are and never for what Python would coerce them to."""

import math
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from cavroute.base.errors import InputError

FLAGS = frozenset([bool, np.bool_])
PLAIN = frozenset([int, float])


def is_flag(value: object) -> bool:
    return type(value) in FLAGS


def flag(name: str, value: object) -> bool:
    """True or False, or 1 or 0. A word such as "no" would count as true."""
    if not (is_flag(value) or (isinstance(value, int | np.integer) and value in (0, 1))):
        raise InputError(f"{name} is {value!r}; it must be True or False")
    return bool(value)


def number(name: str, value: Any, least: float = 0) -> float:
    """A finite real number that is no flag."""
    real = _is_real(value)
    if not (real and value == value and least <= value < math.inf):
        shown = value if real else repr(value)
        raise InputError(f"{name} is {shown}; it must be a number, {least or 'zero'} or more")
    return float(value)


def whole(name: str, value: Any, least: int = 0) -> int:
    real = _is_real(value)
    if not (real and value == value and least <= value < math.inf and value == int(value)):
        raise InputError(
            f"{name} is {value!r}; it must be a whole number, {least or 'zero'} or more"
        )
    return int(value)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(choices)}")
    return value


def _is_real(value: object) -> bool:
    """The first test only saves time: a check against an abstract class is slow."""
    return type(value) in PLAIN or (isinstance(value, Real | Decimal) and not is_flag(value))
