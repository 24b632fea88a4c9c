"""The pricing problem of column generation: routes of negative reduced cost, again and again."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.checks import flag, positive_count
from .._base.columns import as_number
from .._base.parts import Array
from .._data.filters import exclude
from .._errors import InputError
from .._network import Network
from .._network.metric import PRECISION
from .._network.scaled_graph import ScaledGraph
from .._network.signed import BIAS
from .._results import Path, show_amount
from .constraints import Constraints, Options
from .duals import Costs, Prices, parse_duals
from .methods import choose
from .request import as_network, make_path
from .rounding import solve_precisely

# Of the median cost. With a larger unit, finding no route would prove too little.
_COARSEST = 1e-4


@dataclass(frozen=True, repr=False)
class Route(Path):
    """A `Path` that a `Pricer` found. A tour's `nodes` start and end at the same node.

    Its `cost` is that of its edges, without the duals. `optimal` says that it is proven to have
    the least reduced cost, and `lower_bound` is the cost at which it would have `reduced_bound`.

    Attributes:
        reduced_cost: The cost, less the dual of each distinct node.
        reduced_bound: No route has a smaller reduced cost under these duals.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.Network.from_edges([("depot", "a", 4, 1)], directed=False)
        >>> (route,) = bp.Pricer(net, "depot", "depot").routes({"a": 11})
        >>> route.nodes, route.cost, route.reduced_cost
        (('depot', 'a', 'depot'), 8, -3)
    """

    __module__ = "boundpath"

    reduced_cost: float = field(default=0, compare=False)
    reduced_bound: float = field(default=-math.inf, compare=False)

    def __repr__(self) -> str:
        return "Route" + super().__repr__().removeprefix("Path")

    def _figures(self) -> list[tuple[str, str]]:
        return [("reduced_cost", show_amount(self.reduced_cost)), *super()._figures()]

    def _verdict(self) -> str:
        return "optimal" if self.optimal else "not proven optimal"


class Pricer:
    """Finds loop-free routes of least reduced cost, for one set of duals after another.

    Build it once, and call `routes` in each round of column generation. It keeps nothing from one
    call for the next, so threads may share it.

    Args:
        network: A `Network`, or a graph that `solve` takes.
        source, target: Where routes start and end. If they are the same node, a route is a tour
            through at least one other, and must be back within that node's window.
        max_delay, limits, windows: As in `solve`, but `limits` has upper limits only.
        cost, delay: The attributes to take as the cost and the delay.

    Examples:
        >>> import boundpath as bp
        >>> rows = [(0, "a", 4, 1), ("a", "b", 1, 1), ("b", 0, 4, 1), ("a", 0, 4, 1)]
        >>> pricer = bp.Pricer(bp.Network.from_edges(rows), 0, 0, max_delay=3)
        >>> [(route.nodes, route.reduced_cost) for route in pricer.routes({"a": 9, "b": 5})]
        [((0, 'a', 'b', 0), -5), ((0, 'a', 0), -1)]
    """

    __module__ = "boundpath"

    def __init__(
        self,
        network: Network | Any,
        source: Hashable,
        target: Hashable,
        max_delay: float | None = None,
        limits: Mapping[str, float] | None = None,
        windows: Mapping[Hashable, tuple[float | None, float | None]] | None = None,
        *,
        cost: str | None = None,
        delay: str | None = None,
    ) -> None:
        network = as_network(network, cost, delay)
        self._arguments = network, source, target, max_delay, _copy(limits), _copy(windows)
        self._network, self._ends = network, network._index.ends(source, target)
        self._constraints = Constraints.parse(network, max_delay, limits, windows=windows)
        self._build = choose("Pricer", self._constraints, Options()).run
        self._costs = Costs(
            network._scaled.metric("cost"), network._parts.excluded_edges, network.node_count
        )
        scaled = self._constraints.fitted(network._scaled)
        self._is_exact = all(scaled.metric(name).exact for name in self._constraints.upper_bounds)
        self._scaled, self._model = scaled, self._model_on(scaled, Budget(None, 2**63))

    def routes(
        self,
        duals: Sequence[float] | Mapping[Hashable, float] | Array,
        count: int = 10,
        below: float = 0,
        prove: bool = True,
        without: Iterable[Any] = (),
        time_limit: float | None = None,
        *,
        memory_limit: int | None = None,
    ) -> list[Route]:
        """At most `count` distinct routes with a reduced cost under `below`, least first.

        An empty list proves that there is none. With floats, a reduced cost that falls short of
        `below` by less than a part in 10**12 of the numbers that make it up counts as equal to it.

        Args:
            duals: A number for each node, in the order of `network.nodes`. Or a mapping, in which
                a node that is left out has a dual of zero.
            prove: Whether to prove that the first is the least of all. The others need not be the
                next best. Otherwise it returns as soon as it has good routes.
            without: Edges to forbid in this call: positions, or pairs of nodes.
            time_limit, memory_limit: As in `solve`. When one runs out, the routes known are
                returned, unproven.

        Raises:
            LimitError: Time or memory ran out before any route was known.
            InputError: No route was found, but a dual or a negative cost is so much larger than
                the rest, by some 10**14 times, that rounding may have hidden one. Where it may
                have hidden a better one, the first route is not `optimal`.

        Examples:
            >>> import boundpath as bp
            >>> rows = [("s", "a", 2, 1), ("a", "t", 2, 1), ("s", "t", 3, 1)]
            >>> pricer = bp.Pricer(bp.Network.from_edges(rows), "s", "t")
            >>> [route.reduced_cost for route in pricer.routes([0, 2.5, 4])]
            [-2.5, -1.0]
            >>> pricer.routes([0, 2.5, 4], below=-1, without=[("s", "a")])
            []
        """
        budget, network = Budget(time_limit, memory_limit), self._network
        values, prove = parse_duals(network, duals), flag(prove, "prove")
        count, threshold = min(positive_count(count, "count"), 2**32), as_number(below)
        if threshold is None or threshold != threshold or isinstance(below, str | bool):
            raise InputError(f"below must be a number, not {below!r}")
        closed = None
        if without is not None and (not isinstance(without, tuple) or without):
            closed = exclude(network._parts, network._index, (), without, (), ()).excluded_edges

        def search(under: float) -> tuple[list[Route], Prices]:
            prices = self._costs.prices(values, under, closed)
            scaled, answer = self._solve(prices, (prices.most, count, prove, 0.0), budget)
            if answer.stopped and not answer.routes:
                raise budget.error(answer.stopped, "any route was found")
            budget.warn_if_unasked(answer.stopped, "the first route may not be the best")
            return self._routes(scaled, answer, values, prices, budget), prices

        found, prices = search(threshold)
        if isinstance(prices.unit, int):
            return found
        # It ends, since each turn at least halves the unit.
        coarser = math.inf
        while found and found[0].optimal and prices.unit < coarser:
            # Huge costs that `below` did not rule out may have made the scale too coarse.
            size, blur = self._size_and_blur(found[0], values, prices)
            if blur <= size * PRECISION:
                return found
            coarser, under = prices.unit, found[0].reduced_cost + size + blur
            if under < threshold:
                found, prices = search(under)
        return self._as_far_as_proven(found, values, prices, threshold)

    def _size_and_blur(self, route: Route, duals: Array, prices: Prices) -> tuple[float, float]:
        """The sum of the magnitudes in a reduced cost, and how much of it rounding may hide."""
        costs = self._network._scaled.metric("cost").values[list(route.edges)]
        gains = duals[self._network._index.find_all(route.nodes, "nodes")]
        return float(np.abs(costs).sum() + np.abs(gains).sum()), 4 * len(route.nodes) * prices.unit

    def _as_far_as_proven(
        self, found: list[Route], duals: Array, prices: Prices, below: float
    ) -> list[Route]:
        """A huge gain that no route collects leaves the scale coarse, whatever the threshold."""
        typical = self._network._scaled.metric("cost").typical
        if not found:
            if typical and max(typical, abs(below)) * _COARSEST < prices.unit:
                cause = "the costs and duals span too many orders of magnitude"
                raise InputError(
                    f"{cause} to tell whether there is a route; make the largest smaller"
                )
            return found
        size, blur = self._size_and_blur(found[0], duals, prices)
        if blur > max(size, typical) * PRECISION > 0:
            slack = 2 * self._network.node_count * prices.unit
            for route in found:
                bounds = route.reduced_bound - slack, route.lower_bound - slack
                vars(route).update(reduced_bound=bounds[0], lower_bound=bounds[1], optimal=False)
        return found

    def _model_on(self, scaled: ScaledGraph, budget: Budget) -> _native.Elementary:
        instance = self._constraints.in_units(scaled, self._ends, Options(), budget.left())
        return self._build(instance)  # type: ignore[no-any-return]

    def _solve(
        self, prices: Prices, goal: tuple[int, int, bool, float], budget: Budget
    ) -> tuple[ScaledGraph, _native.Answer]:
        def solver(scaled: ScaledGraph) -> _native.Answer:
            model = self._model if scaled is self._scaled else self._model_on(scaled, budget)
            columns = prices.costs, prices.prizes, isinstance(prices.unit, float)
            return model.solve(columns, goal, budget.left())

        if self._is_exact:
            return self._scaled, solver(self._scaled)
        # Only the limits are to be checked there, and hops are never rounded.
        return solve_precisely(self._scaled, solver, self._constraints, objective="hops")

    def _routes(
        self,
        scaled: ScaledGraph,
        answer: _native.Answer,
        duals: Array,
        prices: Prices,
        budget: Budget,
    ) -> list[Route]:
        stats = {"labels": answer.labels, "sweeps": answer.sweeps, "seconds": budget.elapsed}
        limited, windows = self._constraints.limits or (), self._constraints.windows
        is_tour, routes = self._ends[0] == self._ends[1], []
        for nodes, edges, _, delay in answer.routes:
            cost = scaled.units("cost", edges)
            path = make_path(
                self._network, scaled, (nodes, edges, cost, delay), limited, cost, stats, windows
            )
            terms = [path.cost, *(-duals[nodes[is_tour:]]).tolist()]
            route = object.__new__(Route)
            reduced = sum(terms) if isinstance(prices.unit, int) else math.fsum(terms)
            vars(route).update(vars(path), reduced_cost=reduced)
            routes.append(route)
        if not routes:
            return routes
        routes.sort(key=lambda route: (route.reduced_cost, route.delay))
        proven, bound = answer.lower_bound >= answer.routes[0][2], routes[0].reduced_cost
        if not proven:
            bound = min(bound, (answer.lower_bound - BIAS) * prices.unit)
        for route in routes:
            excess, optimal = route.reduced_cost - bound, proven and route is routes[0]
            vars(route).update(
                reduced_bound=bound, lower_bound=route.cost - excess, optimal=optimal
            )
        return routes

    def __reduce__(self) -> tuple[Any, ...]:
        return Pricer, self._arguments

    def __repr__(self) -> str:
        source, target = self._network._index.names_of(self._ends)
        return f"<Pricer from {source!r} to {target!r} on {self._network.node_count:,} nodes>"


def _copy(given: Any) -> Any:
    return dict(given) if isinstance(given, Mapping) else given
