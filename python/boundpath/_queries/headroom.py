"""Room in the core's integers for totals that can exceed the sum over all edges.

A walk with `revisit` may take an edge once in each leg, and the search of negative costs lifts
each by as much again.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .._errors import InputError
from .._network.metric import CLOSED, NO_BOUND, Metric
from .._network.scaled_graph import ScaledGraph
from .._network.signed import SIGNED_CLOSED

# Building a graph takes longer than a query, so the last one that each gave rise to is kept.
_RESCALED: WeakKeyDictionary[ScaledGraph, tuple[Hashable, ScaledGraph]] = WeakKeyDictionary()


def rescaled_once(scaled: ScaledGraph, key: Hashable, metrics: Any) -> ScaledGraph:
    """`scaled.rescaled(metrics())`, unless that was last made for the same `key`."""
    kept = _RESCALED.get(scaled)
    if kept is None or kept[0] != key:
        _RESCALED[scaled] = kept = key, scaled.rescaled(metrics())
    return kept[1]


def with_headroom(scaled: ScaledGraph, bounds: Mapping[str, float], legs: int) -> ScaledGraph:
    """On scales at which no walk of so many `legs` within the upper `bounds` can overflow."""
    most = {
        name: metric.all_units
        for name, bound in bounds.items()
        if (metric := scaled.metric(name)).bound(bound) >= NO_BOUND - 1
    }
    cost = scaled.metric("cost")
    most["cost"] = cost.all_units
    if scaled.negative_cycles and cost.signed is not None:
        most["cost"] -= 2 * int(cost.signed.sum(where=cost.signed < 0))
    factors = {name: legs * total // (NO_BOUND - 1) for name, total in most.items()}
    factors = {name: 2 * factor + 2 for name, factor in factors.items() if factor}
    for name in factors:
        if scaled.metric(name).integer:
            raise InputError(
                f"the {name} of such a path could add up to 2**62 or more, which would overflow; "
                "use a larger unit or floats, and infinity to close an edge"
            )
    if not factors:
        return scaled
    return rescaled_once(
        scaled,
        tuple(factors.items()),
        lambda: {name: _coarser(scaled.metric(name), by) for name, by in factors.items()},
    )


def _coarser(metric: Metric, factor: int) -> Metric:
    units = np.where(metric.units == CLOSED, metric.units, metric.units // np.uint64(factor))
    signed = metric.signed
    if signed is not None:
        signed = np.where(signed == SIGNED_CLOSED, signed, signed // factor)
    return replace(metric, units=units, signed=signed, step=metric.step * factor, exact=False)
