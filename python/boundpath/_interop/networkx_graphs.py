"""A network as a networkx graph, of whichever of the four classes holds it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base.columns import as_objects
from .._base.parts import Array, Mask, Parts
from .._data.nodes import NodeIndex
from .._data.percentages import graph_attributes
from .._errors import import_extra

_DEGREES_CRS = "epsg:4326"


def parts_to_networkx(parts: Parts) -> Any:
    """A multigraph if edges have keys or run in parallel. A view's exclusions are left out."""
    networkx = import_extra("networkx", "networkx")
    names = NodeIndex(parts.nodes).sequence
    nodes = _kept(len(names), parts.excluded_nodes)
    edges = _kept(len(parts.tails), parts.excluded_edges)
    tails, heads = parts.tails[edges].tolist(), parts.heads[edges].tolist()
    pairs = [
        pair if parts.directed else tuple(sorted(pair)) for pair in zip(tails, heads, strict=True)
    ]

    columns = dict(parts.columns)
    keys = columns["key"][edges].tolist() if "key" in columns else None
    # Keys that repeat would overwrite one another, so they then stay an ordinary attribute.
    keyed = keys is not None and _are_keys(pairs, keys)
    if keyed:
        del columns["key"]
    multi = keyed or len(set(pairs)) < len(pairs)
    graph = getattr(networkx, "Multi" * multi + "Di" * parts.directed + "Graph")()
    graph.graph.update(graph_attributes(parts))
    if parts.geographic:
        graph.graph["crs"] = _DEGREES_CRS

    node_columns = dict(parts.node_columns)
    if parts.no_transit is not None:
        node_columns["no_transit"] = as_objects(
            barred or None for barred in parts.no_transit.tolist()
        )
    graph.add_nodes_from(
        zip(map(names.__getitem__, nodes.tolist()), records_of(node_columns, nodes), strict=True)
    )
    fields = [map(names.__getitem__, tails), map(names.__getitem__, heads)]
    graph.add_edges_from(
        zip(*fields, *[keys or []] * keyed, records_of(columns, edges), strict=True)
    )
    return graph


def _kept(count: int, excluded: Mask | None) -> Array:
    return np.arange(count) if excluded is None else np.flatnonzero(~excluded)


def _are_keys(pairs: Sequence[tuple[int, ...]], keys: Sequence[Any]) -> bool:
    try:
        return all(map(_is_given, keys)) and len(set(zip(pairs, keys, strict=True))) == len(keys)
    except TypeError:
        return False


def _is_given(value: object) -> bool:
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def records_of(columns: Mapping[str, Array], rows: Array) -> list[dict[str, Any]]:
    records: list[dict[str, Any]] = [{} for _ in range(len(rows))]
    for name, column in columns.items():
        for record, value in zip(records, column[rows].tolist(), strict=True):
            if _is_given(value):
                record[name] = value
    return records
