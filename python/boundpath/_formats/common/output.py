"""What the writers of text formats share."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from typing import Any, TextIO

import numpy as np

from ..._base.messages import listed, warn
from ..._base.parts import Array, Parts
from ..._data.numbers import has_gaps
from ..._data.percentages import is_loss, says_percent
from ..._data.roles import is_srlg, same_values
from ..._data.units import header_unit
from ..._errors import InputError
from ..._results import FRACTION, UNSURE

_ROWS_AT_ONCE = 2**16
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def node_list(parts: Parts) -> list[Hashable]:
    nodes: Any = parts.nodes
    return nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)


def visible(parts: Parts) -> Parts:
    """A view as a network of its own, with only the nodes and edges that it keeps."""
    if parts.excluded_edges is not None:
        kept = ~parts.excluded_edges
        columns = {name: column[kept] for name, column in parts.columns.items()}
        parts = replace(parts, tails=parts.tails[kept], heads=parts.heads[kept], columns=columns)
    if parts.excluded_nodes is not None:
        kept = ~parts.excluded_nodes
        rank = np.cumsum(kept) - 1
        parts = replace(
            parts,
            nodes=[node for node, keep in zip(node_list(parts), kept, strict=True) if keep],
            tails=rank[parts.tails],
            heads=rank[parts.heads],
            node_columns={name: column[kept] for name, column in parts.node_columns.items()},
            no_transit=None if parts.no_transit is None else parts.no_transit[kept],
        )
    return replace(parts, excluded_edges=None, excluded_nodes=None)


def dropped(
    parts: Parts, columns: Collection[str], node_columns: Collection[str] = ()
) -> list[str]:
    """What is lost by a format that holds only these columns, and no zones and no query."""
    kept = [parts.columns[name] for name in columns if name in parts.columns]
    lost_columns = [
        name
        for name, column in parts.columns.items()
        if not any(same_values(column, other) for other in kept)
    ]
    lost_node_columns = [name for name in parts.node_columns if name not in node_columns]
    losses = []
    if lost_columns:
        losses.append(f"the edge attributes {listed(lost_columns)}")
    if lost_node_columns:
        losses.append(f"the node attributes {listed(lost_node_columns)}")
    named = [
        parts.columns[name]
        for name in columns
        if name in parts.units and (header_unit(name) or says_percent(name) or is_loss(name))
    ]
    if lost_units := [
        name
        for name, unit in parts.units.items()
        if unit not in (FRACTION, UNSURE)
        and name not in lost_columns
        and not any(same_values(parts.columns[name], c) for c in named)
    ]:
        losses.append(f"the units of {listed(lost_units)}")
    if parts.no_transit is not None and parts.no_transit.any():
        losses.append("which nodes may not be passed through")
    if parts.query is not None:
        losses.append("the stored query")
    return losses


def retyped(names: Sequence[str]) -> list[str]:
    return [f"the types of the values in {listed(names)}"] if names else []


def holds_only_text(column: Array, name: str) -> bool:
    """Whether an attribute's objects mean the same once they are written as text."""
    return is_srlg(name) or set(map(type, column.tolist())) <= {str, type(None)}


def warn_of(losses: Sequence[str], path: str, format: str) -> None:
    if losses:
        warn(f"{path}: {format} drops {'; '.join(losses)}. An .npz file keeps everything")


def numbered(parts: Parts, first: int, losses: list[str]) -> Array:
    """Each node's id in a format that counts them from `first`: its name, where that fits."""
    ids = np.arange(first, first + len(parts.nodes))
    if isinstance(parts.nodes, range) and parts.nodes == range(first, first + len(ids)):
        return ids
    names: list[Any] = node_list(parts)
    if all(type(name) is int and first <= name < first + len(ids) for name in names):
        return np.array(names, dtype=np.int64)
    losses.append(f"the nodes' names (they are numbered from {first}, in the network's order)")
    return ids


def required(parts: Parts, name: str, format: str) -> Array:
    if name not in parts.columns:
        raise InputError(
            f"{format} needs a {name} for each edge, and the network has none; "
            f"choose one with {name}= (--{name}) when reading it"
        )
    if has_gaps(parts.columns[name]):
        raise InputError(f"{format} needs a {name} for each edge, and some have none")
    return parts.columns[name]


def required_coordinates(parts: Parts, format: str) -> tuple[Array, Array]:
    """The x and y of every node."""
    x, y = parts.node_columns.get("x"), parts.node_columns.get("y")
    if x is None or y is None or not (is_complete(x) and is_complete(y)):
        raise InputError(f"{format} needs the coordinates of every node, and some have none")
    return x, y


def is_complete(column: Array) -> bool:
    return column.dtype != object and bool(np.isfinite(column).all())


def require_undirected(parts: Parts, format: str) -> None:
    if parts.directed:
        raise InputError(
            f"{format} holds only undirected networks, and this one is directed; "
            "write CSV, DIMACS, GraphML or .npz"
        )


def quoted(cell: str) -> str:
    """In quotes if it holds any separator, since a spreadsheet may split at another than ours."""
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


def csv_line(cells: Sequence[str]) -> str:
    # One search of the whole row is quicker than one for each cell, and most rows need no quotes.
    return ",".join(map(quoted, cells) if _NEEDS_QUOTES.search("".join(cells)) else cells) + "\n"


def write_rows(stream: TextIO, pattern: str, *columns: Array) -> None:
    """Write a line for each row, with a `%s` of `pattern` for each column."""
    for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
        block = [column[first : first + _ROWS_AT_ONCE].tolist() for column in columns]
        stream.write("".join([pattern % row for row in zip(*block, strict=True)]))


def attribute_text(value: object, name: str) -> str | None:
    """An attribute's value as text, or None where it is missing."""
    if value is None or (isinstance(value, float) and value != value):
        return None
    if is_srlg(name) and isinstance(value, tuple | list | set | frozenset):
        groups = list(map(str, value))
        return ";".join(groups if isinstance(value, tuple | list) else sorted(groups)) or None
    return str(value)
