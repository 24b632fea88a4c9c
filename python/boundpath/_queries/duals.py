"""Costs and duals as the whole units that the elementary solver counts in.

Integers are exact. With any float, costs are rounded up and duals down, by a little more than the
noise of a linear program. So a route that is returned is truly under the threshold, and a column
whose reduced cost is zero but for that noise does not come back again and again.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._base.columns import as_column, as_number
from .._base.parts import Array
from .._errors import InputError
from .._network import Network
from .._network.metric import NO_BOUND, Metric
from .._network.signed import SIGNED_CLOSED

_NOISE = 2.0**-40
_LARGEST = 1e280


def parse_duals(network: Network, duals: Any) -> Array:
    """An int64 or a float64 for each node."""
    nodes = None
    if hasattr(duals, "items"):
        pairs = list(duals.items())
        nodes = network._index.find_all([node for node, _ in pairs], "duals")
        if len(np.unique(nodes)) < len(nodes):
            raise InputError("duals names one node twice")
        duals = [dual for _, dual in pairs]
    values = as_column(duals, "duals")
    if nodes is None and len(values) != network.node_count:
        raise InputError(f"there are {network.node_count} nodes but {len(values)} duals")
    if values.dtype == object:
        numbers = (as_number(value) for value in values)
        floats = np.array([x if x is not None and abs(x) < _LARGEST else math.nan for x in numbers])
    else:
        floats = values
    if not (good := np.abs(floats) < _LARGEST).all():
        at = int(np.argmin(good))
        node, (value,) = network.nodes[at if nodes is None else nodes[at]], values[at:][:1].tolist()
        raise InputError(f"the dual of node {node!r} must be a finite number, not {value!r}")
    if floats.dtype == object or floats.dtype.kind == "u":
        floats = floats.astype(np.float64)
    if nodes is None:
        return floats
    every = np.zeros(network.node_count, floats.dtype if len(nodes) else np.int64)
    every[nodes] = floats
    return every


class Prices(NamedTuple):
    costs: Array
    prizes: Array
    unit: int | float
    """An int if nothing was rounded."""
    most: int
    """The most units that are under the threshold."""


class Costs:
    """The costs of a network's edges, with what each call needs to know of them."""

    def __init__(self, cost: Metric, hidden: Array | None, node_count: int) -> None:
        """`hidden` marks the edges that a view leaves out."""
        self._closed, self._node_count = np.isinf(cost.values), node_count
        if hidden is not None:
            self._closed |= hidden
        values = np.where(self._closed, 0, cost.values)
        self._whole = values.astype(np.int64) if cost.integer else None
        self._raised = values + np.abs(values) * _NOISE
        self._range = float(self._raised.min(initial=0)), float(self._raised.max(initial=0))

    def prices(self, duals: Array, below: float, closed: Array | None) -> Prices:
        least, most = self._range
        gains = float(np.maximum(duals, 0).sum(dtype=np.float64)) - least * self._node_count
        losses = -float(np.minimum(duals, 0).sum(dtype=np.float64)) + most * self._node_count
        unit: int | float
        if self._whole is not None and duals.dtype.kind == "i" and gains + losses < NO_BOUND / 2:
            costs, prizes, unit = self._whole.copy(), duals, 1
        else:
            raised, lowered = self._raised, duals - np.abs(duals) * _NOISE
            # One cost beyond this keeps a route over the threshold, and only coarsens the scale.
            beyond = 2 * (gains + min(max(below, 0), _LARGEST * 1e20)) or 1e-300
            if losses > beyond:
                raised, lowered = np.minimum(raised, beyond), np.maximum(lowered, -beyond)
            size = gains + min(losses, 2 * beyond * self._node_count)
            unit = 2.0 ** max(math.frexp(size)[1] - 60, -1074)
            costs = np.ceil(raised / unit).astype(np.int64)
            prizes = np.floor(lowered / unit).astype(np.int64)
        costs[self._closed if closed is None else self._closed | closed] = SIGNED_CLOSED
        limit = below if abs(below) == math.inf else math.ceil(Fraction(below) / Fraction(unit)) - 1
        return Prices(costs, prizes, unit, int(max(min(limit, NO_BOUND), -NO_BOUND)))
