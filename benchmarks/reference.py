"""What SciPy and plain Python say about a network, with no help from boundpath's solvers."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

import boundpath as bp

from .queries import Query

Array = NDArray[Any]


class Reference:
    """A network of consecutive integer nodes and whole weights, as arcs between indices from 0."""

    def __init__(self, network: bp.Network) -> None:
        self.network = network
        self.size = network.node_count
        self.first = int(np.min(np.asarray(network.nodes)))
        tails, heads = ((e - self.first).astype(np.int32) for e in (network.tails, network.heads))
        if not network.directed:
            tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        keys = tails.astype(np.int64) * self.size + heads
        order = np.argsort(keys, kind="stable")
        self.tails, self.heads = tails[order], heads[order]
        self._edges = (order % network.edge_count).astype(np.int32)
        self._starts = np.searchsorted(self.tails, np.arange(self.size + 1))
        self._pair_starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        self.cost, self.delay = self.weights("cost"), self.weights("delay")

    def weights(self, metric: str) -> Array:
        """Of each arc."""
        weights: Array = self.network[metric][self._edges]
        return weights

    def matrix(self, weights: Array) -> Any:
        """With the lightest of any parallel arcs, which SciPy would sum, and with zeros kept."""
        kept = self._pair_starts
        lightest = np.minimum.reduceat(weights, kept).astype(np.float64)
        starts = np.searchsorted(kept, self._starts).astype(np.int32)
        return csr_matrix((lightest, self.heads[kept], starts), shape=(self.size, self.size))

    @cached_property
    def _cost_matrix(self) -> Any:
        return self.matrix(self.cost)

    def dijkstras(self, count: int = 7) -> list[Callable[[], None]]:
        """Full searches from sources spread over the network. Their median time is the unit D."""
        sources = np.linspace(0, self.size - 1, count + 2).astype(int)[1:-1]
        return [partial(_search, self._cost_matrix, int(source)) for source in sources]

    def all_pairs_dijkstra(self) -> Callable[[], None]:
        return partial(_search, self._cost_matrix, None)

    def least_delays(self) -> Array:
        """Between all pairs of indices."""
        delays: Array = dijkstra(self.matrix(self.delay))
        return delays

    def labels(self, source: int, max_delay: int) -> Iterator[tuple[int, int, int]]:
        """Each non-dominated (node, cost, delay) within the bound, cheapest first."""
        least: dict[int, int] = {}
        queue = [(0, 0, source - self.first)]
        while queue:
            cost, delay, node = heapq.heappop(queue)
            if delay >= least.get(node, max_delay + 1):
                continue
            least[node] = delay
            yield node + self.first, cost, delay
            arcs = slice(self._starts[node], self._starts[node + 1])
            columns = (column[arcs].tolist() for column in (self.heads, self.cost, self.delay))
            for head, arc_cost, arc_delay in zip(*columns, strict=True):
                if delay + arc_delay < least.get(head, max_delay + 1):
                    heapq.heappush(queue, (cost + arc_cost, delay + arc_delay, head))

    def optimum(self, query: Query) -> int | None:
        """By plain labelling, which suits small networks and near targets only."""
        labels = self.labels(query.source, query.max_delay)
        return next((cost for node, cost, _ in labels if node == query.target), None)

    def ends_of_front(self, source: int, target: int) -> tuple[tuple[int, int], tuple[int, int]]:
        """The (cost, delay) of the cheapest path and of the quickest, ties going to the other."""
        # Sums stay exact in a float while a path's totals are below 2**26.
        first = 2**26
        return self._lightest(source, target, first, 1), self._lightest(source, target, 1, first)

    def cost_range(
        self, query: Query, ends: tuple[tuple[int, int], tuple[int, int]] | None = None
    ) -> tuple[float, float]:
        """The Lagrangian lower bound on the optimum, and the cost of a feasible path."""
        cheap, quick = ends or self.ends_of_front(query.source, query.target)
        if quick[1] > query.max_delay:
            return math.inf, math.inf
        if cheap[1] <= query.max_delay:
            return cheap[0], cheap[0]
        while True:
            a, b = cheap[1] - quick[1], quick[0] - cheap[0]
            found = self._lightest(query.source, query.target, a, b)
            weight = a * found[0] + b * found[1]
            if weight >= a * cheap[0] + b * cheap[1]:
                return -((b * query.max_delay - weight) // a), quick[0]
            cheap, quick = (cheap, found) if found[1] <= query.max_delay else (found, quick)

    def _lightest(self, source: int, target: int, a: int, b: int) -> tuple[int, int]:
        """The cost and delay of the path of least `a * cost + b * delay`."""
        weights = float(a) * self.cost + float(b) * self.delay
        source, node = source - self.first, target - self.first
        _, parents = dijkstra(self.matrix(weights), indices=source, return_predecessors=True)
        if node != source and parents[node] < 0:
            raise ValueError(f"node {target} cannot be reached")
        cost = delay = 0
        while node != source:
            parent = parents[node]
            arcs = range(self._starts[parent], self._starts[parent + 1])
            arc = min((arc for arc in arcs if self.heads[arc] == node), key=weights.__getitem__)
            cost, delay, node = cost + int(self.cost[arc]), delay + int(self.delay[arc]), parent
        return cost, delay


def _search(matrix: Any, source: int | None) -> None:
    dijkstra(matrix, indices=source)
