"""The attributes of a graph object as columns, and which of them are its cost and its delay."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import Enum
from itertools import chain
from numbers import Number
from typing import Any, TypeAlias
from uuid import UUID

import numpy as np

from .._base.columns import as_column, as_objects
from .._base.messages import listed, shown, warn
from .._base.parts import Array, Parts
from .._data.coordinates import find_coordinates
from .._data.geometry import GEOMETRY, as_wkt
from .._data.roles import candidates, with_metrics
from .._data.units import durations, is_blank, with_units
from .._data.values import COLLECTIONS
from .._data.weights import choose_weights
from .._errors import InputError

WeightFunction: TypeAlias = Callable[[Any, Any, Any], Any]
Weight: TypeAlias = str | WeightFunction | None
Edge: TypeAlias = tuple[Hashable, Hashable, Any]
"""What a weight function is called with."""

_PLAIN = (Number, str, bytes, type(None), datetime.date, datetime.timedelta, UUID, np.generic)
_DEEPEST = 20  # Levels of lists within lists. A list that holds itself ends here too.


def columns_of(records: Sequence[Mapping[Any, Any]]) -> dict[str, Array]:
    """A column for each key that any record has."""
    columns = {}
    for key in dict.fromkeys(chain.from_iterable(records)):
        name, values = str(key), [record.get(key) for record in records]
        if isinstance(key, str) or name not in columns:
            # A label is a name, so "007" is not 7.
            is_name = name.lower() in ("label", "name") and str in set(map(type, values))
            columns[name] = as_objects(values) if is_name else as_column(values, name)
    return columns


def with_nodes(parts: Parts, records: Sequence[Mapping[Any, Any]], crs: object) -> Parts:
    """With the attributes of the nodes, their coordinates, and which may not be passed through."""
    columns = columns_of(records)
    if "pos" in columns and columns["pos"].dtype == object:
        columns["pos"] = as_objects(
            tuple(as_column(at).tolist()) if isinstance(at, COLLECTIONS) else at
            for at in columns["pos"]
        )
    had_x = "x" in columns
    geographic = find_coordinates(columns, str(crs), verbatim=False)
    if "x" in columns and not (had_x or geographic):
        columns.pop("pos", None)  # It has become "x" and "y".
    no_transit = columns.pop("no_transit") == 1 if "no_transit" in columns else None
    columns = _kept(columns, (), "node")
    return replace(parts, node_columns=columns, geographic=geographic, no_transit=no_transit)


def with_weights(
    parts: Parts,
    cost: Weight,
    delay: Weight,
    origin: str,
    edges: Callable[[], Iterable[Edge]] = tuple,
    *,
    skip_unplaced: bool = False,
) -> Parts:
    """Set "cost" and "delay": by name, by a function of the `edges`, or by their usual names."""
    names, given = list(parts.columns), {"cost": cost, "delay": delay}
    # A weight that is not plain stays, so that its error names the edge at fault.
    weights = [names[at] for role in given for at in candidates(names, role)]
    named = {role: name for role, name in given.items() if name is not None and not callable(name)}
    columns = _kept(parts.columns, ("key", *named.values(), *weights), "edge")
    # Whatever the caller has chosen, no usual name is looked for.
    chosen = {role: "" if callable(name) else name for role, name in given.items()}
    plain = with_units(replace(parts, columns=columns))
    asked = choose_weights(plain, **named, skip_unplaced=skip_unplaced)
    found = with_metrics(plain.columns, chosen, origin)
    units = with_units(replace(plain, columns=found)).units
    found.update({role: asked.columns[role] for role in named})
    units = {name: unit for name, unit in units.items() if name not in named}
    units.update({role: asked.units[role] for role in named if role in asked.units})
    functions = {role: function for role, function in given.items() if callable(function)}
    return with_functions(replace(asked, columns=found, units=units), functions, edges)


def with_functions(
    parts: Parts, functions: Mapping[str, WeightFunction], edges: Callable[[], Iterable[Edge]]
) -> Parts:
    """With a column of what each function gives for each edge. None closes the edge."""
    columns, units = dict(parts.columns), dict(parts.units)
    for name, function in functions.items():
        values = []
        for edge, (tail, head, data) in enumerate(edges()):
            values.append(value := function(tail, head, data))
            if not parts.directed and not _alike(back := function(head, tail, data), value):
                raise InputError(
                    f"the {name} is {shown(value)} from {tail!r} to {head!r} but {shown(back)} the "
                    "other way, and an undirected edge has one of each; make the graph directed",
                    edge=edge,
                )
        units.pop(name, None)
        if lengths := durations(values):
            numbers, units[name] = lengths
            pairs = zip(values, numbers.tolist(), strict=True)
            values = [None if value is None else number for value, number in pairs]
        columns[name] = as_column([math.inf if value is None else value for value in values], name)
    return replace(parts, columns=columns, units=units)


def _alike(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        # The terms of a sum may come in the other order.
        return math.isclose(first, second, rel_tol=1e-12) or (first != first and second != second)
    return bool(np.array_equal(first, second))


def _kept(columns: Mapping[str, Array], needed: Sequence[object], of: str) -> dict[str, Array]:
    """Copies that nobody can change behind a network's back. It warns of what has none."""
    kept, dropped = {}, []
    for name, column in columns.items():
        if column.dtype == object and name == GEOMETRY:
            column = as_wkt(column)
        try:
            kept[name] = column if _is_plain(column) else as_objects(map(_copied, column))
        except TypeError:
            if name in needed:
                kept[name] = column
            else:
                dropped.append(name)
    if dropped:
        warn(f"the {of} attributes {listed(dropped)} are left out, since they are not plain data")
    return kept


def _is_plain(column: Array) -> bool:
    return column.dtype != object or all(
        issubclass(kind, _PLAIN) for kind in set(map(type, column))
    )


def _copied(value: Any, depth: int = 0) -> Any:
    """With tuples for lists and arrays. Raises TypeError for an object of any other class."""
    if is_blank(value):
        return None
    if isinstance(value, _PLAIN):
        return value
    if depth < _DEEPEST:
        if isinstance(value, Enum):
            return value.name
        if isinstance(value, np.ndarray):
            return _copied(value.tolist(), depth + 1)
        if isinstance(value, COLLECTIONS):
            items = [_copied(item, depth + 1) for item in value]
            return frozenset(items) if isinstance(value, set | frozenset) else tuple(items)
        if isinstance(value, dict):
            return {key: _copied(item, depth + 1) for key, item in value.items()}
    raise TypeError
