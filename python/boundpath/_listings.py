"""Queries that answer with a list of paths: the Pareto front, and the best few."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, Literal

from . import _native
from ._budget import Budget
from ._engine import Engine
from ._explain import no_path
from ._further import further_limits
from ._network import Network
from ._options import positive_count
from ._request import Request, as_network, checked_limits
from ._results import Path

_NODES_IN_A_CHUNK = 4000
_BYTES_FOR_A_PATH = 1000
_BYTES_FOR_A_NODE = 80
# Giving up frees the paths made so far, which takes about this share of the time to make them.
_FREEING_SHARE = 0.15


def pareto_front(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: float | None = None,
    *,
    limits: Mapping[str, float] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: str | None = None,
    delay: str | None = None,
) -> list[Path]:
    """One path for each pair of cost and delay that no path within the limits beats in both.

    The cheapest comes first and the fastest last. Each is the answer of `solve` with its own delay
    as the bound, which is what its `optimal` and `lower_bound` refer to. The arguments are those
    of `solve`.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out. A part of the front is never returned.
    """
    budget = Budget(time_limit, memory_limit)
    bounds = checked_limits(max_delay, limits)
    request = Request(as_network(network, cost, delay), source, target, bounds, budget)

    def solver(engine: Engine) -> _native.Listing:
        further = further_limits(request, engine)
        return _native.pareto_front(engine.graph, request.query(engine), further, budget.left())

    front: list[Path] = []
    # Totals that differed in the core's units can be equal as floats.
    for path in _Lister(request, solver, "the front was complete").paths():
        if not front or path.delay < front[-1].delay:
            front.append(path)
    return front


def best_paths(
    network: Network | Any,
    source: Hashable,
    target: Hashable,
    max_delay: float | None = None,
    count: int = 10,
    *,
    limits: Mapping[str, float] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    cost: str | None = None,
    delay: str | None = None,
) -> list[Path]:
    """The `count` cheapest loop-free paths within the limits, by cost and then by delay.

    There are fewer only if no more exist. Paths that differ in a parallel edge are distinct. Each
    is the cheapest of those not listed before it, which is what its `optimal` and `lower_bound`
    refer to. The other arguments are those of `solve`.

    Raises:
        NoPathError: No path meets the limits.
        LimitError: Time or memory ran out. A list that was cut short is never returned.
    """
    budget = Budget(time_limit, memory_limit)
    bounds, count = checked_limits(max_delay, limits), positive_count(count, "count")
    request = Request(as_network(network, cost, delay), source, target, bounds, budget)

    def solver(engine: Engine) -> _native.Listing:
        query, further = request.query(engine), further_limits(request, engine)
        return _native.best_paths(engine.graph, query, further, count, budget.left())

    return _Lister(request, solver, "the list of paths was complete").paths()


class _Lister:
    """Turns a listing into paths within the budget, since that can take longer than the search."""

    _listing: _native.Listing

    def __init__(
        self, request: Request, solver: Callable[[Engine], _native.Listing], goal: str
    ) -> None:
        self._request = request
        self._solver = solver
        self._goal = goal

    def paths(self) -> list[Path]:
        """By cost and then by delay."""
        request = self._request
        engine, _ = request.run(self._solve)
        paths = [
            request.path(engine, chunk, route, lower_bound=route[2])
            for chunk in map(self._listing.pick, self._chunks())
            for route in chunk.routes
        ]
        if not paths:
            raise no_path(request)
        if not (engine.metric("cost").integer and engine.metric("delay").integer):
            paths.sort(key=lambda path: (path.cost, path.delay))
        return paths

    def _solve(self, engine: Engine) -> _native.Answer:
        """Keeps the listing, and returns a few routes that show whether the scales are too coarse.

        The last route is among them, since a finer scale must still hold its cost.
        """
        limits = self._request.limits
        self._listing = listing = self._solver(engine)
        if listing.stopped:
            raise self._ran_out(listing.stopped)
        count, nodes = listing.size()
        size = count * _BYTES_FOR_A_PATH + nodes * _BYTES_FOR_A_NODE
        if size > self._request.budget.left().memory:
            raise self._ran_out("memory")
        witness = listing.pick([])
        if not all(engine.metric(name).exact for name in ("cost", *limits)):
            for positions in self._chunks():
                chunk = listing.pick([*positions, count - 1])
                broken, blurred = engine.misjudged(chunk.routes, limits, "cost")
                if broken:
                    return chunk
                if blurred:
                    witness = chunk
        return witness

    def _chunks(self) -> Iterator[list[int]]:
        """The positions of the routes, a few milliseconds' work at a time."""
        count, nodes = self._listing.size()
        step = max(_NODES_IN_A_CHUNK * count // (nodes + 20 * count + 1), 1)
        start = time.perf_counter()
        for first in range(0, count, step):
            to_free = _FREEING_SHARE * (time.perf_counter() - start)
            if first and self._request.budget.left().seconds <= to_free:
                raise self._ran_out("time")
            yield list(range(first, min(first + step, count)))

    def _ran_out(self, resource: Literal["time", "memory"]) -> Exception:
        return self._request.budget.error(resource, self._goal)
