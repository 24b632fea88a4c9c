"""Queries that answer with a list of paths: the Pareto front, and the best few."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

from . import _native
from ._budget import Budget
from ._engine import Engine
from ._errors import InputError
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

    def __init__(
        self, request: Request, solver: Callable[[Engine], _native.Listing], goal: str
    ) -> None:
        self._request = request
        self._solver = solver
        self._goal = goal

    def paths(self) -> list[Path]:
        """By cost and then by delay."""
        engine, listing = self._precisely()
        paths = [
            self._request.path(engine, chunk, route, lower_bound=route[2])
            for chunk in self._chunks(listing)
            for route in chunk.routes
        ]
        if not paths:
            raise no_path(self._request)
        if not (engine.metric("cost").integer and engine.metric("delay").integer):
            paths.sort(key=lambda path: (path.cost, path.delay))
        return paths

    def _precisely(self) -> tuple[Engine, _native.Listing]:
        """As `Engine.precisely`, for two objectives and for routes that the first try missed.

        Those may be too large for a finer scale, which must then give way to a coarser one.
        """
        engine = coarse = self._request.engine
        most: dict[str, float] = {}
        outgrown: set[str] = set()
        while True:
            listing = self._solve(engine)
            broken, blurred = self._misjudged(engine, listing)
            wanted = dict(most)
            for name, total in {**broken, **blurred}.items():
                known = most.get(name, math.inf)
                if total > 2 * known:
                    outgrown.add(name)
                    wanted[name] = total
                elif 2 * total < known and name not in outgrown:
                    wanted[name] = total
            if wanted == most:
                break
            most, last, engine = wanted, engine, coarse.zoomed(wanted) or coarse
            if engine is last:
                break
        if broken:
            raise InputError(
                f"rounding hides which paths meet the limit on {' and '.join(broken)}, whose "
                "values span too many orders of magnitude; round them, or close the largest edges"
            )
        return engine, listing

    def _solve(self, engine: Engine) -> _native.Listing:
        listing = self._solver(engine)
        if listing.stopped:
            raise self._request.budget.error(listing.stopped, self._goal)
        count, nodes = listing.size()
        size = count * _BYTES_FOR_A_PATH + nodes * _BYTES_FOR_A_NODE
        if size > self._request.budget.left().memory:
            raise self._request.budget.error("memory", self._goal)
        return listing

    def _misjudged(
        self, engine: Engine, listing: _native.Listing
    ) -> tuple[dict[str, float], dict[str, float]]:
        """As `Engine.misjudged`, with both the cost and the delay as objectives."""
        limits = self._request.limits
        broken: dict[str, float] = {}
        if all(engine.metric(name).exact for name in ("cost", *limits)):
            return broken, {}
        blurred: set[str] = set()
        largest = {"cost": 0.0, "delay": 0.0}
        for chunk in self._chunks(listing):
            for name, checked in (("cost", limits), ("delay", {})):
                beyond, hidden = engine.misjudged(chunk.routes, checked, name)
                broken.update(beyond)
                blurred.update(hidden)
                metric = engine.metric(name)
                largest[name] = max(largest[name], *(metric.total(r[1]) for r in chunk.routes))
        return broken, {name: min(largest[name], limits.get(name, math.inf)) for name in blurred}

    def _chunks(self, listing: _native.Listing) -> Iterator[_native.Answer]:
        """The routes, a few milliseconds' work at a time."""
        count, nodes = listing.size()
        step = max(_NODES_IN_A_CHUNK * count // (nodes + 20 * count + 1), 1)
        start = time.perf_counter()
        for first in range(0, count, step):
            to_free = _FREEING_SHARE * (time.perf_counter() - start)
            if first and self._request.budget.left().seconds <= to_free:
                raise self._request.budget.error("time", self._goal)
            yield listing.part(first, step)
