"""The segment list of a path, for segment routing."""

from __future__ import annotations

import operator
from collections.abc import Hashable
from itertools import accumulate
from typing import Any

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.columns import as_number
from .._base.parts import Parts, aligned
from .._data.roles import as_spelt
from .._errors import InputError
from .._interop.graphs import library_of
from .._network import Network
from .._network.metric import CLOSED, Metric, checked_values, measure
from .._results import Path
from .request import as_network


class Segment(tuple[str, Hashable]):
    """The pair ("node", a node) or ("edge", an edge's position)."""

    label: int | None = None
    """The MPLS label that the router at its start reads it by, where the network gives that."""


def segments(
    network: Network | Any,
    path: Path,
    metric: str = "cost",
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> list[Segment]:
    """The shortest list of segments that makes routers follow `path`.

    `("node", x)` stands for the only shortest path to x under `metric`. That is judged on the whole
    network, whatever a view hides, and where several paths are equally short it cannot be used.
    `("edge", 17)` stands for that one edge, and is used only where no node segment would do.

    Each pair also has a `label`: its MPLS label where an FRR database gives it, and otherwise None.

    Args:
        network: The network that the path came from, or any view of it.
        path: What a query returned.
        metric: The attribute by which the routers find their shortest paths, or "hops".
        time_limit: In seconds, as `memory_limit` is in bytes.

    Raises:
        LimitError: Time or memory ran out.
        InputError: The path is not one of this network, or the metric is missing or negative.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.Network.from_edges([("a", "b", 1, 9), ("a", "b", 5, 1), ("b", "z", 1, 1)])
        >>> bp.segments(net, bp.solve(net, "a", "z"))
        [('node', 'z')]
        >>> bp.segments(net, bp.solve(net, "a", "z", max_delay=2))
        [('edge', 1), ('node', 'z')]
    """
    budget = Budget(time_limit, memory_limit)
    if library_of(network):  # Only the metric is needed of it.
        network, metric = as_network(network, None if metric == "cost" else metric, "hops"), "cost"
    network = as_network(network)
    nodes, edges = _checked(network, path), list(path.edges)
    graph, lengths = _lengths(network, as_spelt(network.attributes, metric) or metric)
    floats = None if lengths.exact else aligned(lengths.values, np.float64)
    spans, stopped = _native.segment_spans(
        graph, (nodes, edges), lengths.units, floats, budget.left()
    )
    if stopped:
        raise budget.error(stopped, "the segments were found")
    found, at, parts = [], 0, network._parts
    for span in spans:
        if span:
            segment = Segment(("node", network._index.sequence[nodes[at + span]]))
            segment.label = _node_label(parts, nodes[at], nodes[at + span])
        else:
            segment = Segment(("edge", edges[at]))
            # An undirected edge has one label, which is that of its tail.
            if parts.tails[edges[at]] == nodes[at]:
                segment.label = _whole(parts.columns.get("adjacency_label"), edges[at])
        found.append(segment)
        at += span or 1
    return found


def stated_depth(network: Network, node: Hashable) -> int | None:
    """The most segments that a router says it can put on a packet."""
    return _whole(network._parts.node_columns.get("max_segment_depth"), network._index.find(node))


def _checked(network: Network, path: Path) -> list[int]:
    """The indices of the path's nodes."""
    if not isinstance(path, Path):
        raise InputError(f"path must be one that a query returned, not {type(path).__name__}")
    parts, nodes = network._parts, list(map(network._index.find, path.nodes))
    edges = list(path.edges)
    if len(nodes) == len(edges) + 1 and all(0 <= edge < len(parts.tails) for edge in edges):
        tails, heads = parts.tails[edges], parts.heads[edges]
        leaves = (tails == nodes[:-1]) | ((heads == nodes[:-1]) & (not parts.directed))
        reached = accumulate((tails ^ heads).tolist(), operator.xor, initial=nodes[0])
        if leaves.all() and list(reached) == nodes:
            return nodes
    raise InputError("the path is not one of this network: its edges do not join its nodes")


def _lengths(network: Network, name: str) -> tuple[_native.Graph, Metric]:
    """The metric, and a graph that has every edge on which it is finite."""
    parts, built = network._parts, None if network._parts.negative_costs else network._built
    if parts.negative_costs and name == "cost" and (checked_values(parts, name)[0] < 0).any():
        raise InputError("routers do not go by negative costs; name another metric")
    metric = measure(parts, name) if built is None else built.metric(name)
    # An edge of infinite cost or delay is not in the network's graph, but routers may still use it.
    if built and all(
        built.metric(role).units.max(initial=0) < CLOSED for role in ("cost", "delay")
    ):
        graph = built.graph
    else:
        columns = parts.tails, parts.heads, metric.units, metric.units
        graph = _native.Graph(len(parts.nodes), columns, parts.directed, False)
    return graph, metric


def _node_label(parts: Parts, reader: int, node: int) -> int | None:
    """An index counts from the start of the global block (SRGB) of the router that reads it."""
    columns = parts.node_columns
    label, index = (_whole(columns.get(name), node) for name in ("node_label", "node_index"))
    first, size = (_whole(columns.get(name), reader) for name in ("srgb_lower", "srgb_size"))
    if label is not None or index is None or first is None:
        return label
    return first + index if size is None or index < size else None


def _whole(column: Any, at: int) -> int | None:
    number = None if column is None else as_number(column[at])
    return int(number) if number is not None and number % 1 == 0 else None
