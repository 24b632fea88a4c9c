"""A pandas table with one edge in each row."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable
from typing import Any

from .._base.columns import NARROW, as_column, as_objects
from .._base.messages import listed
from .._base.parts import Array, Parts
from .._data.nodes import index_edges
from .._data.roles import candidates, matching
from .._errors import InputError, import_extra
from .attributes import with_weights


def parts_from_pandas(
    frame: Any,
    source: Hashable = None,
    target: Hashable = None,
    cost: Hashable = None,
    delay: Hashable = None,
    directed: bool = True,
) -> Parts:
    """A column that is not named is found by its usual names, or by position with no header."""
    pandas = import_extra("pandas", "pandas")
    if not isinstance(frame, pandas.DataFrame):
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    names = [str(label) for label in frame.columns]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"more than one column is named {listed(repeated)}")

    asked = [None if label is None else str(label) for label in (source, target, cost, delay)]
    if names == list("0123") and all(a in (None, n) for a, n in zip(asked, names, strict=True)):
        asked = list(names)
    ends = [_end_column(names, "source", asked[0]), _end_column(names, "target", asked[1])]
    if ends[0] == ends[1]:
        raise InputError(f"the column {names[ends[0]]!r} cannot be both source and target")

    nodes, tails, heads = index_edges(*(_values(frame.iloc[:, at]) for at in ends))
    columns = {
        name: _column(name, frame.iloc[:, at]) for at, name in enumerate(names) if at not in ends
    }
    parts = Parts(nodes, tails, heads, directed, columns)
    return with_weights(parts, asked[2], asked[3], "the table")


def _end_column(names: list[str], role: str, asked: str | None) -> int:
    found = candidates(names, role) if asked is None else matching(names, asked)
    if len(found) == 1:
        return found[0]
    if found:
        cause = f"{listed(names[at] for at in found)} could each be the {role}"
    elif asked is None:
        cause = f"none of the columns {listed(names)} is named like a {role}"
    else:
        raise InputError(f"there is no column {asked!r}; the columns are {listed(names)}")
    raise InputError(f"{cause}; choose one with {role}=")


def _values(series: Any) -> Array:
    """With None for pandas's own missing values, and with times as objects rather than ticks."""
    missing = series.isna().to_numpy()
    if series.dtype.kind in "mM" or missing.any():
        values = as_objects(series)
        values[missing] = None
        return values
    return series.to_numpy()  # type: ignore[no-any-return]


def _column(name: str, series: Any) -> Array:
    if name == "key":  # A key is a name, so "007" is not 7.
        return as_objects(_values(series).tolist())
    kind = series.dropna().to_numpy().dtype
    narrow = kind.type in NARROW
    return as_column(series.to_numpy(kind, na_value=math.nan) if narrow else _values(series), name)
