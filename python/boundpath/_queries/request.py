"""One query between two nodes: its checked arguments, its solver, and its answer as paths."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from .. import _native
from .._base.budget import Budget
from .._base.messages import warn
from .._base.parts import Parts
from .._errors import InputError
from .._interop.attributes import Weight
from .._interop.graphs import library_of
from .._network import Network
from .._network.metric import COSTS_TOO_WIDE, NARROW_THEM
from .._network.scaled_graph import Route, ScaledGraph
from .._results import Figures, Path
from .constraints import Constraints, Options
from .methods import choose
from .rounding import hides_cost, solve_precisely
from .windows import Windows


def as_network(network: Any, cost: Weight = None, delay: Weight = None) -> Network:
    """What a query was given, which may be another library's graph, under the given weights."""
    if isinstance(network, Network):
        return network if cost is None and delay is None else network.with_weights(cost, delay)
    if library_of(network) is None:
        kind = type(network).__name__
        raise InputError(f"expected a Network or a networkx, igraph or rustworkx graph, not {kind}")
    return Network.from_graph(network, cost, delay)


@dataclass(slots=True)
class Request:
    """Whatever runs it goes through `choose`, so nothing that it asks can be ignored."""

    method: str
    """A key of `SOLVERS`."""
    network: Network
    ends: tuple[int, int]
    """The indices of the source and the target."""
    constraints: Constraints
    options: Options
    budget: Budget

    def run(self, scaled: ScaledGraph, *arguments: Any) -> Any:
        """The solver's own answer on these scales, not yet checked for rounding."""
        solver = choose(self.method, self.constraints, self.options)
        instance = self.constraints.in_units(scaled, self.ends, self.options, self.budget.left())
        return solver.run(instance, *arguments)

    def solve(self, *arguments: Any) -> tuple[ScaledGraph, _native.Answer]:
        """The checked answer, and the graph in whose units it is."""
        scaled, asked = self.network._scaled, self.constraints
        if scaled.exact and not (
            asked.limits or asked.windows or asked.revisit or asked.negative_cycles
        ):
            return scaled, self.run(scaled, *arguments)
        return solve_precisely(scaled, lambda finer: self.run(finer, *arguments), self.constraints)

    def path(
        self, scaled: ScaledGraph, answer: _native.Answer, route: Route, lower_bound: int
    ) -> Path:
        stats = {"labels": answer.labels, "sweeps": answer.sweeps, "seconds": self.budget.elapsed}
        resources, windows = self.constraints.limits or (), self.constraints.windows
        return make_path(self.network, scaled, route, resources, lower_bound, stats, windows)

    def checked_path(
        self, scaled: ScaledGraph, answer: _native.Answer, route: Route, lower_bound: int
    ) -> Path:
        """As `path`, but not optimal if the core proved that only of costs too coarse to tell."""
        path, cost = self.path(scaled, answer, route, lower_bound), scaled.metrics["cost"]
        if not hides_cost(scaled, answer):
            return path
        if path.optimal and not answer.stopped:
            warn(f"{COSTS_TOO_WIDE} to prove a path the cheapest; {NARROW_THEM}", RuntimeWarning)
        # Shifting may have rounded signed costs up, so those bound nothing.
        bound = cost.value(min(lower_bound, route[2])) if cost.signed is None else -math.inf
        return replace(path, optimal=False, lower_bound=bound)


def make_path(
    network: Network,
    scaled: ScaledGraph,
    route: Route,
    resources: Iterable[str],
    lower_bound: int,
    stats: Mapping[str, Any],
    windows: Windows | None = None,
) -> Path:
    """`lower_bound` is in units, and `resources` names the metrics to total beside the delay."""
    nodes, edges, cost_units, delay_units = route
    cost = scaled.metrics["cost"].total(edges, cost_units)
    delay = scaled.metrics["delay"]
    arrivals = None if windows is None else windows.arrivals(delay, nodes, edges)
    totals = {"delay": arrivals[-1] if arrivals else delay.total(edges, delay_units)}
    for name in resources:
        if name != "delay":
            totals[name] = scaled.metric(name).total(edges)
    optimal = lower_bound >= cost_units
    if not optimal:
        lower_bound -= scaled.metrics["cost"].offset(nodes[0], nodes[-1])
    keys = scaled.parts.columns.get("key")
    # The constructor of a frozen dataclass takes as long as the search on a small network.
    path = object.__new__(Path)
    vars(path).update(
        nodes=network._index.names_of(nodes),
        edges=tuple(edges),
        cost=cost,
        delay=totals["delay"],
        totals=Figures(totals),
        lower_bound=cost if optimal else min(scaled.metrics["cost"].value(lower_bound), cost),
        optimal=optimal,
        stats=Figures(stats),
        edge_keys=None if keys is None else tuple(keys[edges].tolist()),
        arrivals=arrivals,
        _units=scaled.parts.units or None,
    )
    return path


def nodes_along(parts: Parts, source: int, edges: list[int]) -> list[int]:
    """The indices of the nodes of a path, whichever way it takes each edge."""
    both_ends = (parts.tails[edges] ^ parts.heads[edges]).tolist()
    return list(accumulate(both_ends, operator.xor, initial=source))
