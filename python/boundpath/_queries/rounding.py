"""Check the core's answers against the true weights, and solve again where rounding mattered."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from .. import _native
from .._errors import InputError
from .._network.metric import NARROW_THEM, PRECISION, Metric
from .._network.scaled_graph import Route, ScaledGraph
from .._results import Path
from .constraints import Constraints
from .windows import LATEST_OPENING

_MOST_ZOOMS = 64
_ROOM_ABOVE = 64
_NOISE_IN_A_SUM = 2.0**-46


def misjudged(
    scaled: ScaledGraph,
    constraints: Constraints,
    totals: Mapping[str, Any],
    objectives: Mapping[str, Any],
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The bounds that rounding let a path break, and the objectives of which it hid too much.

    `totals` are the path's true sums, and `objectives` are sums in the core's units. With arrays
    for many paths, in `constraints.max_delay` too, each name comes with a mask of those at fault.
    A sum of signed costs may cancel, so for those the caller asks `Metric.blurred`.
    """
    broken, blurred = {}, {}
    for name, bound in constraints.upper_bounds.items():
        if not scaled.metric(name).exact and _any(over := totals[name] / (1 + PRECISION) > bound):
            broken[name] = over
    for name, units in objectives.items():
        if not (metric := scaled.metric(name)).exact and metric.signed is None:
            seen = metric.value(units) if isinstance(units, int) else metric.value_array(units)
            # The other half of the precision is for the core's tie rule.
            if _any(hidden := seen < totals[name] * (1 - PRECISION / 2)):
                blurred[name] = hidden
    return broken, blurred


def _any(flags: Any) -> Any:
    return flags.any() if isinstance(flags, np.ndarray) else flags


def hides_cost(scaled: ScaledGraph, answer: _native.Answer) -> bool:
    """Whether rounding lost too large a share of the cost of an answer's path, or of its pair."""
    if (cost := scaled.metrics["cost"]).exact:
        return False
    edges = [edge for route in answer.routes for edge in route[1]]
    if cost.signed is not None:
        return bool(cost.blurred(edges))
    units = sum(route[2] for route in answer.routes)
    return cost.value(units) < cost.total(edges) * (1 - PRECISION)


def out_of_range(scaled: ScaledGraph, constraints: Constraints, route: Route) -> dict[str, float]:
    """For each metric whose rounding let a path break a limit, the largest total that matters."""
    nodes, edges, _, _ = route
    least, broken = constraints.lower_bounds, {}
    for name, most in constraints.upper_bounds.items():
        if (metric := scaled.metric(name)).exact:
            continue
        missed = []
        if name == "delay" and constraints.windows is not None:
            arrivals = constraints.windows.arrivals(metric, nodes, edges)
            total, missed = arrivals[-1], constraints.windows.missed(nodes, arrivals)
        else:
            total = metric.total(edges)
        if total / (1 + PRECISION) > most:
            broken[name] = most
        elif missed or total * (1 + PRECISION) < least.get(name, 0):
            # Paths far beyond this limit may be wanted too, so the scale leaves room for them.
            broken[name] = min(most, _ROOM_ABOVE * max([*missed, least.get(name, 0)]))
    return broken


def solve_precisely(
    scaled: ScaledGraph,
    solver: Callable[[ScaledGraph], _native.Answer],
    constraints: Constraints,
    objective: str = "cost",
) -> tuple[ScaledGraph, _native.Answer]:
    """The solver's answer, and the graph whose scales were fine enough to give it."""
    if objective == "cost" and (finer := scaled.with_penalties_clipped):
        finer, answer = _refined(finer, solver, constraints, objective)
        if answer.stopped or not hides_cost(finer, answer):
            return finer, answer
    return _refined(scaled, solver, constraints, objective)


def _refined(
    scaled: ScaledGraph,
    solver: Callable[[ScaledGraph], _native.Answer],
    constraints: Constraints,
    objective: str,
) -> tuple[ScaledGraph, _native.Answer]:
    scaled = constraints.fitted(scaled)
    for _ in range(_MOST_ZOOMS):
        answer = solver(scaled)
        # For each metric in doubt, the largest total that still matters.
        broken: dict[str, float] = {}
        blurred: dict[str, float] = {}
        for route in answer.routes:
            broken.update(out_of_range(scaled, constraints, route))
            if (metric := scaled.metric(objective)).exact:
                continue
            if metric.signed is not None:
                if size := metric.blurred(route[1]):
                    blurred[objective] = max(blurred.get(objective, 0), size * len(answer.routes))
                continue
            units = route[2] if objective == "cost" else scaled.units(objective, route[1])
            if metric.value(units) < metric.total(route[1]) * (1 - PRECISION / 2):
                blurred[objective] = max(metric.total(route[1]) for route in answer.routes)
        # Only a path that meets the bounds says how large the objective can be.
        doubtful = broken or (None if answer.stopped else blurred)
        if doubtful:
            finer = scaled.zoomed(doubtful)
        else:
            finer = _for_ties(scaled, constraints, answer) if objective == "cost" else None
        if finer is None:
            break
        finer = constraints.fitted(finer, horizon(finer))
        if all(
            finer.metric(name).unit >= scaled.metric(name).unit for name in doubtful or ["delay"]
        ):
            break
        scaled = finer
    if broken:
        raise InputError(
            f"the values of {' and '.join(broken)} span too many orders of magnitude to "
            f"tell whether this path meets the limit; {NARROW_THEM}"
        )
    return scaled, answer


def horizon(scaled: ScaledGraph) -> float:
    """A time beyond all that this scale of delay tells apart."""
    return math.inf if (delay := scaled.metric("delay")).exact else delay.value(LATEST_OPENING)


def _for_ties(
    scaled: ScaledGraph, constraints: Constraints, answer: _native.Answer
) -> ScaledGraph | None:
    """A finer graph, if the answer is the cheapest but rounding may hide a faster one as cheap."""
    delay, routes = scaled.metric("delay"), answer.routes
    if delay.exact or answer.stopped or answer.lower_bound < sum(route[2] for route in routes):
        return None
    windows = constraints.windows
    total = sum(
        delay.total(edges) if windows is None else windows.arrivals(delay, nodes, edges)[-1]
        for nodes, edges, _, _ in routes
    )
    if delay.value(sum(route[3] for route in routes)) >= total * (1 - PRECISION / 2):
        return None
    return scaled.zoomed({"delay": total}, close=True)


def clearly_less(metric: Metric, total: float, other: float, size: float | None = None) -> bool:
    """Whether `total` is less than `other` by more than adding up floats can account for.

    A signed sum may cancel, and still has the noise of its terms. `size` is their magnitude.
    """
    if metric.exact:
        return total < other
    return total < other - (other if size is None else size) * _NOISE_IN_A_SUM


def by_cost_and_delay(paths: Iterable[Path], cost: Metric) -> list[Path]:
    """Sorted by the tie rule. Equal costs need not add up to the same float."""
    ranked, rank, before, size_before = [], 0, 0.0, 0.0
    for path in sorted(paths, key=lambda path: path.cost):
        size = path.cost if cost.signed is None else np.abs(cost.values[list(path.edges)]).sum()
        rank += bool(clearly_less(cost, before, path.cost, max(size, size_before)))
        ranked.append((rank, path))
        before, size_before = path.cost, size
    return [path for _, path in sorted(ranked, key=lambda pair: (pair[0], pair[1].delay))]
