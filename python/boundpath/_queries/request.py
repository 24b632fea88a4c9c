"""One query between two nodes: its checked arguments, and its answer as paths or as an error."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import accumulate
from typing import Any

from .. import _native
from .._base.budget import Budget
from .._base.checks import upper_bound
from .._base.parts import Parts
from .._errors import InputError
from .._network import Network
from .._network.scaled_graph import Engine, Route
from .._results import Figures, Path


def as_network(network: Any, cost: str | None = None, delay: str | None = None) -> Network:
    """What a query was given, which may be a networkx graph, under the named weights."""
    if isinstance(network, Network):
        return network if cost is None and delay is None else network.with_weights(cost, delay)
    if not hasattr(network, "is_multigraph"):
        raise InputError(f"expected a Network or a networkx graph, not {type(network).__name__}")
    return Network.from_networkx(network, cost, delay)


def checked_limits(max_delay: float | None, limits: Mapping[str, float] | None) -> dict[str, float]:
    """Every limit by the name of its metric, "delay" first."""
    checked = {"delay": math.inf if max_delay is None else upper_bound(max_delay, "max_delay")}
    if limits is not None:
        if not isinstance(limits, Mapping):
            raise InputError(f'limits must be a mapping such as {{"hops": 8}}, not {limits!r}')
        for name, limit in limits.items():
            checked[name] = min(
                upper_bound(limit, f"the limit on {name}"), checked.get(name, math.inf)
            )
    return checked


class Request:
    """`source` and `target` are indices."""

    def __init__(
        self,
        network: Network,
        source: Hashable,
        target: Hashable,
        limits: Mapping[str, float],
        budget: Budget,
    ) -> None:
        self.network = network
        self.engine = network._engine
        self.source = network._index.find(source)
        self.target = network._index.find(target)
        self.limits = limits
        self.budget = budget
        for name in limits:
            self.engine.metric(name)

    def query(self, engine: Engine) -> tuple[int, int, int]:
        """The source, the target and the delay bound, in the units of `engine`."""
        return self.source, self.target, engine.metric("delay").bound(self.limits["delay"])

    def run(self, solver: Callable[[Engine], _native.Answer]) -> tuple[Engine, _native.Answer]:
        return self.engine.precisely(solver, self.limits)

    def path(self, engine: Engine, answer: _native.Answer, route: Route, lower_bound: int) -> Path:
        stats = {"labels": answer.labels, "sweeps": answer.sweeps, "seconds": self.budget.elapsed}
        return make_path(self.network, engine, route, self.limits, lower_bound, stats)


def make_path(
    network: Network,
    engine: Engine,
    route: Route,
    limited: Iterable[str],
    lower_bound: int,
    stats: Mapping[str, Any],
) -> Path:
    """`lower_bound` is in units, and `limited` names the metrics to total."""
    nodes, edges, cost_units, delay_units = route
    cost = engine.metric("cost").total(edges, cost_units)
    totals = {
        name: engine.metric(name).total(edges, delay_units if name == "delay" else None)
        for name in limited
    }
    optimal = lower_bound >= cost_units
    keys = engine.parts.columns.get("key")
    return Path(
        network._index.names_of(nodes),
        tuple(edges),
        cost,
        totals["delay"],
        Figures(totals),
        cost if optimal else min(engine.metric("cost").value(lower_bound), cost),
        optimal,
        Figures(stats),
        None if keys is None else tuple(keys[edges].tolist()),
    )


def nodes_along(parts: Parts, source: int, edges: list[int]) -> list[int]:
    """The indices of the nodes of a path, whichever way it takes each edge."""
    both_ends = (parts.tails[edges] ^ parts.heads[edges]).tolist()
    return list(accumulate(both_ends, operator.xor, initial=source))
