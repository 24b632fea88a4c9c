"""The graph objects of networkx, igraph and rustworkx. None of these is imported to tell them."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from .._base.checks import flag
from .._base.columns import as_objects
from .._base.parts import Parts
from .._data.geometry import GEOMETRY, as_wkt
from .._data.percentages import units_in
from .._data.places import with_estimated_places
from .._data.units import OSMNX_UNITS
from .._errors import InputError
from .attributes import Edge, Weight, WeightFunction, columns_of, with_nodes, with_weights


class _Graph(NamedTuple):
    topology: Parts
    """The nodes with their attributes, and the edges without theirs."""
    edges: Callable[[], Iterable[Edge]]
    keys: Callable[[], Iterable[Any]] | None = None


def library_of(graph: object) -> str | None:
    """The library whose graph this is, or a subclass of one."""
    classes = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(graph).__mro__}
    return next((name for name, known in _CLASSES if (name, known) in classes), None)


def graph_outline(graph: Any) -> Parts:
    """The nodes with their attributes, and the edges with only their geometry."""
    parts, edges, _ = _opened(graph)
    shapes = as_wkt(_record(data, _edge_field).get(GEOMETRY) for *_, data in edges())
    return replace(parts, columns={GEOMETRY: shapes}, units={})


def parts_from_graph(
    graph: Any,
    cost: Weight = None,
    delay: Weight = None,
    skip_unplaced: bool = False,
    estimate_unplaced: bool = False,
) -> Parts:
    """Nodes and edges in the graph's own order."""
    parts, edges, keys = _opened(graph)
    columns = columns_of([_record(data, _edge_field) for *_, data in edges()])
    if keys is not None:
        columns["key"] = as_objects(keys())
    if not len(parts.tails):
        # With no edge to carry an attribute, no name can be misspelt.
        empty = np.zeros(0, dtype=np.int64)
        return replace(parts, columns={**columns, "cost": empty, "delay": empty}, units={})
    parts = replace(parts, columns=columns)
    if flag(estimate_unplaced, "estimate_unplaced"):
        parts = with_estimated_places(parts)
    if keys is not None and library_of(graph) == "networkx":
        cost, delay = (partial(_on_one_edge, w) if callable(w) else w for w in (cost, delay))
    return with_weights(
        parts, cost, delay, "the graph", edges, skip_unplaced=flag(skip_unplaced, "skip_unplaced")
    )


def _opened(graph: Any) -> _Graph:
    if (library := library_of(graph)) is None:
        kind = type(graph).__name__
        raise InputError(f"expected a graph of networkx, igraph or rustworkx, not {kind}")
    return _OPENERS[library](graph)


def _topology(
    nodes: Sequence[Any], ends: Iterable[int], directed: bool, records: list[Any], about: Any
) -> Parts:
    """`ends` has the position of each edge's tail and then of its head."""
    both = np.fromiter(ends, dtype=np.int64)
    by_osmnx = str(about.get("created_with")).startswith("OSMnx")
    units = {**(OSMNX_UNITS if by_osmnx else {}), **units_in(about)}
    parts = Parts(nodes, both[0::2], both[1::2], directed, units=units)
    return with_nodes(parts, records, about.get("crs"))


def _networkx(graph: Any) -> _Graph:
    index = {node: at for at, node in enumerate(graph)}
    ends = map(index.__getitem__, chain.from_iterable(graph.edges()))
    records = [data for _, data in graph.nodes(data=True)]
    return _Graph(
        _topology(list(index), ends, graph.is_directed(), records, graph.graph),
        lambda: graph.edges(data=True),
        (lambda: (key for *_, key in graph.edges(keys=True))) if graph.is_multigraph() else None,
    )


def _on_one_edge(function: WeightFunction, tail: Any, head: Any, data: Any) -> Any:
    """On a multigraph, networkx itself passes the parallel edges by key. Either kind will do."""
    try:
        return function(tail, head, data)
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        try:
            return function(tail, head, {0: data})
        except (LookupError, TypeError, AttributeError, ValueError):
            raise error from None


def _igraph(graph: Any) -> _Graph:
    records = [vertex.attributes() for vertex in graph.vs]
    names = [record.get("name") for record in records]
    named = all(isinstance(name, str | int | tuple) for name in names)
    nodes: Sequence[Any] = names if named and len(set(names)) == len(names) else range(len(names))
    pairs, about = graph.get_edgelist(), {name: graph[name] for name in graph.attributes()}
    data = [edge.attributes() for edge in graph.es]
    return _Graph(
        _topology(nodes, chain.from_iterable(pairs), graph.is_directed(), records, about),
        lambda: ((nodes[u], nodes[v], one) for (u, v), one in zip(pairs, data, strict=True)),
    )


def _rustworkx(graph: Any) -> _Graph:
    """Its nodes and edges go by indices, which have gaps where some were removed."""
    nodes, by_index = list(graph.node_indices()), graph.edge_index_map()
    position, edges = {node: at for at, node in enumerate(nodes)}, list(by_index.values())
    ends = (position[node] for edge in edges for node in edge[:2])
    records = [_record(graph[node], _node_field) for node in nodes]
    directed = any(kind.__name__ == "PyDiGraph" for kind in type(graph).__mro__)
    about = graph.attrs if isinstance(graph.attrs, Mapping) else {}
    return _Graph(_topology(nodes, ends, directed, records, about), lambda: edges, by_index.keys)


def _record(payload: Any, field_for: Callable[[Any], str]) -> Mapping[Any, Any]:
    """The attributes in what a node or an edge holds, which in rustworkx is any object."""
    if isinstance(payload, dict | Mapping):
        return payload
    if dataclasses.is_dataclass(payload):
        return {field.name: getattr(payload, field.name) for field in dataclasses.fields(payload)}
    if hasattr(payload, "_asdict"):
        return dict(payload._asdict())
    return {} if payload is None else {field_for(payload): payload}


def _node_field(payload: Any) -> str:
    return "label" if isinstance(payload, str) else "payload"


def _edge_field(payload: Any) -> str:
    return "weight" if isinstance(payload, Number) else "payload"


_OPENERS = {"networkx": _networkx, "igraph": _igraph, "rustworkx": _rustworkx}
_CLASSES = (
    ("networkx", "Graph"),
    ("igraph", "Graph"),
    ("rustworkx", "PyGraph"),
    ("rustworkx", "PyDiGraph"),
)
