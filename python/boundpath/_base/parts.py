"""The plain data of a network: what readers and generators produce and writers consume."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

MAX_NODES = 2**31 - 1
MAX_EDGES = 2**31 - 1


def aligned(array: Array, dtype: DTypeLike | None = None) -> Array:
    """As the core needs it. An array from a socket or a pickle may lie anywhere in its buffer."""
    return np.require(array, dtype, ["C", "A"])


class StoredQuery(NamedTuple):
    """The query that a problem file holds beside its network."""

    source: Hashable
    target: Hashable
    max_delay: float
    limits: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Parts:
    """A network as arrays. `Network._from_parts` checks them and takes ownership."""

    nodes: Sequence[Hashable] | Array
    """Distinct names by index. A `range` or an integer array costs least."""
    tails: Array
    """An index into `nodes` for each edge, as is `heads`."""
    heads: Array
    directed: bool
    columns: Mapping[str, Array] = field(default_factory=dict)
    """Edge attributes: int64, float64 (NaN where missing) or objects (None where missing).

    "cost" and "delay" are what queries use, and either may be absent. "srlg" holds an edge's
    shared-risk groups, and "key" its key in a networkx multigraph.
    """
    node_columns: Mapping[str, Array] = field(default_factory=dict)
    """Node attributes, typed as `columns` are. "x" and "y" place a node; "label" also finds it."""
    geographic: bool = False
    """Whether "x" and "y" are longitude and latitude in degrees."""
    no_transit: Mask | None = None
    """The nodes that may start or end a path but not be passed through."""
    excluded_nodes: Mask | None = None
    """The nodes that a view has removed. Their edges are in `excluded_edges` too."""
    excluded_edges: Mask | None = None
    """The edges that a view has removed."""
    query: StoredQuery | None = None
    negative_costs: bool = False
    """Whether a cost may be negative."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit of each of the `columns` whose unit is known, as `_data/units.py` spells it."""
