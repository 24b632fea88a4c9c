"""Which attributes of a graph object come along, and which are its cost and its delay."""

from __future__ import annotations

from dataclasses import replace
from numbers import Number

import numpy as np

from .._base.columns import as_objects
from .._base.parts import Array, Parts
from .._data.roles import candidates, is_srlg, with_metrics
from .._data.weights import choose_weights

CONTAINERS = (list, tuple, set, frozenset, np.ndarray)


def is_plain(column: Array) -> bool:
    """Whether it holds only numbers and text, which nobody can change behind a network's back."""
    return column.dtype != object or all(
        issubclass(kind, Number | str | None) for kind in set(map(type, column))
    )


def with_weights(parts: Parts, cost: str | None, delay: str | None, origin: str) -> Parts:
    """Set "cost" and "delay", by the usual names where None, and drop what is not plain data."""
    columns = {}
    names = list(parts.columns)
    # A weight that is not plain stays, so that its error names the edge at fault.
    weights = [names[at] for role in ("cost", "delay") for at in candidates(names, role)]
    for name, column in parts.columns.items():
        if is_plain(column) or name in ("key", cost, delay, *weights):
            columns[name] = column
        elif is_srlg(name):
            columns[name] = as_objects(
                tuple(groups) if isinstance(groups, CONTAINERS) else groups for groups in column
            )
    chosen = {"cost": cost, "delay": delay}
    named = choose_weights(replace(parts, columns=columns), cost, delay).columns
    found = with_metrics(columns, chosen, origin)
    found.update({role: named[role] for role, name in chosen.items() if name is not None})
    return replace(parts, columns=found)
