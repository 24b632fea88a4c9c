"""A network's arrays: taking them in, adding to them, describing and comparing them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.columns import as_column, as_sequence, read_only
from .._base.parts import MAX_EDGES, MAX_NODES, Array, Parts, aligned
from .._data.geometry import GEOMETRY, as_wkt
from .._data.nodes import NodeIndex
from .._data.percentages import with_unsure_units
from .._data.units import with_units
from .._data.weights import choose_weights
from .._errors import InputError
from .._interop.attributes import Edge, with_functions
from .._interop.networkx_graphs import records_of
from .._results import FRACTION, UNSURE

ROLES = ("cost", "delay")


def columns_of_rows(
    edges: Iterable[Sequence[Any]],
) -> tuple[list[Any], list[Any], list[Any], list[Any]]:
    """The tails, heads, costs and delays."""
    rows = as_sequence(edges.tolist() if isinstance(edges, np.ndarray) else edges, "edges")
    for edge, row in enumerate(rows):
        if not isinstance(row, tuple | list | np.ndarray) or len(row) != 4:
            raise InputError(
                f"edge {edge} must be (tail, head, cost, delay), not {row!r}", edge=edge
            )
    tails, heads, cost, delay = ([row[at] for row in rows] for at in range(4))
    if isinstance(edges, np.ndarray) and edges.dtype in (np.float32, np.float16):
        cost, delay = (list(np.array(weights, edges.dtype)) for weights in (cost, delay))
    return tails, heads, cost, delay


def with_columns(parts: Parts, given: Mapping[str, Any]) -> Parts:
    """Each is values, or a function of an edge. A cost or a delay may also name an attribute."""
    named = {role: given[role] for role in ROLES if isinstance(given[role], str)}
    functions = {name: function for name, function in given.items() if callable(function)}
    columns, units = dict(parts.columns), dict(parts.units)
    for name, values in given.items():
        if values is not None and name not in named and name not in functions:
            columns[name] = as_column(values, name)
            if name == GEOMETRY and columns[name].dtype == object:
                columns[name] = as_wkt(columns[name])
            units.pop(name, None)
    plain = owned(with_units(replace(parts, columns=columns, units=units), from_source=False))
    # A function sees the attributes as they were, and a name may stand for what it gives.
    weighed = with_functions(plain, functions, lambda: _edges(plain)) if functions else plain
    weighed = with_units(weighed, from_source=False) if functions else plain
    # Numbers that replace fractions may have been made from them, whatever the name says.
    replaced = [name for name, new in given.items() if new is not None and name not in named]
    doubtful = [name for name in replaced if parts.units.get(name) in (FRACTION, UNSURE)]
    return choose_weights(with_unsure_units(weighed, doubtful), **named)


def _edges(parts: Parts) -> Iterable[Edge]:
    index = NodeIndex(parts.nodes)
    tails, heads = (index.names_of(ends.tolist()) for ends in (parts.tails, parts.heads))
    return zip(tails, heads, records_of(parts.columns, np.arange(len(tails))), strict=True)


def owned(parts: Parts) -> Parts:
    """Checked for size, with the index types of the core, and read-only."""
    for what, count, most in (
        ("nodes", len(parts.nodes), MAX_NODES),
        ("edges", len(parts.tails), MAX_EDGES),
    ):
        if count > most:
            raise InputError(f"a network may have {most:,} {what} at most, not {count:,}")
    for name, column in parts.columns.items():
        if len(column) != len(parts.tails):
            raise InputError(
                f"there are {len(parts.tails)} edges but {len(column)} values of {name}"
            )
    return replace(
        parts,
        tails=aligned(parts.tails, np.uint32),
        heads=aligned(parts.heads, np.uint32),
        columns={name: read_only(aligned(column)) for name, column in parts.columns.items()},
    )


def facts(parts: Parts) -> list[tuple[str, str]]:
    """What a network shows of itself, by name."""
    edges, excluded = f"{len(parts.tails):,}", parts.excluded_edges
    if excluded is not None:
        edges = f"{np.count_nonzero(~excluded):,} of {edges}"
    return [
        ("nodes", f"{len(parts.nodes):,}"),
        ("directed edges" if parts.directed else "undirected edges", edges),
        ("attributes", ", ".join(parts.columns) or "none"),
    ]


def same_edges(mine: Parts, theirs: Parts) -> bool:
    """Whether both have the same ends, attributes and filter, in order."""
    return mine.columns.keys() == theirs.columns.keys() and all(
        map(_same, _edge_arrays(mine), _edge_arrays(theirs))
    )


def _edge_arrays(parts: Parts) -> list[Array]:
    masks = [
        np.flatnonzero(() if mask is None else mask)
        for mask in (parts.excluded_edges, parts.no_transit)
    ]
    return [
        parts.tails,
        parts.heads,
        *masks,
        *(parts.columns[name] for name in sorted(parts.columns)),
    ]


def _same(left: Array, right: Array) -> bool:
    if object in (left.dtype, right.dtype):
        return len(left) == len(right) and all(
            x is y or _equal(x, y) or (x != x and y != y) is True
            for x, y in zip(left.tolist(), right.tolist(), strict=True)
        )
    return np.array_equal(left, right, equal_nan=True)


def _equal(x: Any, y: Any) -> bool:
    return x == y if type(x) is type(y) is tuple else bool(np.array_equal(x, y))
