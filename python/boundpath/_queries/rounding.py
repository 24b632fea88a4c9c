"""Check the core's answers against the true weights, and solve again where rounding mattered."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .. import _native
from .._errors import InputError
from .._network.metric import PRECISION
from .._network.scaled_graph import ScaledGraph
from .constraints import Constraints

_MOST_ZOOMS = 64


def misjudged(
    scaled: ScaledGraph,
    constraints: Constraints,
    totals: Mapping[str, Any],
    objectives: Mapping[str, Any],
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The bounds that rounding let a path break, and the objectives of which it hid too much.

    `totals` are the path's true sums, and `objectives` are sums in the core's units. With arrays
    for many paths, in `constraints.max_delay` too, each name comes with a mask of those at fault.
    """
    broken, blurred = {}, {}
    for name, bound in constraints.upper_bounds.items():
        if not scaled.metric(name).exact and _any(over := totals[name] / (1 + PRECISION) > bound):
            broken[name] = over
    for name, units in objectives.items():
        if not (metric := scaled.metric(name)).exact:
            seen = metric.value(units) if isinstance(units, int) else metric.value_array(units)
            # The other half of the precision is for the core's tie rule.
            if _any(hidden := seen < totals[name] * (1 - PRECISION / 2)):
                blurred[name] = hidden
    return broken, blurred


def _any(flags: Any) -> Any:
    return flags.any() if isinstance(flags, np.ndarray) else flags


def solve_precisely(
    scaled: ScaledGraph,
    solver: Callable[[ScaledGraph], _native.Answer],
    constraints: Constraints,
    objective: str = "cost",
) -> tuple[ScaledGraph, _native.Answer]:
    """The solver's answer, and the graph whose scales were fine enough to give it."""
    bounds = constraints.upper_bounds
    for _ in range(_MOST_ZOOMS):
        answer = solver(scaled)
        # For each metric in doubt, the largest total that still matters.
        broken, blurred = {}, {}
        for _nodes, edges, cost, _delay in answer.routes:
            metrics = ((name, scaled.metric(name)) for name in (objective, *bounds))
            totals = {name: metric.total(edges) for name, metric in metrics if not metric.exact}
            units = cost if objective == "cost" else scaled.units(objective, edges)
            over, hidden = misjudged(scaled, constraints, totals, {objective: units})
            broken.update({name: bounds[name] for name in over})
            if hidden:
                total = scaled.metric(objective).total
                blurred[objective] = max(total(route[1]) for route in answer.routes)
        # Only a path that meets the bounds says how large the objective can be.
        doubtful = broken or (None if answer.stopped else blurred)
        finer = scaled.zoomed(doubtful) if doubtful else None
        if finer is None:
            break
        scaled = finer
    if broken:
        raise InputError(
            f"the values of {' and '.join(broken)} span too many orders of magnitude to "
            "tell whether this path meets the limit; round them, or close the largest edges"
        )
    return scaled, answer
