"""The least delay from every node to one target."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.checks import one_of
from .._base.parts import Array
from .._interop.attributes import Weight
from .._network import Network
from .._network.metric import CLOSED
from .request import as_network

_METHODS = ("dijkstra", "bfm", "bfm-async")
_LARGEST_EXACT_FLOAT = 2**53


def least_delays(
    network: Network | Any,
    target: Hashable,
    method: str = "dijkstra",
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> Array:
    """Find the delay of the fastest path from each node to `target`.

    The arguments that are not listed here are those of `solve`.

    Args:
        method: "dijkstra", or Bellman-Ford-Moore as "bfm" or "bfm-async". All give the same.

    Returns:
        An array in the order of `network.nodes`, with infinity where there is no path. Integer
        delays give int64 if every node has a path. Otherwise they give float64, or Python objects
        where a float would round one.

    Raises:
        LimitError: Time or memory ran out.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> bp.least_delays(net, "z").tolist()
        [1, 4, 0]
    """
    budget = Budget(time_limit, memory_limit)
    one_of(method, _METHODS, "method")
    network = as_network(network, cost, delay)
    scaled, root = network._scaled, network._index.find(target)
    metric = scaled.metric("delay")
    floats = None if metric.exact else np.ascontiguousarray(metric.values, dtype=np.float64)
    found, stopped = _native.least_delays(scaled.graph, root, method, floats, budget.left())
    if stopped:
        raise budget.error(stopped, "the least delays were known")
    unreachable = found == np.uint64(CLOSED)
    found[unreachable] = 0
    delays = metric.value_array(found) if metric.exact else found.view(np.float64)
    if unreachable.any():
        rounds = metric.integer and int(delays.max()) > _LARGEST_EXACT_FLOAT
        delays = delays.astype(object if rounds else np.float64)
        delays[unreachable] = math.inf
    return delays
