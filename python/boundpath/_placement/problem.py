"""A placement problem in whole units of volume, and its solution as arrays."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.parts import Array, Mask, aligned
from .._batch.local import STOPS, Job, Queries, Rows
from .._network import Network
from .._network.scaled_graph import ScaledGraph
from .._queries.constraints import Constraints, Options
from .._queries.methods import choose
from .._queries.request import nodes_along
from .._queries.rounding import misjudged
from .price_and_dive import PriceAndDive

STATUSES = (
    "placed",
    "no room",
    "too large",
    "no path",
    "time limit",
    "memory limit",
    "interrupted",
)
PLACED, NO_ROOM, TOO_LARGE, NO_PATH, TIME_LIMIT, MEMORY_LIMIT, INTERRUPTED = range(len(STATUSES))
_DEAREST_DETOUR = 1000
"""Float costs are told apart up to this many times the dearest demand's. More blur small ones."""


@dataclass(frozen=True)
class Routing:
    """A path for each placed demand. A link is a directed edge, or one way of an undirected one:
    `2 * edge` from its tail, and the next number back."""

    status: Array
    """Positions in `STATUSES`."""
    hops: Array
    links: Array
    """The paths, end to end."""

    @property
    def offsets(self) -> Array:
        return np.concatenate([[0], np.cumsum(self.hops)])

    @property
    def owners(self) -> Array:
        """The demand of each of `links`."""
        return np.repeat(np.arange(len(self.hops)), self.hops)

    def edges(self, network: Network) -> Array:
        return self.links if network.directed else self.links >> 1

    def loads(self, volumes: Array, link_count: int) -> Array:
        loads = np.zeros(link_count, volumes.dtype)
        np.add.at(loads, self.links, np.repeat(volumes, self.hops))
        return loads

    def without(self, demands: Mask, status: int) -> Routing:
        links = self.links[~np.repeat(demands, self.hops)]
        return Routing(np.where(demands, status, self.status), self.hops * ~demands, links)


@dataclass(frozen=True)
class Solution:
    routing: Routing
    bound: int
    """No placement rejects fewer units."""
    alone: Rows
    """The answer of each demand on the empty network, whatever the capacities."""
    stopped: int | None
    """The status for what cut the search short, if anything did."""


