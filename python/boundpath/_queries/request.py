"""One query between two nodes: its checked arguments, its solver, and its answer as paths."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from .. import _native
from .._base.budget import Budget
from .._base.parts import Parts
from .._errors import InputError
from .._network import Network
from .._network.scaled_graph import Route, ScaledGraph
from .._results import Figures, Path
from .constraints import Constraints
from .methods import Options, Solver, choose
from .rounding import solve_precisely


def as_network(network: Any, cost: str | None = None, delay: str | None = None) -> Network:
    """What a query was given, which may be a networkx graph, under the named weights."""
    if isinstance(network, Network):
        return network if cost is None and delay is None else network.with_weights(cost, delay)
    if not hasattr(network, "is_multigraph"):
        raise InputError(f"expected a Network or a networkx graph, not {type(network).__name__}")
    return Network.from_networkx(network, cost, delay)


def find_ends(network: Network, source: Hashable, target: Hashable) -> tuple[int, int]:
    return network._index.find(source), network._index.find(target)


@dataclass(slots=True)
class Request:
    """It cannot be made unless a solver of `method` honours all that it asks."""

    method: str
    """A key of `SOLVERS`."""
    network: Network
    ends: tuple[int, int]
    """The indices of the source and the target."""
    constraints: Constraints
    options: Options
    budget: Budget
    _solver: Solver = field(init=False)

    def __post_init__(self) -> None:
        self._solver = choose(self.method, self.constraints, self.options)

    def run(self, scaled: ScaledGraph, *arguments: Any) -> Any:
        """The solver's own answer on these scales, not yet checked for rounding."""
        instance = self.constraints.in_units(scaled, *self.ends)
        return self._solver.run(instance, self.options, self.budget, *arguments)

    def solve(self, *arguments: Any) -> tuple[ScaledGraph, _native.Answer]:
        """The checked answer, and the graph in whose units it is."""
        return solve_precisely(
            self.network._scaled, lambda scaled: self.run(scaled, *arguments), self.constraints
        )

    def path(
        self, scaled: ScaledGraph, answer: _native.Answer, route: Route, lower_bound: int
    ) -> Path:
        stats = {"labels": answer.labels, "sweeps": answer.sweeps, "seconds": self.budget.elapsed}
        resources = self.constraints.limits or ()
        return make_path(self.network, scaled, route, resources, lower_bound, stats)


def make_path(
    network: Network,
    scaled: ScaledGraph,
    route: Route,
    resources: Iterable[str],
    lower_bound: int,
    stats: Mapping[str, Any],
) -> Path:
    """`lower_bound` is in units, and `resources` names the metrics to total beside the delay."""
    nodes, edges, cost_units, delay_units = route
    cost = scaled.metrics["cost"].total(edges, cost_units)
    totals = {"delay": scaled.metrics["delay"].total(edges, delay_units)}
    for name in resources:
        totals[name] = scaled.metric(name).total(edges)
    optimal = lower_bound >= cost_units
    keys = scaled.parts.columns.get("key")
    return Path(
        network._index.names_of(nodes),
        tuple(edges),
        cost,
        totals["delay"],
        Figures(totals),
        cost if optimal else min(scaled.metrics["cost"].value(lower_bound), cost),
        optimal,
        Figures(stats),
        None if keys is None else tuple(keys[edges].tolist()),
    )


def nodes_along(parts: Parts, source: int, edges: list[int]) -> list[int]:
    """The indices of the nodes of a path, whichever way it takes each edge."""
    both_ends = (parts.tails[edges] ^ parts.heads[edges]).tolist()
    return list(accumulate(both_ends, operator.xor, initial=source))
