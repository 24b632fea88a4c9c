"""The cheapest paths from one node to all the others."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from .._base.budget import Budget
from .._base.parts import Array
from .._data.bounds import Bound
from .._errors import NoPathError
from .._interop.attributes import Weight
from .._network import Network
from .._network.metric import PRECISION
from .._results import Path
from .constraints import Constraints, Options
from .request import Request, as_network, make_path, nodes_along
from .rounding import misjudged
from .solve import cheapest_path


def solve_from(
    network: Network | Any,
    source: Hashable,
    max_delay: Bound | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: Weight = None,
    delay: Weight = None,
) -> Mapping[Hashable, Path]:
    """Find the cheapest path within `max_delay` to every node, by a single search.

    The arguments are those of `solve`.

    Returns:
        A read-only mapping from each node that can be reached within the bound, the source
        included, to its `Path`. It builds a path when you look it up.

    Raises:
        LimitError: Time or memory ran out.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> {node: path.cost for node, path in bp.solve_from(net, "a", max_delay=5).items()}
        {'a': 0, 'b': 1, 'z': 9}
    """
    budget, network = Budget(time_limit, memory_limit), as_network(network, cost, delay)
    constraints, start = Constraints.parse(network, max_delay), network._index.find(source)
    request = Request("solve_from", network, (start, start), constraints, Options(), budget)
    found = request.run(network._scaled)
    if not isinstance(found, tuple):
        raise budget.error(found, "every node had its answer")
    (ends, steps), limit = found, constraints.max_delay
    paths = PathsFrom(
        network, start, limit, ends.reshape(-1, 4), steps.reshape(-1, 2), budget.elapsed
    )
    paths.drop_those_too_slow(budget)
    return paths


class PathsFrom(Mapping[Hashable, Path]):
    """`ends` has rows of target, last step, cost and delay; `steps` of forerunner and edge.

    Stored pickles name this class and its attributes.
    """

    def __init__(
        self, network: Network, source: int, limit: float, ends: Array, steps: Array, seconds: float
    ) -> None:
        self._network, self._source, self._limit = network, source, limit
        self._ends, self._steps = ends, steps
        self._targets = ends[:, 0].astype(np.int64)
        self._stats = {"labels": len(steps), "sweeps": 0, "seconds": seconds}

    def drop_those_too_slow(self, budget: Budget) -> None:
        """Rounding hides less than one unit on an edge, so few paths can be over the bound."""
        delay = self._network._scaled.metric("delay")
        if delay.exact or self._limit > sys.float_info.max:
            return
        most = self._ends[:, 3] + np.uint64(len(self._steps))
        keep = np.ones(len(self), dtype=bool)
        for row in np.flatnonzero(most > delay.bound(self._limit * (1 + PRECISION / 4))):
            if not budget.left().seconds:
                raise budget.error("time", "every node had its answer")
            try:
                self._path(int(row))
            except NoPathError:
                keep[row] = False
        self._ends, self._targets = self._ends[keep], self._targets[keep]

    def _row(self, target: object) -> int | None:
        index = self._network._index.get(target)
        row = len(self) if index is None else int(np.searchsorted(self._targets, index))
        return row if row < len(self) and self._targets[row] == index else None

    def _path(self, row: int) -> Path:
        network, scaled, constraints = (
            self._network,
            self._network._scaled,
            Constraints(self._limit),
        )
        target, step, cost, delay = self._ends[row].tolist()
        edges = []
        while step:
            step, edge = self._steps[step].tolist()
            edges.append(edge)
        edges.reverse()
        route = nodes_along(scaled.parts, self._source, edges), edges, cost, delay
        path = make_path(network, scaled, route, (), cost, self._stats)
        totals = {"cost": path.cost, "delay": path.delay}
        doubts = misjudged(scaled, constraints, totals, {"cost": cost, "delay": delay})
        if not any(doubts) and not scaled.metric("cost").blurred(edges):
            return path
        ends = self._source, target
        return cheapest_path(Request("exact", network, ends, constraints, Options(), Budget()))

    def __getitem__(self, target: Hashable) -> Path:
        row = self._row(target)
        if row is None:
            raise KeyError(target)
        return self._path(row)

    def __contains__(self, target: object) -> bool:
        return self._row(target) is not None

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._network._index.names_of(self._targets.tolist()))

    def __len__(self) -> int:
        return len(self._targets)

    def __repr__(self) -> str:
        return f"<paths from {self._network.nodes[self._source]!r} to {len(self):,} nodes>"
