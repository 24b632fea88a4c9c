"""Cut a network into the pieces that workers hold."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._base.checks import positive_count
from .._base.columns import as_sequence
from .._base.parts import Array
from .._errors import InputError
from .._network import Network
from .._network.scaled_graph import ScaledGraph


class Piece(NamedTuple):
    """The open edges that enter a part's nodes, and the nodes at their ends, both in order."""

    part: int
    nodes: tuple[Array, Array, Array]
    """Each node's index in the whole network, its owner, and whether it is barred to transit."""
    edges: tuple[Array, Array, Array, Array]
    """Each edge's ends, as indices into `nodes`, and its cost and delay in units."""
    positions: Array
    """Each edge's position in the whole network."""
    directed: bool


def assign_owners(network: Network, parts: Any) -> Array:
    """Each node's part, numbered from 0 with none of them empty."""
    count = network.node_count
    if isinstance(parts, int | float | np.number | str) or parts is None:
        wanted = min(positive_count(parts, "parts"), count)
        return (np.arange(count, dtype=np.int64) * wanted // count).astype(np.uint32)
    # A pandas Series is keyed as a mapping is, though it is not one.
    if isinstance(parts, Mapping) or hasattr(parts, "items"):
        names = _in_order_of_nodes(network, parts)
    else:
        given = as_sequence(parts, "parts")
        names = given.tolist() if isinstance(given, np.ndarray) else given
    if len(names) != count:
        raise InputError(f"there are {count} nodes but parts has {len(names)} entries")
    numbers: dict[Hashable, int] = {}
    owners = []
    for node, name in enumerate(names):
        try:
            missing = name is None or bool(name != name)
            owners.append(numbers.setdefault(name, len(numbers)))
        except (TypeError, ValueError):
            missing = True
        if missing:
            raise InputError(
                f"parts must name a part for every node, and gives {network.nodes[node]!r} "
                f"{'none' if name is None else repr(name)}"
            )
    return np.array(owners, dtype=np.uint32)


def _in_order_of_nodes(network: Network, parts: Mapping[Hashable, Any]) -> list[Any]:
    names: list[Any] = [None] * network.node_count
    for node, name in parts.items():
        names[network._index.find(node)] = name
    return names


def cut(scaled: ScaledGraph, owners: Array, part: int) -> Piece:
    whole, own = scaled.parts, owners == part
    held = own[whole.heads] if whole.directed else own[whole.heads] | own[whole.tails]
    if whole.excluded_edges is not None:
        held &= ~whole.excluded_edges
    positions = np.flatnonzero(held)
    tails, heads = whole.tails[positions], whole.heads[positions]
    own[tails] = own[heads] = True
    nodes = np.flatnonzero(own).astype(np.uint32)
    index = (np.cumsum(own) - 1).astype(np.uint32)
    barred = np.zeros(len(nodes), bool) if whole.no_transit is None else whole.no_transit[nodes]
    cost, delay = (scaled.metric(name).units[positions] for name in ("cost", "delay"))
    edges = index[tails], index[heads], cost, delay
    return Piece(part, (nodes, owners[nodes], barred), edges, positions, whole.directed)
