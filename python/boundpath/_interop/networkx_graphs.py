"""networkx graphs of all four classes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from .._base.columns import as_column, as_objects
from .._base.parts import Array, Mask, Parts
from .._data.coordinates import find_coordinates
from .._data.nodes import NodeIndex
from .._errors import InputError, import_extra
from .attributes import CONTAINERS, is_plain, with_weights

_DEGREES_CRS = "epsg:4326"


def parts_from_networkx(graph: Any, cost: str | None = None, delay: str | None = None) -> Parts:
    """Nodes in the order of `graph.nodes`, and edges in the order of `graph.edges`."""
    parts = networkx_topology(graph)
    columns = _columns([attributes for *_, attributes in graph.edges(data=True)])
    if graph.is_multigraph():
        columns["key"] = as_objects(key for *_, key in graph.edges(keys=True))
    if not len(parts.tails):
        # With no edge to carry an attribute, no name can be misspelt.
        empty = np.zeros(0, dtype=np.int64)
        return replace(parts, columns={**columns, "cost": empty, "delay": empty})
    return with_weights(replace(parts, columns=columns), cost, delay, "the graph")


def networkx_topology(graph: Any) -> Parts:
    """The nodes with their attributes, and the edges without theirs."""
    networkx = import_extra("networkx", "networkx")
    if not isinstance(graph, networkx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    index = {node: at for at, node in enumerate(graph)}
    ends = np.fromiter(map(index.__getitem__, chain.from_iterable(graph.edges())), dtype=np.int64)

    columns = _columns([attributes for _, attributes in graph.nodes(data=True)])
    if "pos" in columns and not is_plain(columns["pos"]):
        columns["pos"] = as_objects(
            tuple(as_column(at).tolist()) if isinstance(at, CONTAINERS) else None
            for at in columns["pos"]
        )
    geographic = find_coordinates(columns, str(graph.graph.get("crs")), verbatim=False)
    no_transit = columns.pop("no_transit") == 1 if "no_transit" in columns else None
    return Parts(
        list(index),
        ends[0::2],
        ends[1::2],
        graph.is_directed(),
        node_columns={name: column for name, column in columns.items() if is_plain(column)},
        geographic=geographic,
        no_transit=no_transit,
    )


def _columns(records: Sequence[Mapping[Any, Any]]) -> dict[str, Array]:
    columns = {}
    for name in dict.fromkeys(chain.from_iterable(records)):
        if isinstance(name, str):
            values = [record.get(name) for record in records]
            # A label is a name, so "007" is not 7.
            columns[name] = as_objects(values) if name.lower() == "label" else as_column(values)
    return columns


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
    if parts.geographic:
        graph.graph["crs"] = _DEGREES_CRS

    node_columns = dict(parts.node_columns)
    if parts.no_transit is not None:
        node_columns["no_transit"] = as_objects(
            barred or None for barred in parts.no_transit.tolist()
        )
    graph.add_nodes_from(
        zip(map(names.__getitem__, nodes.tolist()), _records(node_columns, nodes), strict=True)
    )
    fields = [map(names.__getitem__, tails), map(names.__getitem__, heads)]
    graph.add_edges_from(zip(*fields, *[keys or []] * keyed, _records(columns, edges), strict=True))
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


def _records(columns: Mapping[str, Array], rows: Array) -> list[dict[str, Any]]:
    records: list[dict[str, Any]] = [{} for _ in range(len(rows))]
    for name, column in columns.items():
        for record, value in zip(records, column[rows].tolist(), strict=True):
            if _is_given(value):
                record[name] = value
    return records