@dataclass(frozen=True)
class Problem:
    network: Network
    queries: Queries
    constraints: Constraints
    volumes: Array
    capacities: Array
    """For each link, in the units of `volumes`."""
    slack: int

    def solve(
        self,
        gap: float | None,
        budget: Budget,
        threads: int,
        report: Callable[[int, int], object] | None = None,
    ) -> Solution:
        """Ctrl-C ends it with a solution that says so, unless it comes before there is any."""
        alone = self._alone(self.network, self.queries, threads, budget)
        status = np.array([NO_PATH, TIME_LIMIT, MEMORY_LIMIT])[alone.stopped]
        routable = np.flatnonzero(alone.found)
        core, volumes = self._core(alone, routable), self.volumes[routable].astype(np.float64)
        total = int(self.volumes.sum())
        tolerance = int(min(gap, 1) * total) if gap else None
        capacities = self.capacities.astype(np.float64)
        ways = 1 if self.network.directed else 2
        costs = np.repeat(self.network._scaled.metric("cost").units, ways)
        search = PriceAndDive(core, volumes, capacities, costs, tolerance, budget, threads, report)
        try:
            search.run()
            stop = STOPS.index(search.stopped) or int(alone.stopped.max(initial=0))
            stopped = (None, TIME_LIMIT, MEMORY_LIMIT)[stop]
        except KeyboardInterrupt:
            stopped = INTERRUPTED
        hops = np.zeros(len(status), np.int64)
        counts, links = core.paths()
        status[routable] = np.select([counts >= 0, counts == -1], [PLACED, NO_ROOM], TOO_LARGE)
        hops[routable] = np.maximum(counts, 0)
        routing = self._mended(Routing(status, hops, links), stopped is None, budget)
        if stopped is not None and not core.is_full():
            routing = routing.without(routing.status == NO_ROOM, stopped)
        bound = core.rejected()[1] + int(self.volumes[status == NO_PATH].sum())
        return Solution(routing, max(bound - self.slack, 0), alone, stopped)

    def unsolved(self, stop: int) -> Solution:
        """Every demand is rejected, for want of what `stop` is the position of in `STOPS`."""
        zeros, no_links = np.zeros(len(self.queries), np.int64), np.zeros(0, np.uint32)
        status = (NO_PATH, TIME_LIMIT, MEMORY_LIMIT)[stop]
        alone = Rows.of(zeros > 0, zeros > 0, [zeros] * 6, no_links)
        return Solution(Routing(zeros + status, zeros, no_links), 0, alone, status)

    def _alone(self, network: Network, queries: Queries, threads: int, budget: Budget) -> Rows:
        return Job("exact", Options(), self.constraints, True).solve(
            network, queries, threads, budget
        )

    def _core(self, alone: Rows, routable: Array) -> _native.Placement:
        scaled, queries = self._fine_scales(alone), self.queries.take(routable)
        bounds = scaled.metric("delay").bounds(queries.max_delay)
        instance = self.constraints.in_units(scaled, (0, 0), Options(), Budget().left())
        hops = alone.hops[routable]
        within = np.arange(hops.sum()) - np.repeat(np.cumsum(hops) - hops, hops)
        edges = alone.edges[np.repeat(alone.starts[routable], hops) + within]
        core: _native.Placement = choose("place", self.constraints, Options()).run(
            scaled.graph,
            None if self.network.directed else scaled.parts.tails,
            instance.resources,
            (aligned(queries.sources), aligned(queries.targets), bounds, queries.by_target),
            (hops.astype(np.uint32), edges),
            (self.volumes[routable].tolist(), self.capacities.tolist(), self.slack),
        )
        return core

    def _fine_scales(self, alone: Rows) -> ScaledGraph:
        """A huge float makes a metric's units coarse, so they are fitted to the totals in use."""
        scaled, bounds = self.network._scaled, self.queries.max_delay
        most = {**self.constraints.upper_bounds, "delay": bounds[bounds < np.inf].max(initial=0)}
        if scaled.metric("cost").signed is None:
            most.setdefault("cost", _DEAREST_DETOUR * alone.cost[alone.found].max(initial=0))
        rough = {
            name: float(total)
            for name, total in most.items()
            if not (metric := scaled.metric(name)).exact
            and 0 < total < (metric.certain if metric.probability else 1e290)
        }
        return scaled.zoomed(rough) or scaled

    def _mended(self, routing: Routing, retry: bool, budget: Budget) -> Routing:
        """Without the paths that met a limit only by rounding. Their demands get exact searches."""
        network, scaled = self.network, self.network._scaled
        metrics = {name: scaled.metric(name) for name in self.constraints.upper_bounds}
        paths = routing.edges(network), routing.offsets
        totals = {name: one.totals(*paths) for name, one in metrics.items() if not one.exact}
        constraints = self.constraints._replace(max_delay=cast(float, self.queries.max_delay))
        if not (broken := misjudged(scaled, constraints, totals, {})[0]):
            return routing
        at_fault: Any = np.any(list(broken.values()), axis=0)
        routing = routing.without(at_fault, NO_ROOM)
        for demand in np.flatnonzero(at_fault).tolist() if retry else ():
            routing = self._with_path(routing, demand, budget)
        return routing

    def _with_path(self, routing: Routing, demand: int, budget: Budget) -> Routing:
        network, query = self.network, self.queries.take(np.array([demand]))
        room = self.capacities - routing.loads(self.volumes, len(self.capacities))
        fits = (room >= self.volumes[demand]).reshape(network.edge_count, -1).all(axis=1)
        rows = self._alone(network.where(fits), query, 1, budget)
        if not rows.found[0]:
            return routing
        links = rows.edges[rows.starts[0] :][: rows.hops[0]]
        if not network.directed:
            nodes = nodes_along(network._parts, int(query.sources[0]), links.tolist())
            links = 2 * links + (network._parts.tails[links] != nodes[:-1])
        status, hops = routing.status.copy(), routing.hops.copy()
        status[demand], hops[demand] = PLACED, len(links)
        return Routing(status, hops, np.insert(routing.links, routing.offsets[demand], links))
