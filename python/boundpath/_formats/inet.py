"""Inet-3.0's output: `nodes links`, then `id x y` for each node and `u v length` for each link."""

from __future__ import annotations

import numpy as np

from .._base.parts import Array, Parts
from .._errors import InputError
from .common import output
from .text.atomic import atomic_text
from .text.source import Loaded, Options, Source
from .text.words import Lines, indices, is_count, listed_nodes, numbers

_NAME = "Inet's format"


def recognise(source: Source) -> bool:
    lines = [line.split() for line in source.head[:2]]
    return list(map(len, lines)) == [2, 3] and all(map(is_count, lines[0]))


def read(source: Source, options: Options) -> Loaded:
    lines = Lines.of(source.data)
    node_count, edge_count = lines.sizes("<nodes> <links>")
    lines[1:].declared(node_count + edge_count, "nodes and links together")
    edges = lines[1 + node_count :]
    names, x, y = lines[1 : 1 + node_count].fields("id x y")
    u, v, length = edges.fields("u v length")
    nodes = listed_nodes(names)
    parts = Parts(
        nodes,
        indices(u, nodes),
        indices(v, nodes),
        directed=False,
        columns={"length": numbers(length, "length")},
        node_columns={"x": numbers(x, "x"), "y": numbers(y, "y")},
    )
    return Loaded(parts, edges.line)


def write(parts: Parts, path: str, options: Options) -> None:
    output.require_undirected(parts, _NAME)
    x, y = output.required_coordinates(parts, _NAME)
    kept = "length" if "length" in parts.columns else "cost"
    if kept not in parts.columns or not output.is_complete(parts.columns[kept]):
        raise InputError(f"{_NAME} needs a finite 'length', or else cost, for each edge")
    losses = output.dropped(parts, [kept], ("x", "y"))
    if parts.geographic:
        losses.append("that the coordinates are degrees")
    ids = output.numbered(parts, 0, losses)
    output.warn_of(losses, path, _NAME)
    order = np.argsort(ids)
    with atomic_text(path) as stream:
        stream.write(f"{len(ids)} {len(parts.tails)}\n")
        output.write_rows(stream, "%s\t%s\t%s\n", ids[order], _whole(x[order]), _whole(y[order]))
        ends = ids[parts.tails], ids[parts.heads]
        output.write_rows(stream, "%s\t%s\t%s\n", *ends, _whole(parts.columns[kept]))


def _whole(column: Array) -> Array:
    """As integers where that changes no value, since Inet's readers expect them."""
    whole = column.dtype.kind == "f" and ((column % 1 == 0) & (abs(column) < 2**53)).all()
    return column.astype(np.int64) if whole else column
