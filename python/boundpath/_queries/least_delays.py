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
    """The delay of the fastest path from each node to `target`, in the order of `network.nodes`.

    It is infinity where there is no path. Integer delays give an array of int64 if every node has
    a path, and otherwise of float64, or of Python objects where a float would round one.

    Args:
        method: "dijkstra", or Bellman-Ford-Moore as "bfm" or "bfm-async". All give the same.

    The other arguments are those of `solve`.

    Raises:
        LimitError: Time or memory ran out.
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
