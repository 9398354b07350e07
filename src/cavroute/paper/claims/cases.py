"""Values from the figures' tables, compared, and named as the cases of a claim."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from cavroute.study.analysis.averages import Value

Tables = Mapping[str, pd.DataFrame]

CHANGES = {"dP": "path", "dD": "distance", "dC": "cost"}
SYMBOLS = {"rho": "ρ", "b": "B", "d": "d"}


class Points:
    """The rows of a table, found by the values in their `keys` columns."""

    def __init__(self, table: pd.DataFrame, *keys: str) -> None:
        self.rows = table.set_index(list(keys)).to_dict("index")

    def __call__(self, column: str, *key: Any) -> Value:
        row = self.rows[key]
        return Value(row[column], row[f"{column}_se"])

    def step(self, column: str, *key: Any) -> Value:
        """The change from this point to the next, whose last key is greater by one.

        The two share their realizations, so the table gives the error of their difference.
        """
        following = (*key[:-1], key[-1] + 1)
        change = minus(self(column, *following), self(column, *key))
        return change._replace(se=self.rows[following][f"{column}_step_se"])


def named(table: pd.DataFrame, name: str) -> Value:
    """One of the totals in the table of an instance."""
    (row,) = table[table["name"] == name].to_dict("records")
    return Value(row["value"], row["se"])


def each(measure: Callable[..., Value], **axes: Iterable[Any]) -> dict[str, Value]:
    """A measure for every combination of its arguments, each with a name for the reader."""
    return {
        ", ".join(map(_label, axes, values)): measure(*values)
        for values in itertools.product(*axes.values())
    }


def _label(axis: str, value: Any) -> str:
    text = " and ".join(map(str, value)) if isinstance(value, tuple) else CHANGES.get(value, value)
    return f"{SYMBOLS[axis]} = {text}" if axis in SYMBOLS else text


# These take errors as independent. Cells that share their graphs err together, so for them the
# error comes out too large, which can only turn a verdict into "undecided".
def minus(a: Value, b: Value) -> Value:
    return Value(a.mean - b.mean, math.hypot(a.se, b.se))


def over(a: Value, b: Value) -> Value:
    if b.mean == 0:
        return Value(math.nan, math.nan)
    ratio = a.mean / b.mean
    return Value(ratio, math.hypot(a.se, ratio * b.se) / abs(b.mean))
